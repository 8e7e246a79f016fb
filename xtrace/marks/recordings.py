"""One recording of a database, with the transcript and the marks that belong to it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Literal

from xtrace.errors import InputError
from xtrace.marks.files import read_marks
from xtrace.marks.formats import mlf, overlaps, rows
from xtrace.marks.headings import without_headings
from xtrace.marks.proposals import proposals_path
from xtrace.marks.speakers import find_speakers, holds_phones, text_of, with_turns_apart
from xtrace.marks.tiers import Marks, Tier, is_pause
from xtrace.marks.transcripts import name_key
from xtrace.text import read_text

State = Literal["unmarked", "proposed", "confirmed"]

TIMED_SUFFIXES = (".eaf", ".ctm", ".json", ".vtt", ".srt")
"""Of transcripts with times. They are read, and the marks made from them go into a TextGrid."""
DOCUMENT_SUFFIXES = (
    *(".doc", ".docx", ".odt", ".rtf", ".pdf", ".xls", ".xlsx", ".ods", ".md", ".html", ".xml"),
    *(".trs", ".cha", ".exb", ".stm", ".par", ".ass", ".sbv", ".ttml"),
)
"""Of files that may hold a transcript, and that cannot be read."""
SIDE_SUFFIXES = (
    *(".textgrid", ".wrd", ".phn", ".words", ".phones", ".segs"),
    *(".lab", ".esps", ".xlabel", *TIMED_SUFFIXES, ".csv", ".tsv", ".txt"),
)
"""Of the files beside a recording, in the order in which they are preferred."""

_NAMING_FORMATS = ("textgrid", "csv", "eaf", "srt", "vtt", "ctm", "whisper")
_LIMIT_MLF_BYTES = 512 * 2**20
_EMPTY_TEXTGRID_BYTES = 1500  # a few tiers with no labels come to less


class MasterFile:
    """An MLF that is indexed when it is first needed."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def _index(self) -> dict[str, list[mlf.MlfEntry]] | InputError:
        index: dict[str, list[mlf.MlfEntry]] = {}
        try:
            for entry in mlf.entries(read_text(self.path, _LIMIT_MLF_BYTES), self.path, []):
                name = entry.name
                for key in {
                    name_key(name.stem),
                    f"{name_key(name.parent.name)}/{name_key(name.stem)}",
                }:
                    index.setdefault(key, []).append(entry)
        except InputError as error:
            return error
        return index

    def entries(self, audio: Path, stem_is_unique: bool) -> list[mlf.MlfEntry]:
        if isinstance(index := self._index, InputError):
            raise InputError(index.cause, index.path, index.line)
        stem = name_key(audio.stem)
        in_folder = index.get(f"{name_key(audio.parent.name)}/{stem}", [])
        if stem_is_unique:
            return in_folder or index.get(stem, [])
        return [entry for entry in in_folder if _could_be(entry.name, audio)]


def _could_be(name: PurePosixPath, audio: Path) -> bool:
    """TIMIT's speakers aside, one folder's name may repeat too: compare the next one up."""
    above = name_key(name.parent.parent.name)
    return not above or above == name_key(audio.absolute().parent.parent.name)


