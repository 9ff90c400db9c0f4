import contextlib
import dataclasses
import datetime
import decimal
import os
import select
import socket
import subprocess
import sys
import threading
import typing
from decimal import Decimal

import pytest

import plimsoll as package
from plimsoll import BadRequest, Client, Deal, Denied, NoAnswer, _codec

FORWARD = Deal("fx_forward", "buy", "USD", Decimal("100000.25"), end="3M", price="par")


@pytest.fixture
def address(plimsoll):
    with plimsoll.serve(plimsoll.sample / "market.toml") as (address, _):
        plimsoll.json("submit", "--server", address, *plimsoll.book())
        yield address


@pytest.fixture
def client(address):
    with Client(address) as client:
        yield client


def test_a_deal_has_every_field_of_its_message():
    message = _codec.POOL.FindMessageTypeByName("plimsoll.v1.Deal")
    assert [field.name for field in dataclasses.fields(Deal)] == [
        field.name for field in message.fields
    ]


@pytest.mark.parametrize("name", ["product", "side", "day_count", "roll", "type"])
def test_a_deal_has_every_product_and_other_choice_of_its_message(name):
    hint = typing.get_type_hints(Deal)[name]
    literal = hint if typing.get_origin(hint) is typing.Literal else typing.get_args(hint)[0]
    enum = _codec.POOL.FindMessageTypeByName("plimsoll.v1.Deal").fields_by_name[name].enum_type
    assert set(typing.get_args(literal)) == set(_codec._enum_names(enum).values())


def test_the_package_exports_every_type_of_answer():
    modules = (package.answers, package.risk)
    kinds = [one for module in modules for one in vars(module).values() if isinstance(one, type)]
    answers = {kind.__name__ for kind in kinds if dataclasses.is_dataclass(kind)}
    assert "Decision" in answers and answers <= set(package.__all__)


def test_an_order_s_life_and_the_day_s_end(client):
    client.open_account("NEW")
    with decimal.localcontext(prec=3):
        assert client.move_collateral("NEW", "RUB", "1234567.8912", id="in").limit == Decimal(
            "1234567.8912"
        )
    checked = client.check_order("NEW", FORWARD)
    assert (
        checked
        == client.get_order_margin("NEW", FORWARD)
        == client.place_order("NEW", FORWARD, id="o")
    )
    assert (checked.accepted, checked.reason) == (True, "within_limit")
    assert client.amend_order("NEW", "o", id="a", notional=10**9).reason == "insufficient_limit"
    client.fill_order("NEW", "o", 60_000, id="f")
    assert client.cancel_order("NEW", "o", id="c").cancelled_notional == Decimal("40000.25")
    (trade,) = client.list_positions("NEW").trades
    assert (trade.deal.end, trade.deal.notional, trade.deal.rate) == (
        datetime.date(2025, 9, 30),
        60_000,
        None,
    )

    client.book_trade("NEW", trade.deal, id="twin")
    assert client.cancel_trade("NEW", "twin", id="x").amount == 0
    assert client.update_market({"fx.USD": "62.5"}, id="u").market_version == 2
    assert client.run_clearing(datetime.date(2025, 7, 1), {"fx.USD": 62}).as_of.day == 1
    (line,) = client.get_statement("NEW").lines
    assert (line.kind, line.amount < 0) == ("variation_margin", True)
    assert client.terminate_trade(
        "NEW", "f", id="t", payment="-0.5"
    ).amount == -line.amount - Decimal("0.5")
    client.define_account("BROKER", parent="NEW", allotment=5)
    assert client.get_limit("BROKER").allotment == 5
    assert client.restrict_code("NEW", "suspended", id="r").trading == "suspended"
    assert (client.get_status().accounts, len(client.get_base_margins())) == (8, 7)


