"""Pictures in, and a GIF or an MP4 with its sound out."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from xtrace import clock
from xtrace.audio import Samples
from xtrace.errors import InputError
from xtrace.outputs import FileKind, writing_output

FRAMES_PER_SECOND = 25
KINDS = "Video (*.mp4);;Animated GIF (*.gif)"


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


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".gif", ".mp4"):
        raise InputError("an animation's name must end in .mp4 or .gif", path)


def write_animation(
    path: Path, pictures: Iterable[np.ndarray], sound: Iterator[Samples] | None = None
) -> None:
    """Each picture is uint8 (height, width, RGB), all of one even size. Memory stays flat.

    `sound` gives blocks at 16 kHz for as long as there are pictures. A GIF cannot hold it.
    """
    import av

    check_name(path)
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
            frame: Any = av.VideoFrame.from_ndarray(picture, format="rgb24")
            if number == 0:
                stream.height, stream.width = picture.shape[:2]
                stream.pix_fmt = "pal8" if kind == "gif" else "yuv420p"
                if codec == "libx264":
                    stream.options = {"crf": "18", "preset": "veryfast"}
                else:
                    stream.bit_rate = 8_000_000
            frame.pts, frame.time_base = number, Fraction(1, FRAMES_PER_SECOND)
            container.mux(stream.encode(_with_palette(frame) if kind == "gif" else frame))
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


def _with_palette(frame: Any) -> Any:
    """The frame in the 256 colours that suit it best."""
    import av.filter

    graph = av.filter.Graph()
    source = graph.add_buffer(
        width=frame.width, height=frame.height, format=frame.format, time_base=frame.time_base
    )
    split = graph.add("split")
    choose = graph.add("palettegen", "stats_mode=single")
    use = graph.add("paletteuse", "new=1:dither=none")
    source.link_to(split)
    split.link_to(use, 0, 0)
    split.link_to(choose, 1, 0)
    choose.link_to(use, 0, 1)
    use.link_to(graph.add("buffersink"))
    graph.configure()
    graph.vpush(frame)
    graph.vpush(None)
    return graph.vpull()
