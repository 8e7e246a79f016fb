"""Aligning all the speakers of a recording, each from their own channel. Nothing is written."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from xtrace.alignment.aligner import Alignment, align_choices, check_length
from xtrace.alignment.drafting import Drafter, with_turns
from xtrace.alignment.ipa_pronouncer import is_in_ipa, pronouncer_for
from xtrace.alignment.pronouncer import TranscriptPronouncer
from xtrace.alignment.sources import (
    NoTranscriptError,
    as_turns,
    is_marked,
    speakers_to_align,
    transcript_notes,
)
from xtrace.alignment.spelling import alphabet_in_use, respelled, with_syllables
from xtrace.alignment.turns import AlignedTurns, Sound, align_turns
from xtrace.audio import Samples
from xtrace.audio.channels import best_channels, channels_by_level
from xtrace.audio.files import audio_info, read_audio
from xtrace.audio.recording import AudioFile, read_stretch
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.alphabets import Alphabet
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.stress import StressFinder
from xtrace.marks.speakers import (
    ChannelChoice,
    Speaker,
    channel_speaker,
    chosen_channels,
    is_channel_speaker,
)
from xtrace.marks.tiers import Mark, Marks, Tier, tier_for, tier_role

Progress = Callable[[float], object]

_MOST_NAMED = 5
_WORDS_TRIED = 20
_LEAST_FIT_MARGIN = 0.5


@dataclass(frozen=True)
class AlignOptions:
    """What `xtrace align` can be told, beside the model and the lexicon."""

    phones: Alphabet | None = None
    """With None: in the user's own IPA, or as the proposals there have it, or else `arpabet`."""
    syllables: bool = False
    tiers: tuple[str, ...] = ()
    """The speakers' tiers. With none, they are found."""
    channels: ChannelChoice = field(default_factory=dict)
    fresh: bool = False
    """Pass over the words and phones beside the audio, unless they are what would be replaced."""
    in_ipa: bool = False
    """The corpus's transcripts are, also those that have only plain letters."""
    transcribe: bool = False
    """Draft the words of a recording that has no transcript."""
    drafting_model: Path | None = None
    """The one that hears them. None is the default of recognizing."""


