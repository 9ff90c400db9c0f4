"""Servers that can be frozen, killed and brought back, and readers of their watches."""

import contextlib
import json
import queue
import signal
import subprocess
import threading
import time

from local_cluster import BINARY, ROOT, LocalCluster, Server, freeze, hold_port

from plimsoll import Client

SAMPLE = ROOT / "config/sample"
MARKET = ["--market", SAMPLE / "market.toml"]
BOOK = [f"--{name}={SAMPLE / name}.csv" for name in ("accounts", "collateral", "trades", "orders")]

# The promises are two seconds and ten. The rest is slack for a loaded machine.
TO_RECOVER = 4
TO_NOTICE = 12
PATIENCE = 60


def plimsoll(*arguments):
    command = [BINARY, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)


def succeed(*arguments):
    done = plimsoll(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@contextlib.contextmanager
def frozen(*processes):
    freeze(*processes)
    try:
        yield
    finally:
        for process in processes:
            process.send_signal(signal.SIGCONT)


def restart(server):
    """Returns once it listens."""
    server.start()
    assert "listening" in server.process.stdout.readline(), server.log.read_text()


class Watcher:
    """What a watch has said: `news` has "lost" and "found", and `updates` the accounts' events."""

    def __init__(self):
        self.news, self.updates = queue.Queue(), queue.Queue()

    def await_news(self, word, deadline):
        assert word in self.news.get(timeout=max(0, deadline - time.monotonic()))

    def events_until(self, event, account):
        events = []
        while (event, account) not in events:
            events.append(self.updates.get(timeout=PATIENCE))
        return events


class Stage:
    """All that it starts is ended when it is closed."""

    def __init__(self, folder):
        self.folder = folder
        self._running = contextlib.ExitStack()
        self.enter = self._running.enter_context

    def close(self):
        self._running.close()

    def hold_address(self):
        """Nobody else is given this port, also while its server is away."""
        return f"127.0.0.1:{self.enter(hold_port()).getsockname()[1]}"

    def serve(self, *flags):
        address = self.hold_address()
        command = [BINARY, "serve", "--listen", address, *flags]
        server = Server([*map(str, command)], self.folder / "server.log")
        self._running.callback(lambda: server.process.returncode is None and server.stop())
        assert "listening" in server.process.stdout.readline(), server.log.read_text()
        return address, server

    def serve_book(self, *flags):
        address, server = self.serve(*MARKET, "--data", self.folder / "data", *flags)
        succeed("submit", "--server", address, *BOOK)
        return address, server

    def cluster(self, *shards):
        """Each of `shards` is a server's shard and its further flags. The book is loaded."""
        cluster = self.enter(contextlib.closing(LocalCluster(self.folder)))
        cluster.start_nats(1)
        for number, (shard, *flags) in enumerate(shards):
            address = self.hold_address()
            flags += [*MARKET, *cluster.flags(shard, f"{shard}{number}")]
            command = [cluster.binary, "serve", "--listen", address, *map(str, flags)]
            server = cluster.servers[address] = Server(command, self.folder / f"{number}.log")
            assert "listening" in server.process.stdout.readline(), server.log.read_text()
        cluster.settle()
        succeed("submit", "--server", cluster.addresses, *BOOK)
        return cluster

    def deposit(self, address, accounts):
        file = self.folder / "deposits.csv"
        rows = (f"{number:060},{account},RUB,1\n" for number, account in enumerate(accounts))
        file.write_text("id,account,asset,amount\n" + "".join(rows))
        assert plimsoll("submit", "--server", address, "--collateral", file).returncode == 0

    def start(self, *command):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = self.enter(subprocess.Popen([*map(str, command)], text=True, **pipes))
        self._running.callback(process.kill)
        return process

    def watch_by_command(self, address, *flags):
        watcher = Watcher()
        watcher.process = self.start(BINARY, "watch", "--server", address, "--json", *flags)

        def read_updates():
            for update in map(json.loads, watcher.process.stdout):
                watcher.updates.put((update["event"], update["account"]))

        def read_news():
            for line in watcher.process.stderr:
                watcher.news.put(line)

        for read in read_updates, read_news:
            threading.Thread(target=read, daemon=True).start()
        return watcher

    def watch_in_python(self, address, **options):
        watcher, client = Watcher(), self.enter(Client(address, retry_for=3))
        updates = client.watch_limits(
            on_outage=lambda error: watcher.news.put("lost" if error else "found"), **options
        )

        def read():
            with contextlib.suppress(ValueError):  # the client has been closed
                for update in updates:
                    watcher.updates.put((update.event, update.account))

        threading.Thread(target=read, daemon=True).start()
        return watcher
