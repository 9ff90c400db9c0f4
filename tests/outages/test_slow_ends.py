"""A reader that pauses, or a server that takes its time, is no reason to end a call."""

import concurrent.futures
import contextlib
import datetime
import sys
import time

import grpc
import pytest
from stage import BINARY, MARKET, PATIENCE, ROOT, TO_NOTICE, frozen, succeed

from plimsoll import Client

LONGER_THAN_ANY_SILENCE = 9
DEPOSITS = 50_000  # whose audit is more than the buffers on its way can hold


def test_an_audit_in_a_cluster_outlasts_a_paused_reader_and_a_stopped_command(stage):
    cluster = stage.cluster(["a", "--lease", 10_000])
    stage.deposit(cluster.addresses, ["DEALER"] * DEPOSITS)
    audits = [stage.start(BINARY, "audit", "--server", cluster.addresses) for _ in range(2)]
    for audit in audits:
        assert audit.stdout.readline()
    with frozen(audits[1]):
        time.sleep(LONGER_THAN_ANY_SILENCE)
    for audit in audits:
        text = audit.stdout.read()
        assert (audit.wait(PATIENCE), audit.stderr.read()) == (0, "")
        assert text.count("asset=RUB amount=1\n") == DEPOSITS


def test_a_stopped_reader_does_not_keep_a_server_from_stopping(stage):
    address, server = stage.serve_book()
    stage.deposit(address, ["DEALER"] * DEPOSITS)
    audit = stage.start(BINARY, "audit", "--server", address)
    assert audit.stdout.readline()
    with frozen(audit):
        time.sleep(2)
        server.process.terminate()
        assert server.process.wait(TO_NOTICE) == 0


def test_a_watch_that_is_stopped_does_not_blame_the_server(stage):
    cluster = stage.cluster(["a", "--lease", 10_000])
    command = stage.watch_by_command(cluster.addresses, "--alerts", "STRETCHED")
    script = (
        f"import sys; sys.path.insert(0, {str(ROOT / 'build/python')!r}); import plimsoll\n"
        f"for one in plimsoll.Client({cluster.addresses!r}).watch_limits('STRETCHED'):\n"
        "    print(one.event, flush=True)"
    )
    python = stage.start(sys.executable, "-c", script)
    command.events_until("margin_call", "STRETCHED")
    assert python.stdout.readline() == "margin_call\n"
    # The server is held for a moment first, so that both stop with a question still unanswered.
    (server,) = cluster.servers.values()
    with contextlib.ExitStack() as stopped:
        with frozen(server.process):
            time.sleep(0.7)
            stopped.enter_context(frozen(command.process, python))
        time.sleep(LONGER_THAN_ANY_SILENCE)
    with Client(cluster.addresses) as client:
        client.move_collateral("STRETCHED", "RUB", 10**9, id="help")
    # A stream that had been opened again would have repeated the margin call.
    assert command.events_until("eased", "STRETCHED") == [("eased", "STRETCHED")]
    assert python.stdout.readline() == "eased\n"
    assert command.news.empty()


def test_a_lone_server_keeps_an_idle_stream_whose_client_pings(stage):
    address, _ = stage.serve(*MARKET)
    pings = [("grpc.keepalive_time_ms", 1000), ("grpc.http2.max_pings_without_data", 0)]
    channel = stage.enter(grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0), *pings]))
    watch = channel.unary_stream("/plimsoll.v1.GatewayService/WatchShifts")
    with pytest.raises(grpc.RpcError) as ended:
        next(watch(b"", timeout=LONGER_THAN_ANY_SILENCE))
    assert ended.value.code() == grpc.StatusCode.DEADLINE_EXCEEDED, ended.value.details()


class SlowRelay(grpc.GenericRpcHandler):
    """Passes calls on, and a clearing late. Like earlier releases, it punishes frequent pings."""

    def __init__(self, channel):
        self.channel, self.clearings = channel, 0

    def service(self, call):
        def relay(requests, _):
            if call.method.endswith("/RunClearing"):
                self.clearings += 1
                time.sleep(LONGER_THAN_ANY_SILENCE)
            yield from self.channel.stream_stream(call.method)(requests)

        return grpc.stream_stream_rpc_method_handler(relay)


def test_a_long_clearing_on_a_healthy_server_is_not_cut(stage):
    address, _ = stage.serve_book()
    relay = SlowRelay(stage.enter(grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)])))
    threads = stage.enter(concurrent.futures.ThreadPoolExecutor(8))
    server = grpc.server(threads, [relay])
    slow = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    try:
        with Client(slow, retry_for=0) as client:
            day = client.get_status().as_of + datetime.timedelta(days=1)
            by_command = threads.submit(
                succeed, "clear", "--server", slow, "--as-of", day, "--dry-run"
            )
            assert client.run_clearing(day, dry_run=True).as_of == day
            assert by_command.result()["as_of"] == str(day)
    finally:
        server.stop(None)
    assert relay.clearings == 2
