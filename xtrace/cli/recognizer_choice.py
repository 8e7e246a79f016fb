"""`--recognizer`, and a `--model` that is a rival's own."""

import argparse
from pathlib import Path

from xtrace.cli import options, report
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.recognizers.front_ends import RIVAL_FRONT_END
from xtrace.recognizers.notes import some_of
from xtrace.recognizers.own_model import OwnModel, read_own_model
from xtrace.recognizers.protocol import OTHER_RECOGNIZERS, RECOGNIZERS, make_rival

_TRAINED_ON_WORDS = "pnn", "crad", "hmm-ann"
"""Their shipped models know the Army's."""


def add_recognizer_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--recognizer",
        choices=RECOGNIZERS,
        help="hmm is a Viterbi search on TRACE's estimates, and the rest are the other papers' "
        "(default: trace, or the one that --model was trained for)",
    )


def choose_recognizer(arguments: argparse.Namespace) -> OwnModel | None:
    """Settles `arguments.recognizer`. A rival's own model is taken out of `arguments.model`.

    A rival's default front end is the one that it was tuned on, whatever TRACE's is.
    """
    path = arguments.model
    own = read_own_model(path) if path and Path(path).is_file() else None
    if own is not None:
        if own.recognizer not in OTHER_RECOGNIZERS:
            raise InputError(f"is for a recognizer that is unknown: {own.recognizer!r:.40}", path)
        wanted = arguments.recognizer or own.recognizer
        if (
            wanted not in OTHER_RECOGNIZERS
            or OTHER_RECOGNIZERS[wanted][0] != OTHER_RECOGNIZERS[own.recognizer][0]
        ):
            raise InputError(f"is a model for {own.recognizer}, not for {wanted}", path)
        arguments.recognizer, arguments.model = wanted, None
    arguments.recognizer = arguments.recognizer or "trace"
    if arguments.recognizer in OTHER_RECOGNIZERS:
        arguments.model = arguments.model or RIVAL_FRONT_END
    return own


def lexicon_for(
    arguments: argparse.Namespace, model: Model, own: OwnModel | None, brought: str | None
) -> Lexicon:
    """With no --lexicon, the one that the speech has `brought`, or else `english`.

    A model that was trained on words listens for those.
    """
    by_word = arguments.recognizer in _TRAINED_ON_WORDS
    usual = options.chosen_lexicon(
        arguments, model.phonemes, brought or ("army" if by_word else ENGLISH)
    )
    entries = _entries_of(own) if own and not arguments.lexicon else ()
    if not entries or {entry.word for entry in entries}.issuperset(usual.words):
        return usual
    report(f"the model's words are the lexicon: {some_of([e.word for e in entries], 10)}")
    return Lexicon("the model's words", entries)


def _entries_of(own: OwnModel) -> tuple[Entry, ...]:
    if own.recognizer in ("pnn", "crad"):
        from xtrace.recognizers.pnn.classes import classes_of

        return tuple(Entry(name, ()) for name in dict.fromkeys(c.name for c in classes_of(own)))
    if own.recognizer == "hmm-ann":
        from xtrace.recognizers.hmm_ann.networks import networks_of

        return tuple(Entry(each.word, (each.pronunciation,)) for each in networks_of(own))
    return ()


def report_notes(name: str, model: Model, lexicon: Lexicon, own: OwnModel | None) -> None:
    """Say once what a rival lacks for this lexicon."""
    if name in OTHER_RECOGNIZERS:
        for note in make_rival(name, model, lexicon, own).notes:
            report(note)
