"""A back office's tables and spellings, and the names that messages suggest."""

import pytest

OURS = "id,account,product,side,currency,notional,price,end"
ROW = "t1,A,fx_forward,buy,USD,1000,63,2025-09-30"
THEIRS = 'Ref,Client,product,side,currency,"Amount, USD",price,end'
RENAMES = ["--columns", "id=Ref,notional=Amount, USD", "--columns", "account=client"]


@pytest.fixture
def table(tmp_path):
    def table(header, row=ROW, name="t.csv"):
        (tmp_path / name).write_text(f"{header}\n{row}\n")
        return tmp_path / name

    return table


@pytest.fixture
def market(plimsoll):
    return ["--market", plimsoll.sample / "market.toml"]


@pytest.fixture
def limit(market):
    return ["limit", *market, "--trades"]


@pytest.fixture
def clean(plimsoll, limit, table):
    return plimsoll.json(*limit, table(OURS, name="clean.csv"))


@pytest.mark.parametrize("product", ["FX Forward", "fx-forward", "FxForward"])
def test_common_headers_and_spellings_need_no_flag(plimsoll, limit, table, clean, product):
    header = "Trade ID,Account,Product,Buy/Sell,Ccy,Notional Amount,Price,Maturity Date"
    assert plimsoll.json(*limit, table(header, ROW.replace("fx_forward", product))) == clean


def test_a_renamed_column_beside_ours_is_explained(plimsoll, limit, table, clean):
    both = [table(OURS + ",Ref", "x" + ROW[2:] + ",t1"), "--columns", "id=Ref,"]
    assert "pass over the column 'id' with --ignore-column" in plimsoll.error(*limit, *both)
    assert plimsoll.json(*limit, *both, "--ignore-column", "id") == clean


def test_names_in_a_market_and_a_deal_take_any_spelling(plimsoll, tmp_path, table, market):
    text = (plimsoll.sample / "market.toml").read_text()
    for old, new in [
        ('base_currency = "RUB"', 'base_currency = "rub"\ndates = "Curve.rub"'),
        ("[currency.USD]", "[currency.usd]"),
        ("[event.currency.USD]", "[event.currency.Usd]"),
        ('"curve.RUB.3M"', '"curve.rub.3m"'),
        ('factor = "fx.USD"', 'factor = "FX.usd"'),
        ('curve = "500bp"', '"curve.rub" = "500bp"'),
        ('"semiannual"', '"Semi-Annual"'),
        ('"ACT/ACT"', '"act / act"'),
    ]:
        assert old in text
        text = text.replace(old, new)
    for file in plimsoll.sample.glob("*.csv"):
        (tmp_path / file.name).write_text(file.read_text().replace(",RUB3M,2", ",rub 3m,2"))
    (tmp_path / "market.toml").write_text(text)
    respelled = ["--market", tmp_path / "market.toml", *plimsoll.book(tmp_path)]
    assert plimsoll.json("limit", *respelled) == plimsoll.json("limit", *market, *plimsoll.book())
    with plimsoll.serve(market[1]) as (address, _):
        update = ["update", "--server", address, *respelled[:2], "--dry-run"]
        assert not plimsoll.json(*update)["moves"]
    (tmp_path / "market.toml").write_text(text + "[currency.USD]\n[currency.UDS]\n")
    error = plimsoll.error("limit", *respelled)
    assert "is a second table for USD" in error and "or did you mean 'USD'?" in error


def test_an_alias_is_never_a_guess(plimsoll, limit, table):
    both = table(OURS + ",Maturity", ROW + ",2026-09-30")
    assert "'end' and 'Maturity' both stand for 'end'" in plimsoll.error(*limit, both)
    assert "both stand for" in plimsoll.error(*limit, both, "--ignore-other-columns")
    assert "'Order ID' is unknown" in plimsoll.error(*limit, table("Order ID" + OURS[2:]))


