"""Real services on 127.0.0.1. Each skips its tests, with the reason, where it cannot be started."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import pytest

SLURM_CONF = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=64000
PartitionName=cpu Nodes=ALL Default=YES State=UP
"""


@pytest.fixture(scope="session")
def wait_for():
    """Call `find` until it gives something."""

    def wait(find, seconds=240):
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            with suppress(OSError, psutil.Error):
                if found := find():
                    return found
            time.sleep(0.2)
        raise TimeoutError

    return wait


@contextmanager
def daemon(*command, stop=signal.SIGTERM, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield
        finally:
            process.send_signal(stop)


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


@pytest.fixture(scope="module")
def slurm(wait_for):
    """One node of four CPUs, and no accounting."""
    if not all(map(shutil.which, ("munged", "slurmctld", "slurmd", "sbatch"))):
        pytest.skip("needs Debian's munge, slurmctld, slurmd and slurm-client")
    if os.geteuid() != 0 or any(s.isup for n, s in psutil.net_if_stats().items() if n != "lo"):
        pytest.skip("Slurm listens on every address, so it needs `make test-cluster` as root")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        for name in ("state", "spool"):
            (folder / name).mkdir()
        host = socket.gethostname().partition(".")[0]
        (folder / "slurm.conf").write_text(SLURM_CONF.format(host=host, folder=folder))
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))

        (folder / "munge.key").write_bytes(os.urandom(128))
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        stack.enter_context(daemon("munged", "-F", "-f", f"--socket={folder}/munge.socket", *files))
        wait_for((folder / "munge.socket").exists)
        stack.enter_context(daemon("slurmctld", "-D"))
        stack.enter_context(daemon("slurmd", "-D"))
        wait_for(lambda: output_of("sinfo", "--noheader", "--format=%T") == "idle", 60)
        yield
        # Steps would outlive their daemon.
        subprocess.run(["scancel", "--me"], check=True)
        wait_for(lambda: not output_of("squeue", "--noheader"))


@pytest.fixture
def postgres(wait_for):
    """The URL of an empty database, which asks for the password in it."""
    pytest.importorskip("psycopg")
    found = [shutil.which("initdb"), *Path("/usr/lib/postgresql").glob("*/bin/initdb")]
    if not (initdb := next(filter(None, found), None)):
        pytest.skip("needs PostgreSQL")
    programs, password = Path(initdb).resolve().parent, os.urandom(12).hex()
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    with tempfile.TemporaryDirectory() as folder:
        owner = {"cwd": folder}
        if os.geteuid() == 0:  # which PostgreSQL refuses to be
            owner["user"] = "nobody"
            shutil.chown(folder, "nobody")
        Path(folder, "password").write_text(password)
        login = ("--username=tester", "--pwfile=password", "--auth=scram-sha-256")
        subprocess.run(
            [initdb, "data", *login, "--encoding=UTF8", "--no-sync"], check=True, **owner
        )
        address = ("-h", "127.0.0.1", "-p", port)
        server = (programs / "postgres", "-D", "data", "-F", "-k", "", *address)
        with daemon(*server, stop=signal.SIGINT, **owner):
            wait_for(lambda: subprocess.run([programs / "pg_isready", *address]).returncode == 0)
            yield f"postgresql+psycopg://tester:{password}@127.0.0.1:{port}/postgres"
