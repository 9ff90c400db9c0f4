"""Joining through NATS servers that misbehave."""

import os
import re
import threading
import time

from mock_nats import mock_nats, relay_to, swap_messages
from probes import ask_nats, hashes, roubles, streams_of, wait_for

from plimsoll import Client

ACKNOWLEDGED = re.compile(rb'"stream":"PLIMSOLL_LOG_a", ?"seq":(\d+)')


def at_first_position(reply):
    """Alters an acknowledgement so that its server has read past it, and must join again."""
    found = ACKNOWLEDGED.search(reply)
    return reply[: found.start(1)] + b"1".ljust(len(found[1])) + reply[found.end(1) :]


def tls_flags(keys):
    return ["--tls", "--tlscert", keys / "server.pem", "--tlskey", keys / "server.key"]


def test_a_stream_that_is_not_found_for_a_moment_is_waited_for(plimsoll, cluster, market):
    first = cluster.serve("a", "1", *market)
    plimsoll.json("submit", "--server", first, *plimsoll.book())
    before = hashes(cluster)
    cluster.servers[first].stop(gently=True)
    hidden_since = {}

    def hide(request):
        for name in b"INFO.PLIMSOLL_MAP", b"INFO.PLIMSOLL_LOG":
            if (
                name in request
                and time.monotonic() < hidden_since.setdefault(name, time.monotonic()) + 1
            ):
                request = request.replace(name, name.lower().replace(b"info", b"INFO"))
        return request

    with relay_to(cluster, hide) as url:
        server = cluster.servers[first]
        server.command[server.command.index(cluster.url)] = url
        server.start()
        server.await_words("the primary of")
        assert hashes(cluster) == before and len(hidden_since) == 2


def test_an_outage_between_two_such_moments_does_not_count_as_missing(cluster, market):
    first = cluster.serve("a", "1", *market)
    server = cluster.servers[first]
    server.await_words("the primary of")
    server.stop(gently=True)
    asked_at, hidden_again = [], []

    # The outage is longer than the eight seconds for which a stream may be missing.
    def restart_twice(request):
        if b"INFO.PLIMSOLL_MAP" not in request:
            return request
        asked_at.append(time.monotonic())
        if len(asked_at) > 1:
            if asked_at[-1] < asked_at[0] + 9:
                return request.replace(b"$JS.API", b"nobody")
            if len(hidden_again) == 3:
                return request
            hidden_again.append(request)
        return request.replace(b"PLIMSOLL_MAP", b"plimsoll_map")

    with relay_to(cluster, restart_twice) as url:
        server.command[server.command.index(cluster.url)] = url
        server.start()
        server.await_words("the primary of")
        assert len(hidden_again) == 3


def test_a_standby_that_reads_a_wrong_copy_of_the_log_does_not_take_over(cluster, market):
    primary = cluster.serve("a", "1", *market)
    with Client(primary) as client:
        client.open_account("A")
        for number in range(20):
            client.move_collateral("A", "RUB", 1, id=str(number))

    # One copy has another message in place of a record, as a leader that was killed can.
    with relay_to(cluster, swap_messages(lambda seq: 14 if seq == 15 else seq)) as wrong:
        cluster.url = f"{wrong},{cluster.url}"
        standby = cluster.serve("a", "2")
        cluster.servers[standby].await_words("differs from the primary's")
        assert len(hashes(cluster)) == 1 and cluster.settle() == {"a": primary}
        cluster.servers[primary].stop()
        with Client(standby) as client:
            assert roubles(client, "A") == 20


