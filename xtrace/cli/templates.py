"""`xtrace templates`: a lexicon of the 1992 report's windowed templates, learned from marks."""

import argparse
from pathlib import Path

from xtrace.alignment.tokens import word_tokens
from xtrace.cli import options, report
from xtrace.cli.corpus_job import files_of
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.files import LEXICON, save_lexicon
from xtrace.lexicon.timing import Token, learn_windows
from xtrace.marks.database import open_database
from xtrace.outputs import check_output


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "corpus",
        metavar="CORPUS",
        help="a folder of recordings whose words and phonemes are marked",
    )
    parser.add_argument(
        "--out", metavar="LEXICON", help="the lexicon file to write", required=True, type=Path
    )
    parser.add_argument(
        "--lexicon",
        metavar="FILE_OR_NAME",
        help="the words to learn templates for (default: all marked words)",
    )
    parser.set_defaults(templates=None)
    parser.add_argument(
        "--model",
        metavar="FILE",
        help="a model whose phonemes the marks use, if they are not English",
    )
    parser.add_argument(
        "--fewest",
        type=int,
        default=1,
        metavar="N",
        help="skip a pronunciation that is said fewer than N times",
    )


def run(arguments: argparse.Namespace) -> int:
    phonemes, status = load_model(arguments.model).phonemes, 0
    database = open_database(arguments.corpus)
    read = arguments.lexicon, database.lexicon_path, *files_of(database.recordings)
    check_output(arguments.out, LEXICON, read)
    tokens: list[Token] = []
    for recording in database.recordings:
        try:
            if marks := recording.marks():
                tokens += word_tokens(marks, phonemes)
        except InputError as error:
            report(error)
            status = 1
    if not tokens:
        cause = "has no marked words and phonemes: `xtrace align` can propose them"
        raise InputError(cause, arguments.corpus)
    if arguments.lexicon:
        lexicon = options.chosen_lexicon(arguments, phonemes)
    else:
        entries = {word.casefold(): Entry(word, (way,)) for word, way, _ in tokens}
        lexicon = Lexicon("", tuple(entry for _, entry in sorted(entries.items())))
    learned = learn_windows(lexicon, tokens, arguments.fewest)
    save_lexicon(arguments.out, learned)
    timed = sum(bool(entry.windows) for entry in learned.entries)
    report(f"{timed} of {len(learned.entries)} words have templates, from {len(tokens)} tokens")
    print(arguments.out)
    return status
