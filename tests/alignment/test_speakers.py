"""Interviews, joined from the synthesized examples: turns, channels, hand marks and corpora."""

import csv
import io
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from xtrace.alignment.batch import AlignmentCounts, align_all, target_beside
from xtrace.alignment.speakers import Aligner
from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.marks import edits
from xtrace.marks.database import open_database
from xtrace.marks.files import read_marks, write_marks
from xtrace.marks.speakers import speaker_in_selection
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.paths import RESOURCES

RATE = 16_000


@pytest.fixture(scope="module")
def said():
    """Two short utterances, padded to one length; their words; and that length in seconds."""
    examples = sorted(open_database(RESOURCES / "examples").recordings, key=lambda r: r.id)
    examples = sorted((r for r in examples if " " in r.transcript), key=lambda r: len(r.transcript))
    sounds = [read_audio(each.audio) for each in examples[:2]]
    length = (max(map(len, sounds)) // 1600 + 1) * 1600
    sounds = [np.pad(sound, (0, length - len(sound))) for sound in sounds]
    return sounds, [each.transcript for each in examples[:2]], length / RATE


def take(folder, sound, *tiers, name="take", suffix=".TextGrid"):
    folder.mkdir(parents=True, exist_ok=True)
    soundfile.write(folder / f"{name}.wav", sound, RATE)
    if tiers:
        made = (Tier(tier, tuple(Mark(*mark) for mark in marks)) for tier, *marks in tiers)
        write_marks(folder / f"{name}{suffix}", Marks.spanning(made))
    return folder


def text(tier):
    return " ".join(mark.text for mark in tier.labelled)


@pytest.mark.parametrize("suffix", [".TextGrid", ".eaf", ".srt", ".vtt"])
def test_words_stay_in_their_turn_though_someone_else_says_them(said, tmp_path, xtrace, suffix):
    (one, other), (words, reply), seconds = said
    turns = ("P", (seconds, 2 * seconds, words)), ("Q", (2 * seconds, 3 * seconds, reply))
    corpus = take(tmp_path / "in", np.concatenate([one, one / 4, other]), *turns, suffix=suffix)
    assert xtrace("align", corpus, "--out", tmp_path / "out")[0] == 0
    marks = read_marks(tmp_path / "out/take.TextGrid")
    aligned = ["P - words", "P - phones", "Q - words", "Q - phones"]
    assert [tier.name for tier in marks.tiers] == ["P", "Q", *aligned]
    assert [text(marks.tier(f"{name} - words")) for name in "PQ"] == [words, reply]
    assert all(seconds <= m.start < m.end <= 2 * seconds for m in marks.tiers[3].labelled)


@pytest.mark.parametrize("overlap", [False, True])
def test_each_speaker_is_aligned_and_measured_from_their_channel(said, tmp_path, xtrace, overlap):
    (one, other), (words, reply), seconds = said
    delay = 0 if overlap else len(one)
    left, right = np.pad(other, (delay, 0)), np.pad(one, (0, delay))
    turns = ("A", (0, seconds, words)), ("B", (delay / RATE, delay / RATE + seconds, reply))
    corpus = take(tmp_path / "in", np.column_stack([left, right / 3]), *turns)
    assert "'A' is on channel 2, 'B' is on channel 1" in xtrace("align", corpus, "--out", corpus)[2]
    rows = list(csv.DictReader(io.StringIO(xtrace("measure", corpus, "--channel", "A=2")[1])))
    alone = take(tmp_path / "alone", one / 3, turns[0])
    xtrace("align", alone, "--out", alone)
    expected = list(csv.DictReader(io.StringIO(xtrace("measure", alone)[1])))
    rows = [row for row in rows if row["speaker"] == "A"]
    assert [row["start"] for row in rows] == [row["start"] for row in expected]
    differences = [float(a["f2"]) - float(b["f2"]) for a, b in zip(rows, expected, strict=True)]
    assert np.median(np.abs(differences)) < 20
    swapped = xtrace("align", corpus, "--out", tmp_path / "out", "--channel", "A=1", "--fresh")
    assert "poorly" in swapped[2]


def test_what_is_not_aligned_is_named(said, tmp_path, xtrace):
    (one, _), (words, _), seconds = said
    turns = ("A", (0, seconds, words), (50, 51, "late")), ("comments", (0.2, 0.9, "creaky"))
    corpus = take(tmp_path / "in", one, *turns, ("A", (0, seconds, words)))
    (corpus / "take.docx").write_bytes(b"PK")
    (corpus / "lost.lab").write_text("one")
    errors = xtrace("align", corpus, "--out", corpus)[2]
    for named in ("'comments'", "50.00 s is not aligned", "take.docx", "lost.lab", "as 'A 2'"):
        assert named in errors


def test_a_sentence_in_the_words_tier_is_divided_and_stays_so(said, tmp_path, xtrace):
    (one, _), (words, _), seconds = said
    corpus = take(tmp_path, one, ("words", (0, seconds, words.title() + ".")))
    for options in ((), ("--phones", "cmu")):
        xtrace("align", corpus, "--out", corpus, *options)
        marks = read_marks(corpus / "take.TextGrid")
        assert [tier.name for tier in marks.tiers] == ["utterances", "words", "phones"]
        assert [mark.text for mark in marks.tiers[1].labelled] == words.split()
    assert text(marks.tiers[2]).isupper() and "1" in text(marks.tiers[2])


@pytest.fixture
def aligned(said, tmp_path, xtrace):
    corpus = take(tmp_path / "in", said[0][0])
    (corpus / "take.lab").write_text(said[1][0])
    xtrace("align", corpus, "--out", corpus)
    return corpus / "take.TextGrid"


@pytest.mark.parametrize("out", ["in", "out"])
@pytest.mark.parametrize("how", ["joined left", "joined right", "emptied"])
@pytest.mark.parametrize("tier", [0, 1])
def test_a_mark_deleted_in_another_program_stays_deleted(aligned, xtrace, tier, how, out):
    marks, proposals = read_marks(aligned), aligned.with_name(aligned.name + ".proposed.json")
    row, stored = list(marks.tiers[tier].marks), proposals.read_bytes()
    gone = row.index(marks.tiers[tier].labelled[tier])
    if how == "emptied":
        row[gone] = replace(row[gone], text="")
    elif how == "joined left":
        row[gone - 1 : gone + 1] = [replace(row[gone - 1], end=row[gone].end)]
    else:
        row[gone : gone + 2] = [replace(row[gone + 1], start=row[gone].start)]
    tiers = [replace(t, marks=tuple(row)) if n == tier else t for n, t in enumerate(marks.tiers)]
    write_marks(aligned, replace(marks, tiers=tuple(tiers)))
    proposals.write_bytes(stored)
    out = aligned.parents[1] / out
    for options in ((), ("--syllables",)):
        errors = xtrace("align", aligned.parent, "--out", out, *options)[2]
        assert text(read_marks(out / "take.TextGrid").tiers[tier]) == text(tiers[tier])
        assert ("left out" in errors) == (tier == 0)


def test_marks_by_hand_from_both_folders_survive(aligned, tmp_path, xtrace):
    def move(path, index):
        marks = read_marks(path)
        onset = marks.tiers[1].labelled[index].start
        write_marks(path, edits.move_boundary(marks, [1], onset, onset + 0.004))
        return onset + 0.004

    out = tmp_path / "out/take.TextGrid"
    xtrace("align", aligned.parent, "--out", out.parent)
    onsets = [move(aligned, 1), move(out, 4)]
    write_marks(aligned, edits.add_tier(read_marks(aligned), "tones", points=True))
    xtrace("align", aligned.parent, "--out", out.parent)
    marks = read_marks(out)
    assert [m.start for m in marks.tier("phones").marks if m.confidence is None] == onsets
    assert marks.tier("tones").points


def test_a_corrected_transcript_takes_the_place_of_its_copy(said, tmp_path, xtrace):
    (one, _), (words, wrong), seconds = said
    for written in (wrong, words):
        take(tmp_path, one, ("A", (0, seconds, written)), suffix=".eaf")
        if written == words:
            os.utime(tmp_path / "take.TextGrid", (0, 0))
        errors = xtrace("align", tmp_path, "--out", tmp_path)[2]
    assert text(read_marks(tmp_path / "take.TextGrid").tier("A - words")) == words
    assert "gives way" in errors and (tmp_path / "take.TextGrid.original").exists()


@pytest.fixture
def corpus(said, tmp_path):
    for name, sound, words in zip(("ann/one", "bob/two"), *said[:2], strict=True):
        take(tmp_path / "in" / name[:3], sound, name=name[4:])
        (tmp_path / f"in/{name}.lab").write_text(words)
    return tmp_path / "in"


def test_a_corpus_keeps_its_folders_and_resumes(corpus, tmp_path, xtrace):
    one, two = tmp_path / "out/ann/one.TextGrid", tmp_path / "out/bob/two.TextGrid"
    command = "align", corpus, "--out", tmp_path / "out", "--jobs", 2
    assert xtrace(*command)[1].split() == [str(one), str(two)]
    two.unlink()
    assert xtrace(*command)[1].split() == [str(two)]
    (corpus / "ann/one.lab").write_text("one")
    assert xtrace(*command)[1].split() == [str(one)]
    assert xtrace(*command, "--phones", "ipa")[1].split() == [str(one), str(two)]
    rows = csv.DictReader(io.StringIO(xtrace("measure", corpus, "--marks", tmp_path / "out")[1]))
    assert {(row["file"], row["speaker"]) for row in rows} == {("one", "ann"), ("two", "bob")}


@pytest.mark.not_under_wine("Dask waits for ever for the clock to tick as coarsely as on Windows")
def test_a_cluster_gives_the_same_marks(corpus, tmp_path, xtrace):
    pytest.importorskip("distributed")
    xtrace("align", corpus, "--out", tmp_path / "here")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    script = (
        f"import distributed, sys\nwith distributed.LocalCluster(n_workers=1, processes=False, "
        f"scheduler_kwargs={{'dashboard_address': '127.0.0.1:0'}}, **{local}) as cluster:\n"
        "    print(cluster.scheduler_address, flush=True); sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as cluster:
        address = cluster.stdout.readline().strip()
        command = ["align", corpus, "--out", tmp_path / "there", "--scheduler", address]
        subprocess.run([sys.executable, "-m", "xtrace", *command], check=True)
    for name in ("ann/one.TextGrid", "bob/two.TextGrid"):
        assert read_marks(tmp_path / "there" / name) == read_marks(tmp_path / "here" / name)


def test_aligning_all_counts_each_recording_once_and_guesses_no_transcript(corpus):
    (corpus / "bob/two.lab").unlink()
    (corpus / "bad.wav").write_bytes(b"RIFF")
    (corpus / "bad.lab").write_text("one")
    targets = {each: target_beside(each) for each in open_database(corpus).recordings}
    counts = AlignmentCounts()
    for outcome in align_all(targets, Aligner(load_model("small"))):
        counts.add(outcome)
    assert str(counts) == "aligned 1 of 3; 1 without a transcript; 1 failed"
    assert [path.name for path in corpus.rglob("*.TextGrid")] == ["one.TextGrid"]


def test_a_selection_is_aligned_for_the_speaker_of_its_tier(said, tmp_path):
    (one, other), (words, reply), seconds = said
    turns = ("A", (0, seconds, words), (seconds, 2 * seconds, reply)), ("B", (0, seconds, reply))
    take(tmp_path, np.concatenate([one, other]), *turns)
    marks, aligner = read_marks(tmp_path / "take.TextGrid"), Aligner(load_model("small"))
    for start in (seconds, 0):
        speaker = speaker_in_selection(marks, 0, start, start + seconds)
        marks = aligner.align(tmp_path / "take.wav", marks, [speaker], only_these=True).marks
    assert text(marks.tier("A - words")) == f"{words} {reply}"
    assert speaker_in_selection(marks, 1, 0, seconds).text == reply
