"""NATS servers and Plimsoll servers on loopback, for the demo and the tests."""

import json
import os
import pathlib
import shutil
import signal
import socket
import subprocess
import time
from collections.abc import Sequence
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parent.parent
BINARY = ROOT / "build/bin/plimsoll"
NATS = shutil.which("nats-server") or "/usr/sbin/nats-server"
PATIENCE = 60.0


def hold_port() -> socket.socket:
    """Reserves a port. Only a server that names it, and sets SO_REUSEADDR, can listen there."""
    held = socket.socket()
    held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    held.bind(("127.0.0.1", 0))
    return held


def freeze(*processes: subprocess.Popen[str]) -> None:
    """Returns once every thread has stopped. The signal alone may leave time for an answer."""
    for process in processes:
        process.send_signal(signal.SIGSTOP)
    for process in processes:
        os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)


class Server:
    def __init__(self, command: list[str], log: pathlib.Path) -> None:
        self.command, self.log = command, log
        self.start()

    def start(self) -> None:
        with self.log.open("a") as log:
            self._logged_before = log.tell()
            self.process = subprocess.Popen(
                self.command, stdout=subprocess.PIPE, stderr=log, text=True, start_new_session=True
            )

    def await_words(self, words: str) -> None:
        """Waits until the server has logged these words since it was last started."""
        deadline = time.monotonic() + PATIENCE
        while True:
            has_ended = self.process.poll() is not None
            if words.encode() in self.log.read_bytes()[self._logged_before :]:
                return
            if has_ended or time.monotonic() > deadline:
                raise RuntimeError(f"{self.log.name} lacks {words!r}: {self.log.read_text()}")
            time.sleep(0.02)

    def pause(self) -> None:
        freeze(self.process)

    def resume(self) -> None:
        self.process.send_signal(signal.SIGCONT)

    def stop(self, gently: bool = False) -> int:
        if gently:
            self.process.terminate()
        else:
            self.process.kill()
        self.process.communicate()
        return self.process.returncode


class LocalCluster:
    """Starts NATS and Plimsoll servers in a folder. `close` kills every one of them."""

    def __init__(self, folder: pathlib.Path) -> None:
        self.folder = folder
        self.binary = str(BINARY)  # Servers that are started from now on run this program.
        self.nats: list[Server] = []
        self.servers: dict[str, Server] = {}  # by address
        self.url = ""
        self.access: list[str] = []  # `status` is run with these flags.
        self._held_ports: list[socket.socket] = []

    def new_port(self) -> int:
        """Gives a port that stays reserved until `close`, also while its server is away."""
        self._held_ports.append(hold_port())
        port: int = self._held_ports[-1].getsockname()[1]
        return port

    def start_nats(self, count: int, *flags: str) -> None:
        ports = [self.new_port() for _ in range(2 * count)]
        routes = [f"nats://127.0.0.1:{port}" for port in ports[count:]]
        for i, port in enumerate(ports[:count]):
            command = [NATS, "-a", "127.0.0.1", "-p", str(port), "-n", f"n{i}", *flags]
            command += ["-js", "-sd", str(self.folder / f"n{i}")]
            if count > 1:
                command += ["--cluster_name", "local", "--cluster", routes[i]]
                command += ["--routes", ",".join(routes)]
            self.nats.append(Server(command, self.folder / f"n{i}.log"))
        for server in self.nats:
            server.await_words("Server is ready")
        self.url = ",".join(f"nats://127.0.0.1:{port}" for port in ports[:count])

    def restart_nats(self, *servers: Server) -> None:
        """Starts these stopped NATS servers again, and waits until they are ready."""
        for server in servers:
            server.start()
        for server in servers:
            server.await_words("Server is ready")

    def flags(self, shard: str, name: str) -> list[str]:
        flags = ["--nats", self.url, "--shard", shard, "--data", str(self.folder / name)]
        return flags + ["--nats-replicas", "1"] * (len(self.nats) == 1)

    def serve(self, shard: str, name: str, *flags: object) -> str:
        """Starts a server of the shard, and gives its address, which a restart keeps."""
        address = f"127.0.0.1:{self.new_port()}"
        command = [self.binary, "serve", "--listen", address, *self.flags(shard, name)]
        server = Server([*command, *map(str, flags)], self.folder / f"{name}.log")
        self.servers[address] = server
        if not server.process.stdout or not server.process.stdout.readline():
            raise RuntimeError(f"{name} did not start: {server.log.read_text()}")
        return address

    @property
    def addresses(self) -> str:
        return ",".join(self.servers)

    def status(self, *flags: str) -> list[dict[str, Any]]:
        command = [str(BINARY), "status", "--server", self.addresses, "--json", *self.access]
        done = subprocess.run([*command, *flags], capture_output=True, text=True)
        servers: list[dict[str, Any]] = json.loads(done.stdout or "{}").get("servers", [])
        return servers

    def settle(self, down: Sequence[str] = ()) -> dict[str, str]:
        """Gives each shard's primary, once every server not in `down` has a role and no lag."""
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            servers = [one for one in self.status() if one["address"] not in down]
            primaries = {
                one["shard"]: one["address"] for one in servers if one["role"] == "primary"
            }
            if (
                len(servers) == len(self.servers) - len(down)
                and all(one["role"] in ("primary", "standby") and not one["lag"] for one in servers)
                and all(one["shard"] in primaries for one in servers)
            ):
                return primaries
            time.sleep(0.05)
        raise RuntimeError(f"the cluster did not settle: {self.status()}")

    def close(self) -> None:
        for server in [*self.servers.values(), *self.nats]:
            if server.process.returncode is None:
                server.stop()
        for held in self._held_ports:
            held.close()
