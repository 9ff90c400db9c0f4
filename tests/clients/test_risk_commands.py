import json
import subprocess

import pytest

FORWARD = "product=fx_forward,side=buy,currency=USD,end=1M,price=par"


@pytest.fixture
def server(plimsoll):
    with plimsoll.serve(plimsoll.sample / "market.toml") as (address, _):
        plimsoll.json("submit", "--server", address, *plimsoll.book())
        yield ["--server", address]


@pytest.mark.parametrize(
    "question, words",
    [
        (["explain", "DEALER"], "The fhs set binds"),
        (
            [
                "what-if",
                "STRETCHED",
                "--trade",
                FORWARD + ",notional=2e6",
                "--cancel-order",
                "close",
            ],
            "margin call",
        ),
        (
            ["largest-size", "EXPORTER", "--order", FORWARD, "--step", "1000"],
            "One step more is refused as insufficient_limit",
        ),
        (["stress", "--shift", "fx=+20%", "--shift", "listed=-9%", "--top", "1"], "... and 2 more"),
    ],
)
def test_files_and_a_server_give_one_answer(plimsoll, server, question, words):
    files = ["--market", plimsoll.sample / "market.toml", *plimsoll.book()]
    assert plimsoll.json(*question, *files) == plimsoll.json(*question, *server)
    assert words in plimsoll.run(*question, *server).stdout


def test_a_basket_in_tables_needs_no_ids_and_equals_sending_it(plimsoll, server, tmp_path):
    (tmp_path / "t.csv").write_text(
        "Product;Side;Currency;Notional;End;Price\nfx_forward;buy;USD;1 500 000,5;3M;63,5\n"
    )
    (tmp_path / "c.csv").write_text("asset,amount\nEUR,1000\nRUB,-999999999\n")
    tables = ["--add-trades", tmp_path / "t.csv", "--add-collateral", tmp_path / "c.csv"]
    tried = plimsoll.json("what-if", "EXPORTER", *server, *tables)
    assert [move["accepted"] for move in tried["collateral"]] == [True, False]
    assert (
        "c.csv, row 3: the move was refused"
        in plimsoll.run("what-if", "--empty", *server, *tables).stderr
    )

    (tmp_path / "t.csv").write_text(
        "id,account,product,side,currency,notional,end,price\n"
        "x,EXPORTER,fx_forward,buy,USD,1500000.5,3M,63.5\n"
    )
    (tmp_path / "c.csv").write_text("account,asset,amount\nEXPORTER,EUR,1000\n")
    assert "row 2: account: 'EXPORTER' is not in the code" in plimsoll.error(
        "what-if", "DEALER", *server, *tables
    )
    assert plimsoll.json("what-if", "--empty", *server, *tables)["before"]["limit"] == 0
    sent = plimsoll.json(
        "submit", *server, "--trades", tmp_path / "t.csv", "--collateral", tmp_path / "c.csv"
    )
    assert sent["accounts"]["EXPORTER"] == tried["after"]


def test_bad_questions_name_their_fault(plimsoll, server):
    for question, words in [
        (["explain", "NOBODY"], "account: 'NOBODY' is not open"),
        (["what-if", "--move", "RUB=1"], "needs an account, or --empty"),
        (["what-if", "DEALER", "--trade", FORWARD + ",notional=1,000"], "commas go between fields"),
        (["what-if", "DEALER", "--trade", FORWARD + ",notinal=1"], "did you mean 'notional'"),
        (["what-if", "DEALER", "--trade", FORWARD + ",side=sell"], "side: is given twice"),
        (["what-if", "DEALER", "--move", "RUB"], "is not ASSET=AMOUNT"),
        (["largest-size", "DEALER", "--order", FORWARD, "--step", "-1"], "step: "),
        (["stress", "", "--shift", "fx=1%"], "account: is empty"),
        (["stress", "--shift", "fx=0.15"], 'is not a shift such as "+15%"'),
        (["watch", "--warn-at", "0.8"], "is not from 1 to 1000 percent"),
    ]:
        assert words in plimsoll.error(*question, *server)


def test_watch_prints_alerts_as_they_come(plimsoll, server, tmp_path):
    (tmp_path / "c.csv").write_text("account,asset,amount\nSTRETCHED,RUB,2000000\n")
    command = [
        plimsoll.binary,
        "watch",
        *server,
        "--alerts",
        "--warn-at",
        "99%",
        "--json",
        "STRETCHED",
    ]
    with subprocess.Popen(["timeout", "60", *command], stdout=subprocess.PIPE) as watch:
        try:
            assert json.loads(watch.stdout.readline())["event"] == "margin_call"
            plimsoll.json("submit", *server, "--collateral", tmp_path / "c.csv")
            assert json.loads(watch.stdout.readline())["event"] == "eased"
        finally:
            watch.terminate()


def test_init_writes_a_book_that_runs_and_replaces_nothing(plimsoll, tmp_path):
    folder = tmp_path / "новая папка" / "book"
    assert "market.toml" in plimsoll.json("init", folder)["files"]
    done = plimsoll.run("limit", "--market", folder / "market.toml", *plimsoll.book(folder))
    assert (done.returncode, done.stderr) == (0, "") and "margin call" in done.stdout
    for file in folder.glob("*.csv"):
        file.unlink()
    assert "market.toml: is there already" in plimsoll.error("init", folder)
    assert [file.name for file in folder.iterdir()] == ["market.toml"]
