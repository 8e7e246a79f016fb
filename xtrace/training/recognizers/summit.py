"""Training SUMMIT: its distance, and then its segment and boundary classifiers."""

import time
from collections.abc import Sequence

import numpy as np

from xtrace import clock
from xtrace.audio import Samples
from xtrace.errors import InputError
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.recognizers.own_model import OwnModel
from xtrace.recognizers.summit.model import SummitModel
from xtrace.training.batches import TrainingUtterance
from xtrace.training.conditions import Surroundings
from xtrace.training.corpora import gather, open_databases
from xtrace.training.events import Note, Reading, Step, Tell
from xtrace.training.recognizers.summit_examples import (
    MarkedRates,
    SummitAugmenter,
    examples_of,
    learn_distance,
)
from xtrace.training.recognizers.summit_learner import PerceptronTrainer
from xtrace.training.request import TrainingRequest

MOST_STEPS = 14_000
SEGMENT_UNITS = (512, 384, 384)
BOUNDARY_UNITS = (320, 256, 128)

_FIRST_PIECES = 300
_FRAMES_A_STEP = 800
"""Of sound that is newly heard."""
_SEGMENTS_A_STEP = 384
_BOUNDARIES_A_STEP = 256
_RATE = 2e-3
_PROBLEMS_SHOWN = 10


def train(recognizer: str, request: TrainingRequest, tell: Tell) -> OwnModel:
    databases = open_databases(request.corpora, request.marks)
    name = request.lexicon or next(filter(None, (d.lexicon_path for d in databases)), None)
    lexicon = load_lexicon(name) if name else None
    material = gather(databases, PHONEMES, lambda share: tell(Reading(share)), lexicon)
    for problem in material.problems[:_PROBLEMS_SHOWN]:
        tell(Note(f"left out: {problem}"))
    if (more := len(material.problems) - _PROBLEMS_SHOWN) > 0:
        tell(Note(f"and {more} more were left out"))
    corpora = {folder: corpus for folder, corpus in material.corpora.items() if corpus}
    seconds = material.speech_seconds
    if seconds < 1:
        cause = "has under a second of English speech with marks or a transcript to train SUMMIT on"
        raise InputError(cause, request.corpora[0])
    steps = request.steps or int(np.clip(6 * seconds, 600, MOST_STEPS))
    tell(Note(f"training on {seconds / 60:.1f} minutes of speech, {steps} steps"))
    shares = [sum(each.speech_samples for each in corpus) ** 0.5 for corpus in corpora.values()]
    model = fit(list(corpora.values()), shares, material.noise, steps, tell)
    if missing := [name for name, share in zip(PHONEMES, model.shares, strict=True) if not share]:
        tell(Note(f"it has heard no example of these phonemes: {' '.join(missing)}"))
    names = ", ".join(folder.resolve().name for folder in corpora)
    return model.as_own(f"{names}: {seconds / 3600:.2f} h of speech, {steps} steps")


def fit(
    corpora: Sequence[Sequence[TrainingUtterance]],
    shares: Sequence[float],
    noise: Sequence[Samples],
    steps: int,
    tell: Tell,
) -> SummitModel:
    """Utterances are drawn from the corpora in proportion to `shares`."""
    rng = np.random.default_rng(0)
    hearing = SummitAugmenter(Surroundings(noise), variety=min(steps // 200 + 1, 20))
    corpora = [[u for u in each if len(u.samples) >= clock.SAMPLES_PER_SLICE] for each in corpora]
    chances = np.array(shares) * [bool(corpus) for corpus in corpora]

    def hear() -> MarkedRates:
        corpus = corpora[rng.choice(len(corpora), p=chances / chances.sum())]
        return hearing.hear(rng, corpus[rng.integers(len(corpus))])

    opening = [hear() for _ in range(min(_FIRST_PIECES, 10 + steps))]
    distance = learn_distance(opening)
    first = [examples_of(rng, heard, distance) for heard in opening]
    segment = PerceptronTrainer(rng, [each[0] for each in first], SEGMENT_UNITS, len(PHONEMES))
    boundary = PerceptronTrainer(rng, [each[1] for each in first], BOUNDARY_UNITS, 2)
    seen = np.bincount(
        np.concatenate([each[0].classes[:, 0] for each in first]), minlength=len(PHONEMES)
    )
    frames, began = 0, time.monotonic()
    for step in range(1, steps + 1):
        while frames < step * _FRAMES_A_STEP:
            heard = hear()
            segments, boundaries = examples_of(rng, heard, distance)
            segment.add(segments)
            boundary.add(boundaries)
            frames += len(heard.rates)
            np.add.at(seen, segments.classes[:, 0], 1)
        rate = _RATE * min(step / min(100, steps / 4), 1.02 - step / steps)
        loss, named = segment.step(_SEGMENTS_A_STEP, rate)
        loss += boundary.step(_BOUNDARIES_A_STEP, rate)[0]
        left = (time.monotonic() - began) / step * (steps - step) if step > 3 else None
        tell(Step(step, steps, loss, named, left))
    return SummitModel(distance, segment.net, boundary.net, (seen / seen.sum()).astype(np.float32))
