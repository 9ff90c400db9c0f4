"""Reads the terminal sessions that a page of the manual shows, and replays them in a shell.

A session is a fenced `console` block. A line that starts with "$ " is a command. It goes on after a
backslash, inside single quotes, and to the end of a <<END document. The lines up to the next
command are all that it prints. Among them, "..." alone stands for any lines, and within a line for
any text. A time of day in UTC, with or without its date, stands for any time of the same form.
"""

import dataclasses
import os
import re
import select
import signal
import subprocess
import time

PATIENCE_SECONDS = 120
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
CLOCK_TIME = re.compile(r"(\d{4}-\d\d-\d\dT)?\d\d:\d\d:\d\d(\.\d+)?Z")


def without_clock_times(text):
    return CLOCK_TIME.sub(lambda time: re.sub(r"\d", "0", time[0]), text)


@dataclasses.dataclass
class Step:
    command: str
    shown: list[str] = dataclasses.field(default_factory=list)

    def is_unfinished(self):
        if "<<END" in self.command:
            return not self.command.endswith("\nEND")
        return self.command.endswith("\\") or self.command.count("'") % 2 == 1

    def matches(self, printed):
        pattern = "".join(
            r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
            for line in map(without_clock_times, self.shown)
        )
        printed = without_clock_times(printed)
        return bool(re.fullmatch(pattern, "".join(f"{s.rstrip()}\n" for s in printed.splitlines())))


def read_steps(page):
    steps = []
    for language, body in FENCED.findall(page):
        if language != "console":
            continue
        assert body.startswith("$ "), f"a session must start with a command:\n{body}"
        for line in body.splitlines():
            if steps and steps[-1].is_unfinished():
                steps[-1].command += "\n" + line
            elif line.startswith("$ "):
                steps.append(Step(line.removeprefix("$ ")))
            else:
                steps[-1].shown.append(line)
    return steps


def other_code(page):
    """Returns the lines that begin or belong to any block of code that is not a session."""
    rest = FENCED.sub(lambda block: "" if block[1] == "console" else f"```{block[1]}", page)
    return re.findall(r"^(?:[> ]*(?: {4}|\t)\S.*|.*(?:```|~~~|<pre).*)", rest, re.MULTILINE)


class Shell:
    """One bash for a whole page, so that `cd`, variables and jobs last from step to step."""

    def __init__(self, folder, environment, outputs):
        self.outputs = outputs
        self.count = 0
        self.status = 0
        self.bash = subprocess.Popen(
            ["bash", "-o", "pipefail"],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def close(self):
        """Ends the shell and every server that the page has left running."""
        os.killpg(self.bash.pid, signal.SIGKILL)
        self.bash.communicate()

    def run(self, step):
        """Returns what the step prints, and leaves its exit status in `status`."""
        self.count += 1
        output = self.outputs / f"{self.count}.txt"
        # The `exit` gives $? the status of the page's last command again.
        script = f"(exit {self.status}); {{ {step.command}\n}} >'{output}' 2>&1 </dev/null; echo $?"
        print(script, file=self.bash.stdin, flush=True)
        deadline = time.monotonic() + PATIENCE_SECONDS
        assert select.select([self.bash.stdout], [], [], PATIENCE_SECONDS)[0], step.command
        self.status = int(self.bash.stdout.readline())
        if step.command.endswith("&"):
            # A reader waits for a server to print what the page shows, and so does this.
            while not step.matches(output.read_text()) and time.monotonic() < deadline:
                time.sleep(0.05)
        return output.read_text()

    def replay(self, steps):
        """Fails at a step that prints something else, or fails and is not followed by `echo $?`."""
        for step, following in zip(steps, [*steps[1:], Step("")]):
            printed = self.run(step)
            report = f"$ {step.command}\n{printed}\nThe page shows:\n" + "\n".join(step.shown)
            assert step.matches(printed), report
            assert self.status == 0 or following.command == "echo $?", report
