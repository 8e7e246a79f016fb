"""`xtrace agree`: how well two files or folders of marks agree."""

import argparse
import json
from pathlib import Path
from typing import Any

from xtrace.cli import options, report
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.marks.collections import marks_in
from xtrace.phonetics import agreement


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", type=Path, help="a file of marks, or a folder of them")
    parser.add_argument("b", metavar="B", type=Path, help="other marks of the same speech")
    parser.add_argument("--tier", metavar="NAME", help="(default: the phones, or else the words)")
    options.add_format_option(parser)


def run(arguments: argparse.Namespace) -> int:
    a, b = marks_in(arguments.a), marks_in(arguments.b)
    if len(a) == len(b) == 1:
        b = dict(zip(a, b.values(), strict=True))
    if not (names := [name for name in a if name in b]):
        raise InputError(f"has no marks with the same names as {arguments.a}", arguments.b)
    for place, own in (arguments.a, a), (arguments.b, b):
        if arguments.a.is_dir() and (lone := sorted(own.keys() - names)):
            report(f"{place}: {len(lone)} have no like, such as {lone[0]}")
    pairs, files = list[agreement.MarkPair](), 0
    with showing_progress("comparing") as show:
        for done, name in enumerate(names):
            show(done / len(names))
            try:
                tiers = agreement.tiers_to_compare(a[name](), b[name](), arguments.tier)
            except InputError as error:
                report(InputError(error.cause, error.path or name, error.line))
                continue
            pairs += [pair for both in tiers for pair in agreement.pair_marks(*both, name)]
            files += 1
    found = {"files": files, **agreement.summary(pairs)}
    if files:
        print(json.dumps(found) if arguments.format == "json" else _as_text(found))
    return int(files < len(names))


def _as_text(found: dict[str, Any]) -> str:
    if not found["onsets"]:
        return "no onsets to compare"
    lines = [
        f"{found['onsets']:,} onsets in {found['files']:,} file{'s' * (found['files'] > 1)}",
        "mean difference {mean_ms:.1f} ms; median {median_ms:.1f}; B minus A {bias_ms:+.1f}",
        "within 10 ms: {within_10_ms:.1%}; within 20 ms: {within_20_ms:.1%}",
        "same label: {same_label:.1%}; only in A: {only_in_a:,}; only in B: {only_in_b:,}",
        "\nlabel     onsets  mean ms  B minus A  within 20 ms  same label",
    ]
    row = "{label:<9}{onsets:>7}{mean_ms:>9.1f}{bias_ms:>+11.1f}{within_20_ms:>14.0%}"
    row += "{same_label:>12.0%}"
    lines = [line.format(**found) for line in lines]
    lines += [row.format(**each) for each in found["by_label"] if each["onsets"]]
    lines += ["\nworst"] * bool(found["worst"])
    lines += [
        "{ms:>+8.1f} ms  {file} at {start:.3f} s: {a} | {b}".format(**w) for w in found["worst"]
    ]
    return "\n".join(lines)
