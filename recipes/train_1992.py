"""Trains resources/models/1992.model on a part of speech/train.

python recipes/train_1992.py ../shared/speech/train resources/models/1992.model
"""

import sys
from pathlib import Path

from xtrace.frontend.model import write_model
from xtrace.lexicon.labels_1992 import LABELS
from xtrace.marks.database import Database, open_database
from xtrace.training.corpora import gather
from xtrace.training.system1992.trainers import make_trainer

EVERY = {"librispeech": 10, "an4": 1, "commands": 2}
"""Of each corpus, every so-manyth recording is used."""
STEPS = 4000


def main(speech: Path, out: Path) -> None:
    parts = []
    for name, every in EVERY.items():
        whole = open_database(speech / name)
        parts.append(Database(whole.folder, whole.recordings[::every], whole.lexicon_path))
    material = gather(parts, LABELS, lambda _: None)
    trainer = make_trainer("pd-tdnn", list(material.corpora.values()), LABELS, STEPS)
    while trainer.step < STEPS:
        trainer.advance()
    about = f"{', '.join(EVERY)}: {material.speech_seconds / 3600:.2f} h of speech, {STEPS} steps"
    write_model(out, trainer.model(about))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
