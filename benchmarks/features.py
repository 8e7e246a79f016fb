"""Each feature through the API, the command line and the window, on a small and a large input.

    python benchmarks/features.py [PART OF A NAME ...]

It prints CPU seconds, with those of child processes. The command line's include its start. The
speech is from `single/bdl`, which nothing was tuned on. It exits with 1 if a target is missed.
"""

import contextlib
import io
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["QT_QPA_PLATFORM"] = "offscreen"

import numpy as np
import parselmouth
import soundfile
from conditions import SPEECH
from marking import made_up_marks
from PyQt6.QtTest import QTest

import xtrace
from xtrace.audio.files import find_audio, read_audio
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell.application import make_application
from xtrace.gui.shell.main_window import MainWindow
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.lexicon.entries import Entry
from xtrace.marks.files import write_marks

FILES = 6640
missed: list[str] = []


def cpu_seconds(work: Callable[[], object]) -> float:
    def now() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    began = now()
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        work()
    return now() - began


def wanted(name: str) -> bool:
    return not sys.argv[1:] or any(part in name for part in sys.argv[1:])


def report(name: str, way: str, work: Callable[[], object], target: float | None = None) -> None:
    if wanted(name):
        seconds = cpu_seconds(work)
        missed.extend([name] * (target is not None and seconds > target))
        print(
            f"| {name} | {way} | {seconds:.3f} | {f'{target:.3g}' if target else ''} |", flush=True
        )


def command(*words: object) -> Callable[[], object]:
    line = [sys.executable, "-m", "xtrace", *map(str, words)]
    return lambda: subprocess.run(
        line, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )


def make_inputs(folder: Path) -> None:
    speech = np.concatenate([read_audio(p) for p in find_audio([SPEECH / "single" / "bdl"])[:60]])
    for name, seconds in ("5s", 5), ("20s", 20), ("10min", 600), ("hour", 3600):
        soundfile.write(folder / f"{name}.wav", np.resize(speech, seconds * 16000), 16000)
    write_marks(folder / "5s.TextGrid", made_up_marks(5, 48, proposed=False))
    write_marks(folder / "hour.TextGrid", made_up_marks(3600, 32_000, proposed=False))
    (folder / "many").mkdir()
    soundfile.write(folder / "short.wav", speech[:4000], 16000)
    rows = "".join(f"{n * 700_000} {(n + 1) * 700_000} aa\n" for n in range(60))
    entries = (f'"*/u{number}.lab"\n{rows}.\n' for number in range(FILES))
    (folder / "all").mkdir()
    (folder / "all" / "all.mlf").write_text("#!MLF!#\n" + "".join(entries))
    for number in range(FILES):
        os.link(folder / "short.wav", folder / "many" / f"u{number}.wav")
        os.link(folder / "5s.TextGrid", folder / "many" / f"u{number}.TextGrid")
    items = [f"item{number}.wav" for number in range(400)]
    for number, item in enumerate(items):
        soundfile.write(folder / item, speech[number * 4000 :][:20_000], 16000)
    (folder / "items.csv").write_text("audio,target\n" + "".join(f"{i},the\n" for i in items))


