"""What there is to align for a recording: its transcript, and the marks that must survive."""

import os
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import inf
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks import edits
from xtrace.marks.files import read_marks
from xtrace.marks.recordings import Recording
from xtrace.marks.speakers import (
    Speaker,
    find_speakers,
    is_channel_speaker,
    repeated_tiers,
    share_found,
    text_of,
    with_turns_apart,
)
from xtrace.marks.tiers import Mark, Marks, Tier, tier_role


class NoTranscriptError(InputError):
    """A recording cannot be aligned, as nothing says what is spoken in it."""


@dataclass
class AlignmentInput:
    """A recording's marks from all its files, and who says what. `notes` name what is not used."""

    marks: Marks = field(default_factory=Marks)
    speakers: list[Speaker] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    displaces: bool = False
    """Whether marks of the target give way to newer ones, so that it should be kept as a copy."""


def gather_input(
    recording: Recording,
    target: Path,
    tiers: tuple[str, ...] = (),
    fresh: bool = False,
    to_draft: bool = False,
) -> AlignmentInput:
    """From the files beside the recording and from `target`, which the result is to replace.

    With `to_draft`, one that has no transcript has no speakers, and is no error.
    """
    found = AlignmentInput()
    source, marks = recording.marks_with_path() or (None, Marks())
    in_place = source is not None and os.path.exists(target) and source.samefile(target)
    found.marks = as_turns(marks, found.notes)
    if fresh and not in_place:
        kept = tuple(tier for tier in found.marks.tiers if tier_role(tier.name)[1] is None)
        found.marks = replace(found.marks, tiers=kept)
    used = [source]
    _note_reading(found, source, marks)
    for path in recording.timed_transcripts()[:1]:
        if path != source and _add_transcript(found, source, path, in_place):
            used.append(path)
    if os.path.exists(target) and not in_place:
        own = with_turns_apart(read_marks(target))
        is_newer = any(_is_newer(path, target) for path in used)
        found.marks = _merged(found, own, found.marks, is_newer, target.name, True)
    found.speakers = speakers_to_align(found.marks, recording.written, tiers, found.notes)
    if not found.speakers and recording.transcript:  # it is in an MLF, or in marks passed over
        found.speakers = [Speaker("", "", (Mark(0.0, inf, recording.transcript),))]
    unused = [path.name for path in recording.unused_files(used)]
    if not found.speakers:
        if recording.problem:
            raise recording.problem
        if to_draft:
            return found
        causes = ["has no transcript", *found.notes, *(f"{name} was not read" for name in unused)]
        raise NoTranscriptError("; ".join(causes), recording.audio)
    if any(speaker.tier for speaker in found.speakers):
        unused += [recording.written_in.name] if recording.written_in else []
    elif recording.headings:
        shown = ", ".join(map(repr, recording.headings[:5])) + "…" * (len(recording.headings) > 5)
        found.notes.append(f"passed over speakers' names and time stamps: {shown}")
    found.notes += [f"passed over {', '.join(unused)}"] if unused else []
    if recording.written_in is None or recording.written_in.name not in unused:
        found.notes += transcript_notes(found.speakers, recording.written)
    return found


def speakers_to_align(
    marks: Marks, transcript: str | None, tiers: tuple[str, ...], notes: list[str]
) -> list[Speaker]:
    """The tiers of turns, unless the `transcript` says other words; failing both, marked words.

    An empty list means that nothing says what is spoken. What is passed over goes into `notes`.
    """
    speakers, passed = find_speakers(marks, tiers)
    timed = " ".join(speaker.text for speaker in speakers)
    if transcript and not tiers and share_found(timed, transcript) < 0.5:
        speakers, passed = [], [*(speaker.tier for speaker in speakers), *passed]
    if passed and not tiers:
        notes.append(f"not taken for speech, and kept as it is: {', '.join(map(repr, passed))}")
    notes += [f"only the first tier named {name!r} is aligned" for name in repeated_tiers(marks)]
    notes += [
        f"the second tier named {speaker.tier!r} is aligned as {speaker.name!r}"
        for speaker in speakers
        if speaker.name not in ("", speaker.tier)
    ]
    named = [name for name in marks.aligned_speakers if name]
    if transcript and not speakers and named and all(map(is_channel_speaker, named)):
        return [Speaker("", "", (Mark(0.0, inf, transcript),))]  # whose, the channel will tell
    if transcript and not speakers and not named[1:]:
        return [Speaker("".join(named), "", (Mark(0.0, inf, transcript),))]
    for name in marks.aligned_speakers if not tiers else ():
        words = marks.speaker_tier(name, "words")
        if words and text_of(words) and name not in [speaker.name for speaker in speakers]:
            speakers.append(Speaker(name, "", _runs(words) if name else _whole(words)))
    return speakers


def transcript_notes(speakers: list[Speaker], transcript: str | None) -> list[str]:
    """Says so if a transcript without times is passed over, and has other words than are used."""
    used, given = " ".join(speaker.text for speaker in speakers), transcript or ""
    is_used = any(turn.text == given for speaker in speakers for turn in speaker.turns)
    if not given or is_used or min(share_found(used, given), share_found(given, used)) == 1:
        return []
    return ["the words in the tiers are aligned, not the transcript without times, which differs"]


