import subprocess
import sys


def test_the_sample_history_is_what_its_seed_gives(plimsoll):
    made = subprocess.check_output([sys.executable, plimsoll.sample / "make_history.py"])
    assert made == (plimsoll.sample / "synthetic_history.csv").read_bytes()
