"""The recorder's database: a FLAC file and a TextGrid for each take, transcripts, a lexicon."""

import io
import os
import re
from pathlib import Path

import soundfile

from xtrace.audio.files import audio_info, find_audio, read_audio
from xtrace.clock import SAMPLE_RATE
from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import save_lexicon
from xtrace.marks.files import read_marks, write_marks
from xtrace.marks.proposals import proposals_path
from xtrace.saving import replacing, save_bytes
from xtrace.text import read_text
from xtrace.training.prompts import Sentence
from xtrace.training.takes import RecordedTake, read_lexicon

_NAME = re.compile(r"take(\d{3,9})")
_NOT_OURS = "holds recordings that the recorder did not make: choose a new or empty folder"


class TakeDatabase:
    """The folder of one speaker's takes. It is made when the first take is kept."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.sentences: dict[str, Sentence] = self._read()
        self.seconds = {name: audio_info(self.audio(name)).seconds for name in self.sentences}
        if not self.sentences and folder.is_dir() and find_audio([folder]):
            raise InputError(_NOT_OURS, folder)

    @property
    def lexicon_path(self) -> Path:
        return self.folder / "words.txt"

    def audio(self, name: str) -> Path:
        return self.folder / f"{name}.flac"

    def _grid(self, name: str) -> Path:
        return self.folder / f"{name}.TextGrid"

    def _read(self) -> dict[str, Sentence]:
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError("is not a folder", self.folder)
        path = self.folder / "transcripts.txt"
        rows = [line.split() for line in read_text(path).splitlines()] if path.exists() else []
        if not all(_NAME.fullmatch(row[0]) for row in rows if row):
            raise InputError(_NOT_OURS, self.folder)
        return {
            row[0]: tuple(row[1:]) for row in rows if row and os.path.isfile(self.audio(row[0]))
        }

    def take(self, name: str) -> RecordedTake:
        grid = self._grid(name)
        marks = read_marks(grid) if os.path.exists(grid) else None
        return RecordedTake(self.sentences[name], read_audio(self.audio(name)), marks)

    def was_edited(self, name: str) -> bool:
        """Whether someone has confirmed any of its marks."""
        tiers = read_marks(self._grid(name)).tiers if os.path.exists(self._grid(name)) else ()
        return any(mark.confidence is None for tier in tiers for mark in tier.labelled)

    def keep(self, take: RecordedTake, lexicon: Lexicon, name: str | None = None) -> str:
        """Save it in place of take `name`, or as a new one. Returns its name."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot be made: {error.strerror}", self.folder) from error
        sentences = self._read()  # another window may be recording here too
        self._add_words(lexicon)
        used = (_NAME.fullmatch(path.stem) for path in self.folder.iterdir())
        name = name or f"take{max((int(m[1]) for m in used if m), default=0) + 1:03}"
        sound = io.BytesIO()
        soundfile.write(sound, take.samples.clip(-1, 1), SAMPLE_RATE, "PCM_16", format="FLAC")
        # The sound takes its place last: a kill leaves none unlisted, nor under another's marks.
        with replacing(self.audio(name)) as file:
            file.write(sound.getvalue())
            file.flush()
            self._list(sentences := sentences | {name: take.sentence})
            self._remove_marks(name)
        self._take_up(sentences)
        if take.marks:
            write_marks(self._grid(name), take.marks, "textgrid")
        return name

    def delete(self, name: str) -> None:
        sentences = {other: words for other, words in self._read().items() if other != name}
        try:
            self.audio(name).unlink(missing_ok=True)
            self._remove_marks(name)
        except OSError as error:
            raise InputError(f"cannot be deleted: {error.strerror}", self.audio(name)) from error
        self._take_up(sentences)
        self._list(sentences)

    def _remove_marks(self, name: str) -> None:
        for path in self._grid(name), proposals_path(self._grid(name)):
            path.unlink(missing_ok=True)

    def _list(self, sentences: dict[str, Sentence]) -> None:
        lines = (f"{name} {' '.join(words)}\n" for name, words in sentences.items())
        save_bytes(self.folder / "transcripts.txt", "".join(lines).encode())

    def _take_up(self, sentences: dict[str, Sentence]) -> None:
        self.seconds = {name: audio_info(self.audio(name)).seconds for name in sentences}
        self.sentences = sentences

    def _add_words(self, lexicon: Lexicon) -> None:
        old = read_lexicon(self.lexicon_path).entries if self.lexicon_path.exists() else ()
        known = {entry.word for entry in old}
        if new := [entry for entry in lexicon.entries if entry.word not in known]:
            save_lexicon(self.lexicon_path, Lexicon("words", (*old, *new)))
