"""Ways to look into a running cluster."""

import json
import socket
import time


def ask_nats(cluster, subject, body=b""):
    host, port = cluster.url.split(",")[0].removeprefix("nats://").split(":")
    with socket.create_connection((host, int(port)), 10) as line, line.makefile("rb") as replies:
        line.sendall(b'CONNECT {"verbose":false}\r\nSUB r 1\r\n')
        line.sendall(b"PUB %s r %d\r\n%s\r\n" % (subject.encode(), len(body), body))
        while not replies.readline().startswith(b"MSG"):
            pass
        return json.loads(replies.readline())


def streams_of(cluster):
    """The state of each stream, by its name."""
    listed = ask_nats(cluster, "$JS.API.STREAM.LIST")["streams"]
    return {stream["config"]["name"]: stream["state"] for stream in listed}


def hashes(cluster, down=()):
    cluster.settle(down)
    return {server["state_hash"] for server in cluster.status("--hash")} - {None}


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def roubles(client, code):
    return sum(one.amount for one in client.list_positions(code).collateral if one.asset == "RUB")
