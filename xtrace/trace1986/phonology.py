"""Which phonemes there are and their features: the fifteen of 1986, or those of a file."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xtrace.errors import InputError
from xtrace.lexicon.xml_elements import XmlElement, is_xml, read_xml
from xtrace.text import read_text
from xtrace.trace1986.parameters import DIMENSIONS

Values = NDArray[np.float64]

LEVELS = 9
X_NOTE = "x is no phoneme of this network, and is read as ^, for which early files of jTRACE use it"
SILENCE = "-"
MOST_PHONEMES = 200
LIMIT_BYTES = 16 * 2**20

_VELAR = "4:.1,5:.3,6,7:.3,8:.1"
_TABLE = {
    # A column for each dimension. A bare level has the value 1, and 2:.2 gives level 2 0.2.
    "p": "5 8 2 7 8 8 1,2:.2",
    "b": "5 8 2 7 8 2 1:.2,2",
    "t": "5 8 2 2 8 8 3,4:.2",
    "d": "5 8 2 2 8 2 3:.2,4",
    "k": f"5 8 7 {_VELAR} 8 8 5,6:.2",
    "g": f"5 8 7 {_VELAR} 8 2 5:.2,6",
    "s": "3 5 2 1,2:.3,3:.1 4 8",
    "S": "3 5 3 3:.1,4:.3,5,6:.3,7:.1 4 8",
    "r": "2 2 7:.5,8 7 5 1",
    "l": "2 2 7,8:.5 5 5 1",
    "a": "1 1 7 6:.1,7:.3,8 2 1",
    "i": "1 1 1 1,2:.3,3:.1 2 1",
    "u": "1 1 3 5:.1,6:.3,7,8:.3 2 1",
    "^": "2 1 4 6:.1,7:.3,8 2 1",
    SILENCE: "9 9 9 9 9 9 9",
}


@dataclass(frozen=True, eq=False)
class Phonology:
    """The phonemes of a 1986 network. Each is written with one character."""

    symbols: tuple[str, ...]
    features: Values
    """(phonemes, dimensions, levels). The first level is the high end of its dimension."""
    warnings: tuple[str, ...] = ()

    def features_of(self, symbol: str) -> Values:
        return self.features[self.symbols.index(symbol)]

    def without_x(self, text: str) -> str:
        """jTRACE's earliest files write x for the vowel that it has since called ^."""
        return text.replace("x", "^") if "^" in self.symbols and "x" not in self.symbols else text

    def spells(self, text: str) -> bool:
        return bool(text) and all(symbol in self.symbols for symbol in text)


def _standard() -> Phonology:
    features = np.zeros((len(_TABLE), len(DIMENSIONS), LEVELS))
    for phoneme, row in enumerate(_TABLE.values()):
        for dimension, cell in enumerate(row.split()):
            for level, _, value in (each.partition(":") for each in cell.split(",")):
                features[phoneme, dimension, int(level) - 1] = float(value or 1)
    return Phonology(tuple(_TABLE), features)


STANDARD_PHONOLOGY = _standard()

_Described = tuple[int | None, object, Any, Any, Any]
"""A phoneme's line, symbol, features, duration scalars and allophone links."""


def load_phonology(path: str | os.PathLike[str]) -> Phonology:
    """jTRACE's XML, alone or inside a simulation, or tracejs's JSON."""
    text = read_text(path, LIMIT_BYTES)
    try:
        described = _from_xml(read_xml(text)) if is_xml(text) else _from_json(text)
        return _phonology(list(described), path)
    except InputError as error:
        raise InputError(error.cause, path, error.line) from None


def _from_xml(root: XmlElement) -> Iterator[_Described]:
    for phoneme in (root.first("phonemes") or root).every("phoneme"):
        lists = (
            phoneme.text_of(name).split()
            for name in ("features", "durationscalar", "allophonicrelations")
        )
        features, durations, links = lists
        yield phoneme.line, phoneme.text_of("symbol"), features, durations, links


def _from_json(text: str) -> Iterator[_Described]:
    try:
        listed = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = "a phonology is jTRACE's XML or tracejs's JSON, and this is neither"
        raise InputError(cause, line=getattr(error, "lineno", None)) from None
    if isinstance(listed, dict):
        listed = listed.get("phonology")
    for each in listed if isinstance(listed, list) else ():
        if isinstance(each, dict) and "features" in each:
            symbol = each.get("label", each.get("symbol"))
            yield None, symbol, each["features"], each.get("durationScalar") or [], []


def _numbers(given: Any, what: str, line: int | None) -> Values:
    try:
        numbers = np.array([float(str(each).replace(",", ".")) for each in given])
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if not ((numbers >= 0) & (numbers <= 100)).all():
        raise InputError(f"{what} must be numbers from 0 to 100", line=line)
    return numbers


def _phonology(described: list[_Described], path: str | os.PathLike[str]) -> Phonology:
    if not 0 < len(described) <= MOST_PHONEMES:
        raise InputError(
            f"a phonology has from 1 to {MOST_PHONEMES} phonemes, each with its symbol and"
            f" features, and this file has {len(described)}"
        )
    table: dict[str, Values] = {}
    stretched, linked, count = [], [], len(DIMENSIONS) * LEVELS
    for line, symbol, features, durations, links in described:
        if not isinstance(symbol, str) or len(symbol) != 1 or not symbol.strip().isprintable():
            raise InputError(f"a symbol must be one character, not {symbol!r:.40}", line=line)
        if symbol in table:
            raise InputError(f"the phoneme {symbol} is given twice", line=line)
        if len(values := _numbers(features, f"the features of {symbol}", line)) != count:
            raise InputError(
                f"{symbol} has {len(values)} feature values, and needs {count}:"
                f" {LEVELS} levels of each of {len(DIMENSIONS)} dimensions",
                line=line,
            )
        table[symbol] = values.reshape(len(DIMENSIONS), LEVELS)
        stretched += [symbol] * bool((_numbers(durations, "duration scalars", line) != 1).any())
        linked += [symbol] * any(link.lower() in ("true", "1") for link in links)
    notes = [
        str(InputError(f"{what} are not supported, and are left out for {' '.join(which)}", path))
        for what, which in (("duration scalars", stretched), ("allophone links", linked))
        if which
    ]
    return Phonology(tuple(table), np.array(list(table.values())), tuple(notes))