class Recording:
    """`id` is the audio's stem, or its path within the database where stems repeat."""

    def __init__(
        self,
        id: str,
        audio: Path,
        transcript: str | None = None,
        side_files: Sequence[Path] = (),
        master_files: Sequence[MasterFile] = (),
        documents: Sequence[Path] = (),
    ) -> None:
        self.id = id
        self.audio = audio
        self.side_files = tuple(
            sorted(side_files, key=lambda p: SIDE_SUFFIXES.index(p.suffix.lower()))
        )
        self.problem: InputError | None = None
        """Why `transcript` is None, if a file that might hold it cannot be read."""
        self._listed = transcript
        self._master_files = master_files
        self._documents = documents

    def __repr__(self) -> str:
        return f"Recording({self.id!r})"

    @cached_property
    def transcript(self) -> str | None:
        """From `transcripts.txt`, else a transcript beside the audio, else its words or turns."""
        if self._listed is not None:
            return self.written or ""
        self.problem = None
        try:
            return self.written or (None if self.problem else self._marked_words())
        except InputError as error:
            self.problem = error
            return None

    @property
    def written(self) -> str | None:
        """The transcript that has no times, if there is one, less its names and time stamps."""
        said = without_headings(self._written_text())[0]
        return " ".join(said.split()) or None

    @property
    def headings(self) -> list[str]:
        """The speakers' names and the time stamps that `written` leaves out."""
        return without_headings(self._written_text())[1]

    @property
    def written_in(self) -> Path | None:
        """The file beside the audio that `written` comes from."""
        found = self._listed is None and self._written_text() and self._written_file()
        return found[0] if found else None

    def _written_text(self) -> str:
        if self._listed is not None:
            return self._listed
        try:
            return (self._written_file() or (None, ""))[1]
        except InputError as error:
            self.problem = error
            return ""

    def with_transcript(self, transcript: str) -> "Recording":
        """The same recording, with words that someone has typed for it."""
        sides, masters = self.side_files, self._master_files
        return Recording(self.id, self.audio, transcript, sides, masters, self._documents)

    def timed_transcripts(self) -> list[Path]:
        """The ELAN files, subtitles and the like beside it, in the order of preference."""
        return [path for path in self._files() if path.suffix.lower() in TIMED_SUFFIXES]

    def unused_files(self, used: Sequence[Path | None]) -> list[Path]:
        """Those beside it that might hold a transcript, less `used` and `written_in`."""
        kinds = (*TIMED_SUFFIXES, ".txt", ".lab", ".csv", ".tsv")
        files = [path for path in self.side_files if path.suffix.lower() in kinds]
        return [p for p in (*files, *self._documents) if p not in (*used, self.written_in)]

    def marks(self) -> Marks | None:
        """Read afresh on each call. A lone tier that has no name is called `phones` or `words`."""
        found = self.marks_with_path()
        return found and found[1]

    def marks_with_path(self) -> tuple[Path | None, Marks] | None:
        """The marks, with their file if they come from only one."""
        if (beside := self._marks_beside()) is not None:
            return beside
        tiers: dict[str, Tier] = {}
        for entry in self._entries():
            for tier in entry.tiers(rows.tier_name(Path(entry.name))) if entry.timed else ():
                tiers.setdefault(_named(tier).name, _named(tier))
        return (None, Marks.spanning(tiers.values())) if tiers else None

    def marks_path(self) -> Path:
        """Where to save: the one file that the marks come from, or else a TextGrid beside it."""
        files = self._files()
        if files and files[0].suffix.lower() == ".textgrid":
            return files[0]
        beside = self._marks_beside()
        path = beside[0] if beside else None
        in_place = path and path.suffix.lower() not in TIMED_SUFFIXES
        return path if path and in_place else self.audio.with_suffix(".TextGrid")

    def state(self) -> State:
        """Reads no more than it must. Raises `InputError` as `marks` does."""
        files = self._files()
        if (
            files
            and files[0].suffix.lower() in TIMED_SUFFIXES
            and files[0].suffix.lower() != ".eaf"
        ):
            return "unmarked"  # it has only a transcript
        if not files:
            return "confirmed" if any(entry.timed for entry in self._entries()) else "unmarked"
        is_grid = files[0].suffix.lower() == ".textgrid"
        settled = is_grid and not os.path.exists(proposals_path(files[0]))
        if settled and files[0].stat().st_size > _EMPTY_TEXTGRID_BYTES:
            return "confirmed"
        marks = self.marks()
        if marks is None or not any(tier.labelled for tier in marks.tiers):
            return "unmarked"
        return "proposed" if marks.proposed else "confirmed"

    def stamp(self) -> list[tuple[int, int, int] | None]:
        """It changes when a file of its marks does."""
        found: list[tuple[int, int, int] | None] = []
        for path in self._watched:
            try:
                status = os.stat(path)  # noqa: PTH116
                found.append((status.st_mtime_ns, status.st_size, status.st_ino))
            except OSError:
                found.append(None)
        return found

    @cached_property
    def _watched(self) -> list[str]:
        files = dict.fromkeys((self.audio.with_suffix(".TextGrid"), *self.side_files))
        return [str(each) for path in files for each in (path, proposals_path(path))]

    def _files(self) -> list[Path]:
        """Those that exist now: a TextGrid may have been saved since the folder was listed."""
        files = dict.fromkeys((self.audio.with_suffix(".TextGrid"), *self.side_files))
        return [path for path in files if os.path.isfile(path) and _is_transcription(path)]

    def _entries(self) -> list[mlf.MlfEntry]:
        unique = "/" not in self.id
        return [e for master in self._master_files for e in master.entries(self.audio, unique)]

    def _marks_beside(self) -> tuple[Path | None, Marks] | None:
        """The marks, with their file if they come from only one."""
        parts: list[tuple[Path, Marks]] = []
        for path in self._files():
            partial = rows.tier_name(path) != "labels"  # TIMIT keeps each tier in its own file
            if parts and not partial:
                break
            marks = read_marks(path)
            if marks.tiers and not _is_sentence(path, marks):
                if not partial and (marks.end > 0 or path.suffix.lower() == ".textgrid"):
                    tiers = marks.tiers if marks.tiers[1:] else (_named(marks.tiers[0]),)
                    named_by_file = marks.source and marks.source.format in _NAMING_FORMATS
                    return path, marks if named_by_file else replace(marks, tiers=tiers)
                if partial:
                    parts.append((path, marks))
        if len(parts) < 2:
            return parts[0] if parts else None
        return None, Marks.spanning(tier for _, marks in parts for tier in marks.tiers)

    def _written_file(self) -> tuple[Path, str] | None:
        for path in self.side_files:
            if path.suffix.lower() in (".txt", ".lab"):
                marks = read_marks(path)
                if not marks.tiers:
                    return path, read_text(path)
                if _is_sentence(path, marks):
                    return path, self._marked_words() or marks.tiers[0].marks[0].text
        return None

    def _marked_words(self) -> str | None:
        marks = with_turns_apart(overlaps.rejoined(self.marks() or Marks()))
        if words := text_of(marks.speaker_tier("", "words")):
            return words
        turns = [turn for speaker in find_speakers(marks)[0] for turn in speaker.turns]
        labels = [turn.text for turn in sorted(turns, key=lambda turn: turn.start)]
        if not labels:
            untimed = [entry for entry in self._entries() if not entry.timed]
            untimed.sort(key=lambda entry: "phone" in entry.path.name.lower())
            labels = untimed[0].words if untimed else [text_of(marks.tier("words"))]
        return " ".join(w for text in labels if not is_pause(text) for w in text.split()) or None


def _is_transcription(path: Path) -> bool:
    """Not a `.json` of another kind, such as many corpora have beside their audio."""
    if path.suffix.lower() != ".json":
        return True
    try:
        return bool(read_marks(path).tiers)
    except InputError:
        return False


def _is_sentence(path: Path, marks: Marks) -> bool:
    """TIMIT's `.txt`: one row that spans the recording."""
    is_timit = marks.source is not None and marks.source.format == "timit"
    return is_timit and path.suffix.lower() == ".txt" and len(marks.tiers[0].marks) == 1


def _named(tier: Tier) -> Tier:
    if tier.name != "labels" or tier.points:
        return tier
    return replace(tier, name="phones" if holds_phones(tier) else "words")
