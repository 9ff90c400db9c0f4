import subprocess
import sys

import pytest


@pytest.mark.parametrize("flags", [[], ["--served"]], ids=["plain", "served"])
@pytest.mark.parametrize(
    "prefix",
    ["limit-", "models-", "products", "listed-", "commodity-", "dates-", "guard-", "real-"],
)
def test_worked_cases(plimsoll, shared, prefix, flags):
    command = [sys.executable, shared / "check-cases", *flags, plimsoll.binary, prefix]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
