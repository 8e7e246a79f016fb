"""A database: a folder of recordings with their transcripts and marks.

Opening one reads only the names of files and the lists of transcripts.
"""

import os
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from xtrace.audio.files import is_audio
from xtrace.audio.folders import Within, walk
from xtrace.errors import InputError
from xtrace.marks import proposals
from xtrace.marks.recordings import (
    DOCUMENT_SUFFIXES,
    SIDE_SUFFIXES,
    TIMED_SUFFIXES,
    MasterFile,
    Recording,
)
from xtrace.marks.transcripts import is_transcript_list, name_key, read_transcripts
from xtrace.text import Place

_MOST_STRAYS = 10
_FOLDERS_ABOVE = 3
"""How far above what is opened a list of transcripts or an MLF is looked for."""


@dataclass(frozen=True)
class Database:
    """`warnings` name transcripts that have no audio, and folders that cannot be read."""

    folder: Path
    recordings: tuple[Recording, ...]
    lexicon_path: Path | None = None
    warnings: tuple[InputError, ...] = ()
    passed_over: tuple[InputError, ...] = ()
    """Names the files of marks and transcripts that no recording is named like."""


@dataclass
class _Listing:
    """A database's files by their part in it. Side files go by stem, and then by folder."""

    audio: list[tuple[Within, Path]] = field(default_factory=list)
    sides: dict[str, dict[Within, list[Path]]] = field(default_factory=dict)
    documents: dict[tuple[Within, str], list[Path]] = field(default_factory=dict)
    transcripts: list[tuple[Within, Path]] = field(default_factory=list)
    masters: dict[Within, list[MasterFile]] = field(default_factory=dict)
    lexicon: Path | None = None
    top: Within = ()
    """The folder that was opened. Paths start at the highest folder that is looked into."""

    @classmethod
    def above(cls, folder: Path) -> "_Listing":
        """With the lists and MLFs of the folders above one."""
        folder = Path(os.path.abspath(folder))  # noqa: PTH100
        parents = folder.parents[:_FOLDERS_ABOVE][::-1]
        listing = cls(top=folder.parts[len(folder.parts) - len(parents) :])
        for depth, parent in enumerate(parents):
            for name in _names_in(parent):
                if is_transcript_list(name) or name.lower().endswith(".mlf"):
                    listing.add(listing.top[:depth], parent / name)
        return listing

    def add(self, folder: Within, path: Path) -> None:
        suffix = path.suffix.lower()
        if is_transcript_list(path.name):
            self.transcripts.append((folder, path))
        elif path.name.lower() == "words.txt":
            self.lexicon = path if folder == self.top else self.lexicon
        elif path.name.endswith(proposals.SUFFIX):
            pass
        elif suffix in SIDE_SUFFIXES:
            self.sides.setdefault(name_key(path.stem), {}).setdefault(folder, []).append(path)
        elif suffix == ".mlf":
            self.masters.setdefault(folder, []).append(MasterFile(path))
        elif suffix in DOCUMENT_SUFFIXES:
            self.documents.setdefault((folder, name_key(path.stem)), []).append(path)
        elif is_audio(path):
            self.audio.append((folder, path))

    def shorten_stems(self) -> None:
        """Files such as `talk.en.srt` and `talk.wav.json` belong to `talk.wav`."""
        stems = {name_key(path.stem) for _, path in self.audio}
        for stem in [stem for stem in self.sides if stem not in stems]:
            if (shorter := stem.rpartition(".")[0]) in stems:
                for folder, paths in self.sides[stem].items():
                    timed = [path for path in paths if path.suffix.lower() in TIMED_SUFFIXES]
                    if timed:
                        self.sides.setdefault(shorter, {}).setdefault(folder, []).extend(timed)
                    paths[:] = [path for path in paths if path not in timed]

    def strays(self) -> tuple[InputError, ...]:
        stems = {name_key(path.stem) for _, path in self.audio}
        found = [
            path
            for stem, folders in self.sides.items()
            for paths in (() if stem in stems else folders.values())
            for path in paths
            if path.suffix.lower() not in (".json", ".csv", ".tsv") and stem != "readme"
        ]
        more = f" (nor for {len(found) - _MOST_STRAYS} more files)" if found[_MOST_STRAYS:] else ""
        cause = "is passed over, as no audio or video has its name"
        named = found[:_MOST_STRAYS]
        return tuple(InputError(cause + more * (path is named[-1]), path) for path in named)


def open_database(folder: Place) -> Database:
    """Every recording in the folder at any depth, in the order of their paths."""
    top = Path(folder)
    if not os.path.isdir(top):
        raise InputError("is not a folder" if os.path.lexists(top) else "no such folder", top)
    listing, warnings = _Listing.above(top), list[InputError]()

    def unreadable(folder: Path, error: OSError) -> None:
        warnings.append(InputError(f"cannot be read: {error.strerror}", folder))

    for within, path in walk(top, unreadable):
        listing.add((*listing.top, *within), path)
    recordings = _recordings(listing, warnings)
    return Database(top, recordings, listing.lexicon, tuple(warnings), listing.strays())


