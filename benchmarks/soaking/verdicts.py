"""Printing each check, and remembering whether any has failed in this process."""

import traceback
from contextlib import contextmanager

_failed = []


def check(holds, text):
    print(f"  {'ok    ' if holds else 'FAILED'} {text}", flush=True)
    if not holds:
        _failed.append(text)
    return bool(holds)


@contextmanager
def surviving(name):
    """An exception fails the check of that name, and the part goes on."""
    try:
        yield
    except Exception as error:
        check(False, f"{name}: {essence(error)}")


def essence(error):
    """The exception, and the last few places that it came through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if "/xtrace/" in frame.filename] or frames
    places = (f"\n           {frame.filename}:{frame.lineno}: {frame.line}" for frame in own[-5:])
    return f"{type(error).__name__}: {str(error)[:300]}{''.join(places)}"


def status():
    return 1 if _failed else 0
