"""Saving a part of a recording as a file of its own."""

from contextlib import closing
from pathlib import Path

import numpy as np
import soundfile

from xtrace.audio.decoders import open_decoder
from xtrace.audio.files import audio_info, block_frames
from xtrace.audio.mixing import check_channel
from xtrace.errors import InputError
from xtrace.outputs import FileKind, check_replaceable
from xtrace.saving import replacing
from xtrace.text import Place

EXCERPT_FORMATS = {".wav": "WAV", ".flac": "FLAC", ".aiff": "AIFF", ".aif": "AIFF"}
_SOUND = FileKind("a sound", audio_info)


def save_excerpt(
    source: Place, target: Place, start: float, end: float, channel: int | None = None
) -> None:
    """From `start` to `end` seconds, at the source's rate, with all its channels or one.

    It is written with 16 bits where those hold it exactly, and otherwise with 24.
    """
    source, target = Path(source), Path(target)
    if (format := EXCERPT_FORMATS.get(target.suffix.lower())) is None:
        raise InputError("cannot be saved: name it .wav, .flac or .aiff", target)
    check_replaceable(target, _SOUND, [source])
    with closing(open_decoder(source)) as decoder:
        check_channel(channel, decoder.channels, source)
        first = max(round(start * decoder.rate), 0)
        stop = min(round(end * decoder.rate), decoder.frames)
        if stop <= first:
            raise InputError(f"has no sound from {start:g} to {end:g} s", source)
        step = block_frames(decoder)
        counts = [min(step, stop - at) for at in range(first, stop, step)]
        decoder.seek(first)
        is_short = not any(np.any(decoder.read(count) * 2**15 % 1) for count in counts)
        kept = slice(None) if channel is None else slice(channel, channel + 1)
        channels = decoder.channels if channel is None else 1
        subtype = "PCM_16" if is_short else "PCM_24"
        decoder.seek(first)
        try:
            with (
                replacing(target) as file,
                soundfile.SoundFile(
                    file, "w", decoder.rate, channels, subtype, None, format
                ) as out,
            ):
                for count in counts:
                    block = np.nan_to_num(decoder.read(count)[:, kept]).astype(np.float64)
                    out.write((block * 2**31).clip(-(2**31), 2**31 - 1).astype(np.int32))
        except soundfile.LibsndfileError as error:
            raise InputError(f"cannot be saved as {format}: {error.error_string}", target) from None
