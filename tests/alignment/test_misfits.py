"""Transcripts that say a little more, or say it otherwise, than the recording."""

import numpy as np
import pytest
import soundfile

from xtrace.alignment.aligner import align
from xtrace.alignment.pronouncer import TranscriptPronouncer
from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.database import open_database
from xtrace.marks.files import read_marks
from xtrace.paths import RESOURCES

EXAMPLES = open_database(RESOURCES / "examples").recordings
UNSPOKEN = "nobody in the village had expected such a cold winter"


@pytest.mark.parametrize("place", [0, 2, len(EXAMPLES)])
def test_an_unspoken_sentence_is_named_and_moves_no_other_word(place):
    sounds, said = [read_audio(each.audio) for each in EXAMPLES], [e.transcript for e in EXAMPLES]
    samples, model = np.concatenate(sounds), load_model("small")
    right = align(samples, " ".join(said), model)
    found = align(samples, " ".join([*said[:place], UNSPOKEN, *said[place:]]), model)
    (misfit,) = found.misfits
    assert " ".join(misfit.words) == UNSPOKEN and not misfit.spoken and not right.misfits
    assert misfit.start == pytest.approx(sum(map(len, sounds[:place])) / 16000, abs=0.7)
    assert found.marks == right.marks


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("June 11, 1967", ["june", "eleventh"]),
        ("Oct. 23", ["october", "twenty third"]),
        ("3 Sept", ["the third of", "september"]),
        ("Mon., Jan 1st", ["monday", "january", "the first"]),
        ("1969-09-01", ["september first nineteen sixty nine"]),
    ],
)
def test_dates_may_be_read_as_people_say_them(written, spoken):
    for ways, said in zip(
        TranscriptPronouncer(PHONEMES, None).choices(written), spoken, strict=False
    ):
        assert said in [" ".join(unit.text for unit in way) for way in ways]


def test_aligning_one_channel_keeps_the_others_proposals(xtrace, tmp_path):
    sounds = [read_audio(each.audio) for each in EXAMPLES[:2]]
    both = np.stack([np.pad(s, (0, max(map(len, sounds)) - len(s))) for s in sounds], axis=1)
    soundfile.write(audio := tmp_path / "a.wav", both, 16000)
    for number, each in enumerate(EXAMPLES[:2], 1):
        assert (
            xtrace(
                "align",
                audio,
                "--out",
                tmp_path,
                "--channel",
                number,
                "--transcript",
                each.transcript,
            )[0]
            == 0
        )
    marks = read_marks(tmp_path / "a.TextGrid")
    for number, each in enumerate(EXAMPLES[:2], 1):
        words = marks.tier(f"channel {number} - words").labelled
        assert [word.text for word in words] == each.transcript.lower().split()
