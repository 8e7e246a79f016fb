"""Which marks of a file are only proposed, kept in a small file beside it.

The file of marks stays plain, so every other program reads it. A proposal is known by its onset and
label: a mark that someone has since moved or renamed, in Praat too, counts as confirmed. So does
one that has taken over the time of a deleted proposal.

A name may be taken out of the marks before they are passed on, so this file holds no labels and no
names of tiers. It has one byte of a checksum of each, which hundreds of words share.
"""

import json
import os
import zlib
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from xtrace.errors import InputError
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.saving import save_bytes
from xtrace.text import read_text

SUFFIX = ".proposed.json"
VERSION = 2

_TOLERANCE = 7e-5  # seconds: half a sample at 8 kHz, the coarsest that a format rounds to
_ROWS_AT_ONCE = 1000
_SEED = 71
"""With it, no two phonemes of English have the same check byte."""

Proposal = tuple[float, int, float]
"""Onset, the label's check byte, and confidence."""
Proposals = list[tuple[int, list[Proposal]]]
"""The check byte of each tier's name, and its proposals."""


@lru_cache(maxsize=4096)
def _check_byte(label: str) -> int:
    """0 only for no label."""
    plain = " ".join(label.split()).encode(errors="replace")
    return 1 + zlib.crc32(plain, _SEED) % 255 if plain else 0


def proposals_path(path: Path) -> Path:
    return path.with_name(path.name + SUFFIX)


def _number(text: str) -> float:
    """As `float`. Unlike that, it lets other threads run while a long file is parsed."""
    return float(text)


def _load(path: Path) -> Proposals:
    if not os.path.isfile(path):
        return []
    try:
        stored = json.loads(read_text(path), parse_float=_number)
        if stored["version"] > VERSION:
            raise InputError("was saved by a newer xtrace: update to open it", path)
        byte: Callable[[Any], int] = int if stored["version"] > 1 else lambda x: _check_byte(str(x))
        tiers = [
            (byte(tier["name"]), [(float(t), byte(text), float(c)) for t, text, c in tier["marks"]])
            for tier in stored["tiers"]
        ]
        if all(0 <= confidence <= 1 for _, marks in tiers for _, _, confidence in marks):
            return tiers
    except (ValueError, TypeError, KeyError, RecursionError, OverflowError):
        pass
    raise InputError("is damaged: remove it, and every mark counts as confirmed", path)


def json_list(rows: Sequence[object]) -> str:
    """Encoded in pieces: no other thread, such as the window's, can run during one piece."""
    pieces = (rows[at : at + _ROWS_AT_ONCE] for at in range(0, len(rows), _ROWS_AT_ONCE))
    return f"[{', '.join(json.dumps(piece, default=float)[1:-1] for piece in pieces)}]"


def _store(path: Path, tiers: Proposals) -> None:
    if any(marks for _, marks in tiers):
        stored = (f'{{"name": {json.dumps(n)}, "marks": {json_list(m)}}}' for n, m in tiers)
        save_bytes(path, f'{{"version": {VERSION}, "tiers": [{", ".join(stored)}]}}\n'.encode())
    elif os.path.isfile(path):
        try:
            path.unlink()
        except OSError as error:
            raise InputError(f"cannot be removed: {error.strerror}", path) from error


@contextmanager
def saving_proposals(path: Path, marks: Marks) -> Iterator[None]:
    """Around the saving of `marks` to `path`. If that is cut off, no proposal seems confirmed."""
    beside = proposals_path(path)
    new = [
        (
            _check_byte(tier.name),
            [
                (float(mark.start), _check_byte(mark.text), float(mark.confidence))
                for mark in tier.marks
                if mark.confidence is not None
            ],
        )
        for tier in marks.tiers
    ]
    old = _load(beside)
    _store(beside, new + old)
    try:
        yield
    except InputError:
        _store(beside, old)
        raise
    if old:
        _store(beside, new)


def with_proposals(marks: Marks, path: Path) -> Marks:
    """The marks read from `path`, with the confidences stored beside it."""
    stored = _load(proposals_path(path))
    if not stored:
        return marks
    present, known = {_check_byte(tier.name) for tier in marks.tiers}, {name for name, _ in stored}
    # A tier that was renamed, or lost its name to the format, looks among the tiers that are gone.
    pools: dict[int | None, dict[int, list[tuple[float, float]]]] = {}
    for name, proposals in stored:
        pool = pools.setdefault(name if name in present else None, {})
        for start, text, confidence in proposals:
            pool.setdefault(text, []).append((start, confidence))
    for pool in pools.values():
        for onsets in pool.values():
            onsets.sort(key=lambda onset: onset[0])
    names = ((tier, _check_byte(tier.name)) for tier in marks.tiers)
    tiers = (_matched(t, pools.get(name if name in known else None, {})) for t, name in names)
    return replace(marks, tiers=tuple(_with_deletions(t, _own_proposals(t, stored)) for t in tiers))


def _own_proposals(tier: Tier, stored: Proposals) -> list[Proposal]:
    """A save that was cut off leaves the old list and the new. This is the one that fits best."""
    lists = [proposals for name, proposals in stored if name == _check_byte(tier.name)]
    if len(lists) > 1:
        present = {(round(mark.start, 3), _check_byte(mark.text)) for mark in tier.marks}
        lists.sort(key=lambda own: len(present ^ {(round(t, 3), text) for t, text, _ in own}))
    return sorted(lists[0]) if lists else []


def _with_deletions(tier: Tier, stored: list[Proposal]) -> Tier:
    """Confirms each proposal within which another once began, unless that has only been moved."""
    marks = list(tier.marks)
    for n, mark in enumerate(marks):
        if mark.confidence is None:
            continue
        index = bisect_left(stored, (mark.start + _TOLERANCE,))
        if index < len(stored) and stored[index][0] < mark.end - _TOLERANCE and stored[index][1]:
            after = marks[n + 1] if n + 1 < len(marks) else None
            moved = (
                after and after.confidence is None and _check_byte(after.text) == stored[index][1]
            )
            marks[n] = mark if moved else replace(mark, confidence=None)
    return replace(tier, marks=tuple(marks))


def _matched(tier: Tier, pool: dict[int, list[tuple[float, float]]]) -> Tier:
    marks = []
    for mark in tier.marks:
        onsets = pool.get(_check_byte(mark.text), [])
        index = bisect_left(onsets, (mark.start - _TOLERANCE,))
        if index < len(onsets) and onsets[index][0] <= mark.start + _TOLERANCE:
            mark = Mark(mark.start, mark.end, mark.text, onsets[index][1], mark.extra)
        marks.append(mark)
    return replace(tier, marks=tuple(marks))
