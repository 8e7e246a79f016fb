"""A training from start to finish: from a request to a saved model and its figures."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from xtrace import clock
from xtrace.errors import InputError
from xtrace.frontend.model import SHIPPED_MODELS, load_model, write_model
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.system1992.model import Model1992
from xtrace.lexicon.english import english_lexicon
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.labels_1992 import LABELS
from xtrace.training import adapter, trainer, vocabulary
from xtrace.training.batches import ROW_SLICES, TrainingUtterance
from xtrace.training.checkpoints import checkpoint_path, read_checkpoint
from xtrace.training.corpora import TrainingData, gather, open_databases
from xtrace.training.events import Note, Outcome, Reading, Tell
from xtrace.training.inventories import choose_phonemes
from xtrace.training.job import FrontEndTrainer, TrainingJob
from xtrace.training.labels import is_english
from xtrace.training.request import TrainingRequest
from xtrace.training.scoring import HeldOut, labels_of
from xtrace.training.utterances import hold_out

MOST_STEPS = 10_000
_PASSES = 40
_PROBLEMS_SHOWN = 10

Corpora = Sequence[Sequence[TrainingUtterance]]


def train(request: TrainingRequest, tell: Tell) -> Outcome:
    """Resumes from the model's checkpoint if there is one."""
    request.check_out()
    checkpoint = checkpoint_path(request.out)
    if os.path.exists(checkpoint):
        read_checkpoint(checkpoint)  # refuses at once what is not one
    base = _base(request)
    databases = open_databases(request.corpora, request.marks)
    recordings = [recording for database in databases for recording in database.recordings]
    lexicon_name = request.lexicon or next(filter(None, (d.lexicon_path for d in databases)), None)
    usual = base.phonemes if base else PHONEMES if request.frontend == "standard" else LABELS
    phonemes = choose_phonemes(request.phonemes, recordings, lexicon_name, usual)
    if phonemes == LABELS and request.frontend == "standard":
        raise InputError("the report's labels go with its front ends: tdnn, hybrid or pd-tdnn")
    english = is_english(phonemes)
    if not english:
        tell(Note(f"learning {len(phonemes) - 1} phonemes: {' '.join(phonemes[1:])}"))
    lexicon = _lexicon(request, lexicon_name, phonemes, tell)
    aligner = base if base and base.phonemes == phonemes else None
    material = gather(databases, phonemes, lambda share: tell(Reading(share)), lexicon, aligner)
    _describe(material, request, tell)

    corpora, takes = hold_out(list(material.corpora.values()), request.hold_out)
    if lexicon is None:
        lexicon_name = None
        lexicon = english_lexicon() if english else vocabulary.marked_lexicon(recordings, phonemes)
    held_out = HeldOut(takes, phonemes, lexicon)
    learner = _learner(request, base, corpora, material, phonemes)
    seconds = _seconds(corpora)
    plan = f"{'' if request.steps else 'up to '}{learner.steps} steps; takes held out: {len(takes)}"
    tell(Note(f"training on {seconds / 60:.1f} minutes of speech, {plan}"))
    earlier = _earlier(request, base, phonemes) or (learner.model(""), "untrained")
    before = held_out.figures(*earlier) if takes else None
    if request.restart:
        checkpoint.unlink(missing_ok=True)
    recipe = _recipe(request, base, corpora, phonemes)
    TrainingJob(learner, held_out, checkpoint, recipe, stops=request.steps is None).run(tell)

    names = ", ".join(folder.resolve().name for folder in material.corpora)
    about = f"{names}: {seconds / 3600:.2f} h of speech, {learner.step} steps"
    model = learner.model(f"{about}; adapted from {base.trained_on}" if base else about)
    request.check_out()
    write_model(request.out, model)
    checkpoint.unlink(missing_ok=True)
    if lexicon and not lexicon_name and not english:
        lexicon_name = vocabulary.save_beside(request.out, lexicon)
    after = held_out.figures(model, request.out.name) if takes else None
    listen_with = str(lexicon_name) if lexicon_name else None
    return Outcome(
        str(request.out), listen_with, list(phonemes), learner.step, len(takes), before, after
    )


