"""On a Ray cluster of two nodes that this test starts, on the loopback address alone."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="Ray clusters need Linux"),
    pytest.mark.xdist_group("cluster"),
]

SHORT = ("--trials", "4", "--set", "time_limit=2", "--json")
DYING = """
    import os, pathlib

    class Dying:
        def __init__(self, field, robot): ...

        def reset(self):
            if not pathlib.Path("died").exists():
                pathlib.Path("died").touch()
                os._exit(1)

        def act(self, observation):
            return 0.3, 0, 0.2
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(log, process):
    deadline = time.monotonic() + 90
    while "Ray runtime started" not in log.read_text():
        assert process.poll() is None and time.monotonic() < deadline, log.read_text()
        time.sleep(0.2)


@pytest.fixture(scope="module")
def cluster():
    """Gives a function that runs the command on the cluster, and the nodes' processes."""
    with tempfile.TemporaryDirectory() as home:  # short, for Ray's socket paths
        # Without this file Ray asks cloud metadata addresses where it is, even with statistics off.
        Path(home, "ray_bootstrap_config.yaml").write_text("provider: {type: local}\n")
        environment = os.environ | {
            "HOME": home,
            "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache")),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
            "PYTHONUNBUFFERED": "1",
        }
        port, nodes = free_port(), []
        start = [Path(sys.executable).with_name("ray"), "start", "--block", "--num-cpus=1"]
        start += ["--node-ip-address=127.0.0.1", "--object-store-memory=100000000"]
        start += ["--disable-usage-stats", "--dashboard-agent-listen-port=0"]
        head = ["--head", f"--port={port}", "--include-dashboard=false", f"--temp-dir={home}"]
        try:
            for index, role in enumerate((head, [f"--address=127.0.0.1:{port}"])):
                with (log := Path(home, f"{index}.log")).open("w") as output:
                    nodes.append(
                        psutil.Popen(start + role, env=environment, stdout=output, stderr=output)
                    )
                wait_for(log, nodes[-1])

            def run(*arguments):
                command = [sys.executable, "-m", "blackout_gym", *arguments]
                command += ["--cluster", f"127.0.0.1:{port}"]
                return json.loads(subprocess.check_output(command, env=environment, timeout=400))

            yield run, nodes
        finally:
            for node in nodes:
                for process in [*node.children(recursive=True), node]:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        process.kill()
                node.wait()


def test_results_are_those_of_a_local_run(cluster, blackout):
    run, nodes = cluster
    assert run("run", "stage3", *SHORT) == json.loads(blackout("run", "stage3", *SHORT)[1])
    compared = ("compare", "kidnap", "--localizer", "mcl", *SHORT)
    far, near = run(*compared), json.loads(blackout(*compared)[1])
    assert far["localizers"]["mcl"]["trials"] == near["localizers"]["mcl"]["trials"]
    processes = [process for node in nodes for process in node.children(recursive=True)]
    sockets = [each for process in processes for each in process.net_connections()]
    assert {s.laddr.ip.removeprefix("::ffff:") for s in sockets} == {"127.0.0.1"}


def test_a_lost_workers_trial_is_run_again(cluster, blackout, users_module, tmp_path):
    command = ("run", "stage3", "--agent", f"{users_module(DYING)}:Dying", *SHORT)
    results = cluster[0](*command)
    assert (tmp_path / "died").exists()
    assert results == json.loads(blackout(*command)[1])


def test_seeds_train_as_they_do_locally(cluster, blackout, tmp_path):
    command = ("train", "Blackout/Navigate-v0", "--seeds", "2", "--steps", "256", "--json")
    command += ("--set", "train.environments=8", "--set", "train.test_trials=0")
    cluster[0](*command, "--out", "far")
    blackout(*command, "--out", "near")
    for seed in (0, 1):
        with (
            np.load(tmp_path / f"far/seed-{seed}/policy.npz") as far,
            np.load(tmp_path / f"near/seed-{seed}/policy.npz") as near,
        ):
            assert np.array_equal(far["weights_0"], near["weights_0"])


def test_an_address_where_nothing_answers_is_told_at_once(blackout):
    status, _, error = blackout("run", "stage3", "--cluster", f"127.0.0.1:{free_port()}")
    assert (status, "nothing answers" in error) == (2, True)
