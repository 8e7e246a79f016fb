"""The steps of forced alignment, in order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.alignment.confidence import confidence, word_confidence
from xtrace.alignment.evidence import SEGMENT, Evidence, gather, label_of, with_segments
from xtrace.alignment.misfits import MisfitWords, without_unspoken
from xtrace.alignment.pinning import Pin, label_key, pins_of, split, with_pins
from xtrace.alignment.placing import AlignedUnit, Phone, SearchSpan, place, place_anyhow
from xtrace.alignment.pronouncer import Choice, TranscriptPronouncer, Unit
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.alphabets import phoneme_of
from xtrace.lexicon.entries import Lexicon
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.phonetics.symbols import as_ipa

ALIGNMENT_MODEL = "small"
"""The default. The front end runs twice over the sound, so aligning takes the quick one."""
LIMIT_SECONDS = 2 * 3600
_POOR_FIT = -2.8
"""A mean estimate that true transcripts seldom fall to, and wrong ones seldom reach."""
_SOME_FIT = 0.4
"""The share of phones above it where the transcript is of this recording, if not all said."""


@dataclass(frozen=True)
class Alignment:
    """Proposed words and phones, and what the user should know of them."""

    marks: Marks
    """Tiers of words and of phones. A pause is a mark with no text."""
    guessed: tuple[str, ...]
    """Words whose pronunciation is a guess."""
    fits: bool = True
    """False if the transcript seems not to be what was said."""
    fit: float = 0.0
    """The mean estimate of its phones: 0 at best."""
    left_out: tuple[str, ...] = ()
    """Words of the transcript that someone has deleted from the marks."""
    notes: tuple[str, ...] = ()
    """What else was guessed or passed over."""
    word_fits: tuple[tuple[str, float], ...] = ()
    """Each word of one stretch, with the mean estimate of its phones."""
    misfits: tuple[MisfitWords, ...] = ()


def check_length(seconds: float) -> None:
    if seconds > LIMIT_SECONDS:
        raise InputError(
            f"the sound is longer than {LIMIT_SECONDS // 3600} hours: align it in parts"
        )


def align(
    samples: NDArray[np.float32],
    transcript: str,
    model: Model,
    lexicon: Lexicon | None = None,
    fixed: Marks | None = None,
    offset: float = 0.0,
    progress: Callable[[float], object] | None = None,
) -> Alignment:
    """Propose marks for 16 kHz `samples`, whose first lies at `offset` seconds.

    The confirmed marks in the `words` and `phones` tiers of `fixed` come back unchanged. `progress`
    is given the share that is done, from 0 to 1, and may raise to stop the work.
    """
    pronouncer = TranscriptPronouncer(model.phonemes, lexicon)
    choices = pronouncer.choices(transcript)
    return align_choices(samples, choices, model, pronouncer, fixed, offset, progress)


def align_choices(
    samples: NDArray[np.float32],
    choices: Sequence[Choice],
    model: Model,
    pronouncer: TranscriptPronouncer,
    fixed: Marks | None = None,
    offset: float = 0.0,
    progress: Callable[[float], object] | None = None,
    end: float | None = None,
) -> Alignment:
    """As `align`, for words that are looked up already. `end` is the samples' end, unrounded."""
    tell = progress or (lambda share: None)
    seconds = clock.samples_to_seconds(len(samples))
    check_length(seconds)
    if end is None or abs(offset + seconds - end) > 0.001:
        end = offset + seconds
    if not choices:
        raise InputError("the transcript has no words")
    whole, placed = SearchSpan(offset, end), None
    if len(choices) <= clock.samples_to_slices(len(samples)):
        evidence = gather(samples, model, offset, lambda share: tell(0.7 * share))
        units = (unit for ways in choices for way in ways for unit in way)
        evidence = with_segments(evidence, (p for u in units for w in u.pronunciations for p in w))
        placed = place(choices, whole, evidence, lambda share: tell(0.7 + 0.25 * share))
    if placed is None:
        raise InputError(f"{seconds:.2f} s of sound is too short to hold its transcript")
    fit = np.mean([phone.fit for each in placed if each.unit for phone in each.phones])
    misfits: list[MisfitWords] = []
    if fmean(p.fit > _POOR_FIT for each in placed if each.unit for p in each.phones) > _SOME_FIT:
        placed, misfits = without_unspoken(choices, placed, whole, evidence)
    fixed = fixed or Marks()
    word_pins = pins_of(fixed.tier("words"), whole.start, whole.end, fixed.proposed)
    phone_pins = pins_of(fixed.tier("phones"), whole.start, whole.end, fixed.proposed)
    parts, deleted = [(whole, placed)], list[Unit]()
    if word_pins:
        divided = split(
            placed, word_pins, whole, lambda mark, _: pronouncer.unit(mark.text.strip()), deleted
        )
        parts = [(part, place_anyhow(units, part, evidence)) for part, units in divided]
    placed = _around_phones(parts, [_in_phonemes(pin, evidence) for pin in phone_pins], evidence)
    words, phones = _proposals(placed)
    tiers = (
        Tier("words", with_pins(words, word_pins)),
        Tier("phones", with_pins(phones, phone_pins)),
    )
    guessed = dict.fromkeys(each.unit.text for each in placed if each.unit and each.unit.guessed)
    fits = tuple((e.unit.text, fmean(p.fit for p in e.phones)) for e in placed if e.unit)
    tell(1.0)
    marks, left_out = Marks(tiers, whole.start, whole.end), tuple(unit.text for unit in deleted)
    return Alignment(
        marks,
        tuple(guessed),
        bool(fit > _POOR_FIT),
        float(fit),
        left_out,
        word_fits=fits,
        misfits=(*misfits,),
    )


