"""Standing in for the damaged members of a run's file, so that the rest of it opens."""

import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from xtrace import arrays, clock
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import LOWEST_ESTIMATE
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon, shipped_lexicons
from xtrace.network.state import LIVE, SHOWN
from xtrace.runs import chunks
from xtrace.runs.chunks import CHUNK, Cycles
from xtrace.runs.store import Store

PARTS = "audio", "estimates", "activity", "summary"
_NO_NODES = np.zeros(0, SHOWN)


def shipped_lexicon_with(checksum: int) -> bytes | None:
    """A damaged lexicon's member, if the zip's checksum shows it to have been a shipped one."""
    packed = (chunks.pack_lexicon(load_lexicon(name)) for name in shipped_lexicons())
    return next((content for content in packed if zlib.crc32(content) == checksum), None)


class RunRepair:
    """Fills in what one hearing's store lacks. `sizes` has what it holds, in the file's order.

    A size of None is a member that is known to be damaged.
    """

    def __init__(
        self, store: Store, sizes: Mapping[str, int | None], manifest: dict[str, Any], audio: bool
    ) -> None:
        self.gaps: list[int] = []
        """The chunks that have lost something."""
        self._store, self._sizes, self._manifest = store, sizes, manifest
        self._parts, self._phonemes = PARTS[not audio :], len(manifest["phonemes"])
        self.lexicons = sorted(name for name in sizes if name.startswith("lexicons/"))
        self.lost_lexicon = any(sizes[name] is None for name in self.lexicons)
        summaries = [name for name in sizes if name.startswith("summary/") and sizes[name] != 0]
        self.count = max((int(name[8:14]) + 1 for name in summaries), default=0)
        """Of chunks."""
        if self.count > 2 * len(summaries) + 16:
            raise InputError("too much of this run is missing or damaged")

    def fill_in(self) -> None:
        for index in range(self.count):
            lost = [p for p in self._parts if self._sizes.get(chunks.member(p, index)) is None]
            cycles = self._cycles(index) if lost or self.lost_lexicon else CHUNK
            for part in lost:
                blank = getattr(self, f"_blank_{part}")(index, cycles)
                self._store.put(chunks.member(part, index), blank)
            self.gaps += [index] * bool(lost)
            if self.lost_lexicon:
                self._drop_word_nodes(index, cycles)
        for name in self.lexicons if self.lost_lexicon else ():
            if self._sizes[name] is None:
                self._store.put(name, chunks.pack_lexicon(Lexicon("damaged", ())))

    def _cycles(self, index: int) -> int:
        for part, array in (
            ("summary", "speech"),
            ("estimates", "estimates"),
            ("activity", "counts"),
        ):
            with suppress(KeyError):
                content = self._store.get(chunks.member(part, index))
                return min(len(arrays.unpack(content, chunks.LIMIT_BYTES)[1][array]), CHUNK)
        return CHUNK

    def _blank_audio(self, _index: int, _cycles: int) -> bytes:
        return b""

    def _blank_estimates(self, _index: int, cycles: int) -> bytes:
        silence = np.full((cycles, self._phonemes, 4), LOWEST_ESTIMATE, np.float16)
        silence[:, 0] = 0
        return chunks.pack_estimates(silence)

    def _blank_activity(self, _index: int, cycles: int) -> bytes:
        at_rest = np.zeros((LIVE, self._phonemes), np.uint8)
        return Cycles([at_rest] * cycles, [_NO_NODES] * cycles).pack()

    def _blank_summary(self, index: int, cycles: int) -> bytes:
        """It takes up the lexicons that lie between it and the summary before."""
        start, stop = index * CHUNK, index * CHUNK + cycles
        names = [name for name in self._sizes if name.startswith(("summary/", "lexicons/"))][1:]
        own, before = chunks.member("summary", index), chunks.member("summary", index - 1)
        first = names.index(before) + 1 if before in names else 0
        brought = names[first : names.index(own)] if own in names else []
        header = {
            "cycles": cycles,
            "samples": clock.slices_to_samples(stop),
            "changes": [[start, None, True] for name in brought if name in self.lexicons],
            "winners": [],
        }
        frozen = max(stop + 1 - LIVE, 0) - max(start + 1 - LIVE, 0)
        stored: arrays.Arrays = {
            "phonemes": np.zeros((frozen, self._phonemes), np.uint8),
            "peaks": np.zeros((cycles, 2), np.int16),
            "speech": np.zeros(cycles, np.bool_),
        }
        return arrays.pack(header, stored | chunks.node_columns(_NO_NODES))

    def _drop_word_nodes(self, index: int, cycles: int) -> None:
        """They are numbers in a lexicon that is lost. The winners have their own words."""
        for part, more in ("summary", {}), ("activity", {"counts": np.zeros(cycles, np.int32)}):
            name = chunks.member(part, index)
            header, stored = arrays.unpack(self._store.get(name), chunks.LIMIT_BYTES)
            self._store.put(
                name, arrays.pack(header, stored | more | chunks.node_columns(_NO_NODES))
            )
