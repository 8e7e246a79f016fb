"""The recognizer's part in marking: from sound and a transcript to proposed words and phones.

The engine and the aligner are imported late: their compiler would slow the window's start.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING

from xtrace import clock
from xtrace.audio.recording import AudioFile, read_stretch
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import Model
from xtrace.gui.workspaces.mark.model.drafts import read_draft
from xtrace.gui.workspaces.mark.model.expecting import SpelledWord
from xtrace.lexicon.alphabets import Alphabet, spelled
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import lexicon_brought_by, load_lexicon
from xtrace.marks import edits
from xtrace.marks.recordings import Recording
from xtrace.marks.speakers import Speaker, speaker_in_selection, text_of, with_turns_apart
from xtrace.marks.tiers import Mark, Marks, Tier, tier_role
from xtrace.phonetics.relabelling import with_confidence

if TYPE_CHECKING:
    from xtrace.alignment.aligner import Alignment
    from xtrace.alignment.speakers import Aligner

Progress = Callable[[float], object]


@dataclass(frozen=True)
class ProposalSetup:
    """What proposals are made with. With no lexicon, aligning uses the dictionary."""

    model: Path | None = None
    lexicon: str | None = None
    phones: Alphabet | None = None
    syllables: bool = False
    recordings: Sequence[Recording] = ()
    """The open database's, which tell whether its transcripts are in IPA."""

    def lexicon_for(self, audio: Path | None) -> str:
        """To recognize with."""
        return self.lexicon or (audio and lexicon_brought_by(audio)) or ENGLISH

    def load(self) -> tuple[Model, Lexicon | None]:
        """For aligning."""
        from xtrace.alignment.aligner import ALIGNMENT_MODEL

        model = load_model(self.model or ALIGNMENT_MODEL)
        return model, load_lexicon(self.lexicon, model.phonemes) if self.lexicon else None

    def aligner(self, notes: list[str]) -> Aligner:
        """The lexicon's warnings go into `notes`."""
        from xtrace.alignment.batch import corpus_is_in_ipa
        from xtrace.alignment.speakers import Aligner, AlignOptions

        model, lexicon = self.load()
        notes += map(str, lexicon.warnings if lexicon else ())
        in_ipa = corpus_is_in_ipa(self.recordings)
        options = AlignOptions(
            self.phones, self.syllables, in_ipa=in_ipa, drafting_model=self.model
        )
        return Aligner(model, lexicon, options)

    def spelled(self, transcripts: Sequence[str]) -> dict[str, list[SpelledWord]]:
        """Each one's words, with the phones of their first pronunciations."""
        from xtrace.alignment.evidence import label_of

        pronouncer = self.aligner([]).pronouncer(" ".join(transcripts))

        def labels(names: Sequence[str]) -> tuple[str, ...]:
            return tuple(label_of(spelled(name, None, self.phones or "arpabet")) for name in names)

        return {
            text: [
                SpelledWord(u.text, labels(u.pronunciations[0]))
                for ways in pronouncer.choices(text)
                for u in ways[0]
            ]
            for text in transcripts
        }


@dataclass(frozen=True)
class ProposalRequest:
    """What to align: a transcript, the turns in the tiers, or what the recognizer hears."""

    transcript: str = ""
    recognize: bool = False
    """The transcript is the recognizer's. If it is empty, it is still to be recognized."""
    draft: bool = False
    """The recognizer writes turns, and a tier of them for each channel's speaker."""
    stretch: tuple[float, float] | None = None
    speaker: str = ""
    """Whose words the stretch holds."""
    channel: int | None = None
    """To align from, unless each speaker is found on one of their own."""
    read_from: tuple[Path, ...] = ()
    """The files that the marks come from."""


@dataclass(frozen=True)
class Proposal:
    """What came of aligning. `marks` are all of the recording's, with the proposals."""

    transcript: str
    marks: Marks
    alignment: Alignment
    notes: tuple[str, ...]


def selection_request(marks: Marks, tier: int, start: float, end: float) -> ProposalRequest:
    """For the selected tier's speaker, widened so that it cuts none of their words or phones."""
    marks = with_turns_apart(marks)
    index = tier if marks.tiers else None
    name = speaker_in_selection(marks, index, start, end).name
    for role in ("words", "phones"):
        own = Marks((marks.speaker_tier(name, role) or Tier(role),), marks.start, marks.end)
        for time in (start + 2 * edits.SAME, end - 2 * edits.SAME):
            if (mark := edits.mark_at(own, 0, time)) and mark.text:
                start, end = min(start, mark.start), max(end, mark.end)
    said = speaker_in_selection(marks, index, start, end).text
    if not said and marks.tiers and tier_role(marks.tiers[tier].name)[1] is None:
        under = marks.tiers[tier].marks
        said = text_of(Tier(name, tuple(m for m in under if m.end > start and m.start < end)))
    return ProposalRequest(said, stretch=(max(start, 0.0), end), speaker=name)


