import shutil
from dataclasses import replace

import numpy as np
import pytest

from xtrace.cli import main
from xtrace.errors import InputError
from xtrace.lexicon.files import format_lexicon, load_lexicon, parse_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.labels_1992 import LABELS, SYMBOLS, TO_OURS, from_ours
from xtrace.lexicon.timing import learn_windows
from xtrace.network.network import Network
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.runs.files import open_run

SEVEN = "sEvEn:\ns\t0.00\t0.19\nE\t0.11\t0.30\nv\t0.21\t0.33\nE\t0.27\t0.41\nn\t0.30\t0.78\n\n"


def test_the_reports_template_reads_and_writes_as_printed():
    (entry,) = (lexicon := parse_lexicon(SEVEN)).entries
    assert (entry.word, entry.pronunciations) == ("sEvEn", (("s", "eh", "v", "eh", "n"),))
    assert entry.windows[0][1] == (0.11, 0.30)
    assert format_lexicon(lexicon) == SEVEN


@pytest.mark.parametrize(
    "text",
    [
        SEVEN.replace(":", ":\n").replace("\t", "   "),
        SEVEN.replace("\t", ";").replace(".", ",").replace(":", ":;;"),
        SEVEN.replace("\t", ",").replace("\n", "\r\n"),
        SEVEN.replace("E\t", "eh\t").replace("0.78", "0.78 # long"),
    ],
)
def test_templates_as_people_type_them(text):
    assert parse_lexicon(text).entries == parse_lexicon(SEVEN).entries


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("v\t", "Q\t", 'line 4: "Q" is not a phoneme'),
        ("0.33", "0.20", "line 4: expected an onset and then a later offset"),
        ("0.21", "0.31", "line 4: .* the phoneme before it ends"),
        ("0.00", "0.05", "line 2: .* the word begins"),
    ],
)
def test_errors_name_the_line(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_lexicon(SEVEN.replace(old, new))


def test_windows_are_the_extremes_of_the_tokens_and_survive_a_file():
    tokens = [
        ("Sing", ("s", "ih", "ng"), [(1.0, 1.1), (1.1, 1.3), (1.3, 1.4)]),
        ("sing", ("s", "ih", "ng"), [(5.0, 5.2), (5.2, 5.25), (5.25, 5.6)]),
        ("four", ("f", "ao", "r"), [(0, 0.1), (0.1, 0.2), (0.2, 0.3)]),
    ]
    learned = learn_windows(parse_lexicon("sing\nfour\ntwo"), tokens, fewest=2)
    windows = [entry.windows for entry in learned.entries]
    assert windows == [(((0, 0.2), (0.1, 0.3), (0.25, 0.6)),), (), ()]
    assert parse_lexicon(format_lexicon(learned)).entries == learned.entries


@pytest.mark.parametrize(
    ("slices", "heard_by"),
    [
        (1, {"elastic"}),
        (5, {"elastic", "windowed", "fixed"}),
        (7, {"elastic", "windowed"}),
        (14, {"elastic"}),
    ],
)
def test_the_duration_problem(slices, heard_by):
    lexicon = parse_lexicon("foxtrot")
    phonemes = ["sil", *lexicon.entries[0].pronunciations[0], "sil"]
    rows = np.repeat([PHONEMES.index(name) for name in phonemes], max(slices, 2))
    estimates = np.zeros((len(rows), 40, 4))
    estimates[:, :, :2] = np.where(np.eye(40)[rows], 0, -9)[:, :, None]

    def hears(templates):
        network = Network(PHONEMES, replace(lexicon, templates=templates), Parameters())
        won = network.advance(estimates, last=True).winners
        whole = won["end"] - won["start"] >= 0.8 * np.count_nonzero(rows)
        return won["activation"][whole].max(initial=0) > 0.6

    assert set(filter(hears, ["elastic", "windowed", "fixed"])) == heard_by


def test_learning_from_marks_and_listening(tmp_path, capsys):
    corpus = str(shutil.copytree(RESOURCES / "examples", tmp_path / "examples"))
    out, run = str(tmp_path / "timed.txt"), str(tmp_path / "a.xtrace")
    assert main(["templates", corpus, "--out", out]) == 1
    assert main(["align", corpus, "--out", corpus]) == 0
    assert main(["templates", corpus, "--out", f"{corpus}/authenticate.flac"]) == 1
    assert main(["templates", corpus, "--out", out, "--lexicon", "army"]) == 0
    timed = {entry.word for entry in load_lexicon(out).entries if entry.windows}
    assert {"bravo", "fifty"} <= timed and "zulu" not in timed
    capsys.readouterr()
    options = ["--lexicon", out, "--templates", "windowed", "--save-run", run]
    assert main(["recognize", f"{corpus}/authenticate.flac", *options]) == 0
    assert capsys.readouterr().out == "authenticate authenticate bravo seven niner\n"
    kept = open_run(run).changes[0].lexicon
    assert (kept.templates, kept.entries) == ("windowed", load_lexicon(out).entries)


def test_the_reports_labels_map_both_ways():
    assert len(LABELS) == len(set(SYMBOLS.values())) == 40
    assert {label for name in PHONEMES for label, _ in from_ours([name])} <= set(LABELS)
    assert {name for names in TO_OURS.values() for name in names} <= set(PHONEMES)
    assert from_ours(["f", "ao", "r"]) == [("f", 1), ("or", 2)]
    assert from_ours(["b", "aa", "t", "ah", "l"])[-1] == ("el", 2)