def open_recording(audio: Place) -> Recording:
    """One audio file, with what lies beside it and the lists and MLFs above."""
    audio = Path(audio).absolute()
    listing = _Listing.above(audio.parent)
    for name in _names_in(audio.parent):
        stem, _, suffix = name.rpartition(".")
        beside = name_key(audio.stem) in map(name_key, (stem, stem.rpartition(".")[0]))
        if beside or is_transcript_list(name) or suffix.lower() == "mlf":
            listing.add(listing.top, audio.parent / name)
    listing.audio = [(listing.top, audio)]
    return _recordings(listing, [])[0]


def _names_in(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))  # noqa: PTH208
    except OSError:
        return []


def _recordings(listing: _Listing, warnings: list[InputError]) -> tuple[Recording, ...]:
    listing.audio.sort(key=lambda found: (*found[0], found[1].name))
    listing.shorten_stems()
    stems = Counter(name_key(path.stem) for _, path in listing.audio)
    places = Counter((folder, name_key(path.stem)) for folder, path in listing.audio)
    transcripts = _listed_transcripts(listing, warnings)
    mirrored, recordings = _mirrored(listing, warnings), []
    for folder, path in listing.audio:
        stem = name_key(path.stem)
        sides = listing.sides.get(stem, {})
        side_files = sides.get(folder, [])
        if stems[stem] == 1:
            id = path.stem
            # Some corpora keep wav/, lab/ and txt/ side by side.
            side_files = side_files or [side for files in sides.values() for side in files]
        else:
            within = folder[len(listing.top) :]
            id = "/".join((*within, path.stem if places[folder, stem] == 1 else path.name))
            side_files = side_files or mirrored.get((folder, stem), [])
        depths = range(len(folder), -1, -1)
        masters = [master for depth in depths for master in listing.masters.get(folder[:depth], ())]
        documents = listing.documents.get((folder, stem), ())
        recordings.append(
            Recording(id, path, transcripts.get(path), side_files, masters, documents)
        )
    return tuple(recordings)


def _mirrored(
    listing: _Listing, warnings: list[InputError]
) -> dict[tuple[Within, str], list[Path]]:
    """Where names repeat, `txt/s1/01.txt` goes with `wav/s1/01.wav`: one folder's name differs."""

    def likenesses(folder: Within) -> set[Within]:
        names = tuple(map(name_key, folder))
        return {names, *(names[:n] + names[n + 1 :] for n in range(len(listing.top), len(names)))}

    with_audio = {folder for folder, _ in listing.audio}
    places: dict[str, set[Within]] = defaultdict(set)
    for folder, path in listing.audio:
        places[name_key(path.stem)].add(folder)
    found: dict[tuple[Within, str], list[Path]] = defaultdict(list)
    unclear = []
    for stem, folders in places.items():
        sides = {
            f: paths for f, paths in listing.sides.get(stem, {}).items() if f not in with_audio
        }
        alike: dict[Within, list[Within]] = defaultdict(list)
        for folder in folders if sides and len(folders) > 1 else ():
            for key in likenesses(folder):
                alike[key].append(folder)
        for side, paths in sides.items() if alike else ():
            owners = {alike[key][0] for key in likenesses(side) if len(alike[key]) == 1}
            if len(owners) == 1:
                found[owners.pop(), stem] += paths
            else:
                unclear += [(path, len(folders)) for path in paths]
    for path, count in unclear[:_MOST_STRAYS]:
        cause = f"is passed over: {count} recordings have its name, and no folder tells whose it is"
        warnings.append(InputError(cause, path))
    return found


def _listed_transcripts(listing: _Listing, warnings: list[InputError]) -> dict[Path, str]:
    """A list speaks for the audio in and below its folder, by stem, file name or path."""
    named: dict[Within, dict[str, list[Path]]] = {
        folder: defaultdict(list) for folder, _ in listing.transcripts
    }
    for folder, path in listing.audio:
        for depth in range(len(folder) + 1):
            if (names := named.get(folder[:depth])) is not None:
                for start in range(depth, len(folder) + 1):
                    for name in {path.stem, path.name}:
                        names[name_key("/".join((*folder[start:], name)))].append(path)
    found: dict[Path, str] = {}
    for folder, path in sorted(listing.transcripts, key=lambda each: len(each[0])):
        if len(folder) >= len(listing.top):
            found |= read_transcripts(path, named[folder], warnings)
            continue
        try:
            found |= read_transcripts(path, named[folder], warnings, whole=False)
        except InputError as error:  # it may have nothing to do with these recordings
            warnings.append(error)
    return found
