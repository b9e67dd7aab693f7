"""Where runs are kept, and whether that place can be reached.

A server's restart is ridden out. A longer outage is given up on within a minute.
"""

import os
import re
import shlex
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, TypeVar

import requests
import sqlalchemy
from mlflow import environment_variables as settings
from mlflow.exceptions import MlflowException

from quadlearn.errors import UserError, one_line, without_passwords
from quadlearn.interrupts import uninterrupted
from quadlearn.progress import note
from quadlearn.workspace import lasting_home, require_writable, sqlite_url

_PROBE_SECONDS = 3
PATIENCE_SECONDS = 25  # besides the first and the last request, which may each time out
_PAUSE_SECONDS = 1
_SIGNS = (
    requests.ConnectionError,
    requests.Timeout,
    requests.exceptions.ChunkedEncodingError,
    requests.exceptions.RetryError,  # a status such as 503, from a proxy before the server
    sqlalchemy.exc.OperationalError,
)
# Some requests give a status only in words.
_PASSING_STATUS = re.compile(r"error code (408|429|50[0234]) |^TEMPORARILY_UNAVAILABLE")

Answer = TypeVar("Answer")


def database() -> Path:
    return lasting_home() / "mlflow.db"


def tracking_uri() -> str:
    return os.environ.get("MLFLOW_TRACKING_URI") or sqlite_url(database())


def in_workspace() -> bool:
    return tracking_uri() == sqlite_url(database())


def is_server() -> bool:
    return tracking_uri().startswith(("http://", "https://"))


def shown_uri() -> str:
    """A server's is its bare address, as links are made from it."""
    uri = tracking_uri()
    # In running text a space would end the secret.
    shown = without_passwords(uri.replace(" ", "\0")).replace("\0", " ")
    return re.sub(r"(?<=://)[^/]*@|\?.*", "", shown).rstrip("/") if is_server() else shown


def require_reachable() -> None:
    """Fail at once, before any work is done."""
    require_writable(lasting_home())
    if in_workspace():
        require_writable(lasting_home() / "mlruns")
        if database().exists() and not os.access(database(), os.W_OK):
            raise UserError(f"Cannot write to {database()}. Make it writable.")
    elif is_server():
        _probe_server()
    elif tracking_uri().startswith(("postgresql", "mysql", "mssql", "sqlite")):
        _probe_database()


def unusable(error: BaseException) -> UserError:
    """The store's refusal to open, with the fix that suits it."""
    if re.search("out-of-date database schema|Can't locate revision", str(error)):
        return UserError(
            f"Another version of MLflow wrote {shown_uri()}. If an older one, copy the database "
            f"and run `mlflow db upgrade {shlex.quote(shown_uri())}`; if a newer, upgrade MLflow."
        )
    if re.search("disk is full|disk I/O error|No space left", root_cause(error)):
        fix = "Free some space on its disk."
    elif in_workspace():
        fix = "Restore it from a copy, or move it away to start a new one."
    elif "CERTIFICATE_VERIFY_FAILED" in str(error):
        fix = "Set MLFLOW_TRACKING_SERVER_CERT_PATH to the certificate that vouches for it."
    else:
        fix = "Start it, or unset MLFLOW_TRACKING_URI to record in the workspace."
    return UserError(f"Cannot use MLflow at {shown_uri()}: {root_cause(error)}. {fix}")


def causes(error: BaseException) -> list[BaseException]:
    """The error, then what led to it."""
    earlier = error.__cause__ or error.__context__
    return [error, *(causes(earlier) if earlier else [])]


def root_cause(error: BaseException) -> str:
    """`Connection refused`, without the three libraries' wrappings."""
    words = one_line(causes(error)[-1], limit=10_000)
    return words.partition(". Response body")[0][:150]


def _probe_server() -> None:
    """Any answer will do: it may only want the credentials that MLflow will send."""
    trusted = settings.MLFLOW_TRACKING_SERVER_CERT_PATH.get() or True
    try:
        requests.get(
            f"{shown_uri()}/health",
            timeout=_PROBE_SECONDS,
            verify=not settings.MLFLOW_TRACKING_INSECURE_TLS.get() and trusted,
            cert=settings.MLFLOW_TRACKING_CLIENT_CERT_PATH.get(),
        )
    except (OSError, ValueError) as error:  # from a refused connection to a malformed address
        raise unusable(error) from error


def _probe_database() -> None:
    is_networked = tracking_uri().startswith(("postgresql", "mysql"))
    options = {"connect_timeout": _PROBE_SECONDS} if is_networked else {}
    try:
        sqlalchemy.create_engine(tracking_uri(), connect_args=options).connect().close()
    except (sqlalchemy.exc.SQLAlchemyError, ImportError, ValueError) as error:
        raise unusable(error) from error


class Outage(UserError):
    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.cause}. Try again when it is back."


def patiently(request: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
    """Make one request of MLflow, again and again while it does not answer."""
    deadline = None
    while True:
        try:
            with uninterrupted():
                answer = request(*arguments, **options)
        except (MlflowException, OSError) as error:
            if not _is_outage(error):
                raise
            silence = f"MLflow at {shown_uri()} stopped answering ({root_cause(error)})"
            if deadline is None:
                note(f"{silence}. Waiting up to {PATIENCE_SECONDS} s for it.")
                deadline = time.monotonic() + PATIENCE_SECONDS
            elif time.monotonic() + _PAUSE_SECONDS > deadline:
                raise Outage(silence) from None
        else:
            if deadline is not None:
                note("MLflow is back.")
            return answer
        time.sleep(_PAUSE_SECONDS)


def _is_outage(error: Exception) -> bool:
    signs = (isinstance(cause, _SIGNS) for cause in causes(error))
    return any(signs) or bool(_PASSING_STATUS.search(str(error)))


def unless_it_fails() -> AbstractContextManager[None]:
    """For a request that is not worth an error."""
    return suppress(UserError, MlflowException)
