"""Two shards with standbys on three NATS servers. A primary is killed while orders flow."""

import concurrent.futures
import contextlib
import dataclasses
import itertools
import pathlib
import signal
import subprocess
import sys
import tempfile
import threading
import time

from local_cluster import BINARY, ROOT, LocalCluster
from plimsoll import Client, Deal

CODES = [f"CODE-{number}" for number in range(1, 7)]
ORDER = Deal(product="fx_forward", side="buy", currency="USD", notional=1000, end="3M", price="par")


@dataclasses.dataclass
class Flow:
    accepted: set[str] = dataclasses.field(default_factory=set)
    longest_wait: float = 0.0


def trade(client: Client, code: str, stop: threading.Event) -> Flow:
    flow = Flow()
    for number in itertools.takewhile(lambda _: not stop.wait(0.005), itertools.count()):
        began = time.monotonic()
        if client.place_order(code, ORDER, id=str(number)).accepted:
            flow.accepted.add(str(number))
        flow.longest_wait = max(flow.longest_wait, time.monotonic() - began)
    return flow


def show_status(cluster: LocalCluster) -> None:
    subprocess.run([BINARY, "status", "--server", cluster.addresses, "--hash"], check=True)


def run(cluster: LocalCluster) -> bool:
    print("== Starting three NATS servers, and two shards with a standby each")
    cluster.start_nats(3)
    for shard, number in itertools.product("ab", "12"):
        cluster.serve(shard, shard + number, "--market", ROOT / "config/sample/market.toml")
    victim = cluster.settle()["a"]
    with Client(cluster.addresses) as client, concurrent.futures.ThreadPoolExecutor(8) as pool:
        for code in CODES:
            client.open_account(code)
            client.move_collateral(code, "RUB", 1_000_000_000, id="opening")
        show_status(cluster)

        print(f"\n== Placing orders on six codes, and killing shard a's primary, {victim}")
        stop = threading.Event()
        running = {code: pool.submit(trade, client, code, stop) for code in CODES}
        try:
            time.sleep(2)
            cluster.servers[victim].stop()
            time.sleep(4)
        finally:
            stop.set()
        print(f"{'code':8}{'accepted':>10}{'now open':>10}{'lost':>6}{'longest wait':>14}")
        whole = True
        for code, future in running.items():
            flow = future.result()
            held = sorted(order.id for order in client.list_positions(code).orders)
            whole = whole and bool(held) and held == sorted(flow.accepted)
            lost = len(flow.accepted - set(held))
            print(
                f"{code:8}{len(flow.accepted):10}{len(held):10}{lost:6}{flow.longest_wait:12.2f} s"
            )

    print("\n== Starting it again. It comes back as a standby, and catches up")
    cluster.servers[victim].start()
    cluster.settle()
    show_status(cluster)
    hashes = {(server["shard"], server["state_hash"]) for server in cluster.status("--hash")}
    return whole and len(hashes) == 2


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with tempfile.TemporaryDirectory(prefix="plimsoll-demo-") as folder:
        with contextlib.closing(LocalCluster(pathlib.Path(folder))) as cluster:
            if not run(cluster):
                sys.exit("The servers do not hold what they answered.")
    print("\nEvery accepted order is there once, and each shard's servers have the same hash.")


if __name__ == "__main__":
    main()
