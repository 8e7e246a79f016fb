"""The recording that an ELAN file links to."""

import mimetypes
import os
from pathlib import Path, PurePosixPath
from urllib.parse import unquote
from xml.etree.ElementTree import Element, SubElement

from xtrace.audio.files import AUDIO_SUFFIXES, VIDEO_SUFFIXES
from xtrace.marks.formats import rows
from xtrace.marks.tiers import FileDialect

_SUFFIXES = (".wav", *sorted(AUDIO_SUFFIXES - VIDEO_SUFFIXES), *sorted(VIDEO_SUFFIXES))


def read_link(root: Element, path: Path, warnings: list[str]) -> tuple[Path | None, float]:
    """The recording, and the time in it from which the file's times count."""
    links = [
        (_linked(media, path), rows.seconds(media.get("TIME_ORIGIN") or "0", path, None, 1000))
        for media in root.iterfind("HEADER/MEDIA_DESCRIPTOR")
    ]
    if not links:
        return None, 0.0

    def rank(link: tuple[Path, float]) -> tuple[bool, ...]:
        file = link[0]
        return file.stem != path.stem, not os.path.isfile(file), file.suffix in VIDEO_SUFFIXES

    recording, origin = min(links, key=rank)
    if any(other != origin for _, other in links):
        warnings.append(f"its recordings start apart: times are those of {recording.name}")
    return recording, origin


def write_link(header: Element, source: FileDialect | None, path: Path) -> None:
    """By a relative path, which survives a move and does not tell the user's folders."""
    known = [source.recording] if source and source.recording else []
    marks = [path, *([source.path] if source and source.path else [])]
    suffixes = (*_SUFFIXES, *map(str.upper, _SUFFIXES))
    beside = (file.with_suffix(suffix) for file in marks for suffix in suffixes)
    if recording := next(filter(os.path.isfile, (*known, *beside)), known[0] if known else None):
        try:
            relative = Path(os.path.relpath(recording, path.parent)).as_posix()
        except ValueError:  # on another drive
            relative = recording.name
        relative = relative if relative.startswith("../") else f"./{relative}"
        kind = mimetypes.guess_type(recording.name)[0] or "audio/*"
        kind = "audio/x-wav" if recording.suffix.lower() == ".wav" else kind
        link = {"MEDIA_URL": f"file:{relative}", "MIME_TYPE": kind, "RELATIVE_MEDIA_URL": relative}
        SubElement(header, "MEDIA_DESCRIPTOR", link)


def _linked(media: Element, path: Path) -> Path:
    name = PurePosixPath(media.get("MEDIA_URL", "").replace("\\", "/").removeprefix("file:")).name
    relative = media.get("RELATIVE_MEDIA_URL", "").removeprefix("file:") or name
    places = [path.parent / each for each in (relative, unquote(relative), name, unquote(name))]
    return next(filter(os.path.isfile, places), places[0])
