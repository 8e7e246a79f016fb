"""How far proposed onsets lie from known ones.

    python benchmarks/alignment.py [--model FILE_OR_NAME] [--timit-only] [--long]

Phone onsets are measured against the marks of TIMIT's authors (found through XTRACE_DATA). Word
onsets are measured, beside PocketSphinx's, against the times at which Flite's voices say they put
each phoneme, and a person's marks on one sentence. `--long` also times a ten-minute recording.
"""

import argparse
import os
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.stats import rankdata

from xtrace.alignment.aligner import ALIGNMENT_MODEL, align
from xtrace.audio.files import read_audio
from xtrace.clock import SAMPLE_RATE
from xtrace.frontend.model import load_model
from xtrace.lexicon.alphabets import phoneme_of
from xtrace.marks.database import open_database
from xtrace.marks.files import read_marks
from xtrace.marks.tiers import is_pause

VOICES = ("kal16", "awb", "rms", "slt")
SENTENCES = """\
the ferry left before we could find our tickets
please bring a dozen eggs and some fresh butter
my neighbor paints his fence every other summer
seven children were waiting outside the old library
a sudden storm knocked down the garden wall
she keeps her maps in a wooden chest upstairs
nobody remembers who planted those cherry trees
turn left at the bridge and follow the river north
we measured the voltage twice just to be sure
his youngest daughter plays the cello very well
thick fog covered the valley until almost noon
you should check the oil before a long journey
the judge asked both lawyers to speak more slowly
our kitchen always smells of garlic and lemon
two yellow trucks blocked the road to the quarry
I thought the museum would open at nine
good shoes make a rough path much easier
they usually catch the early train on friday
put the sharp knives back in the top drawer
each pilot must report his height and speed
that little shop sells candles made by hand
heavy snow kept the village quiet for a week
can you show me how this machine works
the choir sang while people gathered in the square
""".splitlines()
DOUBTFUL_SECONDS = 0.03
SHARED = Path(os.environ.get("XTRACE_DATA") or Path(__file__).parents[2] / "shared")


@dataclass
class Case:
    samples: np.ndarray
    words: list[str]
    onsets: np.ndarray


def flite(*options):
    done = subprocess.run(["flite", *options], capture_output=True, text=True, check=True)
    return done.stdout.split()


