import csv
import html.parser
import os
import pty
import re
import shutil
import subprocess

import pytest

RANGE = ["--from", "2025-05-01", "--to", "2025-06-20"]
FORWARD = (
    "id,account,product,side,currency,notional,price,end\n1,{},fx_forward,buy,USD,1e6,par,3M\n"
)


@pytest.fixture
def history(plimsoll):
    return plimsoll.sample / "synthetic_history.csv"


@pytest.fixture
def write_market(history, tmp_path):
    shutil.copy(history, tmp_path / "h.csv")

    def write(fhs, more=""):
        path = tmp_path / "market.toml"
        path.write_text(
            "as_of = 2025-06-30\nbase_currency = 'RUB'\ndates = 'fx.USD'\n"
            "currency = { RUB.discount = 'RUB', USD.discount = 'RUB' }\n"
            "fx.USD = { file = 'h.csv', column = 'USD' }\n"
            "curve.RUB = { file = 'h.csv', columns = { 1Y = 'RUB 1Y' } }\n"
            f"{more}\n[fhs]\nscenarios = 500\nhorizon = 2\nconfidence = 0.8\n{fhs}\n"
        )
        return path

    return write


@pytest.mark.parametrize("model", ["garch", "gjr", "egarch"])
def test_pinned_parameters_give_the_fitted_scenarios(plimsoll, write_market, history, model):
    keys = f"window = 800\nmodel = '{model}'\narma = [1, 0]\nconstant = true\n"
    keys += "distribution = 'student'\n"
    fitted = plimsoll.json("scenarios", "--market", write_market(keys))["factors"]
    pins = plimsoll.run("scenarios", "--market", write_market(keys), "--toml").stdout
    pinned = plimsoll.json("scenarios", "--market", write_market("window = 800\n" + pins))
    for name, factor in fitted.items():
        del factor["parameters"]["shape"]
        assert factor["model"] == model and pinned["factors"][name] == factor

    flags = ["--model", model, "--arma", "1,0", "--constant", "--distribution", "student"]
    alone = plimsoll.run("fit", history, "--column=USD", "--window=800", *flags, "--toml=fx.USD")
    assert alone.stdout.startswith('[fhs.factor."fx.USD"]') and alone.stdout in pins


def test_a_factor_with_a_proxy_is_not_pinned(plimsoll, write_market):
    market = write_market('window = 800\n[fx.PEG]\nvalue = 2\nproxy = "USD"\n')
    pins = plimsoll.run("scenarios", "--market", market, "--toml").stdout
    assert "fx.USD" in pins and "fx.PEG" not in pins


def test_choosing_by_bic_holds_what_is_given(plimsoll, history):
    answer = plimsoll.json("fit", history, "--column", "USD", "--choose", "--arma", "0,0")
    scores = [candidate["bic"] for candidate in answer["candidates"]]
    assert len(scores) == 27 and scores == sorted(scores) and answer["bic"] == scores[0]
    assert answer["distribution"] == "ged"  # the sample's shocks are Laplace's
    assert answer["standard_errors"]["omega"] > 0 and answer["ljung_box"]["squares"]["lags"] >= 12


@pytest.mark.parametrize(
    "rows, flags, message",
    [
        (["1.5"] * 200, ["--changes", "none"], "x.csv: the series is constant"),
        (["1", "-2", "3"], ["--changes", "none"], "too short: it has 3 changes"),
        (["1", "-2", "3"], [], "use --changes none"),
        (["1"], ["--arma", "1"], "--arma: must be two orders"),
        (["1"], ["--order", "0,1"], "--order: must be two orders from 1,0"),
        (["1"], ["--model", "figarch"], "--model: 'figarch' is unknown"),
        (["1"], ["--scale", "nan"], "--scale: must be a number"),
    ],
)
def test_what_cannot_be_fitted_is_bad_input(plimsoll, tmp_path, rows, flags, message):
    (tmp_path / "x.csv").write_text("\n".join(["x", *rows]))
    assert message in plimsoll.error("fit", tmp_path / "x.csv", *flags)


def test_a_fallback_is_told_wherever_the_model_is_shown(plimsoll, write_market, tmp_path):
    market = write_market("window = 20\nmodel = 'garch'")
    told = "fx.USD fell back to ewma: the series is too short"
    assert told in plimsoll.run("limit", "--market", market).stderr
    assert "FALLBACK" in plimsoll.run("scenarios", "--market", market).stdout
    assert "# The fit fell back" in plimsoll.run("scenarios", "--market", market, "--toml").stdout
    factor = plimsoll.json("scenarios", "--market", market)["factors"]["fx.USD"]
    assert factor["model"] == "ewma" and "too short" in factor["fallback"]
    (tmp_path / "t.csv").write_text(FORWARD.format("A"))
    flags = ["--market", market, "--trades", tmp_path / "t.csv", "--refit", 10, *RANGE]
    warnings = plimsoll.json("backtest", *flags)["warnings"]
    assert any(line.startswith("on 37 of 37 days") and told in line for line in warnings)


def test_the_export_matches_the_quantiles_and_is_safe(plimsoll, write_market, tmp_path):
    shift = "hypothetical.scenario.'=SUM(1,2)'.fx = '+5%'"
    market = write_market("window = 500\ngroups = [['fx']]", shift)
    answer = plimsoll.json("scenarios", "--market", market, "--export", tmp_path / "s.csv")
    rows = list(csv.DictReader((tmp_path / "s.csv").open()))
    own = sorted(float(row["fx.USD"]) for row in rows[:500])
    assert answer["factors"]["fx.USD"]["quantiles"]["fhs"]["1%"] == pytest.approx(own[4])
    assert {(row["group"], row["fx.USD"]) for row in rows[500:1000]} == {("2", "0")}
    assert list(rows[1000].values()) == ["hypothetical", "1", "'=SUM(1,2)", "0.05", "0"]


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        assert not {"src", "href"} & dict(attributes).keys()

    def handle_data(self, data):
        self.text += data


def test_the_report_marks_each_exception_and_shows_names_as_text(plimsoll, write_market, tmp_path):
    name = "<script>x</script>&'"
    (tmp_path / "t.csv").write_text(FORWARD.format(name))
    flags = ["--market", write_market("window = 500"), "--trades", tmp_path / "t.csv", *RANGE]
    answer = plimsoll.json("backtest", *flags, "--report", tmp_path / "r.html")
    page = Page((tmp_path / "r.html").read_text())
    assert page.tags.count("circle") == answer["accounts"][name]["combined"]["exceptions"] > 0
    assert name in page.text and "script" not in page.tags
    assert "cannot be written" in plimsoll.error("backtest", *flags, "--report", tmp_path / "a/r")


def test_progress_shows_only_on_a_terminal(plimsoll, write_market, tmp_path):
    (tmp_path / "t.csv").write_text(FORWARD.format("A"))
    flags = ["--market", write_market("window = 500"), "--trades", tmp_path / "t.csv", *RANGE]
    assert plimsoll.run("backtest", *flags).stderr == ""
    ours, theirs = pty.openpty()
    subprocess.run([plimsoll.binary, "backtest", *flags], stderr=theirs, check=True, timeout=60)
    assert re.search(rb"\[#* *\] \d+ of 37 days", os.read(ours, 4096))