class Aligner:
    """A model, a lexicon and options, made ready once for many recordings. Threads may share it."""

    def __init__(
        self, model: Model, lexicon: Lexicon | None = None, options: AlignOptions | None = None
    ) -> None:
        self.model, self.options = model, options or AlignOptions()
        self.lexicon, self._stress = lexicon, StressFinder(lexicon)
        self._pronouncers: dict[bool, TranscriptPronouncer] = {}
        if self.options.phones in ("cmu", "ipa"):
            self._stress.load()

    def pronouncer(self, transcript: str) -> TranscriptPronouncer:
        in_ipa = self.options.in_ipa or is_in_ipa([transcript])
        if in_ipa not in self._pronouncers:
            keeps = self.options.phones in (None, "ipa")
            self._pronouncers[in_ipa] = pronouncer_for(
                self.model.phonemes, self.lexicon, in_ipa, keeps
            )
        return self._pronouncers[in_ipa]

    def align(
        self,
        audio: Path,
        marks: Marks,
        speakers: Sequence[Speaker],
        progress: Progress = lambda share: None,
        only_these: bool = False,
    ) -> Alignment:
        """All of `marks`, with each speaker's words and phones proposed around what is confirmed.

        For a selection, give one speaker with one turn, and `only_these` to keep other proposals.
        """
        info = audio_info(audio)
        speakers = [_cut_off(speaker, info.seconds) for speaker in speakers]
        marks = _lengthened(marks, info.seconds)
        notes: list[str] = []
        if len(speakers) == 1 and not speakers[0].tier and info.channels > 1:
            marks, speakers[0] = self._on_own_tiers(audio, marks, speakers[0], notes.append)
        channels = self.channels(audio, speakers, notes.append)
        lengths = [sum(turn.end - turn.start for turn in each.turns) for each in speakers]
        results = []
        for n, speaker in enumerate(speakers):
            if not only_these and is_marked(marks, speaker):
                marks = self.with_syllables(marks, speaker.name)
                continue

            def tell(share: float, n: int = n) -> None:
                progress((sum(lengths[:n]) + share * lengths[n]) / (sum(lengths) or 1))

            alphabet = self.options.phones or alphabet_in_use(marks, speaker.name)
            pronouncer = self.pronouncer(speaker.text)
            with AudioFile(audio, channels[speaker.name]) as file:
                sound = _sound(file, notes.append)
                result = align_turns(
                    marks, speaker, sound, self.model, pronouncer, tell, only_these
                )
                notes += ["is damaged or cut off: a part of it is silent"] * file.damaged
            marks, unsure = result.marks, list[str]()
            if not pronouncer.writes_ipa:
                marks, unsure = respelled(marks, speaker.name, alphabet, self._stress)
            marks = self.with_syllables(marks, speaker.name)
            notes += _notes(speaker, result, [w for w in unsure if w not in result.guessed])
            results.append(result)
        if speakers and not results:
            return Alignment(marks, (), notes=("its words and phones are all confirmed",))
        aligned = sum(result.aligned for result in results)
        if not aligned:
            causes = [cause for result in results for _, cause in result.failed]
            raise InputError(causes[0] if causes else "the transcript has no words")
        return Alignment(
            marks,
            tuple(dict.fromkeys(word for result in results for word in result.guessed)),
            2 * sum(len(result.poor) for result in results) <= aligned,
            notes=tuple(dict.fromkeys(notes)),
        )

    def align_marks(
        self,
        audio: Path,
        marks: Marks,
        transcript: str | None = None,
        progress: Progress = lambda share: None,
    ) -> Alignment:
        """As `align`, for the speakers that the marks and a transcript without times tell of."""
        notes: list[str] = []
        marks = as_turns(marks, notes)
        speakers = speakers_to_align(marks, transcript, self.options.tiers, notes)
        if not speakers:
            raise NoTranscriptError("; ".join(["has no transcript", *notes]), audio)
        notes += transcript_notes(speakers, transcript)
        alignment = self.align(audio, marks, speakers, progress)
        return replace(alignment, notes=(*notes, *alignment.notes))

    def transcribe(
        self, audio: Path, marks: Marks, progress: Progress = lambda share: None
    ) -> Alignment:
        """As `align`, for the turns and words that the recognizer hears."""
        model = load_model(self.options.drafting_model)
        drafter = Drafter(audio, model, self.lexicon or load_lexicon(ENGLISH, model.phonemes))
        speakers = drafter.speakers(self.options.channels.get(None), lambda x: progress(0.4 * x))
        marks = with_turns(marks, speakers, audio_info(audio).seconds)
        if speakers:
            found = self.align(audio, marks, speakers, lambda share: progress(0.4 + 0.6 * share))
        else:
            lacking = [Tier(role) for role in ("words", "phones") if not marks.tier(role)]
            found = Alignment(
                replace(marks, tiers=(*marks.tiers, *lacking)), (), notes=("no word was heard",)
            )
        drafter.forget()
        return found

    def with_syllables(self, marks: Marks, speaker: str) -> Marks:
        """If they were asked for, or if the speaker already has proposed ones."""
        tier = marks.speaker_tier(speaker, "syllables")
        wanted = self.options.syllables or (tier and Marks((tier,)).proposed)
        return with_syllables(marks, speaker) if wanted else marks

    def channels(
        self, audio: Path, speakers: Sequence[Speaker], note: Callable[[str], object]
    ) -> dict[str, int | None]:
        """Each speaker's, or None for the mix: as chosen, or by level, or by whose words fit."""
        names, count = [speaker.name for speaker in speakers], audio_info(audio).channels
        for name in self.options.channels.keys() - {None, *names}:
            note(f"has no speaker {name!r} to put on a channel")
        if (chosen := chosen_channels(names, count, self.options.channels)) is not None:
            if count > 1 and names[1:] and not self.options.channels:
                note(f"its {count} channels are mixed, as it has {len(names)} speakers")
            return chosen
        spans = [[(turn.start, turn.end) for turn in speaker.turns] for speaker in speakers]
        found = channels_by_level(audio, spans) or self._channels_by_fit(audio, speakers)
        if found is None:
            note("its channels are mixed, as no speaker has one of their own")
            return dict.fromkeys(names)
        note(", ".join(f"{n!r} is on channel {c + 1}" for n, c in zip(names, found, strict=True)))
        return dict(zip(names, found, strict=True))

    def _channels_by_fit(self, audio: Path, speakers: Sequence[Speaker]) -> list[int] | None:
        """Tries the turn of each speaker that is nearest to 5 s long on every channel."""
        turns = [min(each.turns, key=lambda t: abs(t.end - t.start - 5)) for each in speakers]
        fits = [self._fits(audio, turn, len(speakers), 0) for turn in turns]
        return best_channels(np.array(fits), _LEAST_FIT_MARGIN)

    def _fits(self, audio: Path, turn: Mark, channels: int, failed: float) -> list[float]:
        """How well the turn's words fit each of the first channels."""
        fits = [failed] * channels
        for channel in range(channels):
            with AudioFile(audio, channel) as file, suppress(InputError):
                samples, pronouncer = (
                    read_stretch(file, turn.start, turn.end),
                    self.pronouncer(turn.text),
                )
                choices = pronouncer.choices(turn.text)
                fits[channel] = align_choices(samples, choices, self.model, pronouncer).fit
        return fits

    def _on_own_tiers(
        self, audio: Path, marks: Marks, speaker: Speaker, note: Callable[[str], object]
    ) -> tuple[Marks, Speaker]:
        """Aligning one channel must not replace another's marks. Then each gets its own tiers."""
        channel, count = self.options.channels.get(None), audio_info(audio).channels
        apart = any(map(is_channel_speaker, marks.aligned_speakers))
        if speaker.name and not is_channel_speaker(speaker.name):
            return marks, speaker
        if apart and channel is None and not speaker.name:
            channel = int(np.argmax(self._fits(audio, speaker.turns[0], count, -np.inf)))
        if channel is None:
            return marks, speaker
        if not apart:
            tier = marks.speaker_tier("", "words")
            if not (words := tier.labelled[:_WORDS_TRIED] if tier else ()):
                return marks, speaker
            said = Mark(words[0].start, words[-1].end, " ".join(word.text for word in words))
            fits = self._fits(audio, said, count, -np.inf)
            if channel >= count or not max(fits) - fits[channel] > _LEAST_FIT_MARGIN:
                return marks, speaker
            marks = _named(marks, owner := channel_speaker(int(np.argmax(fits))))
            note(f"the marks that it had are of {owner}, and now have its name")
        return marks, replace(speaker, name=channel_speaker(channel))


