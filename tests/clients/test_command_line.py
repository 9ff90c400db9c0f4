import re
import signal
import subprocess

import grpc
import pytest

FORWARDS = "id,account,product,side,currency,notional,price,end\n"


def sample_book(plimsoll):
    tables = ("accounts", "collateral", "trades", "orders")
    return [part for name in tables for part in (f"--{name}", plimsoll.sample / f"{name}.csv")]


@pytest.fixture
def market(plimsoll):
    return plimsoll.sample / "market.toml"


def test_help_and_version(plimsoll):
    assert re.fullmatch(r"plimsoll \d+\.\d+\.\d+\n", plimsoll.run("--version").stdout)
    done = plimsoll.run("submit", "--help")
    assert done.returncode == 0 and "--orders FILE" in done.stdout


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([], "Usage"),
        (["limits"], "limits"),
        (["limit", "--trades", "t.csv"], "--market or --server"),
        (["limit", "--market", "none.toml"], "none.toml: cannot be opened"),
        (["limit", "--market", "."], "is a folder"),
        (["limit", "--market", "m", "--trades", ""], "--trades: the path is empty"),
        (["limit", "--server", "127.0.0.1:1", "--trades", "t.csv"], "excludes"),
        (["submit", "--server", "nonsense"], "is not HOST:PORT"),
        (["serve", "--market", "m", "--listen", "0.0.0.0:7460"], "--allow-unauthenticated"),
    ],
)
def test_bad_usage_exits_with_2(plimsoll, arguments, message):
    assert message in plimsoll.error(*arguments)


def test_submit_prints_what_limit_would_and_is_harmless_to_repeat(plimsoll, market):
    book = sample_book(plimsoll)
    local = plimsoll.json("limit", "--market", market, *book)
    with plimsoll.serve(market) as (address, _):
        assert plimsoll.json("submit", "--server", address, *book) == local
        again = plimsoll.run("submit", "--server", address, *book)
        assert again.stdout == plimsoll.run("limit", "--market", market, *book).stdout
        assert plimsoll.json("limit", "--server", address)["accounts"] == local["accounts"]


def test_one_bad_row_leaves_the_server_as_it_was(plimsoll, market, tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_text(FORWARDS + "1,A,fx_forward,buy,USD,1,par,1M\n2,A,fx_forward,buy,CHF,1,1,1M\n")
    with plimsoll.serve(market) as (address, _):
        book = ["--collateral", plimsoll.sample / "collateral.csv", "--orders", orders]
        message = plimsoll.error("submit", "--server", address, *book)
        assert "orders.csv, row 3: currency: the market has no currency 'CHF'" in message
        assert plimsoll.json("limit", "--server", address)["accounts"] == {}


def test_a_shared_id_is_keyed_by_account_and_never_hides_a_row(plimsoll, market, tmp_path):
    trades = tmp_path / "trades.csv"
    rows = ["x,A", "x,B", "x,B", "y,A", 'A/x,"C""<b>"']
    trades.write_text(FORWARDS + "".join(f"{row},fx_forward,buy,USD,1,par,1M\n" for row in rows))
    answer = plimsoll.json("limit", "--market", market, "--trades", trades)
    assert list(answer["trades"]) == ["A/x", "B/x", "y", 'C"<b>/A/x']


def test_a_refused_withdrawal_is_reported(plimsoll, market, tmp_path):
    collateral = tmp_path / "collateral.csv"
    collateral.write_text("account,asset,amount\nA,RUB,5\nA,RUB,-6\n")
    arguments = ["limit", "--market", market, "--collateral", collateral]
    assert "row 3: the move was refused: insufficient_balance" in plimsoll.run(*arguments).stderr
    answer = plimsoll.json(*arguments)
    assert answer["accounts"]["A"]["limit"] == 5
    assert [move["amount"] for move in answer["refused_collateral"]] == [-6]


def test_health_reflection_and_a_clean_stop_with_a_stream_open(plimsoll, market):
    with plimsoll.serve(market) as (address, process):
        with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
            serving = b"\x08\x01"
            assert channel.unary_unary("/grpc.health.v1.Health/Check")(b"", timeout=10) == serving
            reflect = channel.stream_stream(
                "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
            )
            list_services = b"\x3a\x00"
            listed = next(reflect(iter([list_services]), timeout=10))
            for name in (b"Gateway", b"Member", b"Operator"):
                assert b"plimsoll.v1." + name + b"Service" in listed
            with pytest.raises(grpc.RpcError):
                channel.unary_unary("/plimsoll.v1.GatewayService/PlaceOrder")(b"\xff" * 99, 10)

            watch = channel.unary_stream("/grpc.health.v1.Health/Watch")(b"", timeout=30)
            assert next(watch) == serving
            process.send_signal(signal.SIGTERM)
            assert process.wait(timeout=20) == 0
    done = plimsoll.run("limit", "--server", address)
    assert done.returncode == 1 and address in done.stderr


def test_the_demo_accepts_some_orders_refuses_others_and_shows_latency(plimsoll):
    done = subprocess.run([plimsoll.root / "scripts/demo.sh"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (done.stdout.count("accepted"), done.stdout.count("REFUSED")) == (5, 2)
    assert "synthetic" in done.stdout and "grpc_check" in done.stdout
