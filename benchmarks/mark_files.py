"""CPU seconds to read and write 50,000 marks in each format, and to list 10,000 recordings.

python benchmarks/mark_files.py
"""

import tempfile
import time
from pathlib import Path

from xtrace.marks.database import open_database
from xtrace.marks.files import FORMATS, read_marks, write_marks
from xtrace.marks.tiers import Mark, Marks, Tier

MARKS = 50_000
RECORDINGS = 10_000


def seconds(job, *arguments):
    started = time.process_time()
    job(*arguments)
    return time.process_time() - started


def phones(confidence):
    marks = (Mark(n * 7 / 100, (n + 1) * 7 / 100, "aa", confidence) for n in range(MARKS))
    return Marks.spanning([Tier("phones", tuple(marks))])


def main(folder):
    cases = [(name, name + format.suffixes[0], None) for name, format in FORMATS.items()]
    for title, name, confidence in [*cases, ("textgrid, proposed", "proposed.TextGrid", 0.9)]:
        writing = seconds(write_marks, folder / name, phones(confidence))
        print(f"{title:<20}read {seconds(read_marks, folder / name):.2f}  write {writing:.2f}")
    for n in range(RECORDINGS):
        (folder / f"take{n}.wav").touch()
    (folder / "transcripts.txt").write_text("".join(f"take{n} go\n" for n in range(RECORDINGS)))
    print(f"listing {RECORDINGS:,} recordings: {seconds(open_database, folder):.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
