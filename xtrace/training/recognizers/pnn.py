"""Training the PNN: one pass that cuts each word out and keeps its frames. Needs no torch."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.evaluation.spelling import plain_words
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.database import Database
from xtrace.marks.recordings import Recording
from xtrace.recognizers.notes import some_of
from xtrace.recognizers.own_model import OwnModel
from xtrace.recognizers.pnn.cepstra import Frames, cepstra
from xtrace.recognizers.pnn.classes import (
    LONGEST_SECONDS,
    MOST_CLASSES,
    RADIUS,
    WordClass,
    as_model,
)
from xtrace.recognizers.pnn.teaching import cut_take
from xtrace.training.corpora import open_databases
from xtrace.training.events import Note, Reading, Tell
from xtrace.training.recognizers.reading import made_of_each, speech_in, words_of
from xtrace.training.request import TrainingRequest

_SHORTEST_SECONDS = 0.03


def train(recognizer: str, request: TrainingRequest, tell: Tell) -> OwnModel:
    """With a `lexicon` only its words are kept. No take is held out, as nothing is tuned."""
    lexicon = load_lexicon(request.lexicon) if request.lexicon else None
    takes = gather_takes(open_databases(request.corpora, request.marks), lexicon, tell)
    classes = []
    for name, own in takes.items():
        tell(Reading(1.0))
        classes.append(WordClass.of_takes(name, own).clustered(RADIUS * (recognizer == "crad")))
    if lexicon and (missing := [word for word in lexicon.words if word not in takes]):
        tell(Note(f"there is no take of {some_of(missing)}"))
    count, centres = sum(map(len, takes.values())), sum(len(each.centres) for each in classes)
    tell(Note(f"classes: {len(classes):,}; takes: {count:,}; Gaussians: {centres:,}"))
    return as_model(recognizer, classes, ", ".join(path.resolve().name for path in request.corpora))


def gather_takes(
    databases: Sequence[Database], lexicon: Lexicon | None, tell: Tell
) -> dict[str, list[Frames]]:
    """Each word's takes, named as the lexicon or else the corpus's `words.txt` spells it."""
    speech, takes = speech_in(databases), defaultdict[str, list[Frames]](list)
    known = {each.folder: lexicon or _own_lexicon(each.lexicon_path, tell) for each in databases}
    spellings = {
        folder: {plain_words(word): word for word in (own.words if own else ())}
        for folder, own in known.items()
    }

    def cut(recording: Recording) -> list[tuple[str, Frames]]:
        folder = speech[recording].folder
        return [
            (name or _class_name(text), cepstra(sound))
            for text, sound in _words_in(recording, known[folder], spellings[folder])
            if (name := spellings[folder].get(plain_words(text))) or not lexicon
        ]

    for recording, words in made_of_each(list(speech), cut, tell):
        for name, frames in words:
            takes[name].append(frames)
        if len(takes) > MOST_CLASSES:
            cause = f"has more than {MOST_CLASSES:,} different words: choose some with --lexicon"
            raise InputError(cause, speech[recording].folder)
    if not takes:
        wanted = f"word of {lexicon.name}" if lexicon else "word with a transcript or marks"
        raise InputError(f"has no take of any {wanted}", databases[0].folder)
    return dict(takes)


def _own_lexicon(path: Path | None, tell: Tell) -> Lexicon | None:
    try:
        return load_lexicon(path) if path else None
    except InputError as error:
        tell(Note(f"not used: {error}"))
        return None


def _class_name(text: str) -> str:
    """`Stop!` is stop and `7` is seven, but `S2` and `x-ray` stay as a lexicon would have them."""
    plain, bare = plain_words(text), "_".join(text.split()).strip('.,;:!?"')
    return plain[0] if len(plain) == 1 else bare


def _words_in(
    recording: Recording, lexicon: Lexicon | None, spellings: dict[tuple[str, ...], str]
) -> Iterator[tuple[str, Samples]]:
    """A file of one word is cut by the detector, as it will be when it is recognized."""
    samples, transcript = read_audio(recording.audio), recording.transcript or ""
    said = [word for word in transcript.split() if plain_words(word)]
    if len(said) == 1 or (said and plain_words(transcript) in spellings):
        yield " ".join(said), cut_take(samples)
        return
    words = words_of(recording, lexicon)
    if words and words[-1].start > clock.samples_to_seconds(len(samples)) + 0.5:
        raise InputError("its marks go on past its end: are they another recording's?")
    for word in words:
        start, end = (max(clock.seconds_to_samples(time), 0) for time in (word.start, word.end))
        sound = samples[start:end]
        fits = _SHORTEST_SECONDS <= clock.samples_to_seconds(len(sound)) <= LONGEST_SECONDS
        if fits and sound.any() and plain_words(word.text):
            yield word.text, sound
