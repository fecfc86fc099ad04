"""On a Ray cluster of two nodes that this test starts, on the loopback address alone."""

import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from subprocess import PIPE

import numpy as np
import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Ray clusters need Linux")

SHORT = ("--trials", "4", "--set", "time_limit=2", "--json")
TWO_NODES = """
import sys
from ray.cluster_utils import Cluster

node = {"node_ip_address": "127.0.0.1", "num_cpus": 1, "object_store_memory": 10**8}
node |= {"include_dashboard": False, "dashboard_agent_listen_port": 0}
cluster = Cluster(initialize_head=True, head_node_args=node)
cluster.add_node(**node)
print(cluster.address, flush=True)
sys.stdin.read()
cluster.shutdown()
"""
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


@pytest.fixture(scope="module")
def cluster():
    """Gives a function that runs the command on the cluster, and the nodes' processes."""
    with tempfile.TemporaryDirectory() as home:  # short, for Ray's socket paths
        # Without this file Ray asks cloud metadata addresses where it is, even with statistics off.
        Path(home, "ray_bootstrap_config.yaml").write_text("provider: {type: local}\n")
        environment = os.environ | {
            "HOME": home,
            "RAY_TMPDIR": home,
            "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache")),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_worker_niceness": "0",  # or the other tests starve the workers
            "PYTHONUNBUFFERED": "1",
        }
        command = [sys.executable, "-c", TWO_NODES]
        with psutil.Popen(command, env=environment, stdin=PIPE, stdout=PIPE, text=True) as nodes:
            address = nodes.stdout.readline().strip()
            assert address.startswith("127.0.0.1:")

            def run(*arguments):
                command = [sys.executable, "-m", "blackout_gym", *arguments, "--cluster", address]
                return json.loads(subprocess.check_output(command, env=environment, timeout=900))

            yield run, nodes


def test_results_are_those_of_a_local_run(cluster, blackout):
    run, nodes = cluster
    assert run("run", "stage3", *SHORT) == json.loads(blackout("run", "stage3", *SHORT)[1])
    compared = ("compare", "kidnap", "--localizer", "mcl", *SHORT)
    far, near = run(*compared), json.loads(blackout(*compared)[1])
    assert far["localizers"]["mcl"]["trials"] == near["localizers"]["mcl"]["trials"]
    processes = nodes.children(recursive=True)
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


@pytest.mark.parametrize(
    "address",
    [
        "auto",
        "",
        "127.0.0.1",
        "127.0.0.1:0",
        "127.0.0.1:²",
        "http://127.0.0.1:8265",
        "127.0.0.1:1/",
    ],
)
def test_an_address_in_another_form_is_explained(blackout, address):
    status, _, error = blackout("run", "stage3", "--cluster", address)
    assert (status, "HOST:PORT" in error) == (2, True)


def test_rays_client_is_asked_for_where_it_is_missing(blackout, monkeypatch):
    monkeypatch.setattr("blackout_gym.evaluation.cluster.find_spec", lambda name: None)
    status, _, error = blackout("run", "stage3", "--cluster", f"ray://127.0.0.1:{free_port()}")
    assert (status, "ray[client]" in error) == (2, True)


def test_a_server_that_is_not_ray_is_told_at_once(blackout):
    with socket.create_server(("127.0.0.1", 0)) as server:

        def answer():
            with server.accept()[0] as connection:
                connection.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

        threading.Thread(target=answer, daemon=True).start()
        address = f"127.0.0.1:{server.getsockname()[1]}"
        status, _, error = blackout("run", "stage3", "--cluster", address)
    assert (status, "not a Ray head node" in error) == (2, True)
