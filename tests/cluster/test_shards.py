"""Two shards answer as one server does."""

import concurrent.futures
import datetime
import json
import runpy
import urllib.error
import urllib.request

import grpc
import pytest
from probes import wait_for

from plimsoll import BadRequest, Client, Deal
from plimsoll._connection import Connections, Request

FORWARD = Deal("fx_forward", "buy", "USD", 1000, end="3M", price="par")


def codes_on(cluster):
    """By shard, as each primary itself lists them."""
    direct, listing = Connections("", (None, None, None)), Request("MemberService/ListLimits", {})
    return {
        shard: {one.account for one in direct.call(at, listing, 10).limits if not one.parent}
        for shard, at in cluster.settle().items()
    }


def test_the_limit_cases_give_the_same_on_two_shards_and_after_moves(plimsoll, shared, new_cluster):
    differences = runpy.run_path(str(shared / "check-cases"))["differences"]
    folders, split = sorted((shared / "cases").glob("limit-*")), 0
    for folder in folders:
        case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
        _, _, market, *tables = case["command"]

        def ask(*command):
            done = plimsoll.run(*command, "--json", cwd=folder)
            assert done.returncode == 0, done.stderr
            return json.loads(done.stdout)

        cluster = new_cluster()
        for shard in "ab":
            cluster.serve(shard, shard, "--market", folder / market)
        cluster.settle()
        server, alone = ["--server", cluster.addresses], ask(*case["command"])
        sharded = ask("submit", *server, *tables)
        assert sharded == alone, folder.name
        assert not list(differences(case["expect"], sharded, case["tolerance"], folder.name))

        before = codes_on(cluster)
        split += all(before.values())
        for here, there in "ab", "ba":
            for code in before[here]:
                assert not ask("move", *server, "--to", there, code)["repeated"]
        assert codes_on(cluster) == {"a": before["b"], "b": before["a"]}
        assert ask("limit", *server)["accounts"] == alone["accounts"], folder.name
        cluster.close()
    assert folders and split


def test_every_question_and_change_of_market_gives_what_one_server_does(plimsoll, two_shards):
    with plimsoll.serve(plimsoll.sample / "market.toml") as (alone, _):
        plimsoll.json("submit", "--server", alone, *plimsoll.book())
        day = datetime.date.fromisoformat(plimsoll.json("status", "--server", alone)["as_of"])
        next_day = day + datetime.timedelta(3 if day.weekday() == 4 else 1)
        for command in [
            ["stress", "--shift", "fx=+25%"],
            ["explain", "STRETCHED"],
            ["update", "--set", "fx.USD=66", "--id", "1"],
            ["update", "--set", "fx.USD=66", "--id", "1"],
            ["widen", "USD-SEP", "up", "--id", "2"],
            ["base-margins"],
            ["corridors"],
            ["clear", "--as-of", next_day],
            ["restrict", "STRETCHED", "suspended", "--id", "3"],
            ["limit"],
        ]:
            answers = [
                plimsoll.json(*command, "--server", at) for at in (alone, two_shards.addresses)
            ]
            assert answers[0] == answers[1], command
        with Client(alone) as one, Client(two_shards.addresses) as two:
            for ask in [
                lambda client: client.update_market({"fx.USD": 67}, id="4"),
                lambda client: client.define_account("NEW", parent="STRETCHED"),
                lambda client: client.place_order("DEALER", FORWARD, id="5"),
                lambda client: client.check_order("NOBODY", FORWARD),
                lambda client: client.what_if(None, trades=[FORWARD]),
                lambda client: client.run_stress({"fx": "-25%"}),
                Client.list_limits,
                Client.get_status,
            ]:
                assert ask(one) == ask(two)
    audit = plimsoll.json("audit", "--server", two_shards.addresses)["entries"]
    assert {"DEALER", "STRETCHED"} <= {entry["code"] for entry in audit}


