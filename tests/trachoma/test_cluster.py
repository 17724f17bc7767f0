"""A cluster on loopback that lacks the package, or has another version."""

import subprocess
import sys

import pytest
from distributed import Client

from ntd_impact import __version__

CLUSTER = """
import sys
from distributed import LocalCluster

with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


@pytest.fixture(scope="module")
def scheduler():
    command = [sys.executable, "-c", CLUSTER]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        yield process.stdout.readline().strip()


@pytest.mark.xdist_group("cluster")
@pytest.mark.parametrize(
    ("on_scheduler", "on_worker", "parts"),
    [
        (None, None, ("the worker", "cannot load ntd-impact")),
        (__version__, "0.0.1", ("the worker", "has ntd-impact 0.0.1")),
        (None, __version__, ("the scheduler cannot load ntd-impact",)),
    ],
)
def test_it_is_refused(cli, tmp_path, scheduler, on_scheduler, on_worker, parts):
    def install(version):
        import sys
        import types

        sys.modules["ntd_impact"] = types.SimpleNamespace(__version__=version) if version else None

    with Client(scheduler) as client:
        client.run_on_scheduler(install, on_scheduler)
        client.run(install, on_worker)
    done = cli("trachoma", "simulate", "--runs", 20, "--scheduler", scheduler)
    done.refused(*parts, f"Install ntd-impact {__version__} on the scheduler and every worker")
    assert list(tmp_path.iterdir()) == []
