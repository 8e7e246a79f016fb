"""Going through a corpus for a rival's trainer, and leaving out what cannot be used."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from xtrace.alignment.aligner import align
from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.lexicon.entries import Lexicon
from xtrace.marks.database import Database
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Mark, Marks
from xtrace.recognizers.front_ends import RIVAL_FRONT_END
from xtrace.training.corpora import is_noise
from xtrace.training.events import Note, Reading, Tell
from xtrace.training.utterances import spoken_words

_PROBLEMS_NAMED = 5

Made = TypeVar("Made")


def speech_in(databases: Sequence[Database]) -> dict[Recording, Database]:
    """All but the background. A folder `noise` with transcripts holds takes of that word."""
    speech = {
        recording: database
        for database in databases
        for recording in database.recordings
        if recording.transcript or not is_noise(recording)
    }
    if not speech:
        raise InputError("holds only noise, and no speech", databases[0].folder)
    return speech


def made_of_each(
    recordings: Sequence[Recording],
    make: Callable[[Recording], Made],
    tell: Tell,
    share_from: float = 0.0,
    share_to: float = 1.0,
) -> Iterator[tuple[Recording, Made]]:
    """A recording that cannot be used is named and left out. If none can, the first is refused."""
    problems = []
    for done, recording in enumerate(recordings):
        tell(Reading(share_from + (share_to - share_from) * done / len(recordings)))
        try:
            yield recording, make(recording)
        except InputError as error:
            problems.append(InputError(error.cause, error.path or recording.audio, error.line))
    if problems and len(problems) == len(recordings):
        raise problems[0]
    for problem in problems[:_PROBLEMS_NAMED]:
        tell(Note(f"left out {problem}"))
    if problems[_PROBLEMS_NAMED:]:
        tell(Note(f"left out {len(problems) - _PROBLEMS_NAMED:,} more"))


def words_of(recording: Recording, lexicon: Lexicon | None) -> list[Mark]:
    """Its marked words, or else those of its transcript, aligned."""
    if words := spoken_words(recording.marks() or Marks()):
        return words
    if not (transcript := recording.transcript):
        raise recording.problem or InputError("has no marked words and no transcript")
    model = load_model(RIVAL_FRONT_END)
    alignment = align(read_audio(recording.audio), transcript, model, lexicon)
    if not alignment.fits and len(transcript.split()) > 2:
        raise InputError("its transcript does not seem to be what was said")
    return spoken_words(alignment.marks)
