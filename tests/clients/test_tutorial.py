import os
import re
import signal
import socket
import subprocess


def test_the_tutorials_day_runs_as_written(plimsoll, tmp_path):
    page = (plimsoll.root / "docs/tutorial.md").read_text()
    script = "\n".join(re.findall(r"^    (.*)", page, re.MULTILINE))
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(
        ("127.0.0.1", 0)
    ) as two:
        script = script.replace(":7460", f":{one.getsockname()[1]}")
        script = script.replace(":7461", f":{two.getsockname()[1]}")
        script = script.replace(" serve ", f" serve --listen 127.0.0.1:{one.getsockname()[1]} ")
    path = f"{plimsoll.binary.parent}:{os.environ['PATH']}"
    with (tmp_path / "said").open("w") as said:
        shell = subprocess.Popen(
            ["bash", "-ec", script + "\nwait"],
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            stdout=said,
            stderr=said,
            start_new_session=True,
        )
        try:
            status = shell.wait(120)
        finally:
            if shell.returncode != 0:
                os.killpg(shell.pid, signal.SIGKILL)
    output = (tmp_path / "said").read_text()
    assert status == 0, output
    assert re.search(
        r"USD-SEP moves from 65000 to 6640; largest_move.*\nrefused\n", output, re.DOTALL
    )
    assert re.search(r"^RUB .* 0\.00$", output, re.MULTILINE)
    assert "unmatched terms" in output
    assert "variation_margin" in (tmp_path / "first-day/statements.csv").read_text()
