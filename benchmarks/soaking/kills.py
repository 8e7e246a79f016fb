"""SIGKILL in the middle of each kind of save: just before each of its steps on the disk."""

import io
import itertools
import os
import signal
import sys
from collections import Counter
from functools import partial
from multiprocessing import RawValue

import numpy as np

from soaking.children import ending, fork
from soaking.saves import SAVES, drafts
from soaking.verdicts import check, surviving

MOST_KILLS = 24
"""Of one kind of save. Where it has more steps, the kills are spread evenly over them."""
_STEPS = {"open", "write", "flush", "fsync", "replace", "rename", "unlink", "truncate", "__exit__"}


def run(folder, _):
    for number, save in enumerate(SAVES):
        with surviving(save.name):
            (own := folder / str(number)).mkdir()
            _kill_during(save, own)


def _kill_during(save, folder):
    # Saving here loads what the children need, once for all of them.
    write = partial(_in_child, save) if save.threaded else save.write
    old, new = save.versions(folder / "reference", write)
    steps = RawValue("q", 0)
    ending(fork(partial(_save, save, _with_old(save, folder / "counted"), None, steps)))
    states, left = Counter(), 0
    for step in np.unique(np.linspace(0, steps.value - 1, MOST_KILLS).round().astype(int)):
        place = _with_old(save, folder / f"killed{step}")
        status = ending(fork(partial(_save, save, place, step, steps)))
        left += len(drafts(place))
        state = save.state(place, old, new)
        states[state if status == -signal.SIGKILL else "not killed"] += 1
    found = ", ".join(f"{count} {state}" for state, count in states.items())
    check(
        states and set(states) <= {"old", "new", "between"},
        f"{save.name}: {states.total()} kills left {found}; {left} drafts",
    )


def _with_old(save, folder):
    """Saved by an earlier sitting, as this one is yet to come to the folder."""
    folder.mkdir()
    _in_child(save, folder, False)
    return folder


def _in_child(save, folder, new):
    ending(fork(partial(save.write, folder, new)))


def _save(save, folder, fatal_step, steps):
    counter = itertools.count()

    def watch(_frame, event, function):
        if event != "c_call" or function.__name__ not in _STEPS:
            return
        owner = getattr(function, "__self__", None)
        on_disk = isinstance(owner, io.FileIO | io.BufferedWriter | io.BufferedRandom)
        if on_disk or function is open or function.__module__ == "posix":
            if (step := next(counter)) == fatal_step:
                os.kill(os.getpid(), signal.SIGKILL)
            if fatal_step is None:
                steps.value = step + 1

    sys.setprofile(watch)
    save.write(folder, True)
    sys.setprofile(None)
