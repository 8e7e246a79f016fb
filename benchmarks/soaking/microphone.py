"""The microphone vanishes and returns: in Listen, in Record, and under `recognize --mic`."""

import subprocess
import sys

from soaking.material import SENTENCE, WORDS, words
from soaking.sitting import PATIENCE_SECONDS, Room, Sitting
from soaking.verdicts import check, essence, surviving
from xtrace.runs.files import open_run


def run(folder, _):
    with Room(folder) as room:
        with surviving("recognize --mic"):
            _on_the_command_line(room, folder)
        sitting = Sitting()
        with surviving("Listen"):
            room.plug_in()
            _in_listen(sitting, room)
        with surviving("Record"):
            _in_record(sitting, room)
        sitting.close()
    check(not sitting.errors, f"no exception {' '.join(map(essence, sitting.errors))}")


def _on_the_command_line(room, folder):
    command = [sys.executable, "-m", "xtrace", "recognize", "--mic", "--seconds", "60"]
    for name in "first", "second":
        room.plug_in()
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


def _in_listen(sitting, room):
    session = sitting.open("listen").session
    live = sitting.listen_to(room, SENTENCE)
    for times in 1, 2:
        room.close()
        sitting.wait(lambda: sitting.shows("unplugged"))
        check(words(live) == WORDS * times, f"Listen: told of loss {times}, and the words stay")
        room.plug_in()
        sitting.wait(lambda: not sitting.shows("unplugged"))
        sitting.hear(room, SENTENCE, lambda: live.cycles)
    sitting.do("microphone")
    sitting.wait(lambda: live.finished)
    kept = open_run(live.store.path)
    check(
        words(live) == words(kept) == WORDS * 3 and kept.cycles == live.cycles,
        f"Listen: went on by itself, and one run has {len(kept.winners)} words of {3 * len(WORDS)}",
    )
    room.close()
    sitting.do("microphone")
    sitting.wait(lambda: sitting.shows("plug") or sitting.shows("did not start"))
    check(session.recorded is live, "Listen with no microphone: told, and the run stays")


def _in_record(sitting, room):
    record = sitting.open("record")
    for name in "first", "second":
        room.plug_in()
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
