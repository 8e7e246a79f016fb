"""Which parameters matter, what B fixed and broke, and words that sound the same."""

import csv
import json
import shutil

import pytest
from scipy.stats import binomtest

from xtrace.audio.files import read_audio
from xtrace.cli import main, sensitivity
from xtrace.errors import InputError
from xtrace.evaluation.scoring import Score, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.evaluation.word_errors import compare_scores, paired_p_value
from xtrace.frontend.model import load_model
from xtrace.lexicon.files import load_lexicon, parse_lexicon
from xtrace.network.network import Winner
from xtrace.network.parameter_files import TunedFor, load_parameters, save_parameters
from xtrace.network.parameters import Parameters, spec_of
from xtrace.paths import RESOURCES
from xtrace.runs.engine import Engine
from xtrace.runs.explain import explain_word
from xtrace.runs.run import Run
from xtrace.training.prompts import next_prompt, read_prompts

EXAMPLES = RESOURCES / "examples"
WORDS = parse_lexicon("o\noh\none\ntwo\n").entries


def scored(*files, equal=False):
    def one(said, heard):
        winners = [Winner(w, n, n + 1, n + 1, 0.7, 0) for n, w in enumerate(heard.split())]
        return score_winners("a", said, winners, Spelling(WORDS, equal))

    return Score(tuple(one(*file) for file in files))


def test_only_errors_of_one_side_are_fixed_or_broken():
    said = "one two one o"
    a, b = scored((said, "one one one two")), scored((said, "two one two one one"))
    compared = compare_scores(a, b, Spelling())
    assert [(e.said, e.heard, e.start) for e in compared.fixed] == [("two", "one", 1)]
    assert [(e.said, e.heard) for e in compared.broken] == [(None, "two")]


def test_chance_is_judged_by_files():
    assert paired_p_value([1] * 9 + [-1, 0]) == pytest.approx(binomtest(9, 10).pvalue)
    assert paired_p_value([8]) == paired_p_value([]) == 1
    assert paired_p_value([30] * 520 + [-30] * 480) == pytest.approx(0.21, abs=0.01)


def test_homophones_can_count_as_right():
    file = "o one two", "oh two two"
    assert (scored(file).errors, scored(file, equal=True).errors) == (2, 1)


def test_speech_outside_the_lexicon_is_counted():
    score = scored(("cat", "two"), ("dog", ""), ("<unk>", "one"), ("", ""), ("one", "two"))
    assert score.outside == [True, False, True, False]


def test_why_names_the_homophone():
    run, lexicon = Run(), parse_lexicon("six\nsicks\ts ih k s\nsixteen\nsixty\n")
    engine = Engine(load_model(), lexicon, Parameters(), run)
    engine.push(read_audio(EXAMPLES / "six-sixteen-sixty.flac"))
    engine.finish()
    won = run.winners[0]
    [lost] = {"six", "sicks"} - {won.word}
    reason = explain_word(run, lost, round(won.start * 50), round(won.end * 50)).reason
    assert f"“{won.word}” sounds the same" in reason


@pytest.fixture
def corpus(tmp_path):
    folder = tmp_path / "set"
    folder.mkdir()
    shutil.copy(EXAMPLES / "six-sixteen-sixty.flac", folder / "a.flac")
    (folder / "a.txt").write_text("six sixteen sixty")
    (folder / "words.txt").write_text("six\nsixteen\nsixty\n")
    return str(folder)


def test_sensitivity_puts_the_strongest_first(corpus, capsys, monkeypatch):
    monkeypatch.setattr(sensitivity, "SPECS", [spec_of("priming"), spec_of("winner_threshold")])
    assert main(["sensitivity", corpus, "--set", "winner_threshold=1"]) == 0
    first, second = csv.DictReader(capsys.readouterr().out.splitlines())
    assert (first["parameter"], first["best"], first["worst"]) == ("winner_threshold", "0", "1")
    assert second["best"] == second["worst"]


def test_evaluate_against_a_file_that_was_tuned_for_other_words(corpus, capsys, tmp_path):
    path, deaf = tmp_path / "a.toml", Parameters(winner_threshold=1)
    save_parameters(path, deaf, TunedFor(load_lexicon("digits"), 'a "b"\n', "1%"))
    assert load_parameters(path) == deaf
    main(["evaluate", corpus, "--against", str(path), "--format", "json"])
    found = json.loads(capsys.readouterr().out)
    assert [e["said"] for e in found["fixed"]] == ["six", "sixteen", "sixty"]
    assert found["broken"] == [] and found["errors"] == 0
    main(["evaluate", corpus, "--params", str(path), "--against", "default"])
    out, err = capsys.readouterr()
    assert "broke 3" in out and "tuned for another lexicon, “digits”" in err


def test_a_sweep_that_ties_names_no_winner(corpus, capsys):
    main(["sweep", corpus, "--grid", "priming=0,0.1"])
    assert "2 of 2 points tie" in (err := capsys.readouterr().err) and "priming=" not in err


def test_own_prompts_come_in_turn(tmp_path):
    path = tmp_path / "prompts.csv"
    path.write_text('Prompt\r\nStop\r\n\r\n"Go, 2 left!"\r\nsay_again\r\n', "utf-16")
    prompts, lexicon = read_prompts(path, load_lexicon("army"))
    assert prompts == [("stop",), ("go", "two", "left"), ("say_again",)]
    assert len(lexicon.entries) == 5
    assert next_prompt(prompts, [], ()) == prompts[0]
    assert next_prompt(prompts, prompts[:2], prompts[0]) == prompts[2]
    path.write_text("stop\n" + "go " * 60)
    with pytest.raises(InputError, match="line 2"):
        read_prompts(path, lexicon)
