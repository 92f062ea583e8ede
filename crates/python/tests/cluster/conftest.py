"""A Ray cluster of two nodes that cannot reach beyond this machine. `cargo xtask test --ray` runs these tests."""

import fcntl
import os
import socket
import struct
import sys

import pytest

SET_FLAGS, UP = 0x8914, 1


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.exit("Ray starts only in a network namespace that has loopback alone", 1)
    if "ray" in sys.modules:
        pytest.exit("Ray reads its switches on import, so import it inside a test, not at the top of a file", 1)
    with socket.socket() as handle:
        fcntl.ioctl(handle, SET_FLAGS, struct.pack("16sH22x", b"lo", UP))
    # Without these Ray asks a public DNS server for its own address, and cloud providers what it runs on.
    home = tmp_path_factory.mktemp("home")
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    os.environ.update(HOME=str(home), RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0", RAY_USAGE_STATS_ENABLED="0")
    os.environ.pop("RAY_ADDRESS", None)

    import ray
    from ray.cluster_utils import Cluster

    node = {"num_cpus": 1, "object_store_memory": 300 << 20, "include_dashboard": False}
    cluster = Cluster(initialize_head=True, head_node_args=node)
    try:
        cluster.add_node(**node)
        ray.init(address=cluster.address)
        yield cluster
    finally:
        ray.shutdown()
        cluster.shutdown()
