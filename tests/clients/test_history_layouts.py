"""Histories with gaps, headers of several rows, and several series in one column."""

import json

import pytest
from test_published_files import check, zipped


@pytest.fixture
def read(plimsoll, tmp_path):
    """Gives a series' count of values and its last value, or else its faults as text."""

    def read(content, keys=""):
        (tmp_path / "h").write_bytes(content if isinstance(content, bytes) else content.encode())
        answer = json.loads(check(plimsoll, tmp_path, "h", keys).stdout)
        if answer["faults"]:
            return "\n".join(answer["faults"])
        column = answer["files"][0]["columns"][0]
        return column["values"], column["last_value"]

    return read


@pytest.fixture
def curve(plimsoll, tmp_path):
    """Gives a curve's rates in percent by tenor, or else the error."""

    def curve(content, keys="", as_of="2024-03-15"):
        (tmp_path / "c").write_bytes(content if isinstance(content, bytes) else content.encode())
        market = tmp_path / "m.toml"
        market.write_text(f"as_of = {as_of}\nbase_currency = 'X'\n[curve.C]\nfile = 'c'\n{keys}")
        done = plimsoll.run("scenarios", "--market", market, "--json")
        if done.returncode:
            return done.stderr
        factors = json.loads(done.stdout)["factors"]
        return {name[8:]: round(100 * one["today"], 8) for name, one in factors.items()}

    return curve


GAPS = "null|NULL|NaN|nan|--|---|#N/A N/A|#n/a|n.a.|N/a|None|<NA>|nd|Н/Д|#N/A Invalid Security"


@pytest.mark.parametrize("word", GAPS.split("|"))
def test_a_word_for_no_value_is_a_gap(read, word):
    rows = f"date,x\nMar 12 2024,{word}\nMar 13 2024,2\nMar 14 2024,{word}\nMar 15 2024,3\n"
    assert read(rows, "column = 'x'") == (2, 3)


def test_other_words_are_gaps_only_if_missing_says_so(read):
    rows = "date,x\n2024-03-12,2\n2024-03-13,Closed\n2024-03-14,-999\n2024-03-15,3\n"
    assert "row 3: x: 'Closed' is not a number" in read(rows)
    assert read(rows, "missing = ['closed', -999]") == (2, 3)
    assert "must hold only numbers, and words" in read(rows, "missing = [true]")
    for fault in "#DIV/0!", "#REF!", "inf":
        assert f"'{fault}' is not a number" in read(rows.replace("Closed", fault))


@pytest.mark.parametrize("cell", ["#N/A", "#REF!"])
def test_an_error_in_the_first_column_hides_no_other_value(read, cell):
    assert read(f"a,date,x\n1,2024-03-14,2\n{cell},2024-03-15,3\n", "column = 'x'") == (2, 3)


TICKERS = """Rates
,USDRUB Curncy,,EURRUB Curncy,
Dates,PX_LAST,PX_OPEN,PX_LAST,PX_BID
,RUB,RUB,RUB,kopecks
2024-03-15,1,2,3,4
"""


@pytest.mark.parametrize(
    "column, value",
    [
        ("'PX_OPEN'", 2),
        ("'kopecks'", 4),
        ("['EURRUB Curncy', 'PX_LAST']", 3),
        ("['PX_LAST', 'USDRUB Curncy']", 1),
        ("'usdrub curncy px_open'", 2),
        ("'EURRUB Curncy / PX_BID'", 4),
        ("4", 3),
        ("'#2'", 1),
    ],
)
def test_a_column_is_found_by_any_rows_of_its_header_or_by_position(read, column, value):
    assert read(TICKERS, f"column = {column}") == (1, value)


def test_a_ticker_above_a_field_names_its_column(read, curve):
    rows = ",USD,EUR\nDate,PX_LAST,PX_LAST\n2024-03-15,1,2\n"
    assert read(rows, "column = 'EUR'") == (1, 2)
    assert "expected one of: USD / PX_LAST, EUR / PX_LAST" in read(rows)
    assert "did you mean 'EUR'?" in read(rows, "column = 'EURO'")
    assert curve(rows, "columns = { 1Y = 'EUR', 2Y = 2 }") == {"1Y": 2, "2Y": 1}
    assert curve(rows.replace("USD,EUR", "1Y,5Y")) == {"1Y": 1, "5Y": 2}
    downloaded = "Price,Close,Close\nTicker,A,B\nDate,,\n2024-03-15,1,2\n"
    assert read(downloaded, "column = ['Close', 'B']") == (1, 2)


