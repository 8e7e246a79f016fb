"""A corpus: recordings whose words are known, and the lexicon to hear them with."""

import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from xtrace.errors import InputError
from xtrace.evaluation.references import Reference
from xtrace.evaluation.spelling import Spelling, plain_words
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import lexicon_brought_by, load_lexicon
from xtrace.lexicon.homophones import homophones
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.database import open_database, open_recording
from xtrace.marks.recordings import Recording

Report = Callable[[InputError], object]
Progress = Callable[[float], object]
"""Is told the share done, and may raise to stop the work."""


@dataclass(frozen=True)
class TranscribedUtterance:
    """One recording of a corpus, and the words said in it."""

    id: str
    audio: Path
    transcript: str
    speaker: str = ""
    """Empty where the folders and names do not show it."""


@dataclass(frozen=True)
class Corpus:
    """The recordings to score a recognizer on, and the lexicon that it listens for."""

    utterances: tuple[TranscribedUtterance, ...]
    lexicon: Lexicon
    left_out: tuple[InputError, ...] = ()
    """Why each other recording in the folder cannot be scored."""
    warnings: tuple[str, ...] = ()
    equal_homophones: bool = False
    """Whether a word that sounds the same as the one said is scored as right."""

    def homophones(self) -> list[tuple[str, ...]]:
        """Those of the words said."""
        said = {word for each in self.utterances for word in plain_words(each.transcript)}
        return homophones(self.lexicon.entries, said)


def open_corpus(
    path: str | os.PathLike[str],
    lexicon: Lexicon | None = None,
    phonemes: Sequence[str] = PHONEMES,
    prime: Callable[[Lexicon], Lexicon] = lambda lexicon: lexicon,
) -> Corpus:
    """A folder, or one audio file. No audio is read yet.

    The lexicon is by default the one that it brings, and else `english`. One made from its
    transcripts would give away the answers.
    """
    recordings: Sequence[Recording]
    if os.path.isfile(path):
        recordings, warnings = [open_recording(path)], []
    else:
        database = open_database(path)
        recordings = database.recordings
        warnings = [str(warning) for warning in database.warnings]
    if not recordings:
        raise InputError("holds no audio", path)
    known = [(r, r.transcript) for r in recordings if r.transcript is not None]
    left_out = [
        r.problem or InputError("has no transcript or marked words", r.audio)
        for r in recordings
        if r.transcript is None
    ]
    if not known:
        raise next((r.problem for r in recordings if r.problem), None) or InputError(
            "has no transcripts: give a transcripts.txt with `<file stem> <words>` on each line, "
            "or a transcript or marks beside each file",
            path,
        )
    transcripts = [transcript for _, transcript in known]
    lexicon = prime(lexicon or load_lexicon(lexicon_brought_by(path) or ENGLISH, phonemes))
    warnings += lexicon.warnings
    if missing := _missing_words(transcripts, lexicon):
        examples = ", ".join(word for word, _ in missing.most_common(5))
        warnings.append(
            f"the lexicon lacks {missing.total()} of the words said, which count as errors "
            f"(such as {examples})"
        )
    speakers = _speakers([recording.audio for recording, _ in known], transcripts)
    utterances = tuple(
        TranscribedUtterance(recording.id, recording.audio, transcript, speaker)
        for (recording, transcript), speaker in zip(known, speakers, strict=True)
    )
    return Corpus(utterances, lexicon, tuple(left_out), tuple(warnings))


def _missing_words(transcripts: Sequence[str], lexicon: Lexicon) -> Counter[str]:
    spelling = Spelling(lexicon.entries)
    references = [Reference(transcript, spelling) for transcript in transcripts]
    said = (word for reference in references for word in reference.certain_words())
    return Counter(word for word in said if word not in spelling.known)


def _speakers(files: Sequence[Path], transcripts: Sequence[str]) -> list[str]:
    """Each file's folder, or a part of its name, if that groups them other than by their words."""
    below = len(Path(os.path.commonpath([file.parent for file in files])).parts)
    folders = ["".join(file.parent.parts[below : below + 1]) or "." for file in files]
    parts = zip(*(re.split("[-_ ]", file.stem) for file in files), strict=False)
    named = [list(part) for part in parts if not "".join(part).isdigit()]
    for groups in (folders, *sorted(named, key=lambda part: len(set(part)))):
        if 1 < len(set(groups)) < len(set(zip(groups, transcripts, strict=True))):
            return groups
    return [""] * len(files)
