import contextlib
import json
import os
import pathlib
import subprocess
import sys

import pytest

ROOT = pathlib.Path(__file__).resolve().parent.parent
BINARY = ROOT / "build/bin/plimsoll"
sys.path.insert(0, str(ROOT / "build/python"))  # the Python client, from its wheel
sys.path.append(str(ROOT / "scripts"))


class Plimsoll:
    """The built command."""

    root = ROOT
    binary = BINARY
    sample = ROOT / "config/sample"

    def book(self, folder=sample):
        """The flags for the sample's four tables."""
        tables = ("accounts", "collateral", "trades", "orders")
        return [f"--{name}={folder / name}.csv" for name in tables]

    def run(self, *arguments, **options):
        command = [BINARY, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, **{"timeout": 300} | options)

    def json(self, *arguments):
        done = self.run(*arguments, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def error(self, *arguments, **options):
        """The message for bad input, which must leave standard output empty."""
        done = self.run(*arguments, **options)
        assert (done.returncode, done.stdout) == (2, ""), done.stderr
        return done.stderr

    @contextlib.contextmanager
    def serve(self, market, *flags, **options):
        command = [BINARY, "serve", "--listen", "127.0.0.1:0", *flags]
        command += ["--market", market] if market else []
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
            try:
                yield process.stdout.readline().split()[-1], process
            finally:
                process.kill()


@pytest.fixture
def plimsoll():
    return Plimsoll()


@pytest.fixture
def shared():
    """The worked cases and real data beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        if os.environ.get("CI") == "true":
            pytest.fail("CI needs ../shared")
        pytest.skip("needs ../shared")
    return folder


@pytest.fixture
def keys(tmp_path):
    """An authority, a server and a client that it has signed, and a stranger that it has not."""

    def make(name, *more):
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        files = f"-subj /CN={name} -keyout {name}.key -out {name}.pem"
        subprocess.run(
            [*command.split(), *files.split(), *more], cwd=tmp_path, check=True, capture_output=True
        )

    make("ca")
    make("stranger")
    for name in ("server", "client"):
        make(name, "-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "subjectAltName=IP:127.0.0.1")
    return tmp_path