def _named(marks: Marks, speaker: str) -> Marks:
    """The tiers of words, phones and syllables that named nobody become the speaker's."""
    roles = ((tier, *tier_role(tier.name)) for tier in marks.tiers)
    tiers = (
        replace(tier, name=tier_for(speaker, role)) if role and not whose else tier
        for tier, whose, role in roles
    )
    return replace(marks, tiers=tuple(tiers))


def _cut_off(speaker: Speaker, seconds: float) -> Speaker:
    """With no turn that runs on past the end of the sound."""
    turns = [replace(t, end=seconds) if t.start <= seconds < t.end else t for t in speaker.turns]
    for turn in turns:
        check_length(min(turn.end, seconds) - turn.start)
    return replace(speaker, turns=tuple(turns))


def _lengthened(marks: Marks, seconds: float) -> Marks:
    """To the end of the sound. Less than a sample's difference is only rounding."""
    return marks if seconds < marks.end + 1e-4 else replace(marks, end=seconds)


def _sound(file: AudioFile, note: Callable[[str], object]) -> Sound:
    """One turn over the whole recording is read as a stream, and shorter ones by seeking."""

    def read(start: float, end: float) -> Samples:
        if start <= 0 and end >= file.seconds:
            return read_audio(file.path, lambda problem: note(problem.cause), file.channel)
        return read_stretch(file, start, end)

    return read


def _notes(speaker: Speaker, result: AlignedTurns, unstressed: Sequence[str]) -> list[str]:
    whose = f" of {speaker.tier!r}" if speaker.tier else ""
    notes = [
        f"the turn{whose} at {turn.start:.2f} s is not aligned: {cause}"
        for turn, cause in result.failed[:_MOST_NAMED]
    ]
    if rest := result.failed[_MOST_NAMED:]:
        notes.append(f"nor are those at {_listed([f'{turn.start:.2f}' for turn, _ in rest])} s")
    if result.poor and speaker.tier:
        times = _listed([f"{turn.start:.2f}" for turn in result.poor])
        notes.append(f"the words{whose} fit the sound poorly in the turns at {times} s")
    notes += map(str, result.misfits[:_MOST_NAMED])
    if more := result.misfits[_MOST_NAMED:]:
        notes.append(
            f"more words do not fit at {_listed([f'{each.start:.2f}' for each in more])} s"
        )
    if result.left_out:
        words = _listed([repr(word) for word in result.left_out])
        notes.append(f"left out {words}, which the transcript has and the confirmed marks do not")
    if unstressed:
        notes.append(f"guessed the stress of {_listed([repr(word) for word in unstressed])}")
    return notes


def _listed(items: Sequence[str]) -> str:
    more = f" and {len(items) - _MOST_NAMED} more" if items[_MOST_NAMED:] else ""
    return ", ".join(items[:_MOST_NAMED]) + more