def _base(request: TrainingRequest) -> adapter.Adaptable | None:
    if request.adapt is None:
        return None
    if request.adapt.lower() not in SHIPPED_MODELS and not Path(request.adapt).exists():
        raise InputError(
            "no such model: give a file, or english or small, the shipped ones", request.adapt
        )
    base = load_model(request.adapt)
    if not isinstance(base, adapter.Adaptable):
        assert isinstance(base, Model1992)
        cause = f"has the report's front end, which is trained anew: use --frontend {base.kind}"
        raise InputError(cause, request.adapt)
    return base


def _lexicon(
    request: TrainingRequest, name: str | Path | None, phonemes: Sequence[str], tell: Tell
) -> Lexicon | None:
    """A database's own words.txt may be for other phonemes than were asked for."""
    if name is None:
        return None
    try:
        lexicon = load_lexicon(name, PHONEMES if is_english(phonemes) else phonemes)
    except InputError as error:
        if request.lexicon:
            raise
        tell(Note(f"doing without the database's lexicon: {error}"))
        return None
    for warning in lexicon.warnings:
        tell(Note(warning))
    return lexicon


def _describe(material: TrainingData, request: TrainingRequest, tell: Tell) -> None:
    for problem in material.problems[:_PROBLEMS_SHOWN]:
        tell(Note(str(problem)))
    if material.problems:
        tell(Note(f"recordings left out: {len(material.problems)}"))
    if not material.utterances:
        raise InputError(
            "has no speech to train on: a recording needs marked phonemes or a transcript "
            "(for marks in another folder, add --marks FOLDER)",
            request.corpora[0],
        )
    if material.aligned:
        tell(Note(f"recordings with no marked phonemes, aligned on the way: {material.aligned}"))


def _seconds(corpora: Corpora) -> float:
    return clock.samples_to_seconds(sum(u.speech_samples for corpus in corpora for u in corpus))


def _learner(
    request: TrainingRequest,
    base: adapter.Adaptable | None,
    corpora: Corpora,
    material: TrainingData,
    phonemes: Sequence[str],
) -> FrontEndTrainer:
    if base:
        steps = request.steps or adapter.usual_steps(_seconds(corpora), base.phonemes != phonemes)
        return adapter.Adapter(base, corpora, phonemes, steps)
    if request.frontend != "standard":
        from xtrace.training.system1992.trainers import make_trainer

        learner: FrontEndTrainer = make_trainer(request.frontend, corpora, phonemes, request.steps)
        return learner
    passes = _PASSES * _seconds(corpora) / clock.slices_to_seconds(trainer.ROWS * ROW_SLICES)
    steps = request.steps or min(max(round(passes), 200), MOST_STEPS)
    return trainer.Trainer(corpora, material.noise, phonemes, steps)


def _earlier(
    request: TrainingRequest, base: Model | None, phonemes: Sequence[str]
) -> tuple[Model, str] | None:
    """The model to compare with: the one adapted, or else a shipped one with these labels."""
    if base and base.phonemes == phonemes:
        return base, Path(request.adapt or "").name
    shipped = ((load_model(path), name) for name, path in SHIPPED_MODELS.items() if path.exists())
    return next((each for each in shipped if labels_of(each[0]) == phonemes), None)


def _recipe(
    request: TrainingRequest,
    base: adapter.Adaptable | None,
    corpora: Corpora,
    phonemes: Sequence[str],
) -> str:
    digest = hashlib.sha256(" ".join([request.frontend, *phonemes]).encode())
    if base:
        digest.update(base.arrays()["out.bias"].tobytes())
    digest.update(np.array([len(u.samples) for corpus in corpora for u in corpus]).tobytes())
    return digest.hexdigest()