def test_a_call_to_the_wrong_shard_is_redirected_and_changes_nothing(plimsoll, two_shards):
    primaries, before = two_shards.settle(), two_shards.status("--hash")
    direct = Connections("", (None, None, None))
    for name, fields in [
        ("GatewayService/PlaceOrder", {"id": "1", "deal": FORWARD}),
        ("GatewayService/CheckOrder", {"deal": FORWARD}),
        ("OperatorService/OpenAccount", {}),
        ("MemberService/GetLimit", {}),
    ]:
        with pytest.raises(grpc.RpcError) as refusal:
            list(
                direct.start(primaries["a"], Request(name, {"account": "STRETCHED", **fields}), 10)
            )
        assert refusal.value.code() == grpc.StatusCode.UNAVAILABLE
        assert f"is on shard b, whose primary is {primaries['b']}" in refusal.value.details()
    update = {"page": {"id": "1", "values": {"fx.USD": 66}, "last": True}}
    with pytest.raises(BadRequest, match="would change the market of one only"):
        direct.call(primaries["a"], Request("OperatorService/UpdateMarket", update), 10)
    assert two_shards.status("--hash") == before


def test_bad_input_changes_no_shard(plimsoll, two_shards, tmp_path):
    server, before = ["--server", two_shards.addresses], two_shards.status("--hash")
    table = tmp_path / "collateral.csv"
    for bad, good in ("DEALER", "STRETCHED"), ("STRETCHED", "DEALER"):
        table.write_text(f"account,asset,amount\n{good},RUB,5\n{bad},GOLD,5\n")
        assert "collateral.csv, row 3: asset" in plimsoll.error(
            "submit", *server, "--collateral", table
        )
    for command, words in [
        (["move", "DEALER", "--to", "c"], "no shard 'c'"),
        (["move", "NOBODY", "--to", "b"], "NOBODY"),
        (["retire", "b"], "still has codes"),
        (["retire", "c"], "neither a shard nor"),
        (["backup", "--to", tmp_path / "x"], "the cluster has several: a, b"),
        (["status", "--shard", "c"], "no shard 'c'"),
        (["update", "--set", "fx.GBP=1"], "fx.GBP"),
    ]:
        assert words in plimsoll.error(*command, *server)
    assert two_shards.status("--hash") == before


def test_a_change_of_market_that_was_cut_short_is_finished_by_sending_it_again(
    plimsoll, two_shards
):
    server = ["--server", two_shards.addresses]
    update = {"page": {"id": "first", "values": {"fx.USD": 66}, "last": True}}
    Connections("", (None, None, None)).call(
        two_shards.settle()["a"],
        Request("OperatorService/UpdateMarket", update),
        60,
        ("plimsoll-follows-market", "1"),
    )
    assert "the shards are on markets 1 and 2" in plimsoll.run("status", *server).stderr
    assert "'first' again first" in plimsoll.error("update", *server, "--set", "fx.USD=70")
    assert "market" in plimsoll.error("move", *server, "DEALER", "--to", "b")
    assert not plimsoll.json("update", *server, "--set", "fx.USD=66", "--id", "first")["repeated"]
    with Client(two_shards.addresses) as client:
        assert {limit.market_version for limit in client.list_limits()} == {2}


def test_other_codes_trade_while_a_move_waits(plimsoll, two_shards):
    primaries = two_shards.settle()
    target = two_shards.servers[primaries["b"]]
    with Client(primaries["a"]) as client, concurrent.futures.ThreadPoolExecutor() as pool:
        client.open_account("STAYS")
        plimsoll.json("move", "--server", primaries["a"], "STAYS", "--to", "a")
        client.move_collateral("STAYS", "RUB", 10**9, id="1")
        target.pause()
        moving = pool.submit(
            plimsoll.json, "move", "--server", primaries["a"], "DEALER", "--to", "b"
        )
        direct = Connections("", (None, None, None))
        with pytest.raises(Exception, match="moving"):
            while not moving.done():
                direct.call(primaries["a"], Request("MemberService/ListLimits", {}), 10)
        waiting = pool.submit(client.place_order, "DEALER", FORWARD, id="late")
        assert client.place_order("STAYS", FORWARD, id="2").accepted
        assert not moving.done() and not waiting.done()
        target.resume()
        assert moving.result()["shard"] == "b" and waiting.result().accepted
    assert "DEALER" in codes_on(two_shards)["b"]