def without_the_window(folder: Path) -> None:
    xtrace.recognize(np.zeros(16000))
    for size in "5s", "10min":
        audio, run = folder / f"{size}.wav", folder / f"{size}.xtrace"
        report(f"recognize {size}", "API", lambda a=audio: xtrace.recognize(a))
        report(f"recognize {size}", "command", command("recognize", audio))
        report(f"predict {size}", "command", command("predict", audio))
        if any(wanted(f"{name} {size}") for name in ("replay", "CSV", "slider", "new word")):
            xtrace.listen(audio, hearing="whole").save(run)
        report(f"replay {size}", "command", command("replay", run))
        table = command("export", run, "--to", folder / "a.csv")
        report(f"activations as CSV {size}", "command", table, 10)
    if wanted("GIF of 20s"):
        xtrace.listen(folder / "20s.wav", hearing="whole").save(run := folder / "20s.xtrace")
        report("GIF of 20s", "command", command("export", run, "--to", folder / "a.gif"), 8)
        print(f"| its file, in MB | | {(folder / 'a.gif').stat().st_size / 1e6:.1f} | 10 |")
    for size in "5s", "hour":
        audio, grid, copy = (folder / n for n in (f"{size}.wav", f"{size}.TextGrid", "b.TextGrid"))
        marks, theirs = xtrace.read_marks(grid), parselmouth.read(str(grid))
        praat = [
            2 * cpu_seconds(work) if size == "hour" else None
            for work in (
                lambda g=grid: parselmouth.read(str(g)),
                lambda t=theirs, c=copy: t.save(str(c)),
            )
        ]
        copy.unlink(missing_ok=True)
        report(f"read a TextGrid {size}", "API", lambda g=grid: xtrace.read_marks(g), praat[0])
        report(f"save a TextGrid {size}", "API", lambda m=marks, c=copy: m.save(c), praat[1])
        report(
            f"convert a TextGrid {size}",
            "command",
            command("labels", grid, "--to", folder / f"{size}-labels.csv"),
        )
        report(f"measure {size}", "API", lambda a=audio, m=marks: xtrace.measure(a, m), 5)
        report(f"measure {size}", "command", command("measure", audio), 5)
        report(f"agree {size}", "command", command("agree", grid, grid))
    one = command("labels", folder / "all" / "all.mlf", "--utterance", "u3000")
    report(f"one utterance of an MLF of {FILES:,}", "command", one, 0.5)
    report("experiment of 400 items", "command", command("experiment", folder / "items.csv"), 60)


def in_the_window(folder: Path) -> None:
    window = MainWindow(Settings(), "listen")
    window.resize(1440, 900)
    window.show()

    def until(start: Callable[[], object], done: Callable[[], object]) -> Callable[[], None]:
        def work() -> None:
            start()
            while not done():
                QTest.qWait(5)

        return work

    def idle() -> bool:
        QTest.qWait(5)
        return not any(tasks.busy for tasks in window.current.findChildren(TaskRunner))

    listen = window.current
    session = listen.session
    for size in "5s", "10min":
        if wanted(f"slider {size}") or wanted(f"new word {size}"):
            until(lambda s=size: listen.sources.open(folder / f"{s}.xtrace", str), idle)()
            drag = until(lambda: session.tuning.set("word_decay", 0.3), lambda: session.rerun)
            report(f"slider {size}, until the view is new", "window", drag, 1.5)
            report(f"slider {size}, the rest", "window", until(str, lambda: session.settled))
            entry, before = Entry("zorblat", (("z", "ao", "r", "b"),)), session.rerun
            add = until(
                lambda e=entry: session.lexicon_editor.add(e),
                lambda b=before: session.rerun is not b,
            )
            report(f"new word {size}, until the view is new", "window", add, 1.5)
    if wanted("compare"):
        compare = window.show_workspace("compare")
        own = compare.session

        def in_view() -> bool:
            rows = [own.row(name) for name in own.recognizers]
            return bool(rows) and all(
                r.heard_seconds >= own.span.stop or r.finished or r.problem for r in rows
            )

        for size in "5s", "10min":
            report(
                f"compare {size}, the view",
                "window",
                until(
                    lambda s=size: compare.sources.open(folder / f"{s}.wav", str),
                    lambda s=size: own.recorded.name == s and in_view(),
                ),
                2,
            )
        own.close()
        for tasks in compare.findChildren(TaskRunner):
            tasks.cancel()
    mark = window.show_workspace("mark")
    for size in "5s", "hour":
        report(
            f"open marks {size}",
            "window",
            until(lambda s=size: mark.open_path(folder / f"{s}.wav"), idle),
        )
    if wanted("search"):
        until(lambda: mark.open_path(folder / "many"), idle)()
        bar = mark.search
        bar.scope_box.setCurrentIndex(1)
        for query, target in ("ae before a nasal", None), ("t after a stop", 0.2), ("seven", 0.2):
            bar.query.setText(query)
            report(
                f"search {FILES:,} files for {query}",
                "window",
                until(bar.step, bar.count.text),
                target,
            )
            bar.count.clear()
    window.shutdown()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        os.environ["XTRACE_HOME"] = str(Path(name, "home"))
        make_inputs(Path(name))
        print("| feature | through | CPU seconds | target |\n" + "| --- " * 4 + "|")
        without_the_window(Path(name))
        application = make_application()
        in_the_window(Path(name))
    sys.exit(f"missed: {'; '.join(dict.fromkeys(missed))}" if missed else 0)