def test_a_column_is_never_guessed(read):
    assert "such as 'USDRUB Curncy / PX_LAST / RUB'" in read(TICKERS, "column = 'PX_LAST'")
    assert "2 columns called 'EURRUB Curncy'" in read(TICKERS, "column = 'EURRUB Curncy'")
    assert "has 5 columns, counted from 1" in read(TICKERS, "column = 6")
    assert "column 1 holds the dates" in read(TICKERS, "column = 1")
    centred = ",,USD,,EUR\nDate,Bid,Ask,Bid,Ask\n2024-03-15,1,2,3,4\n"
    assert "has no column" in read(centred, "column = ['USD', 'Bid']")
    blocks = "USD,,EUR,\nDate,Last,Date,Last\n2024-03-14,1,2024-03-14,3\n2024-03-15,2,{},4\n"
    assert read(blocks.format("2024-03-15"), "column = 'EUR'") == (2, 4)
    assert read(blocks.format("2024-03-18"), "column = 'USD'") == (2, 2)
    assert "dates of its own in column 3" in read(blocks.format("2024-03-18"), "column = 'EUR'")


@pytest.mark.parametrize("row", [",,7", ",n/a,7", "Weight,,7", "null,,7"])
def test_a_row_with_no_date_matters_only_where_it_has_a_value(read, row):
    rows = f"date,x,y\n{row}\n2024-03-14,1,2\n,,8\n2024-03-15,3,4\n"
    assert read(rows, "column = 'x'") == (2, 3)
    assert "row 2: date:" in read(rows, "column = 'y'")


RATES = "Effective Date,Rate Type,Rate (%),Volume\n" + "".join(
    f"03/{day}/2024,{kind},{5 + day / 100 + place / 10:.2f},{day * 100 + place}\n"
    for day in (15, 14)
    for place, kind in enumerate(["EFFR", "OBFR", "TGCR", "BGCR", "SOFR"])
)


def test_where_picks_one_of_the_series_in_a_column(read):
    column = "column = 'Rate (%)'\n"
    assert read(RATES, column + "where = { 'Rate Type' = 'SOFR' }") == (2, 5.55)
    assert read(RATES, column + "where = { rate_type = 'obfr', Volume = 1401 }") == (1, 5.24)
    fault = read(RATES, column)
    assert "the column 'Rate Type' tells the rows apart" in fault and "\n" not in fault
    assert 'where = { "Rate Type" = "EFFR" }' in fault
    assert "did you mean 'SOFR'?" in read(RATES, column + "where = { 'Rate Type' = 'SORF' }")
    assert "did you mean 'Rate Type'?" in read(RATES, column + "where = { 'Rate Typ' = 'SOFR' }")


def test_fit_picks_rows_and_gaps_too(plimsoll, tmp_path):
    values = [f"{100 + (day * 37) % 11}" for day in range(300)]
    dates = [f"{1920 + day // 12}-{1 + day % 12:02}-15" for day in range(300)]
    plain = "".join(f"{date},{value}\n" for date, value in zip(dates, values))
    mixed = "".join(f"{date},A,{value}\n{date},B,1\n" for date, value in zip(dates, values))
    (tmp_path / "plain").write_text("date,x\n" + plain)
    (tmp_path / "mixed").write_text(f"date,kind,x\n{mixed}2000-01-03,A,shut\n2000-01-04,A,0.0\n")
    fit = ["fit", "--model", "ewma"]
    picks = ["--where", "kind=A", "--missing", "shut", "--missing", "0", "--column", "#3"]
    expected = plimsoll.json(*fit, tmp_path / "plain")
    assert plimsoll.json(*fit, *picks, tmp_path / "mixed") == expected


