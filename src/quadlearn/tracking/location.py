"""Where runs are kept, whether that place can be reached, and the links into MLflow's UI."""

import os
import re
import urllib.error
import urllib.request
from pathlib import Path

from quadlearn.errors import UserError, one_line
from quadlearn.workspace import home, require_writable

LOCAL_UI = "http://127.0.0.1:5000"
_PATIENCE_SECONDS = 3


def database() -> Path:
    return home() / "mlflow.db"


def tracking_uri() -> str:
    return os.environ.get("MLFLOW_TRACKING_URI") or f"sqlite:///{database()}"


def in_workspace() -> bool:
    return tracking_uri() == f"sqlite:///{database()}"


def is_server() -> bool:
    return tracking_uri().startswith(("http://", "https://"))


def shown_uri() -> str:
    """The tracking URI without any password."""
    return re.sub(r"(?<=//)[^/]*@", "", tracking_uri()).rstrip("/")


def ui_link(experiment_id: str | None, run_id: str | None = None, base: str = LOCAL_UI) -> str:
    """Without the query the UI would open on its GenAI view."""
    page = "experiments" + (f"/{experiment_id}/runs" if experiment_id else "")
    page += f"/{run_id}" if run_id else ""
    return f"{shown_uri() if is_server() else base}/#/{page}?workflowType=machine_learning"


def require_reachable() -> None:
    """Fail at once. MLflow itself would go on retrying for minutes."""
    require_writable(home())
    if in_workspace():
        require_writable(home() / "mlruns")
        if database().exists() and not os.access(database(), os.W_OK):
            raise UserError(f"Cannot write to {database()}. Make it writable.")
    elif is_server():
        _probe_server()
    elif tracking_uri().startswith(("postgresql", "mysql", "mssql", "sqlite")):
        _probe_database()


def unreachable(cause: BaseException) -> UserError:
    fix = (
        "Restore it from a copy, or move it away to start a new one."
        if in_workspace()
        else "Start it, or unset MLFLOW_TRACKING_URI to record in the workspace."
    )
    return UserError(f"Cannot use MLflow at {shown_uri()}: {one_line(cause, 150)}. {fix}")


def _probe_server() -> None:
    try:
        urllib.request.urlopen(f"{shown_uri()}/health", timeout=_PATIENCE_SECONDS).close()
    except urllib.error.HTTPError:
        pass  # it answered, and may only want the credentials that MLflow will send
    except Exception as error:  # from a refused connection to a malformed address
        raise unreachable(getattr(error, "reason", error)) from error


def _probe_database() -> None:
    import sqlalchemy

    is_networked = tracking_uri().startswith(("postgresql", "mysql"))
    options = {"connect_timeout": _PATIENCE_SECONDS} if is_networked else {}
    try:
        sqlalchemy.create_engine(tracking_uri(), connect_args=options).connect().close()
    except (sqlalchemy.exc.SQLAlchemyError, ImportError, ValueError) as error:
        raise unreachable(getattr(error, "orig", error)) from error
