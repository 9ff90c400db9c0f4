"""The headings and examples of --help, and the completion that reads them."""

import os
import re
import shlex
import subprocess

import pytest

# These need a cluster, NATS or standard input, name an address of their own, or never end.
NOT_RUN = {"serve", "feed", "watch", "move", "retire", "--nats", "--server"}


def complete(plimsoll, *words):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
    script += '_plimsoll; echo "${COMPREPLY[@]}"'
    command = ["bash", "-c", script, plimsoll.root / "packaging/completion.bash", plimsoll.binary]
    return subprocess.check_output([*command, *words], text=True).split()


def examples_of(plimsoll, *command):
    text = plimsoll.run(*command, "--help").stdout.replace("\\\n", "")
    return [shlex.split(line) for line in re.findall(r"^  plimsoll (.*)", text, re.MULTILINE)]


@pytest.fixture
def commands(plimsoll):
    """Every command, in the order of --help."""
    found = []
    for name in complete(plimsoll, ""):
        found += [[name], *([name, below] for below in complete(plimsoll, name, ""))]
    return found


def test_every_command_stands_under_a_heading(plimsoll):
    text = plimsoll.run("--help").stdout
    assert "Subcommands:" not in text
    assert re.search(r"^Questions about risk:\n  explain ", text, re.MULTILINE)


def test_completion_offers_commands_and_flags_but_nothing_from_an_example(plimsoll):
    assert complete(plimsoll, "w") == ["what-if", "watch", "widen"]
    assert complete(plimsoll, "p") == ["positions"]
    assert complete(plimsoll, "token", "") == ["create", "revoke", "list"]
    assert complete(plimsoll, "token", "create", "--role", "m") == ["monitor", "member"]
    assert complete(plimsoll, "restrict", "") == []
    assert complete(plimsoll, "limit", "--tr") == ["--trades"]
    assert complete(plimsoll, "shift", "--a") == ["--apply", "--automatic"]


def test_every_command_has_examples_that_parse(plimsoll, commands):
    assert ["token", "list"] in commands and ["rebuild"] in commands
    for command in [[], *commands]:
        examples = examples_of(plimsoll, *command)
        assert examples, command
        for words in examples:
            assert words[: len(command)] == command
            # An unknown flag stops the command, and is the last fault that the parser looks for.
            if "--help" not in words:
                assert "argument was not expected: --stop;" in plimsoll.error(*words, "--stop")


def test_the_examples_run_in_turn_on_the_sample(plimsoll, commands, tmp_path):
    plimsoll.json("init", tmp_path)
    (tmp_path / "portfolios.csv").write_text(
        "id,account,product,side,currency,notional,end,price\n1,A,fx_forward,buy,USD,1e6,3M,par\n"
    )
    (tmp_path / "new-futures.csv").write_text(
        "instrument,underlying,expiry,settlement_price,limit,tick,tick_value\n"
        "NEW,USD,2026-03-19,67000,2000,1,1\n"
    )
    (tmp_path / "new-options.csv").write_text(
        "instrument,future,type,strike,expiry,style,volatility\n"
        "NEW-C,NEW,call,68000,2026-03-19,margined,14\n"
    )
    examples = [words for command in commands for words in examples_of(plimsoll, *command)]
    with plimsoll.serve(tmp_path / "market.toml", "--data", tmp_path / "data") as (address, _):
        plimsoll.json("submit", "--server", address, *plimsoll.book(tmp_path))
        for words in filter(NOT_RUN.isdisjoint, examples):
            done = plimsoll.run(*words, cwd=tmp_path, env=os.environ | {"PLIMSOLL_SERVER": address})
            assert done.returncode == 0, (words, done.stderr)
    assert (tmp_path / "restored").is_dir()
