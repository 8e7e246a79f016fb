"""Synthesize the clips that the gallery's files name, and print their phonemes' end times.

    python tools/make_gallery_audio.py

Needs the program `flite`, which says a text the same way every time. A clip's name is its words.
"""

import re
import subprocess
import tempfile
from pathlib import Path

import soundfile

GALLERY = Path(__file__).parents[1] / "resources" / "gallery"
VOICE = "awb"


def synthesize(words: str, voice: str, target: Path) -> list[tuple[str, float]]:
    """Writes a FLAC file. Returns each phoneme or pause, and the second at which it ends."""
    with tempfile.TemporaryDirectory() as folder:
        wave = Path(folder) / "said.wav"
        command = ["flite", "-voice", voice, "-psdur", "-t", words, "-o", str(wave)]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        samples, rate = soundfile.read(wave, dtype="int16")
    with soundfile.SoundFile(target, "w", rate, 1) as file:
        file.comment = f"Synthesized with Flite, voice {voice}"
        file.write(samples)
    return [(name, float(end)) for name, end in (part.split(":") for part in said.split())]


def main() -> None:
    texts = "".join(path.read_text("utf-8") for path in GALLERY.glob("*.toml"))
    for name in sorted(set(re.findall(r'"gallery:([a-z-]+)"', texts))):
        ends = synthesize(name.replace("-", " "), VOICE, GALLERY / "audio" / f"{name}.flac")
        print(name, *(f"{phoneme}:{end}" for phoneme, end in ends))


if __name__ == "__main__":
    main()