def _in_phonemes(pin: Pin, evidence: Evidence) -> Pin:
    """With its labels as the model names them, whatever alphabet they are in."""
    own = {label_of(name): name for name in evidence.phonemes}

    def name(label: str) -> str:
        return own.get(label) or phoneme_of(as_ipa(label)) or label

    before, after = tuple(map(name, pin.before)), tuple(map(name, pin.after))
    return replace(
        pin, mark=replace(pin.mark, text=name(pin.mark.text)), before=before, after=after
    )


def _around_phones(
    parts: Sequence[tuple[SearchSpan, list[AlignedUnit]]], pins: Sequence[Pin], evidence: Evidence
) -> list[AlignedUnit]:
    """The words of all the parts, aligned again where a part holds confirmed phones."""
    words, first = [], 0
    for stretch, placed in parts:
        last = first
        while last < len(pins) and pins[last].mark.start < stretch.end:
            last += 1
        inside = [
            replace(pin, mark=replace(pin.mark, end=min(pin.mark.end, stretch.end)))
            for pin in pins[first:last]
        ]
        words += _pinned_phones(placed, inside, stretch, evidence) if inside else placed
        first = last
    return words


def _pinned_phones(
    words: Sequence[AlignedUnit], pins: Sequence[Pin], stretch: SearchSpan, evidence: Evidence
) -> list[AlignedUnit]:
    """Treats each phoneme as a unit of its own, and then gathers them into their words again."""

    def unit_for(mark: Mark, under: Unit | None) -> Unit:
        word, joined = (under.word, under.joined) if under else (None, False)
        return Unit(
            mark.text,
            ((mark.text if SEGMENT in mark.text else label_key(mark.text),),),
            joined=joined,
            word=word,
        )

    phones = [
        AlignedUnit(Unit(phone.text, ((phone.text,),), joined=n > 0, word=index), (phone,))
        for index, word in enumerate(words)
        if word.unit
        for n, phone in enumerate(word.phones)
    ]
    placed = []
    for part, units in split(phones, pins, stretch, unit_for, []):
        if units and units[0].joined and part.opens in ("either", "free"):
            part = replace(part, opens="speech")
        placed += place_anyhow(units, part, evidence)
    owners = [each.unit.word if each.unit else None for each in placed]
    spans: dict[int, list[int]] = {}
    for n, owner in enumerate(owners):
        if owner is not None:
            spans.setdefault(owner, []).append(n)
    for owner, places in spans.items():  # a pause within a word is part of it
        owners[places[0] : places[-1]] = [owner] * (places[-1] - places[0])
    return [
        AlignedUnit(
            None if owner is None else words[owner].unit,
            tuple(phone for _, each in group for phone in each.phones),
        )
        for owner, group in groupby(zip(owners, placed, strict=True), key=lambda pair: pair[0])
    ]


def _proposals(placed: Sequence[AlignedUnit]) -> tuple[list[Mark], list[Mark]]:
    words, phones = [], []
    previous: Phone | None = None
    for each in placed:
        text, guessed = (each.unit.text, each.unit.guessed) if each.unit else ("", False)
        sure = (
            word_confidence(each.phones, guessed)
            if each.unit
            else confidence(each.phones[0], previous)
        )
        words.append(Mark(each.start, each.end, text, sure))
        for phone in each.phones:
            phones.append(
                Mark(phone.start, phone.end, label_of(phone.text), confidence(phone, previous))
            )
            previous = phone
    return words, phones