LONG = """date,curve,term,rate
2024-03-14,A,12M,9
2024-03-15,A,1Y,1
2024-03-15,A,3 Mo,2
2024-03-15,A,30Y,
2024-03-15,B,1Y,3
2024-03-15,B,spot,4
"""


def test_rows_are_picked_however_their_key_is_spelt(read, curve):
    mixed = "date,ccy,x\n2024-03-14,USD,61\n2024-03-15,usd,63\n2024-03-15,EUR,70\n"
    assert read(mixed, "where.ccy = 'USD'") == (2, 63)
    for last in "1y", "12M":
        terms = f"date,term,rate\n2024-03-14,1Y,9\n2024-03-15,{last},1\n"
        assert curve(terms, "tenor_column = 'term'\ncolumns.1Y = '1Y'") == {"1Y": 1}


@pytest.mark.parametrize(
    "content",
    [
        "Date,EUR,Date.1,USD\n2024-03-14,70,2024-03-13,61\n2024-03-15,71,2024-03-14,62\n",
        "EUR,Date,USD,Date\n70,2024-03-14,61,2024-03-13\n71,2024-03-15,62,2024-03-14\n",
        "Date,USD,Date,EUR\n2024-03-15,61,2024-03-13,70\n,,2024-03-14,71\n,,2024-03-15,72\n",
    ],
    ids=["numbered", "after", "shorter"],
)
def test_a_series_never_gets_another_s_dates(read, content):
    assert "has dates of its own" in read(content, "column = 'USD'")
    assert read(content, "column = 'EUR'")[1] > 70


def test_equal_dates_may_be_written_in_two_ways(read):
    content = "Date,EUR,Date,USD\n2024-03-14,70,14.03.2024,61\n2024-03-15,71,15.03.2024,62\n"
    assert read(content, "column = 'USD'") == (2, 62)


def test_a_bad_value_with_no_date_is_not_passed_over(read):
    assert "row 3" in read("Date,USD\n2024-03-14,61\n,62*\n2024-03-15,63\n")


def test_labels_in_the_middle_of_their_groups_name_no_neighbour(read):
    content = ",,USD,,,EUR\nDate,Bid,Last,Open,Bid,Last\n2024-03-15,1,2,3,4,5\n"
    assert "has no column" in read(content, "column = ['USD', 'Open']")


def test_tenor_column_gives_each_row_s_tenor(curve):
    keys = "tenor_column = 'term'\n"
    assert curve(LONG, keys + "where.curve = 'A'") == {"3M": 2, "1Y": 1}
    assert curve(LONG, keys + "where.curve = 'A'", "2024-03-14").count("too short") == 1
    assert "row 7: term: 'spot' is not a tenor" in curve(LONG, keys + "where.curve = 'B'")
    picks = "where.curve = 'B'\ncolumns = { ON = 'Spot', 1Y = '1Y' }"
    assert curve(LONG, keys + picks) == {"1D": 4, "1Y": 3}
    assert "'curve' tells the rows apart" in curve(LONG.replace("spot", "2Y"), keys)
    assert "name it in `tenor_column`" in curve(LONG)
    assert "did you mean 'term'?" in curve(LONG, "tenor_column = 'terms'")


def test_the_exchange_s_own_tables_are_read(curve, shared):
    discounts = (shared / "exchange/discount_curves.xlsx").read_bytes()
    keys = "tenor_column = 'Дисконт фактор'\ncolumn = 'Ставка'\n"
    found = curve(discounts, keys + "where.'Кривая' = 'RUB-DISCOUNT-RUB-CSA'", "2025-09-04")
    assert len(found) == 17 and found["1W"] == 0.99660744
    assert "'Кривая' tells the rows apart" in curve(discounts, keys, "2025-09-04")
    fixings = (shared / "exchange/fixings.xlsx").read_bytes()
    keys = "where.'Индекс' = 'ESTR Comp.'\ncolumns.ON = 'Фиксинг'\nscale = 100"
    assert curve(fixings, keys, "2026-03-19") == {"1D": 1.934}