def test_a_server_that_has_read_past_the_leaders_copy_joins_again(cluster, market):
    lies = []

    def acknowledge_too_early(reply):
        is_due = ACKNOWLEDGED.search(reply) and lies and lies.pop()
        return at_first_position(reply) if is_due else reply

    with relay_to(cluster, change_reply=acknowledge_too_early) as cluster.url:
        primary = cluster.serve("a", "1", *market)
        with Client(primary) as client:
            client.open_account("A")
            client.move_collateral("A", "RUB", 1, id="1")
            lies.append(True)
            cluster.servers[primary].await_words("in epoch 2")
            assert roubles(client, "A") == 1

        # The same for a standby's claim.
        cluster.servers[primary].stop(gently=True)
        lies.append(True)
        with Client(cluster.serve("a", "2")) as client:
            assert roubles(client, "A") == 1
        assert "lacks a message" in (cluster.folder / "2.log").read_text()


def test_a_server_that_joins_again_while_nats_is_away_says_so_once(cluster, market):
    lies, refused, is_away = [], [], threading.Event()

    def lie_and_leave(reply):
        if not (ACKNOWLEDGED.search(reply) and lies and lies.pop()):
            return reply
        is_away.set()
        return at_first_position(reply)

    def admit():
        if is_away.is_set():
            refused.append(True)
        return not is_away.is_set()

    with relay_to(cluster, change_reply=lie_and_leave, admit=admit) as cluster.url:
        server = cluster.servers[cluster.serve("a", "1", *market)]
        server.await_words("the primary of")
        lies.append(True)
        server.await_words("waiting to serve again: NATS at")
        tries = len(refused)
        wait_for(lambda: len(refused) > tries + 4)
        causes = re.findall("waiting to serve again: (.*)", server.log.read_text())
        assert all(one != before for before, one in zip(causes, causes[1:]))
        is_away.clear()
        server.await_words("in epoch 2")


def test_the_map_accepts_one_primary_for_each_epoch(cluster, market):
    primary = cluster.serve("a", "1", *market)
    with Client(primary) as client:
        client.open_account("A")
        client.move_collateral("A", "RUB", 1, id="1")
    cluster.servers.pop(primary).stop()

    # This copy has neither the first primary's claim nor anything that it wrote afterwards.
    last = streams_of(cluster)["PLIMSOLL_LOG_a"]["last_seq"]
    void = b"\x01\x00"
    ask_nats(cluster, "plimsoll.log.a", void)

    with relay_to(cluster, swap_messages(lambda seq: max(seq, last + 1))) as wrong:
        cluster.url = f"{wrong},{cluster.url}"
        second = cluster.servers[cluster.serve("a", "2")]
        second.await_words("the primary of shard a, in epoch 1, from record 0")
        second.await_words("differs from the primary's")


def test_a_server_that_stalls_in_the_tls_handshake_is_passed_over(
    plimsoll, new_cluster, market, keys
):
    def stall(connection):
        connection.sendall(b'INFO {"tls_required":true,"max_payload":1048576,"proto":1}\r\n')
        while connection.recv(4096):
            pass

    cluster = new_cluster(*tls_flags(keys))
    trust = ["--nats-tls-ca", keys / "ca.pem"]
    with mock_nats(stall) as stalling:
        healthy = cluster.url
        for flags in trust, []:
            cluster.url = stalling
            alone = plimsoll.run("serve", *cluster.flags("a", "1"), *market, *flags, timeout=20)
            assert alone.returncode == 1 and "does not finish the TLS handshake" in alone.stderr
        cluster.url = f"{stalling},{healthy}"
        address = cluster.serve("a", "1", *market, *trust)
        assert plimsoll.json("submit", "--server", address, *plimsoll.book())["accounts"]


def test_the_given_authority_replaces_the_systems(plimsoll, new_cluster, market, keys):
    cluster = new_cluster(*tls_flags(keys))
    system = {"env": os.environ | {"SSL_CERT_FILE": str(keys / "ca.pem")}, "timeout": 20}
    serve = ["serve", "--listen", "127.0.0.1:0", *cluster.flags("a", "1")]
    # A server that gets as far as asking for the market has been let in.
    assert "--market is required" in plimsoll.run(*serve, **system).stderr
    refused = plimsoll.run(*serve, "--nats-tls-ca", keys / "stranger.pem", **system)
    assert refused.returncode == 1 and "SSL handshake error" in refused.stderr
