import contextlib

import pytest
from local_cluster import LocalCluster


@pytest.fixture
def new_cluster(tmp_path_factory):
    """Gives clusters, by default on one NATS server each, which is quick to start."""
    with contextlib.ExitStack() as running:

        def make(*nats_flags, nats=1):
            made = LocalCluster(tmp_path_factory.mktemp("cluster"))
            running.callback(made.close)
            made.start_nats(nats, *map(str, nats_flags))
            return made

        yield make


@pytest.fixture
def cluster(new_cluster):
    return new_cluster()


@pytest.fixture
def market(plimsoll):
    return ["--market", plimsoll.sample / "market.toml"]


@pytest.fixture
def two_shards(plimsoll, cluster, market):
    """With the sample's book: DEALER on a, STRETCHED on b, and the rest where they fall."""
    for shard in "ab":
        cluster.serve(shard, shard, *market)
    cluster.settle()
    plimsoll.json("submit", "--server", cluster.addresses, *plimsoll.book())
    for code, shard in ("DEALER", "a"), ("STRETCHED", "b"):
        plimsoll.json("move", "--server", cluster.addresses, code, "--to", shard)
    return cluster
