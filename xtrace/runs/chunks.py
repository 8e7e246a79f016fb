"""A run's chunks as bytes. `docs/files.md` describes the format.

Readers raise `ValueError`, `KeyError` or `TypeError` for a damaged chunk.
"""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from xtrace import arrays, clock
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Estimates
from xtrace.lexicon.english import checked_pairs_name
from xtrace.lexicon.entries import Entry, Lexicon, Priming
from xtrace.lexicon.timing import TEMPLATES
from xtrace.lexicon.topics import LONGEST_TOPIC
from xtrace.lexicon.usage import LARGEST
from xtrace.network.state import LIVE, LONGEST_WORD, SHOWN, Records

CHUNK = 200
"""Cycles in a chunk: 4 s."""
CHUNK_SAMPLES = clock.slices_to_samples(CHUNK)
LIMIT_BYTES = 32 << 20
"""Of any one member, unpacked."""
_EXTENSIONS = {"audio": "flac", "lexicons": "json"}


def member(kind: str, index: int) -> str:
    return f"{kind}/{index:06}.{_EXTENSIONS.get(kind, 'npz')}"


@contextmanager
def reading(source: object) -> Iterator[None]:
    """Turn a reader's complaints into an error for the user."""
    try:
        yield
    except (ValueError, soundfile.SoundFileError) as error:
        raise InputError(f"a part of this run cannot be read: {error}", str(source)) from error
    except (KeyError, TypeError, IndexError, AttributeError, OverflowError) as error:
        raise InputError("a part of this run is missing or damaged", str(source)) from error


def expect(array: NDArray[Any], dtype: type, *shape: int) -> NDArray[Any]:
    if array.dtype != dtype or array.shape != shape:
        raise ValueError("an array has the wrong size or type")
    return array


def pack_audio(samples: NDArray[np.int16]) -> bytes:
    packed = io.BytesIO()
    if len(samples):
        soundfile.write(packed, samples, clock.SAMPLE_RATE, "PCM_16", format="FLAC")
    return packed.getvalue()


def unpack_audio(content: bytes) -> NDArray[np.int16]:
    if not content:
        return np.zeros(0, np.int16)
    with soundfile.SoundFile(io.BytesIO(content)) as file:
        samples: NDArray[np.int16] = file.read(CHUNK_SAMPLES, "int16", always_2d=True)[:, 0]
    return samples


def pack_estimates(estimates: Estimates) -> bytes:
    return arrays.pack({}, {"estimates": estimates}, level=1)


def unpack_estimates(content: bytes, slices: int, phonemes: int) -> Estimates:
    estimates = arrays.unpack(content, LIMIT_BYTES)[1]["estimates"]
    if not (expect(estimates, np.float16, slices, phonemes, 4) <= 0).all():
        raise ValueError("its estimates are out of range")
    return estimates


@lru_cache(maxsize=2)
def pack_lexicon(lexicon: Lexicon) -> bytes:
    """Word pairs are stored by their name alone."""
    entries = [
        [entry.word, [" ".join(way) for way in entry.pronunciations], entry.guessed, *entry.windows]
        for entry in lexicon.entries
    ]
    stored: dict[str, object] = {"name": lexicon.name, "templates": lexicon.templates}
    stored["entries"] = entries
    if any(entry.frequency or entry.prime for entry in lexicon.entries):
        stored["usage"] = [[entry.frequency, entry.prime] for entry in lexicon.entries]
    if lexicon.pairs:
        stored["pairs"] = lexicon.pairs
    if any(lexicon.priming):
        stored["priming"] = lexicon.priming._asdict()
    return json.dumps(stored, separators=(",", ":")).encode()


def unpack_lexicon(content: bytes) -> Lexicon:
    stored = arrays.read_header(content)
    if (templates := stored.get("templates")) not in (None, *TEMPLATES):
        raise ValueError("its kind of template is unknown")
    entries = tuple(_entry(*fields) for fields in stored["entries"])
    if "usage" in stored:
        entries = tuple(_used(*pair) for pair in zip(entries, stored["usage"], strict=True))
    pairs = checked_pairs_name(stored.get("pairs"))
    model, topic, added = (stored.get("priming", {}).get(name, "") for name in Priming._fields)
    priming = Priming(str(model), str(topic)[:LONGEST_TOPIC], tuple(map(str, added)))
    return Lexicon(str(stored["name"]), entries, templates=templates, pairs=pairs, priming=priming)


def _used(entry: Entry, usage: list[float]) -> Entry:
    frequency, prime = map(float, usage)
    if not (0 <= frequency <= LARGEST and 0 <= prime <= LARGEST):
        raise ValueError("a word's frequency or prime is out of range")
    return replace(entry, frequency=frequency, prime=prime)


def _entry(word: str, spelled: list[str], guessed: bool, *timed: list[list[float]]) -> Entry:
    ways = tuple(tuple(way.split()) for way in spelled)
    windows = tuple(tuple((float(on), float(off)) for on, off in own) for own in timed)
    for way, own in zip(ways, windows, strict=True) if windows else ():
        if len(own) not in (0, len(way)) or not all(0 <= on < off < 1e3 for on, off in own):
            raise ValueError("a template's windows are out of range")
    return Entry(str(word), ways, bool(guessed), windows)


def node_columns(nodes: Records) -> arrays.Arrays:
    return {name: nodes[name] for name in SHOWN.names or ()}


def nodes_from(columns: arrays.Arrays, words: int) -> Records:
    nodes = np.zeros(columns["word"].size, SHOWN)
    columns = {"primed": nodes["primed"]} | columns  # since version 4
    for name in SHOWN.names or ():
        nodes[name] = expect(columns[name], SHOWN[name].type, len(nodes))
    spans = nodes["end"] - nodes["start"]
    known = (nodes["word"] >= 0) & (nodes["word"] < words)
    if not (known & (nodes["start"] >= 0) & (spans > 0) & (spans <= LONGEST_WORD)).all():
        raise ValueError("a word node is out of range")
    return nodes


@dataclass
class Cycles:
    """What the network showed in each cycle of a chunk."""

    phonemes: list[NDArray[np.uint8]] = field(default_factory=list)
    """Each (LIVE, phonemes), with slice `t` at `t % LIVE`."""
    nodes: list[Records] = field(default_factory=list)

    def extend(
        self, phonemes: NDArray[np.uint8], counts: NDArray[np.int32], nodes: Records
    ) -> None:
        ends = np.cumsum(counts).tolist()
        self.phonemes += list(phonemes)
        self.nodes += [nodes[end - count : end] for end, count in zip(ends, counts, strict=True)]

    def pack(self) -> bytes:
        """The first cycle is a key frame, and each later one holds its changes, modulo 256."""
        changes = np.diff(np.stack(self.phonemes), axis=0, prepend=np.uint8(0))
        counts = np.array([len(nodes) for nodes in self.nodes], np.int32)
        nodes = np.frombuffer(b"".join(nodes.tobytes() for nodes in self.nodes), SHOWN)
        return arrays.pack({}, {"phonemes": changes, "counts": counts, **node_columns(nodes)}, 4)

    @classmethod
    def unpack(cls, content: bytes, cycles: int, phonemes: int, words: int) -> "Cycles":
        _, stored = arrays.unpack(content, LIMIT_BYTES)
        changes = expect(stored["phonemes"], np.uint8, cycles, LIVE, phonemes)
        counts = expect(stored["counts"], np.int32, cycles)
        unpacked = cls()
        unpacked.extend(np.cumsum(changes, 0, np.uint8), counts, nodes_from(stored, words))
        return unpacked
