import numpy as np
import pytest
import soundfile

RATE = 16_000
FORMANTS = {"yes": (300, 2300), "no": (700, 1100), "stop": (450, 1700), "hum": (250, 3200)}


def _say(word, seed=0):
    """A made-up vowel of about 0.4 s that stands for the word, with a pause on either side."""
    rng = np.random.default_rng([seed, *word.encode()])
    time = np.arange(int(rng.uniform(0.35, 0.45) * RATE)) / RATE
    hertz = np.arange(1, 30) * rng.uniform(115, 125)
    heights = sum(1 / (1 + ((hertz - peak) / 100) ** 2) for peak in FORMANTS[word])
    vowel = heights @ np.sin(2 * np.pi * np.outer(hertz, time)) * np.hanning(len(time)) ** 0.5
    sound = np.pad(0.05 * vowel, RATE // 2)
    return (sound + 3e-4 * rng.standard_normal(len(sound))).astype(np.float32)


@pytest.fixture
def say():
    return _say


@pytest.fixture
def corpus(tmp_path):
    """Two takes each of three words, with only transcripts."""
    folder, lines = tmp_path / "corpus", []
    folder.mkdir()
    for word in "yes", "no", "stop":
        for take, text in enumerate([word, f"{word.title()}!"]):
            soundfile.write(folder / f"{word}{take}.wav", _say(word, take), RATE)
            lines.append(f"{word}{take} {text}\n")
    (folder / "transcripts.txt").write_text("".join(lines))
    (folder / "words.txt").write_text("yes\nno\nstop\n")
    return folder