def test_columns_works_wherever_the_book_s_tables_are_read(plimsoll, market, table):
    ours, theirs = table(OURS, name="ours.csv"), table(THEIRS)
    cash = ["--collateral", table("id,account,asset,amount", "c,A,RUB,100000", "c.csv")]
    order = "product=fx_forward,side=buy,currency=USD,price=par,end=1M"
    for *command, flag in [
        ["limit", *cash, "--trades"],
        ["limit", *cash, "--orders"],
        ["explain", "A", "--trades"],
        ["stress", "--shift", "fx=+5%", "--trades"],
        ["largest-size", "A", "--order", order, *cash, "--trades"],
        ["what-if", "A", "--move", "RUB=1", "--trades"],
        ["what-if", "A", *cash, "--add-trades"],
        ["backtest", "--from", "2025-06-23", "--to", "2025-06-24", "--trades"],
    ]:
        if command[0] == "backtest":
            row = ROW.replace("63,2025-09-30", "par,3M")
            ours, theirs = table(OURS, row, "ours.csv"), table(THEIRS, row)
        expected = plimsoll.json(*command, flag, ours, *market)
        assert plimsoll.json(*command, flag, theirs, *market, *RENAMES) == expected
    with plimsoll.serve(market[1]) as (address, _):
        at = ["--server", address]
        assert list(plimsoll.json("submit", *at, "--trades", theirs, *RENAMES)["trades"]) == ["t1"]
        unused = ["--add-trades", table(OURS), "--columns", "margin=IM"]
        assert "has the column 'IM'" in plimsoll.error("what-if", "A", *at, *unused)


@pytest.mark.parametrize(
    "flag, message",
    [
        ("Ref=id", "'Ref' is not one of our columns, and the form is OURS=THEIRS"),
        ("notinal=Amount", "did you mean 'notional'?"),
        ("margin=Received", "no table that takes 'margin' has the column 'Received'"),
        ("id=account,id=side", "--columns reads both 'account' and 'side' as 'id'"),
        ("id", "'id' is not OURS=THEIRS"),
        ("id=", "'id=' is not OURS=THEIRS"),
    ],
)
def test_a_wrong_rename_is_refused(plimsoll, limit, table, flag, message):
    assert message in plimsoll.error(
        *limit, table(OURS), "--columns", flag, "--ignore-other-columns"
    )


def test_columns_are_ignored_only_on_request(plimsoll, limit, table, clean):
    export = table(OURS + ",Trader,Book,Type", ROW + ",x,y,New")
    error = plimsoll.error(*limit, export)
    assert "'Trader' is unknown" in error and "--ignore-other-columns" in error
    named = [word for name in ("trader", "Book", "Type") for word in ("--ignore-column", name)]
    assert plimsoll.json(*limit, export, *named) == clean
    others = [*limit, export, "--ignore-other-columns", *named[-2:]]
    assert plimsoll.json(*others) == clean
    assert "these columns are ignored: 'Trader', 'Book'" in plimsoll.run(*others).stderr

    misspelt = [*limit, table(OURS + ",Margn", ROW + ",5"), "--ignore-other-columns"]
    assert "'Margn' is unknown; did you mean 'margin'?" in plimsoll.error(*misspelt)
    assert plimsoll.json(*misspelt, "--ignore-column", "Margn") == clean
    # A rename takes the place of the column that has our name.
    two = [*limit, table(OURS + ",Ref", "7" + ROW[2:] + ",t1"), "--columns", "id=Ref"]
    assert "pass over the column 'id'" in plimsoll.error(*two)
    assert plimsoll.json(*two, "--ignore-other-columns") == clean


@pytest.mark.parametrize("header", ["Trader", "Date", "Desk", "Counterparty", "Settle Ccy"])
def test_a_far_name_is_not_suggested(plimsoll, limit, table, header):
    error = plimsoll.error(*limit, table(f"{OURS},{header}", ROW + ",x"))
    assert f"'{header}' is unknown" in error and "did you mean" not in error


def test_nor_is_another_currency_or_convention(plimsoll, market):
    error = plimsoll.error("stress", *market, "--shift", "fx.GBP=+1%")
    assert "expected one of: fx.USD, fx.EUR" in error
    error = plimsoll.error("what-if", "--empty", *market, "--trade", "day_count=ACT/365")
    assert "did you mean 'ACT/365F' or 'ACT/360'?" in error


@pytest.mark.parametrize(
    "words, message",
    [
        ("limt --market m.toml", "'limt' is not a command; did you mean 'limit'?"),
        ("whatif", "did you mean 'what-if'?"),
        ("backtets", "did you mean 'backtest'?"),
        ("token craete", "'craete' is not a command; did you mean 'create'?"),
        ("frobnicate", "'frobnicate' is not a command; expected one of: init, limit,"),
        ("limit extra", "not expected: extra"),
    ],
)
def test_an_unknown_command_gets_the_nearest(plimsoll, words, message):
    assert message in plimsoll.error(*words.split())
