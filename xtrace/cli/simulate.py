"""`xtrace simulate`: every live node's activation, for made-up input."""

import argparse
import csv
import os
import sys
from collections.abc import Iterator

from xtrace.cli import options, report
from xtrace.cli.simulate_1986 import run_1986, script_among
from xtrace.errors import InputError
from xtrace.experiments.made_up import PHONEME_SLICES, make_estimates
from xtrace.experiments.networks import (
    NETWORK_TITLES,
    NETWORKS,
    OF_1986,
    OURS,
    network_of,
    read_setting,
)
from xtrace.experiments.notation import continuum, non_word_warning, non_words
from xtrace.frontend.model_protocol import Estimates
from xtrace.lexicon.entries import Lexicon
from xtrace.network.parameters import Parameters
from xtrace.text import spreadsheet_text
from xtrace.trace1986.lexicons import USUAL_WORDS_1986, WORDS_1986_FILE
from xtrace.trace1986.parameters import USUAL_CYCLES, Setting

COLUMNS = ("cycle", "layer", "node", "slice", "activation")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "input",
        metavar="PHONEMES",
        nargs="+",
        help='phonemes or words, as "g ih f t"; g|k is an even blend, g|k:0.3 is 30%% k, '
        "g>k is a splice, ? is noise and - a pause; "
        "or jTRACE's letters, as -- -Sip-; or its .jt file",
    )
    add(
        "--steps",
        type=int,
        metavar="N",
        help="run the blend as a continuum of N steps; the column `input` names the step",
    )
    add(
        "--rate",
        type=_number,
        default=1.0,
        help=f"speaking rate; at 1, the default, a phoneme lasts {PHONEME_SLICES} slices",
    )
    add(
        "--noise",
        type=_number,
        default=0.0,
        metavar="SD",
        help="add noise with this standard deviation to the input, which runs from 0 to 1",
    )
    add(
        "--seed", type=int, default=0, metavar="N", help="the random seed of the noise (default: 0)"
    )
    options.add_network_options(parser, read=setting_of_either)
    add = parser.add_argument_group("the 1986 network, as jTRACE computes it").add_argument
    add(
        "--network",
        type=str.lower,
        choices=NETWORKS,
        help="which network to run (default: xtrace, or 1986 for a .jt file)",
    )
    add("--cycles", type=int, metavar="N", help=f"the last cycle (default: {USUAL_CYCLES})")
    add("--phonology", metavar="FILE", help="your own phonemes, from jTRACE or tracejs")
    add("--features", action="store_true", help="print the feature layer too")


def setting_of_either(text: str) -> tuple[str, Setting]:
    """`NAME=VALUE`, for a parameter of either network."""
    try:
        return read_setting(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def run(arguments: argparse.Namespace) -> int:
    script = script_among(arguments.input)
    network = arguments.network or (OF_1986 if script else OURS)
    for name, _ in arguments.set:
        if (owner := network_of(name)) != network:
            title = NETWORK_TITLES[owner]
            arguments.usage_error(f"{name} is a parameter of {title}: see --network")
    if network == OF_1986:
        return run_1986(arguments, COLUMNS)
    if script or arguments.cycles is not None or arguments.phonology or arguments.features:
        arguments.usage_error(
            "a .jt file, --cycles, --phonology and --features need --network 1986"
        )
    if arguments.lexicon == USUAL_WORDS_1986 and not os.path.isfile(arguments.lexicon):
        arguments.lexicon = WORDS_1986_FILE
    phonemes = options.chosen_model(arguments).phonemes
    parameters = options.chosen_parameters(arguments)
    lexicon = options.chosen_lexicon(arguments, phonemes)
    text, stepped = " ".join(arguments.input), arguments.steps is not None
    how = {"rate": arguments.rate, "noise": arguments.noise, "seed": arguments.seed}
    inputs = {
        each: make_estimates(each, phonemes, lexicon=lexicon, **how).estimates
        for each in (continuum(text, arguments.steps) if stepped else [text])
    }
    if lacking := non_words(text, phonemes, lexicon):
        report(f"{non_word_warning(lacking)}: see --lexicon")
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow([*COLUMNS, *["input"] * stepped])
    for each, estimates in inputs.items():
        more = [spreadsheet_text(each)] * stepped
        rows = _rows(phonemes, lexicon, parameters, estimates)
        table.writerows([*row, *more] for row in rows)
    return 0


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number, not {text!r}") from None


def _rows(
    names: tuple[str, ...], lexicon: Lexicon, parameters: Parameters, estimates: Estimates
) -> Iterator[tuple[int, str, str, int, str]]:
    # Imported here, so that the 1986 network does not wait for Numba.
    from xtrace.experiments.activations import each_cycle
    from xtrace.network.network import Network

    network = Network(names, lexicon, parameters)
    phonemes = [spreadsheet_text(name) for name in names]
    for cycle in each_cycle(network, estimates):
        for at, row in enumerate(cycle.phonemes.tolist(), cycle.first_slice):
            for name, activation in zip(phonemes, row, strict=True):
                yield cycle.number, "phoneme", name, at, _written(activation)
        for word, start, activation in sorted(
            cycle.nodes[["word", "start", "activation"]].tolist()
        ):
            name = spreadsheet_text(network.words[word])
            yield cycle.number, "word", name, start, _written(activation)


def _written(activation: float) -> str:
    return f"{round(activation, 4) + 0.0:g}"
