"""Rewrite the manual's tables of parameters and of options, from the program itself.

python tools/reference_tables.py
"""

import argparse
import importlib
from collections import Counter
from pathlib import Path

from xtrace.cli import COMMANDS
from xtrace.network.parameters import SPECS

DOCS = Path(__file__).parents[1] / "docs"
SHARED_BY = 3
"""An option that so many commands have is listed once."""


def table(heading, columns, rows):
    lines = [columns, ["---"] * len(columns), *rows]
    cells = ("| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines)
    return f"\n## {heading}\n\n" + "\n".join(cells) + "\n"


def parameter_tables():
    for group in dict.fromkeys(spec.group for spec in SPECS):
        rows = [
            [f"`{spec.name}`", f"{spec.default:g}", f"{spec.low:g} to {spec.high:g}", spec.help]
            for spec in SPECS
            if spec.group == group
        ]
        yield table(group, ["name", "default", "range", "what it does"], rows)


def options_of(command):
    importlib.import_module(f"xtrace.cli.{command}").configure(parser := argparse.ArgumentParser())
    for action in parser._actions[1:]:
        if action.option_strings and action.help != argparse.SUPPRESS:
            value = action.metavar or ",".join(action.choices or [action.dest.upper()])
            name = action.option_strings[0] + ("" if action.nargs == 0 else f" {value}")
            yield f"`{name}`", action.help.replace("%%", "%")


def option_tables():
    options = {command: list(options_of(command)) for command in COMMANDS}
    counts = Counter(row for rows in options.values() for row in rows)
    shared = [row for row, count in counts.items() if count >= SHARED_BY]
    yield table("Options of several commands", ["option", "means"], shared)
    for command, rows in options.items():
        if own := [row for row in rows if row not in shared]:
            yield table(f"xtrace {command}", ["option", "means"], own)


def pages():
    """Each page as it should be: its own introduction, and then the tables."""
    for name, tables in ("parameters.md", parameter_tables), ("command-line.md", option_tables):
        introduction = (DOCS / name).read_text("utf-8").partition("\n## ")[0]
        yield DOCS / name, introduction + "".join(tables())


if __name__ == "__main__":
    for page, text in pages():
        page.write_text(text, "utf-8")
