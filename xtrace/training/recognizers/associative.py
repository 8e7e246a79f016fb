"""Counting the triphone bigram of the associative recognizer. It reads no audio."""

import math
from bisect import bisect
from collections import Counter
from itertools import groupby
from pathlib import Path

from xtrace.errors import InputError
from xtrace.lexicon.entries import Entry, Pronunciation
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES, SILENCE
from xtrace.lexicon.pronouncing import pronounce
from xtrace.marks.recordings import Recording
from xtrace.recognizers.associative.bigram import count_triphones
from xtrace.recognizers.own_model import OwnModel
from xtrace.training.corpora import open_databases
from xtrace.training.events import Note, Tell
from xtrace.training.labels import UNKNOWN, as_phonemes
from xtrace.training.recognizers.reading import made_of_each, speech_in
from xtrace.training.request import TrainingRequest
from xtrace.training.utterances import spoken_words

_LARGEST_COUNT = 60_000
"""That float16 holds."""


def train(recognizer: str, request: TrainingRequest, tell: Tell) -> OwnModel:
    """A word counts by the root of how often it is said, or "the" would be all that is learned."""
    databases = open_databases(request.corpora, request.marks)
    known = {each.folder: _entries(request.lexicon or each.lexicon_path) for each in databases}
    speech, said = speech_in(databases), Counter[Pronunciation]()

    def ways_of(recording: Recording) -> list[Pronunciation]:
        return _marked(recording) or _transcribed(recording, known[speech[recording].folder])

    for _, ways in made_of_each(list(speech), ways_of, tell):
        said.update(ways)
    tell(Note(f"words: {said.total():,}; different pronunciations: {len(said):,}"))
    words = (([PHONEMES.index(name) for name in way], math.sqrt(n)) for way, n in said.items())
    counts = count_triphones(words, len(PHONEMES)).clip(max=_LARGEST_COUNT)
    names = ", ".join(folder.resolve().name for folder in request.corpora)
    return OwnModel(recognizer, {"phonemes": list(PHONEMES)}, {"counts": counts}, names)


def _entries(source: str | Path | None) -> dict[str, Entry]:
    entries = load_lexicon(source).entries if source else ()
    return {entry.word.casefold(): entry for entry in entries}


def _marked(recording: Recording) -> list[Pronunciation]:
    """The words as their phonemes are marked. Without marked words, only pauses part them."""
    marks = recording.marks()
    phones = marks.tier("phones") if marks else None
    if not marks or not phones:
        return []
    onsets = [word.start for word in spoken_words(marks)]
    if not onsets and recording.transcript:
        return []
    words = groupby(
        as_phonemes(phones.marks, onsets, PHONEMES),
        lambda mark: (bisect(onsets, (mark.start + mark.end) / 2), mark.text in (SILENCE, UNKNOWN)),
    )
    return [tuple(mark.text for mark in word) for (_, pause), word in words if not pause]


def _transcribed(recording: Recording, known: dict[str, Entry]) -> list[Pronunciation]:
    ways = []
    for token in (recording.transcript or "").split():
        word = token.strip(".,;:!?\"'()“”")
        if word[:1].isalnum():
            if word.casefold() not in known:
                known[word.casefold()] = pronounce(word)
            ways.append(known[word.casefold()].pronunciations[0])
    if not ways:
        raise recording.problem or InputError("has no marked phonemes and no transcript")
    return ways
