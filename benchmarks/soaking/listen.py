"""Live listening with the window up: memory, dropped sound, the words, and the run at the end."""

import shutil
import time
from pathlib import Path

import jiwer
import numpy as np
from window import pause, write_speech

from soaking import material
from soaking.children import memory_mb
from soaking.sitting import Room, Sitting
from soaking.verdicts import check, essence
from xtrace import clock
from xtrace.gui.shell.application import favour_drawing
from xtrace.runs.files import open_run

MOST_GROWTH_MB = 30
MOST_GROWTH_MB_AN_HOUR = 60
"""A run keeps each slice's last activations in memory, so it is never quite flat."""
MOST_SECONDS_ADRIFT = 0.5
MOST_WORD_ERROR = 0.1
READINGS = 12


def run(folder, arguments):
    length = clock.samples_to_seconds(len(material.speech()))
    rounds = max(1, round(60 * arguments.minutes / length))
    speech = write_speech(folder / "speech.flac", rounds * length)
    expected = material.words(material.recorded()) * rounds
    with Room(folder) as room:
        sitting = Sitting()
        session = sitting.open("listen").session
        favour_drawing()
        sitting.do("microphone")
        sitting.wait(lambda: session.listening and session.recorded.cycles > 100)
        feed, live = session.listening, session.recorded
        lags = [_lag(live)]
        player, memory = room.say(speech), []
        for reading in range(1, READINGS + 1):
            pause(rounds * length / READINGS)
            memory.append(memory_mb("VmRSS"))
            print(
                f"  {reading * rounds * length / READINGS / 60:5.1f} min: {memory[-1]:.0f} MB, "
                f"{len(live.winners)} words, {feed.microphone.dropped} overflows, "
                f"{time.process_time():.0f} CPU s",
                flush=True,
            )
        sitting.wait(lambda: player.poll() is not None)
        lags.append(_lag(live))
        check(session.listening, f"still listening{f': {feed.problem}' if feed.problem else ''}")
        sitting.do("microphone")
    _check_memory(memory, rounds * length)
    check(not feed.microphone.dropped, f"{feed.microphone.dropped} overflows")
    adrift = lags[1] - lags[0]
    check(abs(adrift) <= MOST_SECONDS_ADRIFT, f"samples heard are {adrift:.2f} s behind the clock")
    error = jiwer.wer(" ".join(expected), " ".join(material.words(live)))
    check(
        error <= MOST_WORD_ERROR,
        f"{len(live.winners)} words of {len(expected)}: {error:.1%} differ from the file's",
    )
    _check_whole(sitting, live, folder / "saved.xtrace")
    check(not sitting.errors, f"no exception {' '.join(map(essence, sitting.errors))}")
    sitting.close()


def _lag(live):
    """The clock less the sound heard: its least over two seconds, so that no queue counts."""
    lags = []
    for _ in range(100):
        pause(0.02)
        lags.append(time.monotonic() - clock.samples_to_seconds(live.samples))
    return min(lags)


def _check_memory(memory, seconds):
    """From the end of the first third, by when the caches have filled."""
    settled = memory[READINGS // 3 - 1 :]
    allowed = MOST_GROWTH_MB + MOST_GROWTH_MB_AN_HOUR * seconds * 2 / 3 / 3600
    grown = max(settled) - settled[0]
    check(grown <= allowed, f"memory grew {grown:.0f} MB in the last two thirds, of {allowed:.0f}")


def _check_whole(sitting, live, path):
    kept = Path(shutil.copy(live.store.path, path.with_stem("unsaved")))
    sitting.do("save", path)
    for name, file in ("unsaved", kept), ("saved", path):
        opened = open_run(file)
        last = live.samples - clock.SAMPLE_RATE * 10, live.samples
        same = (opened.cycles, opened.winners) == (live.cycles, live.winners)
        check(
            same and not opened.problem and np.array_equal(opened.audio(*last), live.audio(*last)),
            f"the {name} run is whole: {opened.cycles} cycles, {file.stat().st_size / 1e6:.1f} MB",
        )