def test_the_answers_to_why_and_what_if(client):
    explanation = client.explain_limit("DEALER", scenarios=1000)
    assert sum(share.total for share in explanation.contributions) == explanation.limit.limit
    assert explanation.binding == "fhs" and [len(tail.worst) for tail in explanation.tails] == [
        25,
        100,
        1,
        1,
        1,
    ]
    largest = client.find_largest_size("EXPORTER", FORWARD, step="0.01")
    sizes = [largest.size, largest.size + Decimal("0.01")]
    assert [
        client.check_order("EXPORTER", dataclasses.replace(FORWARD, notional=size)).accepted
        for size in sizes
    ] == [True, False]
    assert (
        client.what_if(None, trades=[FORWARD]).after.limit
        == -client.check_order("DEALER", FORWARD).standalone
    )
    tried = client.what_if(
        "DEALER", cancel_orders=["hedge", "more", ("CLIENT-1", "covered")], collateral={"RUB": -1}
    )
    assert tried.after.limit == tried.before.limit_without_orders - 1
    stress = client.run_stress({"fx": "+25%"})
    assert stress.two_largest == sum(code.uncovered for code in stress.codes[:2]) > 0

    with contextlib.closing(client.watch_limits("STRETCHED")) as updates:
        assert next(updates).event == "margin_call"
        limit = client.move_collateral("STRETCHED", "RUB", 10**8, id="more").limit
        eased = next(updates)
        assert (eased.event, eased.limit, eased.warning) == ("eased", limit, None)


def test_bad_input_names_its_field(client):
    for change, words in [
        ({"notional": 0.1}, "deal: notional: must be a Decimal, an int or a str, and not a float"),
        ({"notional": Decimal("NaN")}, "deal: notional: NaN is out of range"),
        ({"notional": "1e999999999"}, "is out of range"),
        ({"notional": "1.0000000001"}, "more than nine decimal places"),
        ({"notional": "1,5"}, "is not a number"),
        ({"side": "bye"}, "deal: side: 'bye' is not one of buy, sell"),
        ({"currency": "GBP"}, "currency: the market has no currency 'GBP'"),
    ]:
        with pytest.raises(BadRequest, match=words):
            client.check_order("DEALER", dataclasses.replace(FORWARD, **change))


@contextlib.contextmanager
def losing_an_answer(address, sent, is_done):
    """A relay that passes on `sent`, holds back the answer, and hangs up once `is_done()`."""
    host, port = address.split(":")
    stop = threading.Event()

    def relay(listener):
        for turn in range(2):
            with listener.accept()[0] as near, socket.create_connection((host, int(port))) as far:
                doomed = False
                while not stop.is_set():
                    ready = select.select([near, far], [], [], 0.05)[0]
                    if doomed and is_done():
                        break
                    for end in ready:
                        data = end.recv(65536)
                        doomed = doomed or (turn == 0 and sent in data)
                        if not data:
                            stop.set()
                        elif end is near or not doomed:
                            (far if end is near else near).sendall(data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=relay, args=[listener], daemon=True).start()
        yield f"127.0.0.1:{listener.getsockname()[1]}"
        stop.set()


def test_a_change_whose_answer_is_lost_is_made_once(address, client):
    before = client.get_limit("DEALER").limit

    def is_done():
        return client.get_limit("DEALER").limit != before

    with losing_an_answer(address, b"only-once", is_done) as relay, Client(relay) as unlucky:
        result = unlucky.move_collateral("DEALER", "RUB", 7, id="only-once")
    assert result.repeated and result.limit == before + 7


def test_tokens_tls_and_a_server_that_has_gone(plimsoll, keys):
    tokens = ["--tokens", keys / "tokens.toml"]
    token = plimsoll.json("token", "create", "risk", "--role", "monitor", *tokens)["token"]
    flags = [*tokens, "--tls-cert", keys / "server.pem", "--tls-key", keys / "server.key"]
    with plimsoll.serve(plimsoll.sample / "market.toml", *flags) as (address, process):
        with Client(address, token=token, tls_ca=keys / "ca.pem", retry_for=0.2) as client:
            assert client.list_limits() == []
            with pytest.raises(Denied, match="may not make this call"):
                client.open_account("A")
            process.kill()
            process.wait()
            with pytest.raises(NoAnswer):
                client.list_limits()
    with pytest.raises(ValueError, match="only under TLS"):
        Client("margin.invalid:7460", token=token)


def test_the_pandas_example(plimsoll, address, client):
    example = [sys.executable, plimsoll.root / "clients/python/examples/limits_table.py", address]
    environment = os.environ | {"PYTHONPATH": str(plimsoll.root / "build/python")}
    lines = subprocess.check_output(example, env=environment, text=True).splitlines()
    assert [line.split()[0] for line in lines[2:5]] == ["STRETCHED", "EXPORTER", "DEALER"]
    assert Decimal(lines[-1].split()[-1]) == sum(
        one.limit for one in client.list_limits() if one.level == "code"
    )
