"""Workbooks whose formulas were, or were never, worked out."""

import json

import pytest
from test_published_files import as_sheet, check, workbook

MARKED = '<calcPr calcId="124519" fullCalcOnLoad="1"/>'
CALCULATED = '<calcPr calcId="191029"/>'
NEVER = "was never worked out"
ZERO = "<c><f>9+0.4</f><v>0</v></c>"
DAY = '<c s="1"><v>45366</v></c>'
ONE = "<c><v>1</v></c>"
TRADE = "id,account,product,side,currency,notional,index,end,rate".split(",")


def history(plimsoll, folder, last_row, settings, keys="column = 'x'", header="date,x,y"):
    rows = as_sheet([header.split(","), ["2024-03-14", "2", "3"]]) + last_row
    (folder / "h").write_bytes(workbook({"S": rows}, settings))
    return json.loads(check(plimsoll, folder, "h", keys).stdout)


def last_value(answer):
    assert answer["faults"] == []
    return answer["files"][0]["columns"][0]["last_value"]


def trades(folder, settings, cell, column="rate", header=TRADE, footer=""):
    values = dict(zip(TRADE, "t,A,irs,pay,RUB,1000000,RUB3M,5Y,9.4".split(",")))
    rows = as_sheet([header, ["HERE" if name == column else values[name] for name in header]])
    rows = rows.replace('<c t="inlineStr"><is><t>HERE</t></is></c>', cell)
    (folder / "t.xlsx").write_bytes(workbook({"S": rows + footer}, settings))
    return ["--trades", folder / "t.xlsx"]


@pytest.fixture
def limit(plimsoll):
    return ["limit", "--market", plimsoll.sample / "market.toml"]


@pytest.mark.parametrize(
    "settings, cell",
    [
        (MARKED, ZERO),
        ('<calcPr fullCalcOnLoad="true"/>', "<c><f>9+0.4</f><v>0.0</v></c>"),
        ('<calcPr calcCompleted="0"/>', ZERO),
        ('<calcPr calcMode="manual" calcOnSave="0"/>', ZERO),
        (MARKED, '<c t="str"><f>9+0.4</f><v></v></c>'),
        (MARKED, '<c><f t="shared" si="0"/><v>0</v></c>'),
        (CALCULATED, "<c><f>9+0.4</f></c>"),
        (CALCULATED, "<c><f>9+0.4</f><v/></c>"),
        (CALCULATED, '<c t="str"><f>9+0.4</f></c>'),
    ],
)
def test_a_formula_with_no_result_is_refused_by_its_cell(plimsoll, tmp_path, limit, settings, cell):
    error = plimsoll.error(*limit, *trades(tmp_path, settings, cell))
    assert "t.xlsx, row 2: rate: the formula '=" in error and f"in cell I2 {NEVER}" in error
    (fault,) = history(plimsoll, tmp_path, f"<row>{DAY}{cell}{ONE}</row>", settings)["faults"]
    assert "row 3: x: the formula" in fault and f"in cell B3 {NEVER}" in fault


@pytest.mark.parametrize("column, place", [("id", "A2"), ("account", "B2")])
@pytest.mark.parametrize("cell", [ZERO, "<c><f>Z1</f></c>"])
def test_it_is_no_name_either(plimsoll, tmp_path, limit, cell, column, place):
    assert f"{place} {NEVER}" in plimsoll.error(*limit, *trades(tmp_path, MARKED, cell, column))


@pytest.mark.parametrize(
    "row, place",
    [
        (f'<c s="1"><f>A2+1</f></c>{ONE}{ONE}', "A3"),
        (f'<c s="1"><f>A2+1</f><v>0</v></c>{ONE}{ONE}', "A3"),
        (f'{DAY}<c><f t="array" ref="B3:C3">D3:E3</f><v>0</v></c><c><v>0</v></c>', "C3"),
    ],
    ids=["date with no value", "date of zero", "rest of an array"],
)
def test_it_drops_no_row_of_a_history(plimsoll, tmp_path, row, place):
    (fault,) = history(plimsoll, tmp_path, f"<row>{row}</row>", MARKED, "column = 'y'")["faults"]
    assert f"{place} {NEVER}" in fault


def test_it_drops_no_tenor_of_a_curve(plimsoll, tmp_path):
    rows = as_sheet([["date", "1Y", "2Y"]]) + f"<row>{DAY}{ONE}<c><f>B2</f></c></row>"
    (tmp_path / "c").write_bytes(workbook({"S": rows}))
    (tmp_path / "m.toml").write_text("as_of = 2024-03-15\nbase_currency = 'X'\ncurve.C.file = 'c'")
    assert f"C2 {NEVER}" in plimsoll.error("scenarios", "--market", tmp_path / "m.toml")


def test_a_sheet_can_be_marked_by_itself(plimsoll, tmp_path):
    # The helper closes the sheet's data, so this opens a second, empty part for it to close.
    mark = '</x:sheetData><x:sheetCalcPr fullCalcOnLoad="1"/><x:sheetData>'
    (fault,) = history(plimsoll, tmp_path, f"<row>{DAY}{ZERO}</row>{mark}", "")["faults"]
    assert f"B3 {NEVER}" in fault


def test_formulas_that_were_worked_out_are_read(plimsoll, tmp_path, limit):
    plain = plimsoll.json(*limit, *trades(tmp_path, CALCULATED, "<c><v>9.4</v></c>"))
    for settings in CALCULATED, MARKED, "":
        flags = trades(tmp_path, settings, "<c><f>9+0.4</f><v>9.4</v></c>")
        done = plimsoll.run(*limit, *flags, "--json")
        assert json.loads(done.stdout) == plain
        assert ("cell I2, and of any below it, may be out" in done.stderr) == (settings == MARKED)
    zero = plimsoll.json(*limit, *trades(tmp_path, CALCULATED, "<c><v>0</v></c>"))
    assert plimsoll.json(*limit, *trades(tmp_path, CALCULATED, "<c><f>1-1</f><v>0</v></c>")) == zero
    blank = f'<row>{DAY}<c t="str"><f>""</f><v></v></c></row>'
    assert last_value(history(plimsoll, tmp_path, blank, CALCULATED)) == 2
    doubted = history(plimsoll, tmp_path, f"<row>{DAY}<c><f>B2+1</f><v>3</v></c></row>", MARKED)
    assert last_value(doubted) == 3 and "cell B3" in doubted["warnings"][0]


def test_formulas_that_are_not_read_do_no_harm(plimsoll, tmp_path, limit):
    total = f'<row><c t="inlineStr"><is><t>Total</t></is></c>{ZERO}</row>'
    answer = history(plimsoll, tmp_path, f"<row>{DAY}{ONE}{ZERO}</row>{total}", MARKED)
    assert last_value(answer) == 1 and answer["warnings"] == []
    # In the first column, such a cell used to turn its row into a comment.
    rows = as_sheet([["n", "date", "x"], ["1", "2024-03-14", "2"]])
    rows += f"<row><c><f>A2+1</f></c>{DAY}{ONE}</row>"
    (tmp_path / "h").write_bytes(workbook({"S": rows}, MARKED))
    assert last_value(json.loads(check(plimsoll, tmp_path, "h", "column = 'x'").stdout)) == 1
    flags = trades(tmp_path, MARKED, ZERO, "note", [*TRADE, "note"], total)
    assert list(plimsoll.json(*limit, *flags)["trades"]) == ["t"]
    flags = trades(tmp_path, MARKED, ZERO, "PV", [*TRADE, "PV"])
    assert list(plimsoll.json(*limit, *flags, "--ignore-column", "PV")["trades"]) == ["t"]
