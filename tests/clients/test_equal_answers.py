"""A standby must reach its primary's figures on any processor. The C library picks its exp, log and
so on by processor, so no figure may pass through them."""

import ctypes
import os
import re
import shutil
import subprocess
import sys

import pytest

WITHOUT_FMA = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX512F"}

# The functions of libm whose results the standards fix to the bit.
EXACT = {
    name + suffix
    for name in """ceil copysign fabs floor fmax fmin fmod frexp ilogb ldexp llrint llround lrint
    lround modf nearbyint nextafter rint round scalbn sqrt trunc""".split()
    for suffix in ("", "f", "l")
}

OF_ONE_ARGUMENT = """acos asin atan cbrt cos cosh erf erfc exp exp2 expm1 lgamma log log10 log1p
log2 sin sinh tan tanh tgamma""".split()
OF_TWO_ARGUMENTS = ["atan2", "hypot", "pow"]

TRADES = """\
id,account,product,side,currency,notional,rate,index,other_index,other_currency,other_notional,\
start,end,price,far_price,type,strike,instrument,quantity
1,IRS,irs,receive,RUB,9e8,9.4,RUB3M,,,,1M,5Y,,,,,,
2,BASIS,basis,pay,RUB,9e8,,RUB3M,RUB6M,,,1M,3Y,,,,,,
3,XCCY,xccy,pay,RUB,8e8,9,,USD3M,USD,1e7,1M,2Y,,,,,,
4,FORWARD,fx_forward,buy,USD,1e7,,,,,,,6M,par,,,,,
5,FX-SWAP,fx_swap,buy,USD,1e7,,,,,,1M,6M,65,67,,,,
6,PAYMENT,payment,pay,USD,1e7,,,,,,,2Y,,,,,,
7,OPTION,fx_option,sell,USD,1e7,,,,,,,3M,,,call,66,,
8,FUTURE,listed,buy,,,,,,,,,,64900,,,,BLACK,1000
9,BLACK,listed,sell,,,,,,,,,,,,,,BLACK-CALL,1000
10,BACHELIER,listed,sell,,,,,,,,,,,,,,NORMAL-PUT,1000
11,WHEAT,commodity_forward,sell,,,,,,,,,3M,15300,,,,WHEAT,100
12,WHEAT-SWAP,commodity_swap,buy,,,,,,,,1W,3M,15000,15300,,,WHEAT,100
"""

MARKET = """
as_of = 2025-06-30
base_currency = 'RUB'
dates = 'fx.USD'
currency = { RUB.discount = 'RUB', USD.discount = 'USD' }
fx.USD = { file = 'h.csv', column = 'USD' }
vol.USD = { file = 'h.csv', columns = { 3M = 'RUB 3M' } }
grid = { price_points = 9, futures = 'futures.csv', options = 'options.csv' }
historical = { scenarios = 300, horizon = 2, confidence = 0.99 }

[curve.RUB]
file = 'h.csv'
compounding = 'annual'
columns = { 3M = 'RUB 3M', 5Y = 'RUB 5Y' }
quotes = { deposits = ['3M'], swaps = ['5Y'] }

[curve.USD]
file = 'h.csv'
compounding = 'semiannual'
columns = { 1Y = 'USD 1Y' }

[index]
RUB3M = { currency = 'RUB', curve = 'RUB', tenor = '3M', day_count = 'ACT/ACT' }
RUB6M = { currency = 'RUB', curve = 'RUB', tenor = '6M', day_count = 'ACT/365F' }
USD3M = { currency = 'USD', curve = 'USD', tenor = '3M', day_count = 'ACT/360' }

[commodity.WHEAT]
price = 15000
margin_rates = [0.1, 0.14, 0.2]
concentration_limits = [5000, 20000]
x = 2
swapx = 2
terms = [{ days = 3, swap = 8, risk = [3, 4, 6] }, { days = 180, swap = 9, risk = [4, 5, 7] }]

[fhs]
scenarios = 500
horizon = 2
window = 600
confidence = 0.99
"""


def symbols(*arguments):
    listing = subprocess.check_output(["nm", "--format=just-symbols", *arguments], text=True)
    return {line.split("@")[0] for line in listing.split()}


@pytest.fixture
def engine_libraries(plimsoll):
    libraries = {
        name: plimsoll.root / "build" / file.parent.relative_to(plimsoll.root)
        for file in plimsoll.root.glob("engine/**/CMakeLists.txt")
        for name in re.findall(r"plimsoll_library\((\w+)", file.read_text())
    }
    assert {"model", "otc"} <= libraries.keys()
    return [folder / f"libplimsoll_{name}.a" for name, folder in libraries.items()]


def test_the_engine_calls_only_the_exact_functions_of_libm(engine_libraries):
    ctypes.CDLL("libm.so.6")
    with open("/proc/self/maps") as maps:
        libm = next(line.split()[-1] for line in maps if "/libm.so" in line or "/libm-" in line)
    inexact = symbols("--dynamic", "--defined-only", libm) - EXACT
    assert {"exp", "powl", "erfcf"} <= inexact
    found = [(one.name, name) for one in engine_libraries for name in symbols("-u", one) & inexact]
    assert not found, "use engine/core/portable_math.h instead"


