"""A member's default, from the command line, on one server and across two shards.

The dollar costs 100 and may move by 6%. Interest is zero. Each contract of the future F needs 100
roubles of margin, and each point of its price is worth one rouble.
"""

import pytest
from local_cluster import LocalCluster, Server
from probes import wait_for

WHEN = "before", "after"
FILES = {
    "market.toml": """
        as_of = 2024-03-15
        base_currency = "RUB"
        curve.FLAT.values = { 1Y = 0 }
        currency.RUB.discount = "FLAT"
        currency.USD.discount = "FLAT"
        fx.USD.value = 100
        hypothetical.scenario.up.fx = "+6%"
        hypothetical.scenario.down.fx = "-6%"
        grid = { price_points = 5, futures = "futures.csv" }
        calls = { margin_deadline = "1s", when_overdue = "trade_out_only" }
        controls.open_accounts = "explicit"
        stress.crash = { listed = "-50%" }
    """,
    "futures.csv": """
        instrument,underlying,expiry,settlement_price,limit,tick,tick_value
        F,X,2024-06-20,1000,50,1,1
    """,
    "accounts.csv": """
        account,parent,member,group
        FAILING,,BANK,
        CLIENTS,FAILING,,
        ALICE,CLIENTS,,
        RESCUER,,SAFE,HOLDING
        TAKEN,RESCUER,,
        OTHER,,SOUND,HOLDING
    """,
    "collateral.csv": """
        account,asset,amount
        FAILING,RUB,3000
        FAILING,USD,10
        RESCUER,RUB,100000
        OTHER,RUB,100000
    """,
    "trades.csv": """
        account,id,product,side,instrument,quantity,price,currency,notional,end
        ALICE,client,listed,buy,F,5,1000,,,
        FAILING,own,listed,buy,F,20,1000,,,
        OTHER,both,listed,sell,F,25,1000,,,
        FAILING,dollars,fx_forward,buy,,,100,USD,100,2024-04-15
        OTHER,dollars,fx_forward,sell,,,100,USD,100,2024-04-15
    """,
    "orders.csv": """
        account,id,product,side,instrument,quantity,price
        FAILING,more,listed,buy,F,1,1000
    """,
}


class House:
    def __init__(self, plimsoll, cluster):
        self.plimsoll, self.cluster = plimsoll, cluster

    def __call__(self, *arguments):
        """Runs a command, and checks that the book reconciles after it."""
        answer = self.look(*arguments)
        reconciled = self.look("reconcile")
        assert {asset["total"] for asset in reconciled["assets"].values()} == {0}
        assert reconciled["assets"]["RUB"]["clearing"] == 0 and not reconciled["unmatched"]
        return answer

    def look(self, *arguments):
        return self.plimsoll.json(*arguments, "--server", self.cluster.addresses)

    def error(self, *arguments):
        return self.plimsoll.error(*arguments, "--server", self.cluster.addresses)

    def limit(self, account):
        return self.look("limit")["accounts"][account]

    def held(self, account):
        positions = self.look("positions", account)
        return (
            {one["asset"]: one["amount"] for one in positions["collateral"]}
            | {one["account"]: one["quantity"] for one in positions["listed"]}
            | {one["id"]: one["value"] for one in positions["trades"]}
        )

    def kill_and_restart(self):
        for server in self.cluster.servers.values():
            server.stop()
            server.start()
            assert server.process.stdout.readline()


@pytest.fixture(params=["one server", "two shards"])
def house(plimsoll, new_cluster, tmp_path, request):
    for name, text in FILES.items():
        (tmp_path / name).write_text("\n".join(map(str.strip, text.strip().splitlines())) + "\n")
    market = ["--market", str(tmp_path / "market.toml")]
    if request.param == "one server":
        cluster = LocalCluster(tmp_path)
        request.addfinalizer(cluster.close)
        address = f"127.0.0.1:{cluster.new_port()}"
        flags = ["--listen", address, "--data", str(tmp_path / "data"), *market]
        cluster.servers[address] = Server([cluster.binary, "serve", *flags], tmp_path / "log")
        assert cluster.servers[address].process.stdout.readline()
    else:
        cluster = new_cluster()
        for shard in "ab":
            cluster.serve(shard, shard, *market, "--lease", 500)
        cluster.settle()
    made = House(plimsoll, cluster)
    made("submit", *plimsoll.book(tmp_path))
    if cluster.nats:
        for code, shard in ("FAILING", "a"), ("RESCUER", "b"), ("OTHER", "a"):
            made("move", code, "--to", shard)
    return made


def miss_a_call(house):
    # It has 4,000. Its 110 dollars risk 660, and its 25 contracts and one order need 2,600.
    assert house.limit("FAILING")["limit"] == 740
    assert house.look("calls")["calls"] == []

    # The future loses 25 x 160, and the forward 100 x 10.
    house("clear", "--as-of", "2024-03-18", "--set", "listed.F=840", "--set", "fx.USD=90")
    assert house.look("statement", "FAILING")["balances"]["RUB"]["closing"] == -2000
    assert "which is of 2024-03-18" in house.error("statement", "FAILING", "--date", "2024-03-15")
    # -2,000 + 900, less 110 x 5.4 and 2,500.
    made = house.look("calls")["calls"]
    assert [(call["asset"], call["amount"]) for call in made] == [(None, 4194), ("RUB", 2000)]

    house.kill_and_restart()
    wait_for(lambda: house.look("calls", "FAILING")["calls"][0]["overdue"])
    assert house.look("calls")["calls"] == [made[0] | {"overdue": True}, made[1]]
    assert house.limit("ALICE")["trading"] == "trade_out_only"