def synthesized(voice, sentence):
    """None if the words alone do not have as many phonemes as the sentence."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "said.wav"
        phones = [
            p.split(":") for p in flite("-voice", voice, "-psdur", "-t", sentence, "-o", path)
        ]
        samples = read_audio(path)
    starts = [0.0, *(float(end) for _, end in phones)]
    spoken = [start for start, (name, _) in zip(starts, phones, strict=False) if name != "pau"]
    words = sentence.split()
    counts = [len(flite("-ps", "-t", word, "-o", "none")) - 2 for word in words]
    if sum(counts) != len(spoken):
        return None
    return Case(samples, words, np.array(spoken)[np.cumsum([0, *counts[:-1]])])


def marked_by_a_person():
    formats = SHARED / "formats"
    if not formats.is_dir():
        return []
    marks = read_marks(formats / "textgrid/bobby_words_with_newlines.TextGrid").tiers[0].labelled
    words = [mark.text.split()[0].strip('"').lower() for mark in marks]
    samples = read_audio(formats / "wav/bobby_16bit_16khz.wav")
    return [Case(samples, words, np.array([mark.start for mark in marks]))]


def timit_onsets(tier):
    """(phoneme, onset) in our inventory. A stop counts from its closure, and q is left out."""
    onsets, previous = [], ""
    for mark in tier.marks:
        closure = {"ch": "tcl", "jh": "dcl"}.get(mark.text, mark.text + "cl")
        if previous == closure:
            onsets[-1] = mark.text, onsets[-1][1]
        elif not is_pause(mark.text) and mark.text != "q":
            onsets.append((phoneme_of(mark.text), mark.start))
        previous = mark.text
    return onsets


def phone_errors(known, phones):
    """In seconds, for the phones that an edit-distance alignment pairs, whether alike or not."""
    pairs = Levenshtein.opcodes([name for name, _ in known], [mark.text for mark in phones])
    return [
        (phones[ours].start - known[theirs][1], each.tag == "equal")
        for each in pairs
        if each.tag in ("equal", "replace")
        for theirs, ours in zip(
            range(each.src_start, each.src_end), range(each.dest_start, each.dest_end), strict=True
        )
    ]


def timit_table(model):
    folder = SHARED / "speech/dev/timit"
    if not folder.is_dir():
        print(f"no TIMIT sentences in {folder}")
        return
    errors = {}
    for recording in open_database(folder).recordings:
        marks = align(read_audio(recording.audio), recording.transcript, model).marks
        known = timit_onsets(recording.marks().tier("phones"))
        own = errors.setdefault(recording.audio.parent.name, [])
        own += phone_errors(known, marks.tier("phones").labelled)
    every = [each for own in errors.values() for each in own]
    errors |= {"all": every, "all, same label": [each for each in every if each[1]]}
    print(f"{'TIMIT speaker':<18}{'phones':>6}  mean ms (bias)  within 20 ms")
    for name, own in errors.items():
        seconds = np.array([error for error, _ in own])
        print(f"{name:<18}{len(own):>6}  {summary(seconds):<16}{np.mean(abs(seconds) <= 0.02):.1%}")


def proposed(case, model, words=None):
    return align(case.samples, " ".join(words or case.words), model).marks.tiers[0].labelled


def pocketsphinx_onsets(case, decoder):
    padding = np.zeros(SAMPLE_RATE // 5)
    sound = np.clip(np.concatenate([padding, case.samples, padding]), -1, 1)
    decoder.set_align_text(" ".join(case.words).lower())
    decoder.start_utt()
    decoder.process_raw((sound * 32767).astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()
    segments = [each for each in decoder.seg() or () if each.word[0] not in "<[("]
    onsets = np.array([each.start_frame / 100 - 0.2 for each in segments])
    return onsets if len(onsets) == len(case.words) else np.full(len(case.words), np.nan)


def ranking(confidences, wrong):
    """The chance that a wrong mark has a lower confidence than a right one."""
    ranks, right = rankdata(confidences)[~wrong], (~wrong).sum()
    return (ranks.sum() - right * (right + 1) / 2) / (right * wrong.sum())


def summary(errors):
    errors = 1000 * errors[~np.isnan(errors)]
    return f"{np.abs(errors).mean():5.1f} ({errors.mean():+5.1f})"


def onset_table(groups, model):
    try:
        from pocketsphinx import Decoder

        decoder = Decoder(lm=None, bestpath=False, loglevel="FATAL")
    except ImportError:
        decoder = None
    print("mean word-onset error in ms (and its bias)")
    print(f"{'speech':<22}{'words':>6}  {'xtrace':<15}PocketSphinx")
    ours, theirs, confidences = {}, {}, []
    for name, cases in groups.items():
        marks = [mark for case in cases for mark in proposed(case, model)]
        known = np.concatenate([case.onsets for case in cases])
        ours[name] = np.array([mark.start for mark in marks]) - known
        confidences += [mark.confidence for mark in marks]
        if decoder:
            theirs[name] = np.concatenate([pocketsphinx_onsets(c, decoder) for c in cases]) - known
    far = np.abs(np.concatenate(list(ours.values()))) > DOUBTFUL_SECONDS
    for errors in (ours, theirs) if decoder else (ours,):
        errors["all synthesized"] = np.concatenate([errors[f"flite {v}"] for v in VOICES])
    for name, errors in ours.items():
        peer = summary(theirs[name]) if decoder else "not installed"
        print(f"{name:<22}{len(errors):>6}  {summary(errors):<15}{peer}")
    print(f"{far.mean():.1%} of onsets are over 30 ms out;", end=" ")
    print(f"their confidence ranks lower {ranking(np.array(confidences), far):.0%} of the time")


def wrong_words(cases, model):
    random = np.random.default_rng(0)
    vocabulary = sorted({word for case in cases for word in case.words})
    confidences, wrong = [], []
    for case in cases:
        words, index = list(case.words), random.integers(len(case.words))
        words[index] = random.choice([word for word in vocabulary if word != words[index]])
        confidences += [mark.confidence for mark in proposed(case, model, words)]
        wrong += [place == index for place in range(len(words))]
    share = ranking(np.array(confidences), np.array(wrong))
    print(f"a wrong word in the transcript ranks lower {share:.0%} of the time")


def ten_minutes(cases, model):
    parts, words, onsets, length = [], [], [], 0
    while length < 600 * SAMPLE_RATE:
        case = cases[len(parts) % len(cases)]
        parts.append(case.samples)
        words += case.words
        onsets += list(case.onsets + length / SAMPLE_RATE)
        length += len(case.samples)
    case = Case(np.concatenate(parts), words, np.array(onsets))
    started = time.process_time()
    errors = np.array([mark.start for mark in proposed(case, model)]) - case.onsets
    seconds = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"ten minutes, {len(words)} words: {summary(errors)} ms,", end=" ")
    print(f"{seconds:.1f} CPU s, {peak:.0f} MB at most in the whole process")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--model", default=ALIGNMENT_MODEL)
    parser.add_argument("--timit-only", action="store_true")
    parser.add_argument("--long", action="store_true")
    arguments = parser.parse_args()
    model = load_model(arguments.model)
    timit_table(model)
    if arguments.timit_only:
        return
    groups = {
        f"flite {voice}": [case for text in SENTENCES if (case := synthesized(voice, text))]
        for voice in VOICES
    }
    every = [case for cases in groups.values() for case in cases]
    if person := marked_by_a_person():
        groups["marked by a person"] = person
    onset_table(groups, model)
    wrong_words(every, model)
    if arguments.long:
        ten_minutes(every, model)


if __name__ == "__main__":
    main()
