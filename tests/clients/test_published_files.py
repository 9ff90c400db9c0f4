import csv
import datetime
import io
import json
import re
import resource
import zipfile

import pytest

# file, column, date, value. The last eight are those of the data's README.
KNOWN = [
    ("usd_rub.csv", None, "2022-11-19", 60.3741),
    ("eur_rub.csv", None, "1999-01-05", 24.09),
    ("cny_rub.csv", None, "2022-11-18", 84.4679),
    ("rub_zero_curve.csv", "y10", "2026-04-30", 14.54),
    ("ruonia.csv", "ruo", "2010-03-02", 3.01),
    ("ruonia_index.csv", "Индекс", "2010-01-12", 1.00008164383562),
    ("mosprime.csv", "3 мес.", "2022-03-01", 24.05),
    ("rub_fx_swap_curve.csv", "18M", "2021-11-19", 8.95),
    ("usd_treasury_curve.csv", "10 Yr", "1990-01-03", 7.99),
    ("sofr.csv", None, "2018-04-03", 1.83),
    ("vix.csv", "CLOSE", "1990-01-03", 18.19),
    ("wti.csv", None, "2020-04-20", -36.98),
    ("as-published/cbr_usd_2017_2019.xlsx", None, "2017-01-10", 59.8961),
    ("as-published/cbr_usd_2010_2024.csv", None, "2024-03-16", 91.87),
    ("as-published/cbr_usd_2001.xml", None, "2001-03-02", 28.62),
    ("as-published/cbr_daily_2022-03-15.xml", "AUD", "2022-03-15", 83.5173),
    ("as-published/cbr_policy_rates.csv", "RUONIA", "2018-12-28", 7.07),
    ("as-published/moex_zero_curve.csv", "Срок 1.0 лет", "2025-12-24", 13.75),
    ("as-published/investing_usd_rub.csv", "Цена", "2009-12-31", 30.311),
    ("as-published/ecb_eurofxref-hist.zip", "USD", "1999-01-04", 1.1789),
]


def today(plimsoll, folder, file, column, date, keys=""):
    """The file's value on the date, read as a one-pillar curve in ten-thousandths."""
    column = column or json.loads(check(plimsoll, folder, file, keys).stdout)
    if isinstance(column, dict):
        assert column["files"], column["faults"]
        column = column["files"][0]["columns"][0]["header"]
    market = folder / "m.toml"
    market.write_text(
        f"as_of = {date}\nbase_currency = 'X'\nmax_stale_days = 0\n"
        f"[curve.C]\nfile = '{file}'\nscale = 0.01\ncolumns.1Y = '{column}'\n{keys}"
    )
    return 1e4 * plimsoll.json("scenarios", "--market", market)["factors"]["curve.C.1Y"]["today"]


def check(plimsoll, folder, file, keys="", **options):
    market = folder / "check.toml"
    market.write_text(
        "as_of = 2024-03-15\nbase_currency = 'X'\nhypothetical.scenario.s.fx = '+1%'\n"
        f"[fx.Y]\nfile = '{file}'\n{keys}"
    )
    return plimsoll.run("check", "--market", market, "--json", **options)


@pytest.mark.parametrize("file, column, date, value", KNOWN)
def test_real_files_give_their_values(plimsoll, shared, tmp_path, file, column, date, value):
    found = today(plimsoll, tmp_path, shared / "data" / file, column, date)
    assert found == pytest.approx(value, rel=1e-12)


