"""Use an installed xtrace as a stranger would: from another folder, with nothing on the PATH.

    python packaging/smoke_test.py PROGRAM [--quick] [--user NAME]

It needs only the standard library, and on Linux Xvfb and xdotool for the window.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "resources" / "examples"
TAKE, SAID = "speech/authenticate.flac", "authenticate authenticate bravo seven niner"
ARMY = "--lexicon", "army"
SENTENCE = EXAMPLES.with_name("sentences") / "the-park-includes-a-beach.opus"
WORKSPACES = "listen", "mark", "record", "train", "experiment", "compare"
PATIENCE_SECONDS = 600
_KEPT = "SYSTEMROOT", "USERPROFILE", "LOCALAPPDATA", "TEMP", "NUMBA_CACHE_DIR"


class Failure(Exception):
    pass


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise Failure(otherwise)


class Stranger:
    def __init__(self, program: Path, home: Path, user: str | None) -> None:
        self.program, self.home, self.user = program, home, user
        shutil.copytree(EXAMPLES, home / "speech")
        shutil.copy(SENTENCE, home)
        self.environment = {name: os.environ[name] for name in _KEPT if name in os.environ}
        self.environment |= {"PATH": str(home / "empty"), "HOME": str(home), "LANG": "C.UTF-8"}
        self.environment["XTRACE_HOME"] = str(home / "data")
        for path in [home, *home.rglob("*")] if user else []:
            shutil.chown(path, user)

    def start(self, *words: str) -> subprocess.Popen[str]:
        return subprocess.Popen(
            [self.program, *words], cwd=self.home, env=self.environment, user=self.user,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
        )  # fmt: skip

    def run(self, *words: str) -> str:
        return self.finish(self.start(*words))

    def finish(self, process: subprocess.Popen[str]) -> str:
        try:
            out, errors = process.communicate(timeout=PATIENCE_SECONDS)
        finally:
            process.kill()
        good = process.returncode == 0 and "Traceback" not in errors
        expect(good, f"{process.args} ended with status {process.returncode}:\n{out}{errors}")
        return out.strip()


def recognizing(stranger: Stranger) -> None:
    expect(re.fullmatch(r"xtrace \d\S+", stranger.run("--version")), "no version")
    for command in ["recognize", TAKE, *ARMY, "--save-run", "a.xtrace"], ["replay", "a.xtrace"]:
        heard = stranger.run(*command)
        expect(heard.split()[1:] == SAID.split()[1:], f"{command[0]} printed {heard!r}")
    for hearing in "live", "whole":
        heard = stranger.run("recognize", SENTENCE.name, "--hearing", hearing)
        expect("the park includes a beach" in heard, f"with any English, {hearing}: {heard!r}")


def rivals(stranger: Stranger) -> None:
    choices = re.search(r"--recognizer \{(.*?)\}", stranger.run("recognize", "--help"))
    expect(choices, "no recognizers are offered")
    for name in choices[1].split(","):
        heard = stranger.run("recognize", TAKE, *ARMY, "--recognizer", name)
        print(f"  {name}: {heard}", flush=True)
        expect(heard.split()[1:], f"{name} heard no word")


def other_commands(stranger: Stranger) -> None:
    table = stranger.run("simulate", "b r aa v ow")
    expect(table.startswith("cycle,layer,") and ",word," in table, f"simulate: {table[:200]}")
    expect("target" in stranger.run("experiment", "cohort", "--average"), "no experiment's table")
    (stranger.home / "words.txt").write_text("bravo\nseven\nzeppelin\n")
    heard = stranger.run("recognize", TAKE, "--lexicon", "words.txt")
    expect("bravo seven" in heard, f"with a lexicon from the dictionary: {heard!r}")
    stranger.run("sweep", "speech", *ARMY, "--grid", "feedback=0,0.1", "--plot", "sweep.png")
    expect((stranger.home / "sweep.png").exists(), "sweep made no plot")


def doctor(stranger: Stranger) -> None:
    report = stranger.run("doctor")
    expect(re.search(r"^display +ok", report, re.MULTILINE), report)
    expect("PortAudio" not in report, report)
    if re.search(r"^training +ok", report, re.MULTILINE):
        stranger.run("train", "speech", "--adapt", "english", "--steps", "2", "--out", "a.model")
        heard = stranger.run("recognize", TAKE, "--model", "a.model")
        print(f"  a trained model: {heard}", flush=True)
        expect("seven" in heard, "the trained model is deaf")


def window(stranger: Stranger) -> None:
    """It opens a file, and on Linux it is then taken through every workspace and closed."""
    process, data = stranger.start(TAKE), stranger.home / "data"
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        settings = data / "settings.json"
        while not (settings.exists() and Path(TAKE).name in settings.read_text()):
            if process.poll() is not None:
                stranger.finish(process)
            expect(process.poll() is None and time.monotonic() < deadline, "it opened no file")
            time.sleep(0.2)
        if sys.platform != "linux":
            return
        keys = [f"ctrl+{number}" for number in range(1, len(WORKSPACES) + 1)]
        subprocess.run(
            [shutil.which("xdotool") or "xdotool", "search", "--sync", "--onlyvisible", "--name",
             "xtrace", "windowfocus", "--sync", "sleep", "1", "key", "--window", "0", "--delay",
             "1000", *keys, "ctrl+q"],
            env=stranger.environment, check=True, timeout=PATIENCE_SECONDS,
        )  # fmt: skip
        stranger.finish(process)
        last = json.loads(settings.read_text())["workspace"]
        expect(last == WORKSPACES[-1], f"it got only as far as {last}")
    finally:
        process.kill()
        process.wait()


@contextmanager
def display() -> Iterator[dict[str, str]]:
    if sys.platform != "linux":
        yield {}
        return
    command = ["Xvfb", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-displayfd", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield {"DISPLAY": f":{int(server.stdout.readline())}"}
        finally:
            server.terminate()


def smoke_test(program: Path, quick: bool = False, user: str | None = None) -> bool:
    checks: list[Callable[[Stranger], None]] = [recognizing]
    checks += [] if quick else [rivals, other_commands, doctor, window]
    passed = True
    with tempfile.TemporaryDirectory() as home, display() as variables:
        stranger = Stranger(program.absolute(), Path(home), user)
        stranger.environment |= variables
        for check in checks:
            try:
                check(stranger)
                print(f"ok      {check.__name__}", flush=True)
            except (Failure, subprocess.SubprocessError) as failure:
                print(f"FAILED  {check.__name__}: {failure}", flush=True)
                passed = False
    return passed


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("program", type=Path)
    parser.add_argument("--quick", action="store_true", help="only recognize and replay")
    parser.add_argument("--user", help="as root: run it as this user, to whom it is read-only")
    sys.exit(not smoke_test(**vars(parser.parse_args())))
