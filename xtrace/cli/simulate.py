"""`xtrace simulate`: every live node's activation, for made-up input."""

import argparse
import csv
import sys
from collections.abc import Iterator

from xtrace.cli import options, report
from xtrace.experiments.activations import each_cycle
from xtrace.experiments.made_up import PHONEME_SLICES, make_estimates
from xtrace.experiments.notation import continuum, non_word_warning, non_words
from xtrace.frontend.stream import Estimates
from xtrace.network.network import Network
from xtrace.text import spreadsheet_text

COLUMNS = ("cycle", "layer", "node", "slice", "activation")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "input",
        metavar="PHONEMES",
        nargs="+",
        help='phonemes or words, as "g ih f t"; g|k is an even blend, g|k:0.3 is 30%% k, '
        "g>k is a splice, ? is noise and - a pause",
    )
    add("--steps", type=int, metavar="N", help="a continuum over the blend; adds a column, `input`")
    add(
        "--rate",
        type=_number,
        default=1.0,
        help=f"speaking rate; at 1, the default, a phoneme lasts {PHONEME_SLICES} slices",
    )
    add("--noise", type=_number, default=0.0, metavar="SD", help="added to input that is 0 to 1")
    add("--seed", type=int, default=0, metavar="N", help="of the noise (default: 0)")
    options.add_network_options(parser)


def run(arguments: argparse.Namespace) -> int:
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
        rows = _rows(Network(phonemes, lexicon, parameters), estimates)
        table.writerows([*row, *more] for row in rows)
    return 0


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number, not {text!r}") from None


def _rows(network: Network, estimates: Estimates) -> Iterator[tuple[int, str, str, int, str]]:
    phonemes = [spreadsheet_text(name) for name in network.phonemes]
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
