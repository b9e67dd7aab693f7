"""`quadlearn ui`: MLflow's UI on this workspace, for this machine only."""

import argparse
import contextlib
import os
import socket
import sys
import tempfile
import time
import urllib.request

import psutil

from quadlearn.errors import UserError, one_line
from quadlearn.tracking.history import newest_finished
from quadlearn.tracking.location import is_server, tracking_uri, ui_link
from quadlearn.workspace import home

HOST = "127.0.0.1"


def run(arguments: argparse.Namespace) -> None:
    newest = newest_finished()
    base = f"http://{HOST}:{arguments.port}"
    link = ui_link(newest.experiment_id if newest else None, base=base)
    if is_server():
        print(f"The runs are on your MLflow server: {link}")
        return
    _require_free(arguments.port)
    command = [sys.executable, "-m", "mlflow", "ui", "--backend-store-uri", tracking_uri()]
    command += ["--host", HOST, "--port", str(arguments.port), "--workers", "1"]
    # The job runner serves only MLflow's GenAI features, and starts half a dozen processes.
    environment = os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    with tempfile.TemporaryFile("w+") as log:
        server = psutil.Popen(command, cwd=home(), env=environment, stdout=log, stderr=log)
        try:
            while server.poll() is None and not _answers(base):
                time.sleep(0.2)
            if server.poll() is None:
                print(f"Runs: {link}\nCtrl-C stops the server.", flush=True)
            server.wait()
        except KeyboardInterrupt:
            _stop(server)
            return
        log.seek(0)
        last_words = (log.read().strip().splitlines() or ["no message"])[-1]
    raise UserError(f"MLflow's server stopped ({last_words}). Run `mlflow ui` to see its log.")


def _require_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise UserError(
            f"Cannot serve on port {port}: {one_line(error)}. Try --port 5001."
        ) from error


def _answers(base: str) -> bool:
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        without_proxy.open(f"{base}/health", timeout=1).close()
    except OSError:
        return False
    return True


def _stop(server: psutil.Popen) -> None:
    with contextlib.suppress(psutil.NoSuchProcess):
        for process in [*server.children(recursive=True), server]:
            process.terminate()
