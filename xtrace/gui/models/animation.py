"""Pictures in, and a GIF or an MP4 with its sound out."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.tempo import at_tempo
from xtrace.gui.models.gif_palette import GifPalette
from xtrace.outputs import FileKind, writing_output
from xtrace.runs.run import Run

FRAMES_PER_SECOND = 25


_MADE_BY = "An animation of xtrace"


def _is_animation(path: Path) -> bool:
    """Any other video may be a recording."""
    import av

    try:
        with av.open(str(path)) as old:
            return old.format.name == "gif" or old.metadata.get("comment") == _MADE_BY
    except av.FFmpegError:
        return False


_ANIMATION = FileKind("an animation that xtrace made", _is_animation)


def write_movie(
    path: Path,
    run: Run,
    cycles: range,
    speed: float,
    draw: Callable[[Run, int, bool], np.ndarray],
    progress: Callable[[float], object],
) -> None:
    """`draw` gives a cycle's picture, and is told whether the run is still moving then."""
    step = speed * clock.SLICES_PER_SECOND / FRAMES_PER_SECOND
    steps = [*np.arange(0, len(cycles) - 1, step).astype(int).tolist(), len(cycles) - 1]
    offset = clock.slices_to_samples(cycles.start)

    def pictures() -> Iterator[np.ndarray]:
        for done, at in enumerate(steps):
            progress(done / len(steps))
            yield draw(run, cycles[at], at < len(cycles) - 1)

    sound = at_tempo(lambda a, b: run.audio(offset + a, offset + b), clock.SAMPLE_RATE, speed)
    write_animation(path, pictures(), sound)


def write_animation(
    path: Path, pictures: Iterable[np.ndarray], sound: Iterator[Samples] | None = None
) -> None:
    """Each picture is uint8 (height, width, BGRA), all of one even size. Memory stays flat.

    `sound` gives blocks at 16 kHz for as long as there are pictures. A GIF cannot hold it.
    """
    import av

    kind = path.suffix.lower()[1:]
    with writing_output(path, _ANIMATION) as file, av.open(file, "w", format=kind) as container:
        container.metadata["comment"] = _MADE_BY
        codec = "gif" if kind == "gif" else _video_codec(av.codecs_available)
        stream: Any = container.add_stream(codec, rate=FRAMES_PER_SECOND)
        track: Any = None
        if sound and kind == "mp4":
            track = container.add_stream("aac", rate=clock.SAMPLE_RATE, layout="mono")
        sounded = 0
        for number, picture in enumerate(pictures):
            if number == 0:
                palette = GifPalette(picture) if kind == "gif" else None
                stream.height, stream.width = picture.shape[:2]
                stream.pix_fmt = "pal8" if kind == "gif" else "yuv420p"
                if codec == "libx264":
                    stream.options = {"crf": "18", "preset": "veryfast"}
                else:
                    stream.bit_rate = 8_000_000
            content: Any = palette.indexed(picture) if palette else picture
            frame: Any = av.VideoFrame.from_ndarray(content, format="pal8" if palette else "bgra")
            frame.pts, frame.time_base = number, Fraction(1, FRAMES_PER_SECOND)
            container.mux(stream.encode(frame))
            while (
                sound and track and sounded * FRAMES_PER_SECOND < (number + 1) * clock.SAMPLE_RATE
            ):
                samples = np.ascontiguousarray(next(sound)[None], np.float32)
                block: Any = av.AudioFrame.from_ndarray(samples, "fltp", "mono")
                block.sample_rate, block.pts = clock.SAMPLE_RATE, sounded
                container.mux(track.encode(block))
                sounded += block.samples
        for each in filter(None, (stream, track)):
            container.mux(each.encode())


def _video_codec(available: set[str]) -> str:
    return "libx264" if "libx264" in available else "mpeg4"
