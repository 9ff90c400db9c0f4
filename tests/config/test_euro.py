import subprocess
import sys


def test_the_euro_history_is_what_its_seed_gives(plimsoll):
    folder = plimsoll.root / "config/euro"
    made = subprocess.check_output([sys.executable, folder / "random_walk.py"])
    assert made == (folder / "history.csv").read_bytes()
