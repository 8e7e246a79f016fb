"""Corpora, and `xtrace evaluate`."""

import json
from dataclasses import replace

import pytest

from xtrace.evaluation.corpus import open_corpus
from xtrace.evaluation.evaluating import evaluate
from xtrace.evaluation.workers import ThreadWorkers
from xtrace.frontend.model import load_model
from xtrace.marks.files import write_marks
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES


def test_the_default_lexicon(corpus):
    assert open_corpus(RESOURCES / "examples").lexicon.name == "army"
    (corpus / "words.txt").unlink()
    (corpus / "transcripts.txt").write_text("call-sign Give Bravo!\n")
    assert open_corpus(corpus).lexicon.name == "english"
    (corpus / "words.txt").write_text("bravo\n")
    opened = open_corpus(corpus)
    assert opened.lexicon.words == ("bravo",)
    assert "lacks 1 of the words" in opened.warnings[0]
    assert len(opened.left_out) == 5


@pytest.mark.parametrize(
    ("names", "speakers"),
    [
        ("ann/1 ann/2 bob/3 bob/4", "ann ann bob bob"),
        ("go/go-ann no/no-ann go/go-bob no/no-bob", "ann ann bob bob"),
        ("0_ann_0 1_ann_0 0_bob_0 1_bob_0", "ann ann bob bob"),
        ("take1 take2 take3 take4", ""),
    ],
)
def test_speakers_come_from_folders_or_names(tmp_path, names, speakers):
    for name, word in zip(names.split(), ["go", "no"] * 2, strict=True):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.wav").touch()
        (tmp_path / f"{name}.txt").write_text(word)
    found = sorted(utterance.speaker for utterance in open_corpus(tmp_path).utterances)
    assert " ".join(found).strip() == speakers


def test_kept_estimates_and_threads_give_the_engines_words(corpus, estimated):
    def words(score):
        return [[(w.word, w.start, w.end, w.decided) for w in r.winners] for r in score.results]

    streamed = evaluate(
        open_corpus(corpus),
        load_model().for_hearing("whole"),
        Parameters(),
        workers=ThreadWorkers(3),
    )
    assert all(words(streamed))
    assert words(streamed) == words(estimated.score(Parameters()))


def test_scoring_can_be_cancelled(estimated):
    def cancel(_):
        raise InterruptedError

    many = replace(estimated, utterances=estimated.utterances * 100)
    with pytest.raises(InterruptedError):
        many.score(Parameters(), cancel, ThreadWorkers(2))


def test_one_changed_word_is_one_confusion(corpus, xtrace):
    heard = xtrace("recognize", corpus)[1].splitlines()
    word = heard[0].split()[-1]
    heard[0] = heard[0].removesuffix(word) + "Zulu."
    (corpus / "transcripts.txt").write_text("\n".join(heard), "utf-16")
    status, out, _ = xtrace("evaluate", corpus, "--format", "json")
    result = json.loads(out)
    assert (status, result["errors"], len(result["files"])) == (0, 1, 6)
    assert result["interval"][0] < result["word_error"] < result["interval"][1]
    assert result["confusions"] == [{"said": "zulu", "heard": word.lower(), "count": 1}]
    assert f"zulu -> {word.lower()}" in xtrace("evaluate", corpus, "--details")[1]


def test_marks_serve_as_transcripts(corpus, xtrace):
    (corpus / "transcripts.txt").unlink()
    words = Tier("words", (Mark(0, 1, "six"), Mark(1, 1.5, ""), Mark(1.5, 2, "sixty")))
    write_marks(corpus / "six-sixteen-sixty.TextGrid", Marks((words,), 0, 2))
    _, out, _ = xtrace("evaluate", corpus / "six-sixteen-sixty.flac", "--format", "json")
    assert json.loads(out)["files"][0]["said"] == "six sixty"


def test_a_bad_file_is_reported_and_the_rest_are_done(corpus, xtrace):
    (corpus / "call-sign.flac").write_text("not sound")
    status, out, err = xtrace("evaluate", corpus)
    assert status == 1
    assert "5, and 1 left out" in out
    assert err.count("\n") == 1 and "call-sign.flac: is not audio" in err


def test_a_corpus_that_cannot_be_scored_gets_one_line(corpus, tmp_path, xtrace):
    (corpus / "transcripts.txt").unlink()
    (tmp_path / "empty").mkdir()
    for name, cause in ("corpus", "no transcripts"), ("empty", "no audio"), ("gone", "no such"):
        status, out, err = xtrace("evaluate", tmp_path / name)
        assert (status, out, err.count("\n")) == (1, "", 1)
        assert cause in err
