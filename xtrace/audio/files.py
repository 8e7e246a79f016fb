"""Finding audio files, and reading them as the program hears them: mono float32 at 16 kHz."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr

from xtrace.audio import Samples
from xtrace.audio.decoders import MOST_HOURS, AudioDecoder, check_length, open_decoder
from xtrace.audio.folders import walk
from xtrace.audio.mixing import check_channel, to_mono
from xtrace.clock import SAMPLE_RATE
from xtrace.errors import InputError

VIDEO_SUFFIXES = frozenset(
    ".3gp .asf .avi .flv .m2ts .m4v .mkv .mov .mp4 .mpeg .mpg .mts .ogv .vob .webm .wmv".split()
)
AUDIO_SUFFIXES = VIDEO_SUFFIXES | frozenset(
    ".aac .aif .aifc .aiff .amr .au .bwf .caf .flac .m4a .m4b .mka .mp2 .mp3 .nist .oga "
    ".ogg .opus .rf64 .shn .snd .sph .w64 .wav .wave .wma .wv .wv1 .wv2".split()
)
_SIGNATURES = (b"fLaC", b"OggS", b"NIST_1A", b".snd", b"caff", b"ID3\x03", b"ID3\x04")
_FORMS = (b"WAVE", b"AIFF", b"AIFC", b"M4A ")
_MOST_HOURS_WHOLE = 6
"""Of a file that is held in memory, where an hour takes 230 MB."""

Warn = Callable[[InputError], object]


class AudioInfo(NamedTuple):
    """A file as it is stored."""

    rate: int
    channels: int
    frames: int

    @property
    def seconds(self) -> float:
        return self.frames / self.rate


def audio_info(path: str | os.PathLike[str]) -> AudioInfo:
    with closing(open_decoder(Path(path))) as decoder:
        return AudioInfo(decoder.rate, decoder.channels, decoder.frames)


def read_audio(
    path: str | os.PathLike[str], warn: Warn | None = None, channel: int | None = None
) -> Samples:
    """The whole file, mixed down, or one `channel` counted from 0. See `stream_audio`."""
    content = bytearray()  # it grows in place, where joining the blocks would hold them twice
    for block in _blocks(Path(path), warn, _MOST_HOURS_WHOLE, channel):
        content += block.tobytes()
    return np.frombuffer(content, np.float32)


def stream_audio(path: str | os.PathLike[str], warn: Warn | None = None) -> Iterator[Samples]:
    """The file in blocks of a few seconds, in memory that does not grow with its length.

    A damaged or cut-off file gives what can be decoded, and `warn` (or else the log) is told.
    """
    return _blocks(Path(path), warn, MOST_HOURS)


def _blocks(
    path: Path, warn: Warn | None, most_hours: int, channel: int | None = None
) -> Iterator[Samples]:
    with closing(open_decoder(path, most_hours)) as decoder:
        check_channel(channel, decoder.channels, path)
        warn = warn or logging.getLogger("xtrace").warning
        if decoder.note:
            warn(InputError(decoder.note, path))
        resampler = soxr.ResampleStream(decoder.rate, SAMPLE_RATE, 1)
        count, frames, last = block_frames(decoder), 0, False
        while not last:
            block = to_mono(decoder.read(count), channel)
            frames += len(block)
            check_length(frames / decoder.rate, most_hours, path)  # its header may have lied
            last = len(block) < count
            if decoder.rate != SAMPLE_RATE:
                block = resampler.resample_chunk(block, last=last)
            if len(block):
                yield block
        if decoder.damaged and frames == 0:
            raise InputError("is damaged or cut off: none of it can be decoded", path)
        if decoder.damaged:
            cause = f"is damaged or cut off: using the {frames / decoder.rate:.2f} s that are left"
            warn(InputError(cause, path))


def block_frames(decoder: AudioDecoder) -> int:
    """How many frames are mixed down together: the same however a file is read."""
    return min(65_536, 2**21 // decoder.channels)


def is_audio(path: Path) -> bool:
    """Whether a file is meant as audio, by its extension or else by its first bytes."""
    if path.suffix.lower() in AUDIO_SUFFIXES:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(12)
    except OSError:
        return False
    return head.startswith(_SIGNATURES) or (
        head[8:] in _FORMS and (head[:4] in (b"RIFF", b"RF64", b"FORM") or head[4:8] == b"ftyp")
    )


def find_audio(paths: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """Each folder's audio at any depth, by name, without hidden files; other paths as they are.

    A path that is missing or not audio is kept, so that reading it reports why.
    """
    found: list[Path] = []
    for path in map(Path, paths):
        found += _audio_in(path) if os.path.isdir(path) else [path]
    return list(dict.fromkeys(found))


def _audio_in(top: Path) -> list[Path]:
    unreadable: list[Path] = []
    files = walk(top, lambda folder, _: unreadable.append(folder))
    audio = [path for _, path in files if is_audio(path)]
    return sorted(audio + unreadable)