def propose(
    recording: Recording,
    marks: Marks,
    request: ProposalRequest,
    setup: ProposalSetup,
    progress: Progress,
) -> Proposal:
    """Align around the confirmed marks. Nothing is recognized unless that is asked for."""
    from xtrace.alignment.sources import speakers_to_align

    audio, transcript, notes = recording.audio, request.transcript, list[str]()
    apart, as_given = (
        with_turns_apart(marks),
        not (request.recognize or request.stretch or request.draft),
    )
    speakers = speakers_to_align(apart, transcript if as_given else None, (), [])
    timed = [speaker for speaker in speakers if speaker.tier or speaker.name]
    if as_given:
        notes += _unread(recording, request.read_from, bool(timed))
        if not speakers:
            causes = ["there is no transcript", *filter(None, [recording.problem]), *notes]
            raise InputError("; ".join(map(str, causes)))
    aligner = setup.aligner(notes)
    channel = None if as_given and speakers[1:] else request.channel
    if request.stretch and timed[1:]:
        own = aligner.channels(audio, timed, lambda note: None).get(request.speaker)
        channel = channel if own is None else own
    if channel is not None:
        aligner.options = replace(aligner.options, channels={None: channel})
        notes.append(f"aligned from channel {channel + 1}")
    stretch, done = request.stretch or (0.0, inf), 0.0
    if request.recognize and not transcript:
        done = 0.6
        with AudioFile(audio, channel) as sound:
            transcript = _recognized(sound, stretch, setup, lambda share: progress(0.6 * share))

    def tell(share: float) -> None:
        progress(done + (1 - done) * share)

    if request.draft:
        alignment = aligner.transcribe(audio, apart, tell)
    elif as_given:
        alignment = aligner.align_marks(audio, marks, transcript, tell)
    else:
        speaker = Speaker(request.speaker, "", (Mark(*stretch, transcript),))
        alignment = aligner.align(audio, apart, [speaker], tell, request.stretch is not None)
        if timed and not request.stretch:
            names = ", ".join(repr(each.tier or each.name) for each in timed)
            notes.append(f"the words are recognized, and those of {names} are not used")
    tiers = (
        tier if any(tier is old for old in marks.tiers) else _with_gaps(tier)
        for tier in alignment.marks.tiers
    )
    proposed = replace(alignment.marks, tiers=tuple(tiers))
    return Proposal(transcript, proposed, alignment, (*notes, *alignment.notes))


def align_words(
    recording: Recording,
    marks: Marks,
    changed: Sequence[tuple[int, Mark]],
    channel: int | None,
    setup: ProposalSetup,
    progress: Progress,
) -> Marks:
    """With phones under words that were typed over others, each given by its tier and stretch."""
    for tier, typed in changed:
        request = tier < len(marks.tiers) and selection_request(marks, tier, typed.start, typed.end)
        if request and request.transcript.split() == typed.text.split():
            loose = with_confidence(marks, tier, typed, 0.0)
            aligned = propose(recording, loose, replace(request, channel=channel), setup, progress)
            marks = with_confidence(aligned.marks, tier, typed, None)
    return marks


def _recognized(
    sound: AudioFile, stretch: tuple[float, float], setup: ProposalSetup, progress: Progress
) -> str:
    from xtrace.alignment.aligner import check_length
    from xtrace.network.parameters import Parameters
    from xtrace.runs.engine import Engine

    progress(0)
    check_length(min(stretch[1], sound.seconds) - stretch[0])
    model, samples = load_model(setup.model).for_hearing("whole"), read_stretch(sound, *stretch)
    lexicon = load_lexicon(setup.lexicon_for(sound.path), model.phonemes)
    engine, winners = Engine(model, lexicon, Parameters()), []
    for at in range(0, len(samples), clock.SAMPLE_RATE):
        progress(at / len(samples))
        winners += engine.push(samples[at : at + clock.SAMPLE_RATE])
    winners += engine.finish()
    if not winners:
        raise InputError(f"no word of the lexicon “{lexicon.name}” was heard: type the transcript")
    return " ".join(winner.word for winner in winners)


def _unread(recording: Recording, read_from: Sequence[Path], has_turns: bool) -> list[str]:
    """Names what lies beside the audio and may hold a transcript, and is not in the marks."""
    used = list(read_from)
    for path in recording.timed_transcripts()[:1] if has_turns and used else ():
        with suppress(OSError):  # the marks' turns were taken from it, unless it is newer
            used += [path] * (path.stat().st_mtime_ns <= used[0].stat().st_mtime_ns)
    names = [path.name for path in recording.unused_files(used)]
    return [f"passed over {', '.join(names)}"] if names else []


def _with_gaps(tier: Tier) -> Tier:
    """A proposed pause is saved as a gap in the formats that have gaps."""
    marks = (
        mark if mark.text or mark.confidence is None else replace(mark, extra=edits.GAP)
        for mark in tier.marks
    )
    return replace(tier, marks=tuple(marks))


@dataclass(frozen=True)
class BatchSummary:
    """What came of aligning a database. `problems` say why a recording was not aligned."""

    counts: str
    guessed: list[str]
    problems: list[str]
    notes: list[str]


def propose_for_all(
    recordings: Sequence[Recording],
    setup: ProposalSetup,
    progress: Progress,
    written: Callable[[Recording], object],
) -> BatchSummary:
    """Write proposals beside each recording that has a transcript. Nothing is recognized."""
    from xtrace.alignment.batch import AlignmentCounts, align_all, target_beside

    counts, guessed, problems, notes = AlignmentCounts(), list[str](), list[str](), list[str]()
    targets = {}
    for recording in recordings:
        progress(0)
        typed = read_draft(recording)
        targets[recording.with_transcript(typed) if typed else recording] = target_beside(recording)

    def tell(_: Recording, share: float) -> None:
        progress((sum(counts.counts.values()) + share) / len(recordings))

    outcomes = align_all(targets, setup.aligner(notes), tell, copy_confirmed=False)
    for recording, outcome in zip(recordings, outcomes, strict=True):
        counts.add(outcome)
        problems += [str(outcome.error)] if outcome.error else []
        notes += map(str, outcome.warnings)
        guessed += outcome.alignment.guessed if outcome.alignment else ()
        if outcome.written:
            written(recording)
        tell(recording, 0)
    return BatchSummary(str(counts), list(dict.fromkeys(guessed)), problems, notes)