@pytest.mark.parametrize(
    "headers, tenors",
    [
        ("1 Mo,1.5 Month,2 Mo", "1M 6W 2M"),
        ("DGS1MO,DGS1,DGS10", "1M 1Y 10Y"),
        ("period_0.25,period_1.0,period_30.0", "3M 1Y 30Y"),
        ("BC_1MONTH,BC_1YEAR,BC_30YEAR", "1M 1Y 30Y"),
        ("RUB ON,RUB 2W,RUB 18M", "1D 2W 18M"),
    ],
)
def test_publishers_headers_name_their_tenors(curve, headers, tenors):
    assert curve(f"date,{headers}\n2024-03-15,1,2,3\n") == dict(zip(tenors.split(), (1, 2, 3)))


@pytest.mark.parametrize(
    "headers", ["RUB 1Y,USD 2Y", "1Y,Change 1D", "DTB4WK,DTB3", "1Y,1.3 Month"]
)
def test_a_tenor_is_never_guessed(curve, headers):
    error = curve(f"date,{headers}\n2024-03-15,1,2\n")
    assert f"the header '{headers.split(',')[1]}'" in error and "names no new tenor" in error


@pytest.mark.parametrize(
    "content, message",
    [
        (
            b"PAR1\x15\x04\x15\xb0\x01L\x00\xffdate\x9c\x00PAR1",
            "is a Parquet file; export it as CSV",
        ),
        (b"ARROW1\x00\x00\xff\xff\xff\xff", "is an Arrow or Feather file; export it as CSV"),
        (b"SQLite format 3\x00\x10\x00", "is an SQLite database"),
        (b"\xfd7zXZ\x00\x00\x04", "is packed with xz; unpack it"),
        (b'[\n {"date": "2024-03-15", "x": 1}]', "is JSON; export it as CSV"),
        (zipped({"xl/workbook.bin": "x", "[Content_Types].xml": "x"}), "(xlsb); save it as xlsx"),
    ],
    ids=["parquet", "arrow", "sqlite", "xz", "json", "xlsb"],
)
def test_another_format_is_named(read, content, message):
    assert message in read(content)


def test_a_header_may_look_like_a_signature(read):
    assert read("PAR1,date\n2,2024-03-15\n") == (1, 2)


def test_a_fault_in_the_series_of_dates_is_reported_alone(plimsoll, tmp_path):
    (tmp_path / "h").write_text("date,x\n2024-03-13,1\n2024-03-14,oops\n2024-03-15,1\n")
    (tmp_path / "good").write_text("date,x\n2024-03-14,1\n2024-03-15,1\n")
    market = tmp_path / "m.toml"
    top = "as_of = 2024-03-15\nbase_currency = 'X'\ndates = 'fx.USD'\n"
    top += "historical = { scenarios = 1, horizon = 1, confidence = 0.9 }\n"
    top += "fhs = { scenarios = 9, horizon = 1, window = 2, confidence = 0.9, model = 'ewma' }\n"
    market.write_text(top + "fx.USD.file = 'h'")
    (fault,) = json.loads(plimsoll.run("check", "--market", market, "--json").stdout)["faults"]
    assert "row 3: x: 'oops' is not a number" in fault
    market.write_text(top + "fx.USD.value = 1\nfx.EUR.file = 'good'")
    assert 'another series, such as "fx.EUR"' in plimsoll.error("limit", "--market", market)


@pytest.mark.parametrize("row", ["2024-03-14,oops,5", "2024-02-30,5,5"])
def test_so_is_a_fault_in_a_curve_of_quotes(plimsoll, tmp_path, row):
    (tmp_path / "h").write_text(f"date,1M,1Y\n2024-03-13,5,5\n{row}\n2024-03-15,5,5\n")
    (tmp_path / "m.toml").write_text(
        "as_of = 2024-03-15\nbase_currency = 'X'\ncurrency.X.discount = 'C'\n"
        "historical = { scenarios = 1, horizon = 1, confidence = 0.9 }\n"
        "curve.C = { file = 'h', quotes = { deposits = ['1M'], swaps = ['1Y'] } }"
    )
    done = plimsoll.run("check", "--market", tmp_path / "m.toml", "--json")
    (fault,) = json.loads(done.stdout)["faults"]
    assert "h, row 3: " in fault
