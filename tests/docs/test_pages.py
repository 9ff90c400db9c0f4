"""The manual's commands, run as a reader would type them, print what the manual shows."""

import contextlib
import os
import pathlib
import re
import shutil
import subprocess
import sys

import pytest
from local_cluster import hold_port
from transcript import FENCED, Shell, Step, other_code, read_steps

ROOT = pathlib.Path(__file__).resolve().parents[2]
GUIDES = sorted(f"docs/guides/{path.name}" for path in (ROOT / "docs/guides").glob("*.md"))
WHOLLY_RUN = ["README.md", "docs/tutorial.md", *GUIDES]
# This page also has `sh` blocks, which need certificates and a public address.
PARTLY_RUN = ["docs/operations.md"]


@pytest.fixture
def addresses():
    """Maps the manual's addresses to free ones, since a real server may have the usual ports."""
    with contextlib.ExitStack() as stack:
        held = {usual: stack.enter_context(hold_port()) for usual in (7460, 7461, 7470)}
        yield {f"127.0.0.1:{usual}": f"127.0.0.1:{held[usual].getsockname()[1]}" for usual in held}


@pytest.fixture
def shell(tmp_path, addresses):
    """A shell in a stand-in for the checkout, where `./run` finds the programs already built."""
    checkout, stubs, outputs = (tmp_path / name for name in ("checkout", "stubs", "outputs"))
    for folder in (checkout, stubs, outputs):
        folder.mkdir()
    for name in ("run", "scripts", "build"):
        (checkout / name).symlink_to(ROOT / name)
    shutil.copytree(ROOT / "config", checkout / "config")
    # `./run test` has just run these two for real, and they must not touch the build under test.
    for name in ("cmake", "ninja"):
        (stubs / name).symlink_to(shutil.which("true"))
    environment = {name: value for name, value in os.environ.items() if "PLIMSOLL" not in name}
    environment["PATH"] = f"{stubs}:{ROOT}/build/bin:{search_path()}"
    environment["PLIMSOLL_SERVER"] = addresses["127.0.0.1:7460"]
    with contextlib.closing(Shell(checkout, environment, outputs)) as opened:
        yield opened


def search_path():
    return f"{os.environ['PATH']}:{ROOT}/build/grpcurl/bin"


def steps_at(page, addresses):
    page = re.sub(r"^\$ plimsoll serve ", r"\g<0>--listen 127.0.0.1:7460 ", page, flags=re.M)
    return read_steps(re.sub(r"127\.0\.0\.1:\d+", lambda found: addresses[found[0]], page))


@pytest.mark.parametrize("name", WHOLLY_RUN + PARTLY_RUN)
def test_a_page_runs_as_written(name, shell, addresses):
    steps = steps_at((ROOT / name).read_text(), addresses)
    assert steps
    needs_grpcurl = any("grpcurl" in step.command for step in steps)
    if needs_grpcurl and not shutil.which("grpcurl", path=search_path()):
        if os.environ.get("CI") == "true":
            pytest.fail("CI needs grpcurl")
        pytest.skip("needs grpcurl, or micromamba for ./run test to install it with")
    # This test is part of `./run test`, so it cannot run that. The next test covers it.
    shell.replay([step for step in steps if step.command != "./run test"])


def test_ci_runs_the_readmes_test_command():
    assert Step("./run test", ["..."]) in read_steps((ROOT / "README.md").read_text())
    assert "./run test" in (ROOT / ".ci/run").read_text().splitlines()


@pytest.mark.parametrize("name", WHOLLY_RUN)
def test_a_page_has_no_block_that_is_not_run(name):
    assert other_code((ROOT / name).read_text()) == []


def test_the_python_guides_first_program_prints_what_it_shows(plimsoll):
    blocks = FENCED.findall((ROOT / "docs/python.md").read_text())
    program = next(body for language, body in blocks if language == "python")
    shown = next(body for language, body in blocks if language == "text")
    with plimsoll.serve(plimsoll.sample / "market.toml") as (address, _):
        plimsoll.json("submit", "--server", address, *plimsoll.book())
        command = [sys.executable, "-c", program.replace("127.0.0.1:7460", address)]
        environment = {"PYTHONPATH": ROOT / "build/python"}
        assert subprocess.check_output(command, env=environment, text=True, timeout=120) == shown


@pytest.mark.parametrize(
    "block",
    ["    ls", "\tls", "```sh\nls\n```", "~~~\nls\n~~~", "- a\n  ```console\n  $ ls\n  ```"],
)
def test_a_block_of_another_kind_is_noticed(block):
    assert other_code(f"Text.\n\n{block}\n\n```console\n$ ls\n```\n")


def test_a_clock_time_may_differ_and_a_date_may_not():
    step = Step("", ["2025-07-01  2025-07-01T09:00:00Z  09:00:00.250Z"])
    assert step.matches("2025-07-01  2031-12-24T17:45:12Z  17:45:13.004Z")
    assert not step.matches("2025-07-02  2025-07-01T09:00:00Z  09:00:00.250Z")


@pytest.mark.parametrize(
    "session", ["$ echo 12\n13", "$ echo 12", "$ true\n12", "$ seq 3\n...\n2", "$ false"]
)
def test_other_output_or_a_hidden_failure_is_noticed(session, shell):
    with pytest.raises(AssertionError, match="The page shows"):
        shell.replay(read_steps(f"```console\n{session}\n```\n"))
