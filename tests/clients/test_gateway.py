"""The gateway as docs/gateway.md lays it out, with none of our own code on this side."""

import json
import mmap
import os
import socket
import ssl
import struct
import subprocess

import pytest

ABSENT = bytes(16)


def frame(kind, tag, body):
    return struct.pack("<IBBHQ", 16 + len(body), 1, kind, 0, tag) + body


def number(units, nanos=0):
    return struct.pack("<qiI", units, nanos, 1)


def text(size, value=""):
    return value.encode().ljust(size, b"\0")


def ids(*values):
    return b"".join(text(128, value) for value in values)


def dollars(notional, price):
    enums = struct.pack("<5B3x", 2, 1, 0, 0, 0)
    times = struct.pack("<iIiIiI", 0, 0, 3, 3, 0, 0)
    numbers = number(notional) + 2 * ABSENT + price + 6 * ABSENT
    return enums + times + numbers + text(32, "USD") + 4 * text(32) + text(64)


def receive(stream):
    size, _, kind, _, tag = struct.unpack("<IBBHQ", stream.read(16))
    return kind, tag, stream.read(size - 16)


def amount(body, offset):
    units, nanos, _ = struct.unpack_from("<qiI", body, offset)
    return units + nanos / 1e9


@pytest.fixture
def served(plimsoll, keys):
    flags = ["--gateway", "127.0.0.1:0", "--gateway-cpu", str(min(os.sched_getaffinity(0)))]
    flags += [
        "--tls-cert",
        keys / "server.pem",
        "--tls-key",
        keys / "server.key",
        "--tls-client-ca",
        keys / "ca.pem",
    ]
    with plimsoll.serve(plimsoll.sample / "market.toml", *flags) as (address, process):
        names = {"CA": "ca.pem", "CERT": "client.pem", "KEY": "client.key"}
        env = os.environ | {
            f"PLIMSOLL_TLS_{name}": str(keys / file) for name, file in names.items()
        }
        done = plimsoll.run(
            "submit",
            "--server",
            address,
            "--collateral",
            plimsoll.sample / "collateral.csv",
            env=env,
        )
        assert done.returncode == 0, done.stderr
        yield address, process.stdout.readline().split()[-1], env


def connect(gateway, keys, name):
    context = ssl.create_default_context(cafile=keys / "ca.pem")
    context.load_cert_chain(keys / f"{name}.pem", keys / f"{name}.key")
    host, port = gateway.split(":")
    return context.wrap_socket(socket.create_connection((host, port), 20), server_hostname=host)


def test_an_order_lives_through_frames_written_from_the_page(plimsoll, keys, served):
    address, gateway, env = served
    deal = dollars(1000, number(63, 500_000_000))
    with connect(gateway, keys, "client") as link, link.makefile("rb") as stream:
        link.sendall(
            frame(1, 1, bytes(8) + text(256))
            + frame(5, 2, ids("DEALER") + deal)
            + frame(6, 3, ids("DEALER", "o") + deal)
            + frame(7, 4, ids("DEALER", "a", "o") + number(900) + ABSENT)
            + frame(9, 5, ids("DEALER", "f", "o") + number(400) + ABSENT)
            + frame(8, 6, ids("DEALER", "c", "o"))
            + frame(8, 7, ids("DEALER", "d", "none"))
            + frame(3, 8, b"")
        )
        answers = [receive(stream) for _ in range(8)]
    assert [answer[:2] for answer in answers] == list(
        zip([2, 10, 10, 10, 12, 11, 4, 3], range(1, 9))
    )
    assert [len(answer[2]) + 16 for answer in answers] == [24, 96, 96, 96, 64, 64, 528, 16]
    assert answers[1][2] == answers[2][2]
    assert struct.unpack_from("<QBBB", answers[2][2]) == (1, 0, 1, 1)
    assert amount(answers[5][2], 16) == 500
    limits = json.loads(plimsoll.run("limit", "--server", address, "--json", env=env).stdout)
    assert amount(answers[5][2], 32) == pytest.approx(
        limits["accounts"]["DEALER"]["limit"], abs=1e-6
    )
    assert answers[6][2].startswith(struct.pack("<I", 5) + b"order_id: ")

    with pytest.raises(OSError), connect(gateway, keys, "stranger") as link:
        link.sendall(frame(1, 1, bytes(8) + text(256)))
        link.recv(16)


def test_frames_pass_through_shared_memory_as_the_page_lays_it_out(plimsoll, tmp_path):
    path, to_server, to_client = tmp_path / "gateway", 128, 262_400
    sent = frame(1, 1, bytes(8) + text(256))
    sent += frame(6, 2, ids("DEALER", "o") + dollars(1000, number(63, 500_000_000)))
    with (
        plimsoll.serve(plimsoll.sample / "market.toml", "--gateway-shm", path) as (address, _),
        socket.socket(socket.AF_UNIX) as bell,
    ):
        plimsoll.json("submit", "--server", address, *plimsoll.book()[:2])
        assert path.stat().st_mode & 0o777 == 0o600
        bell.settimeout(20)
        bell.connect(str(path))
        greeting, (descriptor,), *_ = socket.recv_fds(bell, 1, 1)
        assert greeting == b"\1"
        with open(descriptor, "r+b") as file, mmap.mmap(file.fileno(), 0) as segment:
            segment[to_server + 128 : to_server + 128 + len(sent)] = sent
            segment[to_server : to_server + 8] = struct.pack("<Q", len(sent))
            bell.send(b"!")
            while True:
                segment[64:68] = struct.pack("<I", 1)
                if struct.unpack_from("<Q", segment, to_client) == (24 + 96,):
                    break
                assert bell.recv(1)
            answers = segment[to_client + 128 : to_client + 128 + 24 + 96]
        assert [answers[5], answers[24 + 5]] == [2, 10]
        limits = plimsoll.json("limit", "--server", address)["accounts"]
        assert amount(answers, 24 + 16 + 16) == pytest.approx(limits["DEALER"]["limit"], abs=1e-6)


def test_the_benchmark_times_a_running_server_and_draws_its_curve(plimsoll, keys, served):
    address, gateway, env = served
    (keys / "orders.csv").write_text(
        "account,id,product,side,currency,notional,end,price\n"
        "DEALER,o,fx_forward,buy,USD,1000,3M,par\n"
    )
    command = [
        plimsoll.binary.with_name("plimsoll-bench"),
        "--quick",
        "--json",
        "--server",
        address,
        "--gateway",
        gateway,
    ]
    command += ["--orders", keys / "orders.csv", "--curve", keys / "curve.svg"]
    timings = json.loads(subprocess.run(command, env=env, check=True, capture_output=True).stdout)[
        "microseconds"
    ]
    assert timings["gateway_at_5000_a_second"]["samples"] == 1000
    assert "gateway p99.9" in (keys / "curve.svg").read_text()
