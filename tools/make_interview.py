"""Synthesize the interview that the manual's first steps mark, and its subtitles.

    python tools/make_interview.py

Needs the program `flite`.
"""

import tempfile
from pathlib import Path

import numpy as np
import soundfile
from make_gallery_audio import synthesize

from xtrace.audio.files import read_audio
from xtrace.clock import SAMPLE_RATE
from xtrace.gui.models.examples import INTERVIEW
from xtrace.marks.files import write_marks
from xtrace.marks.tiers import Mark, Marks, Tier

VOICES = {"Interviewer": "slt", "Guest": "rms"}
TURNS = [
    ("Interviewer", "Where did you grow up?"),
    ("Guest", "In a small town called Ashwendle, near the sea."),
    ("Interviewer", "And what did your father do?"),
    ("Guest", "He had a boat, and sold fish at the market."),
]

sounds, turns, start = [], {speaker: [] for speaker in VOICES}, 0.0
with tempfile.TemporaryDirectory() as folder:
    for speaker, words in TURNS:
        synthesize(words, VOICES[speaker], said := Path(folder, "turn.flac"))
        sounds.append(read_audio(said))
        end = round(start + len(sounds[-1]) / SAMPLE_RATE, 3)
        turns[speaker].append(Mark(start, end, words))
        start = end
INTERVIEW.parent.mkdir(exist_ok=True)
with soundfile.SoundFile(INTERVIEW, "w", SAMPLE_RATE, 1) as file:
    file.comment = "Synthesized with Flite, voices slt and rms"
    file.write(np.concatenate(sounds))
tiers = tuple(Tier(speaker, tuple(marks)) for speaker, marks in turns.items())
write_marks(INTERVIEW.with_suffix(".srt"), Marks(tiers))