def test_a_standbys_monitor_shows_all_shards_to_each_visitor_as_is_due(plimsoll, cluster, market):
    tokens = ["--tokens", cluster.folder / "tokens.toml"]
    operator = plimsoll.json("token", "create", "op", "--role", "operator", *tokens)["token"]
    flags = ["--role", "member", "--code", "STRETCHED"]
    member = plimsoll.json("token", "create", "bank", *flags, *tokens)["token"]
    (cluster.folder / "token").write_text(operator)
    cluster.access = ["--token-file", str(cluster.folder / "token")]
    for shard, name in ("a", "a1"), ("b", "b1"), ("a", "a2"):
        last = cluster.serve(shard, name, *market, *tokens, "--http", "127.0.0.1:0")
        cluster.settle()
    site = cluster.servers[last].process.stdout.readline().split()[-1]
    server = ["--server", cluster.addresses, *cluster.access]
    everyone = plimsoll.json("submit", *server, *plimsoll.book())["accounts"]
    plimsoll.json("move", *server, "STRETCHED", "--to", "b")

    def get(path, token):
        request = urllib.request.Request(site + path, headers={"Authorization": f"Bearer {token}"})
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            request, timeout=30
        )

    assert json.load(get("api/v1/limits", operator))["accounts"] == everyone
    assert list(json.load(get("api/v1/limits", member))["accounts"]) == ["STRETCHED"]
    assert json.load(get("api/v1/day?account=STRETCHED", member))["limits"]
    assert json.load(get("api/v1/market", member))["house"] is None
    roles = [one["role"] for one in json.load(get("api/v1/servers", operator))["servers"]]
    assert sorted(roles) == ["primary", "primary", "standby"]
    assert b"plimsoll_shard_primary 0" in get("metrics", operator).read()
    for path, status in ("servers", 403), ("day?account=DEALER", 404), ("watch?code=DEALER", 404):
        with pytest.raises(urllib.error.HTTPError, match=str(status)):
            get(f"api/v1/{path}", member)

    with get("api/v1/watch", member) as lines, Client(cluster.addresses, token=operator) as client:
        over_http = (update for line in lines for update in json.loads(line)["updates"])
        in_python = client.watch_limits(["STRETCHED"])
        assert next(over_http)["account"] == next(in_python).account == "STRETCHED"
        plimsoll.json("move", *server, "STRETCHED", "--to", "a")
        limit = client.move_collateral("STRETCHED", "RUB", 10**9, id="help").limit
        assert next(one for one in over_http if not one["margin_call"])["limit"] == float(limit)
        assert next(one for one in in_python if not one.margin_call).limit == limit
        in_python.close()

    # With a shard down, the others' codes must not pass for all.
    cluster.servers[cluster.settle()["b"]].pause()
    with pytest.raises(urllib.error.HTTPError, match="503"):
        get("api/v1/watch", operator)


def test_a_refused_transfer_moves_no_code(plimsoll, two_shards):
    at = ["--server", two_shards.addresses]
    plimsoll.json("restrict", *at, "STRETCHED", "suspended")
    before = {one["shard"]: one["sequence"] for one in two_shards.status()}
    refused = plimsoll.json("transfer", *at, "DEALER", "--to", "STRETCHED", "--trades")
    assert (refused["accepted"], refused["reason"]) == (False, "suspended")
    assert {one["shard"]: one["sequence"] for one in two_shards.status()} == before


def test_a_mass_cancellation_passes_a_lost_shard_and_is_made_once(plimsoll, two_shards):
    cancel = ["cancel", "--server", two_shards.addresses, "--session", "s", "--id", "halt"]
    lost, other = two_shards.servers
    order = Deal("fx_forward", "buy", "USD", 1, end="1M", price="par")
    with Client(two_shards.addresses) as client:
        client.move_collateral("STRETCHED", "RUB", 10**9, id="room")
        for code in "DEALER", "STRETCHED":
            assert client.place_order(code, order, id="before", session="s").accepted
        two_shards.servers[lost].stop()
        with concurrent.futures.ThreadPoolExecutor() as pool, Client(other) as survivor:
            cancelling = pool.submit(plimsoll.json, *cancel)
            wait_for(lambda: survivor.get_order("STRETCHED", "before").stage == "cancelled")
            two_shards.servers[lost].start()
        assert cancelling.result() == {"cancelled_orders": 2, "repeated": False}
        client.place_order("STRETCHED", order, id="after", session="s")
        assert plimsoll.json(*cancel) == {"cancelled_orders": 2, "repeated": True}
        assert client.get_order("STRETCHED", "after").stage == "open"
