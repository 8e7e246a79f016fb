"""The microphone vanishes and returns: in Listen, in Record, and under `recognize --mic`."""

import subprocess
import sys

from soaking.material import SENTENCE, WORDS, words
from soaking.sitting import PATIENCE_SECONDS, Room, Sitting
from soaking.verdicts import check, essence, surviving
from xtrace.runs import recent
from xtrace.runs.files import open_run


def run(folder, _):
    with Room(folder) as room:
        with surviving("recognize --mic"):
            _on_the_command_line(room, folder)
        sitting = Sitting()
        with surviving("Listen"):
            _in_listen(sitting, room)
        with surviving("Record"):
            _in_record(sitting, room)
        sitting.close()
    check(not sitting.errors, f"no exception {' '.join(map(essence, sitting.errors))}")


def _on_the_command_line(room, folder):
    command = [sys.executable, "-m", "xtrace", "recognize", "--mic", "--seconds", "60"]
    for name in "first", "second":
        saved = folder / f"{name}.xtrace"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([*command, "--save-run", saved], **pipes) as listener:
            next(line for line in listener.stderr if "listening" in line)
            room.say(SENTENCE)
            heard = [listener.stdout.readline().strip() for _ in WORDS]
            room.close()
            said = listener.communicate(timeout=PATIENCE_SECONDS)[1].strip().splitlines()
        check(
            (listener.returncode, heard, words(open_run(saved))) == (1, WORDS, WORDS)
            and "unplugged" in said[-1],
            f"recognize --mic, {name} time: printed and saved {heard}, then “{said[-1]}”",
        )
        room.plug_in()


def _in_listen(sitting, room):
    session = sitting.open("listen").session
    for name in "first", "second":
        live = sitting.listen_to(room, SENTENCE)
        room.close()
        sitting.wait(lambda: not session.listening and sitting.shows("unplugged"))
        kept = open_run(recent.recent_runs()[0].path)
        check(
            words(session.shown) == words(kept) == WORDS and kept.cycles == live.cycles,
            f"Listen, {name} time: told of it, and {words(kept)} is in the window and on disk",
        )
        sitting.do("microphone")
        told = sitting.shows("plug") or sitting.shows("did not start")
        check(told and session.recorded is live, "Listen with no microphone: told, the run stays")
        room.plug_in()


def _in_record(sitting, room):
    record = sitting.open("record")
    for name in "first", "second":
        sitting.settle()
        sitting.do("record")
        sitting.wait(lambda: len(record.capture.samples) and record.capture.recording)
        sitting.hear(room, SENTENCE, lambda: len(record.capture.samples) // 320)
        room.close()
        sitting.wait(lambda: record.capture.microphone is None)
        sitting.settle()
        check(
            record.refused is not None and record.refused.samples.any(),
            f"Record, {name} time: what was said before it vanished can still be kept",
        )
        room.plug_in()