def is_marked(marks: Marks, speaker: Speaker) -> bool:
    """Whether the speaker's words and phones are all confirmed, and hold most of the turns."""
    words, phones = (marks.speaker_tier(speaker.name, role) for role in ("words", "phones"))
    if not (words and phones and words.labelled) or Marks((words, phones)).proposed:
        return False
    enough = len(words.labelled) >= len(speaker.text.split())
    spans = [sum(mark.end - mark.start for mark in tier.labelled) for tier in (phones, words)]
    covered = enough or share_found(speaker.text, text_of(words)) >= 0.85
    return covered and spans[0] >= 0.95 * spans[1]


def _whole(words: Tier) -> tuple[Mark, ...]:
    return (Mark(0.0, inf, text_of(words)),)


def _runs(words: Tier) -> tuple[Mark, ...]:
    """A speaker's marked words as turns, which end at pauses of over a second."""
    turns: list[Mark] = []
    for word in words.labelled:
        if turns and word.start - turns[-1].end < 1:
            turns[-1] = Mark(turns[-1].start, word.end, f"{turns[-1].text} {word.text}")
        else:
            turns.append(word)
    return tuple(turns)


def as_turns(marks: Marks, notes: list[str]) -> Marks:
    """With no overlaps among one speaker's turns, which a TextGrid's tier could not hold."""
    marks = with_turns_apart(marks)
    names = [tier.name for tier in marks.tiers]
    tiers = list(marks.tiers)
    for speaker in find_speakers(marks)[0]:
        tier = tiers[index := names.index(speaker.tier)]
        overlap = any(one.end > other.start for one, other in pairwise(tier.labelled))
        if overlap and names.count(speaker.tier) == 1:
            tiers[index] = replace(tier, marks=speaker.turns)
            notes.append(f"the turns of {tier.name!r} that overlap are joined or cut apart")
    return replace(marks, tiers=tuple(tiers))


def _note_reading(found: AlignmentInput, path: Path | None, marks: Marks) -> None:
    if path and marks.source:
        found.notes += [f"{path.name}: {warning}" for warning in marks.source.warnings]


def _add_transcript(found: AlignmentInput, source: Path | None, path: Path, in_place: bool) -> bool:
    """Adds the turns of an `.eaf` or the like, unless the marks have turns from elsewhere."""
    try:
        marks = read_marks(path)
    except InputError as error:
        found.notes.append(str(InputError(error.cause, path.name, error.line)))
        return False
    names = {tier.name for tier in marks.tiers}
    present = {speaker.tier for speaker in find_speakers(found.marks)[0]}
    if present and not present & names:
        return False
    _note_reading(found, path, marks)
    is_newer = source is not None and _is_newer(path, source)
    name, turns = source.name if source else "the marks", as_turns(marks, found.notes)
    found.marks = _merged(found, found.marks, turns, is_newer, name, in_place)
    return True


def _is_newer(path: Path | None, than: Path) -> bool:
    return path is not None and path.stat().st_mtime_ns > than.stat().st_mtime_ns


def _merged(
    found: AlignmentInput, own: Marks, other: Marks, other_is_newer: bool, name: str, saved: bool
) -> Marks:
    """Every tier of both. Where they disagree the newer is right, and a note says so.

    `name` is of the file that `own` comes from, and `saved` whether that is to be replaced.
    """
    tiers, waiting = [], list(other.tiers)
    for tier in own.tiers:
        same = (n for n, t in enumerate(waiting) if (t.name, t.points) == (tier.name, tier.points))
        if (index := next(same, None)) is not None:
            theirs = waiting.pop(index)
            if tier_role(tier.name)[1] and not tier.points:
                tier, differs = _with_confirmed(tier, theirs, other_is_newer)
            else:
                differs = _labels(tier) != _labels(theirs)
                tier = theirs if differs and other_is_newer else tier
            if differs:
                outcome = "gives way to" if other_is_newer else "is kept in place of"
                age = "newer" if other_is_newer else "older"
                found.notes.append(f"{tier.name!r} in {name} {outcome} the {age} one by the audio")
                found.displaces |= other_is_newer and saved
        tiers.append(tier)
    start, end = min(own.start, other.start), max(own.end, other.end)
    return Marks((*tiers, *waiting), start, end, own.source)


def _labels(tier: Tier) -> list[tuple[float, float, str]]:
    return [(round(mark.start, 3), round(mark.end, 3), mark.text) for mark in tier.labelled]


def _with_confirmed(own: Tier, other: Tier, other_wins: bool) -> tuple[Tier, bool]:
    """With the other's confirmed marks too; and whether any clashed with one of its own."""
    marks, clashed = Marks((own,)), False
    for mark in (mark for mark in other.labelled if mark.confidence is None):
        tier = marks.tiers[0]
        near = (tier.marks[n] for n in edits.touching(tier, mark.start + 1e-4, mark.end - 1e-4))
        held = [each for each in near if each.confidence is None]
        held = [each for each in held if each.text or not other_wins]  # it may have been deleted
        if any((each.start, each.text) == (mark.start, mark.text) for each in held):
            continue
        clashed |= bool(held)
        if other_wins or not held:
            marks = edits.replace_stretch(marks, 0, mark.start, mark.end, [mark])
    return marks.tiers[0], clashed
