"""Training `hmm-ann`: a network for each word of a corpus. Needs no torch."""

from collections.abc import Sequence

import numpy as np

from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.database import Database
from xtrace.marks.recordings import Recording
from xtrace.recognizers.front_ends import RIVAL_FRONT_END
from xtrace.recognizers.hmm_ann.networks import WordNetwork, model_of
from xtrace.recognizers.notes import some_of
from xtrace.recognizers.own_model import OwnModel
from xtrace.training.corpora import open_databases
from xtrace.training.events import Note, Step, Tell
from xtrace.training.recognizers.hmm_ann_examples import (
    FEWEST_EXAMPLES,
    MarkedTake,
    WordExample,
    WordExampleMaker,
    vocabulary_of,
)
from xtrace.training.recognizers.hmm_ann_learning import PASSES, learn, lessons
from xtrace.training.recognizers.reading import made_of_each, speech_in, words_of
from xtrace.training.request import TrainingRequest

CHANGES = 5
"""Copies of each take that are changed at random."""
MOST_EXAMPLES = 60_000
"""Past this, there are fewer copies, and then takes are left out."""
_TOO_FEW = (
    "there are too few examples to train hmm-ann: it needs two or more words that sound different, "
    f"each said at least {FEWEST_EXAMPLES} times"
)


def train(recognizer: str, request: TrainingRequest, tell: Tell) -> OwnModel:
    """`request.steps` is the passes through each network's examples."""
    databases = open_databases(request.corpora, request.marks)
    named = request.lexicon or next((d.lexicon_path for d in databases if d.lexicon_path), None)
    lexicon = load_lexicon(named) if named else None
    for warning in lexicon.warnings if lexicon else ():
        tell(Note(warning))
    vocabulary, made = gather_examples(databases, lexicon, tell)
    examples = [example for some in made.values() for example in some]
    networks = train_networks(vocabulary, examples, request.steps or PASSES, tell)
    if len(networks) < 2:
        raise InputError(_TOO_FEW, request.corpora[0])
    tell(Note(f"trained {len(networks)} networks on {len(made)} recordings"))
    sounds = {network.pronunciation for network in networks}
    entries = lexicon.entries if lexicon else vocabulary
    if missing := [entry.word for entry in entries if sounds.isdisjoint(entry.pronunciations)]:
        tell(
            Note(
                f"words with too few examples for a network ({len(missing):,}): {some_of(missing)}"
            )
        )
    return model_of(networks, ", ".join(folder.resolve().name for folder in request.corpora))


def gather_examples(
    databases: Sequence[Database], lexicon: Lexicon | None, tell: Tell
) -> tuple[list[Entry], dict[Recording, list[WordExample]]]:
    """The words that can have networks, and each recording's examples."""
    speech, rng = list(speech_in(databases)), np.random.default_rng(0)
    takes = dict(
        made_of_each(speech, lambda one: MarkedTake(one, words_of(one, lexicon)), tell, 0, 0.2)
    )
    vocabulary = vocabulary_of(list(takes.values()), lexicon)
    if len(vocabulary) < 2:
        raise InputError(_TOO_FEW, databases[0].folder)
    said = sum(len(take.words) for take in takes.values())
    changes = min(max(MOST_EXAMPLES // said - 1, 0), CHANGES)
    used = list(takes)[:: -(-said // MOST_EXAMPLES)]
    examiner = WordExampleMaker(load_model(RIVAL_FRONT_END), vocabulary)
    made = made_of_each(used, lambda one: examiner.examples(rng, takes[one], changes), tell, 0.2)
    return vocabulary, dict(made)


def train_networks(
    vocabulary: Sequence[Entry], examples: Sequence[WordExample], passes: int, tell: Tell
) -> list[WordNetwork]:
    rng, networks = np.random.default_rng(0), []
    for lesson in lessons(rng, vocabulary, examples):
        network, error, right = learn(rng, lesson, passes)
        networks.append(network)
        tell(Step(len(networks), len(vocabulary), error, right, None))
    return networks
