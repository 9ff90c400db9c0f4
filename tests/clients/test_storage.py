import csv
import http.client
import io
import resource
import shutil
import subprocess
import time

import grpc


def submit_sample(plimsoll, address):
    tables = ["accounts", "collateral", "trades", "orders"]
    flags = [part for name in tables for part in (f"--{name}", plimsoll.sample / f"{name}.csv")]
    return plimsoll.json("submit", "--server", address, *flags)


def state(plimsoll, address):
    status = plimsoll.json("status", "--server", address, "--hash")
    return status["state_hash"], plimsoll.json("limit", "--server", address)["accounts"]


def log_of(process):
    process.terminate()
    log = process.stderr.read()
    assert process.wait(30) == 0
    return log


SERVING, NOT_SERVING = b"\x08\x01", b"\x08\x02"


def health(address, monitor):
    web = http.client.HTTPConnection(monitor)
    web.request("GET", "/healthz")
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        return web.getresponse().status, channel.unary_unary("/grpc.health.v1.Health/Check")(b"")


def test_a_restart_needs_no_file_and_keeps_the_stored_market(plimsoll, tmp_path):
    market = shutil.copytree(plimsoll.sample, tmp_path / "sample") / "market.toml"
    data = ["--data", tmp_path / "data"]
    with plimsoll.serve(market, *data) as (address, _):
        submit_sample(plimsoll, address)
        assert plimsoll.json("status", "--server", address)["journal"] == "synced"
        second = plimsoll.run("serve", "--listen", "127.0.0.1:0", *data)
        assert second.returncode == 1 and "is in use by another server" in second.stderr
    with plimsoll.serve(market, *data, stderr=subprocess.PIPE) as (address, process):
        plimsoll.json("update", "--server", address, "--set", "fx.USD=64")
        before = state(plimsoll, address)
        assert "warning" not in log_of(process)
    with plimsoll.serve(market, *data, stderr=subprocess.PIPE) as (address, process):
        assert state(plimsoll, address) == before
        assert "--market differs from the stored market, of 2025-06-30" in log_of(process)
    shutil.rmtree(market.parent)
    for given in (None, market):
        with plimsoll.serve(given, *data) as (address, _):
            assert state(plimsoll, address) == before


def test_a_server_without_data_says_that_it_keeps_nothing(plimsoll, tmp_path):
    with plimsoll.serve(plimsoll.sample / "market.toml", stderr=subprocess.PIPE) as (
        address,
        process,
    ):
        assert "keeps nothing" in plimsoll.error(
            "backup", "--server", address, "--to", tmp_path / "b"
        )
        assert "keeps nothing" in plimsoll.error("audit", "--server", address)
        assert "keeps nothing" in log_of(process)
    assert not list(tmp_path.iterdir())
    assert "--market is required" in plimsoll.error("serve")
    assert "holds no book yet" in plimsoll.error("serve", "--data", tmp_path / "new")


def test_a_disk_that_takes_no_more_refuses_changes_until_a_restart(plimsoll, tmp_path):
    data = ["--data", tmp_path / "data"]
    flags = [*data, "--http", "127.0.0.1:0"]
    with plimsoll.serve(plimsoll.sample / "market.toml", *flags, stderr=subprocess.PIPE) as (
        address,
        process,
    ):
        monitor = process.stdout.readline().split("/")[2]
        submit_sample(plimsoll, address)
        before = state(plimsoll, address)
        assert health(address, monitor) == (200, SERVING)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (50_000, 50_000))
        refused = plimsoll.run("update", "--server", address, "--set", "fx.USD=64")
        assert refused.returncode == 1 and "the journal cannot be written" in refused.stderr
        assert "File too large" in plimsoll.json("status", "--server", address)["fault"]
        end = time.monotonic() + 10
        while health(address, monitor) != (503, NOT_SERVING):
            assert time.monotonic() < end
        assert state(plimsoll, address) == before
    with plimsoll.serve(None, *data) as (address, _):
        assert state(plimsoll, address) == before
        plimsoll.json("update", "--server", address, "--set", "fx.USD=64")


def test_backup_restore_restrict_and_audit(plimsoll, tmp_path):
    backup, restored = tmp_path / "book.backup", tmp_path / "restored"
    with plimsoll.serve(plimsoll.sample / "market.toml", "--data", tmp_path / "data") as (
        address,
        _,
    ):
        submit_sample(plimsoll, address)
        code = "DEALER"
        done = plimsoll.json(
            "restrict", "--server", address, code, "suspended", "--cancel-orders", "--id", "=1+1"
        )
        assert done["trading"] == "suspended"
        assert "suspended" in plimsoll.run("limit", "--server", address).stdout
        before = state(plimsoll, address)
        assert plimsoll.json("backup", "--server", address, "--to", backup)["sequence"] == 2
        entries = plimsoll.json("audit", "--server", address, "--code", code)["entries"]
        assert plimsoll.json("audit", "--server", address, "--to", "2020-01-01") == {"entries": []}

    assert plimsoll.json("restore", "--from", backup, "--data", restored)["state_hash"] == before[0]
    assert {entry["code"] for entry in entries} == {code}
    assert (entries[-1]["caller"], entries[-1]["action"]) == ("(anonymous)", "restrict_code")
    rows = list(
        csv.DictReader(
            io.StringIO(plimsoll.run("audit", "--data", restored, "--code", code).stdout)
        )
    )
    assert [row["time"] for row in rows] == [entry["time"] for entry in entries]
    assert rows[-1]["id"] == "'=1+1"
    with plimsoll.serve(None, "--data", restored) as (address, _):
        assert state(plimsoll, address) == before