def test_the_engine_never_asks_eigen_for_the_size_of_the_caches(engine_libraries):
    assert not [name for name in symbols(*engine_libraries) if "manage_caching_sizes" in name]


@pytest.fixture(scope="module")
def wrong_libm(tmp_path_factory):
    """An environment in which libm is wrong by a thousandth. It shows up a call on any processor,
    and also one that NLopt or QuantLib makes for us."""
    folder = tmp_path_factory.mktemp("libm")
    source = "#define _GNU_SOURCE\n#include <dlfcn.h>\n"
    for real, suffix in ("double", ""), ("long double", "l"):
        for name in OF_ONE_ARGUMENT + OF_TWO_ARGUMENTS:
            arguments = ["x", "y"] if name in OF_TWO_ARGUMENTS else ["x"]
            declared = ", ".join(f"{real} {argument}" for argument in arguments)
            source += (
                f"{real} {name}{suffix}({declared}) {{\n"
                f'  {real} (*right)({declared}) = dlsym(RTLD_NEXT, "{name}{suffix}");\n'
                f"  return 1.001 * right({', '.join(arguments)});\n}}\n"
            )
    (folder / "wrong.c").write_text(source)
    subprocess.run("cc -shared -fPIC -o wrong.so wrong.c".split(), cwd=folder, check=True)
    environment = {"LD_PRELOAD": str(folder / "wrong.so")}
    probe = [sys.executable, "-c", "import math; print(math.exp(0))"]
    assert float(subprocess.check_output(probe, env=os.environ | environment)) == 1.001
    return environment


@pytest.fixture(params=["without_fma", "wrong_libm"])
def same_elsewhere(request, plimsoll):
    """Runs a command here and with another libm, and gives its output if both are equal."""
    other = WITHOUT_FMA if request.param == "without_fma" else request.getfixturevalue("wrong_libm")

    def run(*arguments):
        here = plimsoll.run(*arguments, "--json")
        assert here.returncode == 0 and "fell back" not in here.stderr, here.stderr
        there = plimsoll.run(*arguments, "--json", env=os.environ | other)
        assert there.stdout.splitlines() == here.stdout.splitlines()
        return here.stdout

    return run


@pytest.fixture
def every_product(plimsoll, tmp_path):
    """Gives the flags for a market with that model, and for a code in each product."""
    shutil.copy(plimsoll.sample / "synthetic_history.csv", tmp_path / "h.csv")
    (tmp_path / "trades.csv").write_text(TRADES)
    (tmp_path / "futures.csv").write_text(
        "instrument,expiry,settlement_price,limit,tick,tick_value,model,s,a,b,c,d,e\n"
        "BLACK,2025-09-18,65000,2000,1,1,black,-0.2,15,30,0.3,4,9\n"
        "NORMAL,2025-09-18,70,5,0.01,1,bachelier,,,,,,\n"
    )
    (tmp_path / "options.csv").write_text(
        "instrument,future,type,strike,expiry,style,volatility\n"
        "BLACK-CALL,BLACK,call,66000,2025-09-18,margined,\n"
        "NORMAL-PUT,NORMAL,put,68,2025-09-18,premium,20\n"
    )

    def flags(model, distribution="normal"):
        keys = f"model = '{model}'\n"
        keys += "" if model == "ewma" else f"distribution = '{distribution}'\n"
        (tmp_path / "market.toml").write_text(MARKET + keys)
        return ["--market", tmp_path / "market.toml"], ["--trades", tmp_path / "trades.csv"]

    return flags


@pytest.mark.parametrize("distribution", ["normal", "student", "ged"])
@pytest.mark.parametrize("model", ["ewma", "garch", "gjr", "egarch"])
def test_a_fit_is_the_same_with_any_libm(plimsoll, same_elsewhere, model, distribution):
    series = [plimsoll.sample / "synthetic_history.csv", "--column=USD", "--window=800"]
    form = ["--model", model, "--distribution", distribution, "--arma=1,1", "--constant"]
    assert "ljung_box" in same_elsewhere("fit", *series, *form)


@pytest.mark.parametrize(
    "form", [["ewma"], ["garch"], ["gjr", "student"], ["egarch"], ["egarch", "ged"]], ids="-".join
)
def test_limits_are_the_same_with_any_libm(same_elsewhere, every_product, form):
    market, trades = every_product(*form)
    assert "WHEAT-SWAP" in same_elsewhere("limit", *market, *trades)


def test_scenarios_and_base_margins_are_the_same_with_any_libm(same_elsewhere, every_product):
    market, _ = every_product("egarch", "student")
    assert "egarch" in same_elsewhere("scenarios", *market)
    assert "NORMAL-PUT" in same_elsewhere("base-margins", *market)


def test_a_backtest_is_the_same_with_any_libm(same_elsewhere, every_product, tmp_path):
    market, trades = every_product("egarch")
    (tmp_path / "trades.csv").write_text(
        "id,account,product,side,currency,notional,price,end\n1,A,fx_forward,buy,USD,1e6,par,3M\n"
    )
    days = ["--from", "2025-06-02", "--to", "2025-06-20", "--refit", 10]
    assert "kupiec" in same_elsewhere("backtest", *market, *trades, *days)
