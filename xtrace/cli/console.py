"""The same command line on every system: UTF-8 output, wildcards, and a reader that has left."""

import argparse
import errno
import glob
import io
import os
import stat
import sys


def set_up_streams() -> None:
    """A pipe or a file gets UTF-8, whatever the locale. A terminal gets what it can show."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def expand_wildcards(parser: argparse.ArgumentParser, words: list[str]) -> list[str]:
    """As a Unix shell would, since Windows' shells do not. An option's value is left alone."""
    valued = {name for each in parser._actions if each.nargs != 0 for name in each.option_strings}
    expanded = []
    for before, word in zip(["", *words], words, strict=False):
        is_pattern = {"*", "?"} & set(word) and not word.startswith("-") and before not in valued
        pattern = word.replace("[", "[[]")  # which is a plain letter on Windows
        expanded += (sorted(glob.glob(pattern)) if is_pattern else []) or [word]  # noqa: PTH207
    return expanded


def is_closed_pipe(error: OSError) -> bool:
    """Whether the program that read our output has ended, as `head` does."""
    if isinstance(error, BrokenPipeError):
        return True
    windows_way = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return windows_way and stat.S_ISFIFO(os.fstat(1).st_mode)


def drop_output() -> None:
    """Or Python would try to write the rest as it exits, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
