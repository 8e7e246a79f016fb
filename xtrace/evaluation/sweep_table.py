"""A sweep's table: a CSV file that grows a row at a time, so that a sweep can resume from it."""

import csv
import hashlib
import io
import math
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, astuple
from pathlib import Path
from typing import NamedTuple

from xtrace.errors import InputError
from xtrace.evaluation.corpus import Corpus
from xtrace.evaluation.references import Reference
from xtrace.evaluation.scoring import Score
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.system1992.model import Model1992
from xtrace.network.parameters import Parameters
from xtrace.outputs import FileKind, save_output
from xtrace.saving import StrictFile, unsaved
from xtrace.text import read_text

VERSION = 1
SWEEP_TABLE = FileKind("a sweep's table", lambda path: "word_error" in read_text(path).lower())
Point = tuple[float, ...]
"""The values of the swept parameters."""


class SweepRow(NamedTuple):
    """The figures that a sweep measured at one point of its grid."""

    word_error: float
    low: float
    high: float
    errors: float
    words: float
    substitutions: float
    deletions: float
    insertions: float
    activation: float
    delay: float

    @classmethod
    def of(cls, score: Score) -> "SweepRow":
        low, high = (round(bound, 4) for bound in score.interval)
        counts = score.counts
        return cls(
            *(round(score.word_error, 4), low, high, score.errors, score.words),
            *(counts["substitution"], counts["deletion"], counts["insertion"]),
            *(round(score.brightness, 3), round(score.delay, 3)),
        )


def setup_mark(corpus: Corpus, model: Model, base: Parameters, names: Sequence[str]) -> str:
    """The table's version and a digest of all that a row depends on beside its own values."""
    fixed = {name: value for name, value in asdict(base).items() if name not in names}
    said = [(utterance.id, utterance.transcript) for utterance in corpus.utterances]
    entries = corpus.lexicon.templates, [astuple(entry) for entry in corpus.lexicon.entries]
    digest = hashlib.sha256(ascii((fixed, said, entries)).encode())
    if isinstance(model, Model1992) and model.session:
        digest.update(model.statistics.mean.tobytes())
    digest.update(b"whole" * (model.hearing == "whole"))
    digest.update((corpus.lexicon.pairs or "").encode())
    digest.update(ascii(corpus.lexicon.priming).encode() * any(corpus.lexicon.priming))
    digest.update(b"homophones" * corpus.equal_homophones)
    spelling = Spelling()
    digest.update(b"readings" * any(Reference(text, spelling).has_choices for _, text in said))
    for weights in model.arrays().values():
        digest.update(weights.tobytes())
    files = [utterance.audio for utterance in corpus.utterances]
    if isinstance(model, Model1992):  # which is fitted to all the sound of a folder
        files += [Path(problem.path) for problem in corpus.left_out if problem.path]
    for audio in files:
        if os.path.isfile(audio):
            with suppress(OSError), audio.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
    return f"v{VERSION}-{digest.hexdigest()[:10]}"


class SweepTable:
    """A sweep's CSV file.

    Takes up the rows that `path` already has, and refuses a file that is not this sweep's.
    """

    def __init__(self, names: Sequence[str], setup: str, path: Path | None = None) -> None:
        self.names, self.path = tuple(names), path
        self.rows: dict[Point, SweepRow] = {}
        self._setup = setup
        self._columns = [*names, *SweepRow._fields, "setup"]
        if path is not None and os.path.lexists(path):
            self._load(path)
        self.save()

    def point(self, parameters: Parameters) -> Point:
        return tuple(float(getattr(parameters, name)) for name in self.names)

    def add(self, point: Point, row: SweepRow) -> None:
        """It is on the disk when this returns."""
        self.rows[point] = row
        if self.path is None:
            return
        try:
            with StrictFile(self.path, "a") as file:
                whole = file.tell()
                try:
                    file.write(f"{self.line(point)}\n".encode())
                    os.fsync(file.fileno())
                except OSError:
                    file.truncate(whole)
                    raise
        except OSError as error:
            raise unsaved(self.path, error) from error

    def header(self) -> str:
        return ",".join(self._columns)

    def line(self, point: Point) -> str:
        numbers = (repr(float(value)).removesuffix(".0") for value in (*point, *self.rows[point]))
        return ",".join([*numbers, self._setup])

    def save(self, first: Iterable[Point] = ()) -> None:
        """Rewrites the file: these points in their order, then any from an earlier grid."""
        if self.path is not None:
            lines = [self.header(), *map(self.line, dict.fromkeys([*first, *self.rows]))]
            save_output(self.path, SWEEP_TABLE, "".join(f"{line}\n" for line in lines).encode())

    def _load(self, path: Path) -> None:
        text = read_text(path)
        delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        try:
            table = [
                (line, [cell.strip() for cell in cells])
                for line, cells in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter), 1)
                if "".join(cells).strip()
            ]
        except csv.Error:
            raise self._refusal("is not a sweep's table") from None
        if not table:
            return
        columns = [cell.lower() for cell in table.pop(0)[1]]
        rows = [(line, dict(zip(columns, cells, strict=False))) for line, cells in table]
        if rows and text[-1] != "\n" and len(rows[-1][1].get("setup", "")) < len(self._setup):
            rows.pop()  # cut off as it was being written
        for line, cells in rows:
            version = cells.get("setup", "").partition("-")[0][1:]
            if version.isdecimal() and float(version) > VERSION:
                raise self._refusal("was written by a newer xtrace", line)
        unnamed = any(cells.get("") for _, cells in rows)
        if unnamed or sorted(filter(None, columns)) != sorted(self._columns):
            raise self._refusal(f"is not a table of a sweep over {', '.join(self.names)}")
        for line, cells in rows:
            self._take(cells, line)

    def _take(self, cells: dict[str, str], line: int) -> None:
        try:
            numbers = [float(cells[name].replace(",", ".")) for name in self._columns[:-1]]
        except (KeyError, ValueError):
            numbers = [math.nan]
        if not all(map(math.isfinite, numbers)):
            raise self._refusal("has a row that is not all numbers", line)
        if cells.get("setup", "").lower() != self._setup:
            raise self._refusal("was made with another corpus, model, lexicon or parameters", line)
        self.rows[tuple(numbers[: len(self.names)])] = SweepRow(*numbers[len(self.names) :])

    def _refusal(self, cause: str, line: int | None = None) -> InputError:
        return InputError(
            f"{cause}: give another name, or delete it to start again", self.path, line
        )
