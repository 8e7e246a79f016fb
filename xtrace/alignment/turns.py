"""Aligning one speaker: each turn inside its own interval, into that speaker's tiers."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from xtrace.alignment.aligner import align_choices
from xtrace.alignment.misfits import MisfitWords
from xtrace.alignment.pronouncer import TranscriptPronouncer
from xtrace.audio import Samples
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.marks import edits
from xtrace.marks.speakers import Speaker
from xtrace.marks.tiers import Mark, Marks, Tier, tier_for

ROLES = ("words", "phones")
Span = tuple[float, float]
Sound = Callable[[float, float], Samples]
"""The 16 kHz samples from one time to another: fewer where the recording has ended."""


@dataclass
class AlignedTurns:
    """What came of aligning a speaker's turns."""

    marks: Marks
    """All of the recording's."""
    aligned: int = 0
    guessed: dict[str, None] = field(default_factory=dict)
    poor: list[Mark] = field(default_factory=list)
    """The turns whose words fit the sound poorly."""
    misfits: list[MisfitWords] = field(default_factory=list)
    failed: list[tuple[Mark, str]] = field(default_factory=list)
    """The turns that could not be aligned, each with the cause."""
    left_out: list[str] = field(default_factory=list)
    """Words of the transcript that stay out, as someone has deleted them from the marks."""


def align_turns(
    marks: Marks,
    speaker: Speaker,
    sound: Sound,
    model: Model,
    pronouncer: TranscriptPronouncer,
    progress: Callable[[float], object],
    only_these: bool = False,
) -> AlignedTurns:
    """Confirmed marks stay. Proposals outside the turns go, unless it is to do `only_these`."""
    old = [_tier(marks, speaker.name, role) for role in ROLES]
    held = sorted((m for tier in old for m in _confirmed(tier.labelled)), key=lambda m: m.start)
    result, aligned = AlignedTurns(marks), list[Marks]()
    total, done = sum(turn.end - turn.start for turn in speaker.turns) or 1.0, 0.0
    for turn in speaker.turns:
        start, end = _clear_of(held, max(turn.start, 0.0)), _clear_of(held, turn.end)
        start = max(start, aligned[-1].end) if aligned else start

        def tell(share: float, done: float = done, length: float = turn.end - turn.start) -> None:
            progress((done + share * length) / total)

        done += turn.end - turn.start
        near = (_around(tier, start, end) for tier in old)
        fixed = Marks(tuple(replace(t, name=role) for t, role in zip(near, ROLES, strict=True)))
        try:
            if not (choices := pronouncer.choices(turn.text)) and speaker.turns[1:]:
                continue
            if not len(samples := sound(start, end)) and end > start > 0:
                raise InputError("it lies past the end of the sound")
            alignment = align_choices(samples, choices, model, pronouncer, fixed, start, tell, end)
        except InputError as error:
            if error.path is not None:  # the fault is not this turn's
                raise
            result.failed.append((turn, error.cause))
            continue
        aligned.append(alignment.marks)
        result.guessed |= dict.fromkeys(alignment.guessed)
        result.left_out += alignment.left_out
        result.misfits += alignment.misfits
        result.poor += [] if alignment.fits else [turn]
    result.aligned = len(aligned)
    for n, tier in enumerate(old if aligned else ()):
        new = [mark for each in aligned for mark in each.tiers[n].marks]
        spans = [(each.start, each.end) for each in aligned]
        result.marks = with_tier(result.marks, speaker.name, ROLES[n], new, spans, only_these)
        if not _onsets(tier) <= _onsets(_tier(result.marks, speaker.name, ROLES[n])):
            raise InputError(f"the confirmed marks in {tier.name!r} overlap: move them apart")
    return result


def with_tier(
    marks: Marks,
    speaker: str,
    role: str,
    new: Sequence[Mark],
    spans: Sequence[Span],
    keep_proposals: bool = False,
) -> Marks:
    """With `new` as what the speaker's tier holds in the spans. The tier is added if need be."""
    old = _tier(marks, speaker, role)
    starts = [start for start, _ in spans]
    ends = {mark.start: mark.end for mark in _confirmed(old.labelled)}
    onsets, edges = {mark.start for mark in old.marks}, set(starts)
    kept = [  # a confirmed pause that a span has cut gets no confirmed boundary there
        replace(mark, confidence=1.0)
        if mark.start in edges
        and mark.start not in onsets
        and not mark.text
        and mark.confidence is None
        else mark
        for mark in new
    ]
    if kept and kept[-1].confidence is None and kept[-1].text:  # it may outlast the sound
        kept[-1] = replace(kept[-1], end=max(kept[-1].end, ends.get(kept[-1].start, 0)))
    for mark in old.marks if keep_proposals else _confirmed(old.marks):
        at = bisect_right(starts, mark.start + edits.SAME) - 1
        if at < 0 or mark.start >= spans[at][1] - edits.SAME:
            end = min([mark.end, *starts[at + 1 : at + 2]])
            if mark.text or (mark.start > marks.start and end > mark.start):
                kept.append(replace(mark, end=end))
    start, end = min(marks.start, 0.0), max([marks.end, *(mark.end for mark in kept)])
    tier = Tier(old.name, _with_pauses(sorted(kept, key=lambda mark: mark.start), start, end))
    tiers = [tier if each is old else each for each in marks.tiers]
    if not any(each is tier for each in tiers):
        tiers.append(tier)
    return replace(marks, tiers=tuple(tiers), start=start, end=end)


def _with_pauses(marks: Sequence[Mark], start: float, end: float) -> tuple[Mark, ...]:
    """A gap becomes a proposed pause, which joins a pause before it."""
    whole: list[Mark] = []

    def add(mark: Mark) -> None:
        if whole and not whole[-1].text and not mark.text and mark.confidence is not None:
            whole[-1] = replace(whole[-1], end=mark.end)
        else:
            whole.append(mark)

    for mark in (*marks, Mark(end, end, "")):
        reached = whole[-1].end if whole else start
        if mark.start > reached + edits.SAME:
            add(Mark(reached, mark.start, "", 1.0))
        elif whole and mark.start >= reached - edits.SAME:
            whole[-1] = replace(whole[-1], end=mark.start)
        if mark.end > mark.start or mark.text:
            add(mark)
    return tuple(whole)


def _tier(marks: Marks, speaker: str, role: str) -> Tier:
    return marks.speaker_tier(speaker, role) or Tier(tier_for(speaker, role))


def _around(tier: Tier, start: float, end: float) -> Tier:
    first = bisect_left(tier.marks, start, key=lambda mark: mark.start)
    last = bisect_right(tier.marks, end, key=lambda mark: mark.start)
    return edits.with_proposed_pauses(
        replace(tier, marks=tier.marks[max(first - 2, 0) : last + 1]), end
    )


def _clear_of(held: Sequence[Mark], time: float) -> float:
    """A turn's edge, moved to the nearer edge of a confirmed mark that it would cut."""
    at = bisect_left(held, time, key=lambda mark: mark.start)
    cut = [mark for mark in held[max(at - 32, 0) : at] if mark.end > time]
    if not cut:
        return time
    start, end = min(mark.start for mark in cut), max(mark.end for mark in cut)
    return max(start, 0.0) if time - start < end - time else end


def _confirmed(marks: Iterable[Mark]) -> list[Mark]:
    return [mark for mark in marks if mark.confidence is None]


def _onsets(tier: Tier) -> set[tuple[float, str]]:
    return {(mark.start, mark.text) for mark in _confirmed(tier.labelled)}
