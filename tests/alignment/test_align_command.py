"""With the shipped model, on the synthesized examples."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from xtrace.alignment.aligner import align
from xtrace.audio.files import read_audio
from xtrace.cli import main
from xtrace.frontend.model import load_model
from xtrace.marks.database import open_database
from xtrace.marks.files import read_marks, write_marks
from xtrace.marks.tiers import Mark, Tier
from xtrace.paths import RESOURCES


@pytest.fixture
def corpus(tmp_path):
    example = min(open_database(RESOURCES / "examples").recordings, key=lambda r: len(r.transcript))
    folder = tmp_path / "corpus"
    folder.mkdir()
    shutil.copy(example.audio, folder / "take.flac")
    (folder / "take.txt").write_text(example.transcript.title() + ".")
    return folder


def run(corpus, out):
    return main(["align", str(corpus), "--out", str(out)])


def test_it_writes_proposed_words_and_phones(corpus, tmp_path):
    assert run(corpus, tmp_path / "out") == 0
    marks = read_marks(tmp_path / "out/take.TextGrid")
    assert [tier.name for tier in marks.tiers] == ["words", "phones"]
    said = (corpus / "take.txt").read_text().lower().rstrip(".").split()
    assert [mark.text for mark in marks.tiers[0].labelled] == said
    assert all(mark.confidence is not None for tier in marks.tiers for mark in tier.marks)
    assert {m.start for m in marks.tiers[0].marks} <= {m.start for m in marks.tiers[1].marks}


def test_a_second_run_keeps_confirmed_marks_and_other_tiers(corpus):
    run(corpus, corpus)
    marks = read_marks(corpus / "take.TextGrid")
    pause, first, *rest = marks.tiers[0].marks
    moved = replace(first, start=first.start + 0.0123, confidence=None)
    words = Tier("words", (replace(pause, end=moved.start), moved, *rest))
    notes = Tier("notes", (Mark(0.1, 0.1, "click"),), points=True)
    write_marks(corpus / "take.TextGrid", replace(marks, tiers=(notes, words, marks.tiers[1])))
    assert run(corpus, corpus) == 0
    again = read_marks(corpus / "take.TextGrid")
    assert again.tiers[0] == notes
    assert replace(again.tiers[1].marks[1], end=moved.end) == moved


def test_confirmed_and_unreadable_files_are_left_alone(corpus, capsys):
    run(corpus, corpus)
    (corpus / "take.TextGrid.proposed.json").unlink()
    whole = (corpus / "take.TextGrid").read_bytes()
    for content, status, message in ((whole, 0, "all confirmed"), (whole[:400], 1, "line")):
        (corpus / "take.TextGrid").write_bytes(content)
        assert run(corpus, corpus) == status
        assert message in capsys.readouterr().err
        assert (corpus / "take.TextGrid").read_bytes() == content


def test_bad_files_are_reported_and_the_rest_are_done(corpus, tmp_path, capsys):
    (corpus / "broken.wav").write_bytes(b"RIFF")
    shutil.copy(corpus / "take.flac", corpus / "bare.flac")
    (corpus / "transcripts.txt").write_text("broken one\ntake Blorvik one\n")
    assert run(corpus, tmp_path / "out") == 1
    errors = capsys.readouterr().err
    assert "broken.wav" in errors and "bare.flac: has no transcript" in errors
    assert "guessed how 'blorvik'" in errors
    assert [path.name for path in (tmp_path / "out").glob("*.TextGrid")] == ["take.TextGrid"]


def test_a_delay_shorter_than_a_slice_moves_the_marks_by_as_much(corpus):
    samples, text = read_audio(corpus / "take.flac"), (corpus / "take.txt").read_text()
    onsets = [
        [mark.start for mark in align(sound, text, load_model()).marks.tiers[0].labelled]
        for sound in (samples, np.pad(samples, (112, 0)))
    ]
    assert np.median(np.subtract(onsets[1], onsets[0])) == pytest.approx(0.007, abs=0.003)


def test_word_onsets_lie_near_a_persons(shared):
    """The recording has a short lead-in, in which the model already hears the first phoneme."""
    samples = read_audio(shared / "formats" / "wav" / "bobby_16bit_16khz.wav")
    words = align(samples, "bobby ripped the ledger", load_model()).marks.tier("words").labelled
    errors = [abs(w.start - t) for w, t in zip(words, (0.065, 0.412, 0.658, 0.741), strict=True)]
    assert sum(errors) / 4 < 0.018
