"""Words heard where there are none, and what becomes of speech outside the lexicon.

    python benchmarks/rejection.py [THRESHOLD...]

The last table gives both sides of the trade for each `winner_threshold`.
"""

import sys
from collections.abc import Iterator

import numpy as np
from conditions import SPEECH, helicopter, load_set, pink, white
from scipy.signal import butter, lfilter

from xtrace import clock
from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import HEARINGS
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.database import open_database
from xtrace.marks.tiers import is_pause
from xtrace.network.parameters import Parameters
from xtrace.recognizers.protocol import hear
from xtrace.runs.engine import Engine

MINUTE = clock.seconds_to_samples(60)


def bursts(
    rng: np.random.Generator, gap: float, rise: float, fall: float, top: float
) -> np.ndarray:
    """Band-passed noise, switched on about every `gap` seconds, over a faint hiss."""
    sound, at = 0.002 * white(MINUTE, rng), 0
    seconds = clock.samples_to_seconds(np.arange(clock.seconds_to_samples(rise + 6 * fall)))
    shape = np.minimum(seconds / rise, 1) * np.exp(-np.maximum(seconds - rise, 0) / fall)
    while (at := at + clock.seconds_to_samples(gap * rng.uniform(0.5, 1.5))) < MINUTE - len(shape):
        band = butter(2, [rng.uniform(150, 600), top * rng.uniform(0.5, 1)], "band", fs=16000)
        sound[at : at + len(shape)] += shape * lfilter(*band, white(len(shape), rng))
    return sound


def recorded_pauses() -> np.ndarray:
    """The development readers' breaths and room noise: their pauses of over 0.3 s, end to end."""
    parts = []
    for recording in open_database(SPEECH / "dev" / "librispeech").recordings:
        samples = read_audio(recording.audio)
        for mark in recording.marks().tier("phones").marks:
            if is_pause(mark.text) and mark.end - mark.start > 0.3:
                edges = map(clock.seconds_to_samples, (mark.start + 0.06, mark.end - 0.06))
                parts.append(samples[slice(*edges)])
    return np.concatenate(parts)


def noises() -> Iterator[tuple[str, np.ndarray]]:
    """The recorded coughs and typing were trained on. Made-up sounds have recipes of their own."""
    rng = np.random.default_rng(0)
    yield "recorded pauses and breaths", recorded_pauses()
    for name in "coughs", "typing":
        yield f"recorded {name}", read_audio(SPEECH / "surroundings" / f"{name}.flac")
    yield "silence", np.zeros(MINUTE)
    for name, sound in {
        "white noise": white(MINUTE, rng),
        "pink noise": pink(MINUTE, rng),
        "rotor": helicopter(MINUTE, rng),
        "typing": bursts(rng, 0.18, 0.001, 0.008, 7000),
        "breathing": bursts(rng, 2.5, 0.5, 0.15, 3500),
        "coughs": bursts(rng, 2, 0.015, 0.09, 3000),
    }.items():
        yield name, 0.5 * sound / abs(sound).max()


def outside() -> dict[str, tuple[Lexicon, list[np.ndarray]]]:
    """Single words, each heard with a lexicon that lacks it."""
    cases = {}
    for corpus, name in ("commands", "army"), ("radio", "digits"), ("isolated", "digits"):
        lexicon, test = load_lexicon(name), load_set(corpus)
        pairs = zip(test.transcripts, test.sounds, strict=True)
        cases[f"{corpus}/{name}"] = lexicon, [s for word, s in pairs if word not in lexicon.words]
    return cases


def heard(
    sound: np.ndarray, lexicon: Lexicon, parameters: Parameters, hearing: str = "whole"
) -> Engine:
    engine = Engine(load_model().for_hearing(hearing), lexicon, parameters)
    hear(engine, [sound])
    return engine


def main(thresholds: list[float]) -> None:
    army, english = load_lexicon("army"), load_lexicon("english")
    print(
        "| sound | minutes | words with `army`: live, whole | with `english` |\n"
        + "| --- " * 4
        + "|"
    )
    for name, sound in noises():
        words = [
            ", ".join(str(len(heard(sound, lexicon, Parameters(), h).winners)) for h in HEARINGS)
            for lexicon in (army, english)
        ]
        print(f"| {name} | {len(sound) / MINUTE:.1f} | {words[0]} | {words[1]} |", flush=True)

    cases, read = outside(), load_set("librispeech")
    inside = {name: load_set(name) for name in ("commands", "radio", "digits")}
    heads = [f"{n} unknown" for n in [*cases, "read speech/army"]] + [f"{n} lost" for n in inside]
    print("\n| winner_threshold |", " | ".join(heads), "|\n" + "| --- " * (len(heads) + 1) + "|")
    for threshold in thresholds:
        parameters, shares = Parameters(winner_threshold=threshold), []
        for lexicon, sounds in cases.values():
            engines = [heard(sound, lexicon, parameters) for sound in sounds]
            shares.append(np.mean([bool(e.unknown()) and not e.winners for e in engines]))
        engines = [heard(sound, army, parameters) for sound in read.sounds]
        unknown = sum(end - start for e in engines for start, end in e.unknown())
        forced = sum(w.end - w.start for e in engines for w in e.winners)
        shares.append(unknown / (unknown + forced))
        for test in inside.values():
            shares.append(
                np.mean([not heard(s, test.lexicon, parameters).winners for s in test.sounds])
            )
        print(f"| {threshold:g} |", " | ".join(f"{share:.1%}" for share in shares), "|", flush=True)


if __name__ == "__main__":
    main([float(word) for word in sys.argv[1:]] or [0, Parameters().winner_threshold, 0.7])
