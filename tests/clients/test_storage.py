import csv
import http.client
import io
import os
import random
import resource
import shutil
import subprocess
import time

import grpc
import pytest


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


def large_update(plimsoll, address):
    """With files, the journal's record holds the whole market."""
    market = plimsoll.sample / "market.toml"
    return ["update", "--server", address, "--market", market, "--set", "fx.USD=64"]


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
        refused = plimsoll.run(*large_update(plimsoll, address))
        assert refused.returncode == 1 and "the journal cannot be written" in refused.stderr
        assert "File too large" in plimsoll.json("status", "--server", address)["fault"]
        end = time.monotonic() + 10
        while health(address, monitor) != (503, NOT_SERVING):
            assert time.monotonic() < end
        assert state(plimsoll, address) == before
    with plimsoll.serve(None, *data) as (address, _):
        assert state(plimsoll, address) == before
        plimsoll.json("update", "--server", address, "--set", "fx.USD=64")


def write_head_of_another_boot(data, synced):
    def word(value):
        check = (value ^ value >> 16 ^ value >> 32 ^ 0xA55A) & 0xFFFF
        return (value << 16 | check).to_bytes(8, "big")

    (data / "HEAD").write_bytes(word(1) + word(synced) + word(synced) + word(0))


def kill_after_two_changes(plimsoll, data):
    """Gives the state after the first change, the log, and where that change ends in it."""
    with plimsoll.serve(plimsoll.sample / "market.toml", "--data", data) as (address, _):
        # With no trades there is no call, which would be a record of its own.
        plimsoll.json("submit", "--server", address, *plimsoll.book()[:2])
        first, log = state(plimsoll, address), max((data / "db").glob("*.log"))
        end = log.stat().st_size
        plimsoll.json(*large_update(plimsoll, address))
    return first, log, end


TAILS = {
    "last sectors of zeros": lambda tail, log: tail[:-1024] + bytes(1024),
    "noise": lambda tail, log: random.Random(1).randbytes(len(tail)),
    "stale records": lambda tail, log: log[: len(tail)],
    "a hole": lambda tail, log: tail[:40_000] + bytes(4096) + tail[44_096:],
}


@pytest.mark.parametrize("left", TAILS)
def test_an_unsynced_tail_is_dropped_whatever_its_bytes(plimsoll, tmp_path, left):
    data, backup = tmp_path / "data", tmp_path / "backup"
    first, log, end = kill_after_two_changes(plimsoll, data)
    # The power was cut while the second change was being synced.
    whole = log.read_bytes()
    log.write_bytes(whole[:end] + TAILS[left](whole[end:], whole))
    write_head_of_another_boot(data, synced=1)

    assert plimsoll.json("backup", "--data", data, "--to", backup)["sequence"] == 1
    restored = plimsoll.json("restore", "--from", backup, "--data", tmp_path / "restored")
    assert restored["state_hash"] == first[0]
    assert {entry["sequence"] for entry in plimsoll.json("audit", "--data", data)["entries"]} == {1}
    with plimsoll.serve(None, "--data", data, stderr=subprocess.PIPE) as (address, process):
        assert state(plimsoll, address) == first
        plimsoll.json("update", "--server", address, "--set", "fx.USD=65")
        second = state(plimsoll, address)
        process.kill()
        assert "is dropped: it now ends at 1" in process.stderr.read()
    with plimsoll.serve(None, "--data", data) as (address, _):
        assert state(plimsoll, address) == second


@pytest.mark.parametrize("record, synced_in_head", [(1, 0), (2, 2)])
def test_damage_to_a_synced_record_stops_all_three_commands(
    plimsoll, tmp_path, record, synced_in_head
):
    data = tmp_path / "data"
    _, log, end = kill_after_two_changes(plimsoll, data)
    whole = log.read_bytes()
    damaged = whole[: end - 100] + bytes(100) + whole[end:] if record == 1 else whole[:-100]
    log.write_bytes(damaged)
    write_head_of_another_boot(data, synced_in_head)
    for command in (
        ["backup", "--to", tmp_path / "backup"],
        ["audit"],
        ["serve", "--listen", "127.0.0.1:0"],
    ):
        done = plimsoll.run(*command, "--data", data, timeout=60)
        assert done.returncode != 0 and "is damaged" in done.stderr
    assert log.read_bytes() == damaged


def test_a_restore_that_is_killed_leaves_no_book_and_can_be_run_again(plimsoll, tmp_path):
    backup, pipe, restored = tmp_path / "backup", tmp_path / "pipe", tmp_path / "restored"
    kill_after_two_changes(plimsoll, tmp_path / "data")
    plimsoll.json("backup", "--data", tmp_path / "data", "--to", backup)
    os.mkfifo(pipe)
    command = [plimsoll.binary, "restore", "--from", pipe, "--data", restored]
    with subprocess.Popen(command) as process, pipe.open("wb") as feed:
        # This is more than a pipe holds, so most of it has been read when the write returns.
        feed.write(backup.read_bytes()[:-100])
        feed.flush()
        process.kill()
    assert (restored / "db.new").is_dir()
    assert "holds no book yet" in plimsoll.error("serve", "--data", restored)
    assert plimsoll.json("restore", "--from", backup, "--data", restored)["sequence"] == 2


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
        # The records are the load, its margin call and the restriction.
        assert plimsoll.json("backup", "--server", address, "--to", backup)["sequence"] == 3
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
