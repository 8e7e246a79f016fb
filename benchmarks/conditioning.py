"""TRACE's word error with and without gain control and the speech detector, as on a microphone.

    python benchmarks/conditioning.py [CONDITION...]

Every third recording of three development corpora is joined into one stream for each corpus, with
a second of quiet room between recordings. The stream is changed, and then rounded to 16 bits.
"""

import sys

import numpy as np
from conditions import helicopter, load_set, pink

from xtrace.audio.conditioning import Conditioner
from xtrace.clock import SAMPLE_RATE
from xtrace.evaluation.scoring import Score, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.model import load_model
from xtrace.network.parameters import Parameters
from xtrace.recognizers.protocol import hear, make_recognizer

CORPORA = ("an4", "commands", "radio")
CONDITIONS = ("normal", "quiet", "loud", "changing", "rotor", "bursts")
SETTINGS = {"neither": (0, 0), "gain control": (1, 0), "detector": (0, 1), "both": (1, 1)}
LEVEL = 0.05


def unit(sound: np.ndarray) -> np.ndarray:
    return sound / sound.std()


def stream(sounds: list[np.ndarray], condition: str) -> np.ndarray:
    rng, parts = np.random.default_rng(0), []
    for sound in sounds:
        pause = np.zeros(SAMPLE_RATE)
        if condition == "bursts":
            size = int(rng.uniform(0.05, 0.4) * SAMPLE_RATE)
            pause[4000 : 4000 + size] = unit(pink(size, rng)) * np.hanning(size) * LEVEL / 3
        decibels = rng.uniform(-35, 10) if condition == "changing" else 0
        parts += [pause, unit(sound - sound.mean()) * LEVEL * 10 ** (decibels / 20)]
    joined = np.concatenate([*parts, np.zeros(SAMPLE_RATE)])
    noise, under = (helicopter, 10) if condition == "rotor" else (pink, 50)
    joined += unit(noise(len(joined), rng)) * LEVEL * 10 ** (-under / 20)
    joined *= 10 ** ({"quiet": -40, "loud": 20}.get(condition, 0) / 20)
    return (np.round(np.clip(joined, -1, 1) * 2**15) / 2**15).astype(np.float32)


def main(conditions: list[str]) -> None:
    tests, model = [load_set(name) for name in CORPORA], load_model()
    print("| speech | words |", " | ".join(SETTINGS), "|\n" + "| --- " * 6 + "|")
    for condition in conditions:
        results = {name: [] for name in SETTINGS}
        for test in tests:
            sound, said = stream(test.sounds[::3], condition), " ".join(test.transcripts[::3])
            for name, (gain_control, detector) in SETTINGS.items():
                conditioner = Conditioner(bool(gain_control), bool(detector))
                blocks = [*map(conditioner.push, np.array_split(sound, 40)), conditioner.finish()]
                winners = hear(make_recognizer("trace", model, test.lexicon, Parameters()), blocks)
                results[name].append(
                    score_winners("", said, winners, Spelling(test.lexicon.entries))
                )
        scores = [Score(tuple(each)) for each in results.values()]
        cells = [condition, str(scores[0].words), *(f"{s.word_error:.1%}" for s in scores)]
        print("|", " | ".join(cells), "|", flush=True)
    delays = [f"{Conditioner(*map(bool, each)).delay_seconds:.2f} s" for each in SETTINGS.values()]
    print("| added delay | |", " | ".join(delays), "|")


if __name__ == "__main__":
    main(sys.argv[1:] or list(CONDITIONS))
