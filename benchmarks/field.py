"""Onsets in six other languages against corrected ones, and how well confidence finds wrong words.

python benchmarks/field.py [--model FILE_OR_NAME]
"""

import argparse

import numpy as np
from conditions import SPEECH

from xtrace.alignment.aligner import ALIGNMENT_MODEL, align
from xtrace.alignment.speakers import Aligner
from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.database import open_database
from xtrace.marks.files import read_marks
from xtrace.marks.tiers import Marks
from xtrace.phonetics.agreement import pair_marks, summary


def languages(model):
    """For each, the pairs of marks of each word."""
    for folder in sorted((SPEECH / "dev/field").iterdir()):
        aligner, words = Aligner(model, load_lexicon(folder / "ipa.dict")), []
        for audio in sorted((folder / "audio").glob("*.flac")):
            said = audio.with_suffix(".txt").read_text("utf-8")
            ours = aligner.align_marks(audio, Marks(), said).marks
            theirs = read_marks(folder / "marks" / f"{audio.stem}.TextGrid")
            words.append(pair_marks(theirs.tier("phones"), ours.tier("phones")))
        yield folder.name, words


def report(name, words):
    found = summary([pair for word in words for pair in word])
    kept = np.mean([all(pair.same_label for pair in word) for word in words])
    figures = f"{found['mean_ms']:.1f} ms, {found['within_20_ms']:.1%} within 20 ms"
    print(f"{name}: {kept:.1%} of {len(words)} words keep their labels; {figures}")


def wrong_words_found(model, corpus):
    """The share of replaced words that are among the least confident fifth."""
    recordings, rng = open_database(SPEECH / "dev" / corpus).recordings, np.random.default_rng(0)
    every = [word for each in recordings for word in each.transcript.split()]
    confidences, wrong = [], []
    for recording in recordings:
        said = recording.transcript.split()
        given = [str(rng.choice(every)) if rng.random() < 0.1 else word for word in said]
        marks = align(read_audio(recording.audio), " ".join(given), model).marks.tier("words")
        if len(marks.labelled) == len(given):
            confidences += [mark.confidence for mark in marks.labelled]
            wrong += [one != other for one, other in zip(said, given, strict=True)]
    least = np.argsort(confidences, kind="stable")[: len(wrong) // 5]
    return np.array(wrong)[least].sum() / sum(wrong)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default=ALIGNMENT_MODEL)
    model = load_model(parser.parse_args().model)
    for name, words in (every := dict(languages(model))).items():
        report(name, words)
    report("all", [word for words in every.values() for word in words])
    for corpus in "timit", "home", "librispeech":
        print(f"{corpus}: {wrong_words_found(model, corpus):.0%} of wrong words are found")