def test_no_real_file_is_left_out(plimsoll, shared, tmp_path):
    data = shared / "data"
    files = {str(path.relative_to(data)) for path in data.rglob("*.*")}
    # These two are not histories by date. The engine's tests read them.
    others = {"README.md", "dem_gbp_returns.csv", "brent_option_prices.csv"}
    assert files - {file for file, *_ in KNOWN} == others
    yen = today(plimsoll, tmp_path, data / KNOWN[15][0], "JPY", "2022-03-15")
    assert yen == pytest.approx(0.994486)  # quoted for 100


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def workbook(sheets, properties="", strings=""):
    """Each sheet is its rows' XML. Style 1 is a date, and style 2 a percentage."""
    numbers = range(len(sheets))
    listed = "".join(f'<sheet name="{name}" r:id="r{i}"/>' for i, name in enumerate(sheets))
    links = "".join(f'<Relationship Id="r{i}" Target="/xl/s{i}.xml"/>' for i in numbers)
    links += '<Relationship Type="x/styles" Target="y.xml"/>'
    links += '<Relationship Type="x/sharedStrings" Target="t.xml"/>'
    styles = '<numFmts><numFmt numFmtId="170" formatCode="[$-419]dd\\.mm\\.yyyy"/></numFmts>'
    styles += '<cellXfs><xf numFmtId="0"/><xf numFmtId="170"/><xf numFmtId="10"/></cellXfs>'
    parts = {
        f"xl/s{i}.xml": f"<x:worksheet><x:sheetData>{rows}</x:sheetData></x:worksheet>"
        for i, rows in enumerate(sheets.values())
    }
    parts["xl/workbook.xml"] = f"<workbook>{properties}<sheets>{listed}</sheets></workbook>"
    parts["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    parts["xl/y.xml"] = f"<styleSheet>{styles}</styleSheet>"
    parts["xl/t.xml"] = f"<sst>{strings}</sst>"
    return zipped(parts)


def as_sheet(rows, day_zero=datetime.date(1899, 12, 30)):
    def cell(text, header):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return f'<c s="1"><v>{(datetime.date.fromisoformat(text) - day_zero).days}</v></c>'
        if re.fullmatch(r"[\d.]+", text) and header == "rate":
            return f'<c s="2"><v>{float(text) / 100}</v></c>'
        if re.fullmatch(r"[\d.]+", text):
            return f"<c><v>{float(text):.17g}</v></c>"
        return f'<c t="inlineStr"><is><t>{text}</t></is></c>'

    return "".join(f"<row>{''.join(map(cell, row, rows[0]))}</row>" for row in rows)


def as_text(rows, separator=",", date="%Y-%m-%d", number=str, word=str, ending="\n"):
    def cell(text):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return datetime.date.fromisoformat(text).strftime(date)
        return number(text) if re.fullmatch(r"[\d.]+", text) else word(text)

    out = io.StringIO()
    writer = csv.writer(out, delimiter=separator, lineterminator=ending)
    writer.writerows([cell(text) for text in row] for row in rows)
    return out.getvalue()


def russian(text):
    return f"{float(text):,.2f}".replace(",", "\xa0").replace(".", ",")


SAVED_AS = {
    "utf-8 with a mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf-16 with tabs": lambda rows: as_text(rows, "\t", "%m/%d/%y", ending="\r\n").encode(
        "utf-16"
    ),
    "russian excel": lambda rows: (
        "Выгрузка\n\n" + as_text(rows, ";", "%d.%m.%Y", russian) + "\nКонец отчёта\n"
    ).encode("cp1251"),
    "upper case": lambda rows: as_text(rows, date="%d-%b-%Y", word=str.upper).encode(),
    "lower case": lambda rows: as_text(rows, "|", "%Y%m%d", word=str.lower).encode(),
    "grouped": lambda rows: as_text(
        rows, date="%B %d, %Y", number=lambda x: f"{float(x):,.2f}"
    ).encode(),
    "zip": lambda rows: zipped({"a/x.csv": as_text(rows), "__MACOSX/a/._x.csv": "junk"}),
    "xlsx": lambda rows: workbook({"Data": as_sheet(rows), "Empty": ""}),
    "xlsx of 1904": lambda rows: workbook(
        {"Data": as_sheet(rows, datetime.date(1904, 1, 1))}, '<workbookPr date1904="1"/>'
    ),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_kind_of_table_gives_the_same_limits_however_saved(plimsoll, tmp_path, form):
    def limits(folder, *flags):
        book = [
            f"--{name}={folder / name}.csv"
            for name in ("accounts", "collateral", "trades", "orders")
        ]
        accounts = plimsoll.json("limit", "--market", folder / "market.toml", *book, *flags)[
            "accounts"
        ]
        return {
            name.upper(): figures | {"parent": str(figures["parent"]).upper()}
            for name, figures in accounts.items()
        }

    for path in plimsoll.sample.glob("*.csv"):
        rows = [row for row in csv.reader(path.open()) if not row[0].startswith("#")]
        if "history" in path.name:
            rows[1:] = reversed(rows[1:])
        (tmp_path / path.name).write_bytes(SAVED_AS[form](rows))
    market = (plimsoll.sample / "market.toml").read_text().replace("\n", "\r\n")
    if form == "lower case":  # exchanges tell tickers apart by case, so the spread must follow
        market = market.replace('"USD-SEP", "USD-DEC"', '"usd-sep", "usd-dec"')
    (tmp_path / "market.toml").write_bytes(market.encode("utf-16" if "16" in form else "utf-8-sig"))
    flags = []
    if "16" in form:  # its orders have only 07/01/25
        orders = ["--market", tmp_path / "market.toml", "--orders", tmp_path / "orders.csv"]
        assert "could be 2025-01-07 or 2025-07-01" in plimsoll.error("limit", *orders)
        flags = ["--date-format", "%m/%d/%y"]
    assert limits(tmp_path, *flags) == limits(plimsoll.sample)


ROWS = [["date", "x"], ["2024-03-14", "1.125"], ["2024-03-15", "1.375"]]
DAY = '<c s="1"><v>45366</v></c>'
WIDE = "date," + ",".join(f"c{i}" for i in range(1000))


def test_a_sheet_is_never_guessed(plimsoll, tmp_path):
    (tmp_path / "x").write_bytes(workbook({"Old": as_sheet(ROWS[:2]), "New": as_sheet(ROWS)}))
    assert "name one with `sheet`" in check(plimsoll, tmp_path, "x").stderr
    assert today(plimsoll, tmp_path, "x", None, "2024-03-15", "sheet = 'new'") == pytest.approx(
        1.375
    )


def under_cap():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


REFUSED = {
    "is larger than 128 MiB": lambda: bytes(129 << 20),
    "unpacks to more than 128 MiB": lambda: zipped({"x.csv": bytes(200 << 20)}),
    "has more than 2000000 rows": lambda: b"date,x\n" + b"1,1\n" * 2_000_001,
    "has more than 20000000 cells": lambda: b"date,x\n" + (b"," * 990 + b"1\n") * 21_000,
    "has more than 1000 columns": lambda: WIDE.encode(),
    "a cell of more than 65536 bytes": lambda: b"date,x\n1," + b"9" * (20 << 20),
    "XML tags and attributes": lambda: b"<?xml?>" + b"<a>" * 17_000_000,
    "MiB of text": lambda: workbook(
        {"S": '<row><c t="s"><v>0</v></c></row>' * 5000}, strings=f"<si><t>{'x' * 60_000}</t></si>"
    ),
    "a zip inside a zip": lambda: zipped({"a.zip": zipped({"x.csv": as_text(ROWS)})}),
    "holds 2 files": lambda: zipped({"a.csv": "", "b.csv": ""}),
    "damaged or cut short": lambda: zipped({"x.csv": as_text(ROWS)})[:-30],
    "not the Bank of Russia's ValCurs": lambda: b"<?xml?>" + b"<a>" * 500_000 + b"</a>" * 500_000,
    "in cell B3 was never worked out": lambda: workbook(
        {"S": as_sheet(ROWS[:2]) + f"<row>{DAY}<c><f>A1</f></c></row>"}
    ),
    "old or password-protected": lambda: b"\xd0\xcf\x11\xe0" + bytes(500),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_past_the_limits_is_refused_quickly_in_little_memory(plimsoll, tmp_path, message):
    (tmp_path / "x").write_bytes(REFUSED[message]())
    done = check(plimsoll, tmp_path, "x", preexec_fn=under_cap, timeout=20)
    (tmp_path / "x").unlink()
    assert done.returncode == 2 and message in done.stderr


@pytest.mark.parametrize(
    "keys, trade, message",
    [
        ("a" + ".a" * 500_000 + " = 1", "1Y", "nested"),
        (
            "fhs = { scenarios = 1000000, horizon = 250, window = 9, confidence = 0.9 }",
            "1Y",
            "too many",
        ),
        ("", "100Y", "more than 1200 periods"),
    ],
    ids=["nesting", "scenarios", "cash flows"],
)
def test_so_are_settings_and_trades(plimsoll, tmp_path, keys, trade, message):
    (tmp_path / "m.toml").write_text(
        "as_of = 2024-03-15\nbase_currency = 'X'\ncurve.C.values.1Y = 1\n"
        "currency.X.discount = 'C'\n"
        f"index.I = {{ currency = 'X', curve = 'C', tenor = '1W', day_count = 'ACT/360' }}\n{keys}"
    )
    (tmp_path / "t.csv").write_text(
        f"id,account,product,side,currency,notional,rate,index,end\n1,A,irs,pay,X,1,1,I,{trade}"
    )
    flags = ["--market", tmp_path / "m.toml", "--trades", tmp_path / "t.csv"]
    assert message in plimsoll.error("limit", *flags, preexec_fn=under_cap, timeout=20)


def test_check_says_how_files_were_read_and_lists_every_fault(plimsoll, tmp_path):
    rows = "Курсы\nДата;Курс\n15.03.2024;92,5\n14.03.2024;61,5\n01.03.2024;61,25\n"
    (tmp_path / "good.csv").write_bytes(rows.encode("cp1251"))
    (tmp_path / "bad.csv").write_text("date,x\n2024-03-14,1\n2024-03-15,oops\n")
    (tmp_path / "old.csv").write_text("date,x\n2024-01-15,1\n")
    others = "colum = 'x'\n" + "".join(
        f"[fx.{n}]\nfile = '{n}.csv'\n" for n in ("bad", "old", "no")
    )
    done = check(plimsoll, tmp_path, "good.csv", others)
    answer = json.loads(done.stdout)
    good = answer["files"][0]
    assert (good["encoding"], good["header_row"], good["newest_first"]) == ("windows-1251", 2, True)
    assert good["date_form"] == "'14.03.2024' is 2024-03-14"
    assert good["columns"][0]["longest_gaps"][0]["to_date"] == "2024-03-14"
    assert good["columns"][0]["largest_jumps"][0]["to"] == 92.5
    causes = [
        "did you mean 'column'",
        "row 3: x: 'oops'",
        "cannot be opened",
        "stale on 2024-03-15",
    ]
    assert done.returncode == 2 and len(answer["faults"]) == len(causes)
    assert all(cause in fault for cause, fault in zip(causes, answer["faults"]))
    sample = plimsoll.run("check", "--market", plimsoll.sample / "market.toml")
    assert sample.returncode == 0 and "no fault" in sample.stdout
