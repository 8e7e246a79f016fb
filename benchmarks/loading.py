"""What it costs to load lexicons, and to open and stream long audio files. Times are CPU times.

Each measurement runs in a new process, so that nothing is cached.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import av
import numpy as np

from xtrace.audio.files import stream_audio
from xtrace.audio.recording import AudioFile
from xtrace.lexicon.dictionary import dictionary_words
from xtrace.lexicon.files import load_lexicon

RATE = 8000
CODECS = {"wav": "pcm_s16le", "mp3": "libmp3lame", "m4a": "aac"}


def write_noise(path: Path, hours: float) -> Path:
    """Encodes one minute and repeats its packets, which is far quicker than encoding it all."""
    noise = np.random.default_rng(0).normal(0, 0.1, (1, 60 * RATE)).astype(np.float32)
    with av.open(str(path), "w") as container:
        stream = container.add_stream(CODECS[path.suffix[1:]], rate=RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(noise, format="flt", layout="mono")
        frame.rate, frame.pts = RATE, 0
        packets = [(bytes(packet), packet.duration) for packet in stream.encode(frame)]
        at = 0
        while at < hours * 3600 * RATE:
            for content, duration in packets:
                packet = av.Packet(content)
                packet.stream, packet.time_base = stream, stream.codec_context.time_base
                packet.pts = packet.dts = at
                packet.duration = duration
                container.mux(packet)
                at += duration
    return path


def open_and_read_the_end(path: Path) -> None:
    with AudioFile(path) as file:
        file.read(file.frames - file.rate, file.frames)


def stream(path: Path) -> None:
    for _ in stream_audio(path):
        pass


def timed(work: Callable[[Path], object], path: Path) -> tuple[float, float]:
    began = time.process_time()
    work(path)
    return time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def show(label: str, work: Callable[[Path], object], path: Path) -> None:
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        seconds, megabytes = pool.apply(timed, (work, path))
    print(f"{label:<44}{seconds:8.3f} s{megabytes:7.0f} MB", flush=True)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    words = dictionary_words()
    with tempfile.TemporaryDirectory() as folder:
        show("load the Army lexicon", load_lexicon, Path("army"))
        for chosen in (words[::6][:20_000], words):
            (path := Path(folder, "words.txt")).write_text("\n".join(chosen))
            show(f"load {len(chosen):,} words", load_lexicon, path)
        for suffix in ("wav", "mp3", "m4a"):
            path = write_noise(Path(folder, f"hour.{suffix}"), 1)
            show(f"open an hour of {suffix} and read its end", open_and_read_the_end, path)
            show(f"stream an hour of {suffix}", stream, path)
        show("stream ten hours of wav", stream, write_noise(Path(folder, "long.wav"), 10))


if __name__ == "__main__":
    main()
