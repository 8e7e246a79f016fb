"""Drafting the turns and words of a recording that has no transcript, by hearing it whole."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from xtrace import clock
from xtrace.audio.channels import SharedChannels
from xtrace.audio.files import audio_info
from xtrace.audio.recording import AudioFile, read_stretch
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.whole import quietest_slice
from xtrace.lexicon.entries import Lexicon
from xtrace.marks.speakers import UTTERANCES, Speaker, channel_speaker
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.network.parameters import Parameters
from xtrace.paths import user_folder
from xtrace.runs.engine import Engine

TURN_PAUSE_SECONDS = 0.6
_LONGEST_TURN_SECONDS, _SHORT_PAUSE_SECONDS = 20.0, 0.15
_MARGIN_SECONDS = 0.2
_PIECE_SECONDS, _CUT_SECONDS = 60, 10
"""A piece ends at the deepest pause of its last seconds."""

Progress = Callable[[float], object]


class Drafter:
    """Hears a recording a minute at a time. What it has heard is kept until `forget`."""

    def __init__(self, audio: Path, model: Model, lexicon: Lexicon) -> None:
        self._audio, self._model, self._lexicon = audio, model.for_hearing("whole"), lexicon
        status = audio.stat()
        source = audio.resolve(), status.st_size, status.st_mtime_ns
        made_from = repr((source, model.name, model.trained_on, lexicon.words))
        name = hashlib.sha256(made_from.encode(errors="replace")).hexdigest()[:32]
        self._notes = user_folder() / "drafting" / f"{name}.jsonl"
        self._heard: dict[tuple[int | None, float], tuple[float, list[Mark]]] = {}
        with suppress(OSError, ValueError, TypeError):  # what cannot be read is heard again
            for line in self._notes.read_text("utf-8").splitlines():
                channel, start, end, words = json.loads(line)
                self._heard[channel, start] = end, [Mark(*word) for word in words]

    def speakers(self, channel: int | None, progress: Progress) -> list[Speaker]:
        """Without a `channel`: one for each of two channels that have a voice each, or the mix."""
        two = channel is None and audio_info(self._audio).channels == 2
        shared = SharedChannels(self._audio) if two else None
        if shared is None or not shared.have_a_voice_each:
            turns = _turns(list(self._words(channel, progress)))
            return [Speaker("", UTTERANCES, turns)] if turns else []
        found = []
        for own in 0, 1:
            words = self._words(own, lambda share, own=own: progress((own + share) / 2), shared)  # type: ignore[misc]
            turns = _turns([word for word in words if shared.is_own(own, word.start, word.end)])
            found += [Speaker(channel_speaker(own), channel_speaker(own), turns)] if turns else []
        return found

    def forget(self) -> None:
        with suppress(OSError):
            self._notes.unlink()

    def _words(
        self, channel: int | None, progress: Progress, shared: SharedChannels | None = None
    ) -> Iterator[Mark]:
        with AudioFile(self._audio, channel) as sound:
            start = 0.0
            while start < sound.seconds:
                progress(start / sound.seconds)
                if (channel, start) not in self._heard:
                    self._hear(sound, start, shared)
                start, words = self._heard[channel, start]
                yield from words

    def _hear(self, sound: AudioFile, start: float, shared: SharedChannels | None) -> None:
        end = min(start + _PIECE_SECONDS, sound.seconds)
        samples = read_stretch(sound, start, end)
        if shared and sound.channel is not None:
            with AudioFile(self._audio, 1 - sound.channel) as other:
                samples = shared.without_leak(
                    sound.channel, samples, read_stretch(other, start, end)
                )
        if end < sound.seconds and len(samples) >= clock.seconds_to_samples(_PIECE_SECONDS - 1):
            first = clock.seconds_to_slices(_PIECE_SECONDS - _CUT_SECONDS)
            last = clock.slices_to_samples(len(samples) // clock.SAMPLES_PER_SLICE)
            cut = first + quietest_slice(samples[clock.slices_to_samples(first) : last])
            samples, end = (
                samples[: clock.slices_to_samples(cut)],
                start + clock.slices_to_seconds(cut),
            )
        engine = Engine(self._model, self._lexicon, Parameters())
        winners = engine.push(samples) + engine.finish()
        words = [(start + w.start, start + w.end, w.word, round(w.activation, 3)) for w in winners]
        self._heard[sound.channel, start] = end, [Mark(*word) for word in words]
        if sound.seconds > _PIECE_SECONDS:
            with suppress(OSError):
                self._notes.parent.mkdir(exist_ok=True)
                with self._notes.open("a", encoding="utf-8") as file:
                    file.write(json.dumps([sound.channel, start, end, words]) + "\n")


def _turns(words: Sequence[Mark]) -> tuple[Mark, ...]:
    """Each reaches a little into its pauses. It is a proposal, as sure as its words."""
    groups: list[list[Mark]] = []
    for word in words:
        long = groups and word.end - groups[-1][0].start > _LONGEST_TURN_SECONDS
        pause = _SHORT_PAUSE_SECONDS if long else TURN_PAUSE_SECONDS
        if not groups or word.start - groups[-1][-1].end >= pause:
            groups.append([])
        groups[-1].append(word)
    turns = []
    for number, own in enumerate(groups):
        earliest = (groups[number - 1][-1].end + own[0].start) / 2 if number else 0.0
        latest = (
            (own[-1].end + groups[number + 1][0].start) / 2 if own is not groups[-1] else np.inf
        )
        start, end = own[0].start - _MARGIN_SECONDS, own[-1].end + _MARGIN_SECONDS
        sure = round(float(np.mean([word.confidence or 0 for word in own])), 3)
        text = " ".join(word.text for word in own)
        turns.append(Mark(round(max(start, earliest), 3), round(min(end, latest), 3), text, sure))
    return tuple(turns)


def with_turns(marks: Marks, speakers: Sequence[Speaker], seconds: float) -> Marks:
    """With a tier for each speaker's turns. One of that name that has confirmed labels stays."""
    tiers = list(marks.tiers)
    for speaker in speakers:
        turns = tuple(replace(turn, end=min(turn.end, seconds)) for turn in speaker.turns)
        old = next((tier for tier in tiers if tier.name == speaker.tier), None)
        if old is None:
            tiers.append(Tier(speaker.tier, turns))
        elif all(mark.confidence is not None for mark in old.labelled):
            tiers[tiers.index(old)] = Tier(speaker.tier, turns)
    return replace(marks, tiers=tuple(tiers), end=max(marks.end, seconds))