def port_the_clients(house):
    transfer = ["transfer", "CLIENTS", "--to", "TAKEN", "--trades"]
    before = house.look("limit")
    assert "to: is the account itself" in house.error(*transfer[:3], "CLIENTS", "--trades")
    assert "to: 'NOBODY' is not open" in house.error(*transfer[:3], "NOBODY", "--trades")
    tried = house(*transfer, "--dry-run")
    assert house.look("limit") == before

    done = house(*transfer, "--id", "port")
    assert done == tried | {"dry_run": False}
    limits = [done[side][when]["limit"] for side in ("sender", "receiver") for when in WHEN]
    assert limits == [-4194, -3694, 100_000, 99_500]
    assert house(*transfer, "--id", "port")["repeated"]
    assert house.held("RESCUER") == {"RUB": 100_000, "TAKEN": 5}
    assert house.held("FAILING") == {"RUB": -2000, "USD": 10, "FAILING": 20, "dollars": -1000}


def test_a_member_goes_from_a_call_to_a_posted_loss(house):
    miss_a_call(house)
    close_out = ["close-out", "FAILING", "--to", "RESCUER"]
    close_out += ["--price", "F=830", "--payment", "dollars=-1100"]
    assert "must be suspended" in house.error(*close_out)
    assert house("restrict", "FAILING", "suspended", "--cancel-orders")["trading"] == "suspended"
    assert house.look("orders", "FAILING", "--order", "more")["orders"][0]["stage"] == "cancelled"
    port_the_clients(house)

    if house.cluster.nats:
        house("move", "FAILING", "--to", "a")  # The close-out must cross the shards too.
    # The contracts go for 10 below the last price, and the forward for 100 below its value.
    assert house(*close_out)["posted"] == {"RUB": {"amount": -300, "balance": -2300}}
    assert "holds" in house.error("close-account", "FAILING")
    house("adjust", "FAILING", "USD=-10", "RUB=900", "--reason", "collateral sold")
    assert [call["outstanding"] for call in house.look("calls")["calls"]] == [1400, 1400]
    assert house("adjust", "FAILING", "RUB=1400", "--reason", "default fund")["limit"] == 0
    ended = house.look("calls", "--all")["calls"]
    assert [call["outcome"] for call in ended] == ["closed_by_house"] * 2
    house("close-account", "FAILING")

    # The 25 contracts gain 10 each, and nothing that has been paid is paid again.
    house.kill_and_restart()
    house("clear", "--as-of", "2024-03-19", "--set", "listed.F=850")
    assert set(house.look("limit")["accounts"]) == {"RESCUER", "TAKEN", "OTHER"}
    rescued = {"RUB": 100_550, "RESCUER": 20, "TAKEN": 5, "FAILING/dollars": -1000}
    assert house.held("RESCUER") == rescued
    assert house.held("OTHER") == {"RUB": 104_750, "OTHER": -25, "dollars": 1000}
    assets = house.look("reconcile")["assets"]
    assert (assets["RUB"]["adjustments"], assets["USD"]["adjustments"]) == (-2300, 10)
    (group,) = house.look("stress", "--saved", "crash")["groups"]
    assert group == {"name": "HOLDING", "codes": ["OTHER", "RESCUER"], "uncovered": 0}

    audit = house.look("audit", "--code", "FAILING")["entries"]
    actions = [entry["action"] for entry in audit]
    counts = {"make_call": 2, "call_overdue": 1, "end_call": 2, "adjust": 2, "close_account": 1}
    assert {action: actions.count(action) for action in counts} == counts
    (transfer,) = [entry for entry in audit if entry["action"] == "transfer"]
    assert transfer["id"] == "port" and "contracts.F=5" in transfer["detail"]


def test_a_members_token_finds_its_codes_on_every_shard(plimsoll, cluster, market, tmp_path):
    tokens = ["--tokens", tmp_path / "tokens.toml"]
    for name, *role in ("house", "operator"), ("bank", "member", "--member", "BANK"):
        made = plimsoll.json("token", "create", *tokens, name, "--role", *role)
        (tmp_path / name).write_text(made["token"])
    for shard in "ab":
        cluster.serve(shard, shard, *market, *tokens)
    cluster.access = ["--token-file", str(tmp_path / "house")]
    cluster.settle()
    house = ["--server", cluster.addresses, *cluster.access]
    bank = ["--server", cluster.addresses, "--token-file", tmp_path / "bank"]

    (tmp_path / "accounts.csv").write_text("account,member\nONE,BANK\nTWO,BANK\nRIVAL,OTHER\n")
    plimsoll.json("submit", *house, "--accounts", tmp_path / "accounts.csv")
    for shards in "ab", "ba":
        for code, shard in zip(("ONE", "TWO"), shards):
            plimsoll.json("move", *house, code, "--to", shard)
            assert plimsoll.json("positions", *bank, code)["trades"] == []
        assert set(plimsoll.json("limit", *bank)["accounts"]) == {"ONE", "TWO"}
    assert "is not open" in plimsoll.error("positions", *bank, "RIVAL")
    assert "not open to a member" in plimsoll.run("stress", *bank, "--saved", "any").stderr
