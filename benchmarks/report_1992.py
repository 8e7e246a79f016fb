"""The 1992 report's results again, on the speakers slt and bdl: `docs/1992.md` explains them.

Each speaker's last 60 utterances are held out. Every marked phoneme in them is presented at every
time-alignment, and counts once. `--only shipped` needs no training, and takes seconds.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import duration
import numpy as np
from conditions import SPEECH

from xtrace.frontend.features import HOP
from xtrace.frontend.model import load_model
from xtrace.frontend.stream import estimate
from xtrace.frontend.system1992.model import Model1992
from xtrace.frontend.system1992.nets import SPAN
from xtrace.frontend.system1992.statistics import FrameSums
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.labels_1992 import LABELS
from xtrace.training.batches import SILENCE, TrainingUtterance
from xtrace.training.corpora import gather
from xtrace.training.system1992.exemplars import frames_of
from xtrace.training.system1992.trainers import make_trainer

PARTS = ("networks", "shipped", "duration")
SPEAKERS = ("slt", "bdl")
NAMES = {"tdnn": "monolithic TDNN", "hybrid": "hybrid TDNN", "pd-tdnn": "PD-TDNN"}
REPORTED = {"tdnn": "52% / 68%", "hybrid": "not given", "pd-tdnn": "54% / 80%"}
EXEMPLARS = 3126
HELD_OUT = duration.TESTED
FIGURE = Path(__file__).parents[1] / "docs" / "images" / "hard-and-soft.svg"


@dataclass(frozen=True)
class Exemplar:
    label: int
    outputs: np.ndarray
    """(alignments, labels)"""

    @property
    def ranks(self) -> np.ndarray:
        """How many other labels are at least as active as the right one."""
        return (self.outputs >= self.outputs[:, [self.label]]).sum(axis=1) - 1

    @property
    def point(self) -> tuple[float, float]:
        """At its middle: the right label's output, and the most active other."""
        middle = self.outputs[len(self.outputs) // 2]
        return float(middle[self.label]), float(np.delete(middle, self.label).max())


def speech(
    speaker: str, phonemes: tuple[str, ...]
) -> tuple[list[TrainingUtterance], list[TrainingUtterance]]:
    """To train on, and to test on."""
    utterances = gather([SPEECH / "single" / speaker], phonemes, lambda _: None).utterances
    return utterances[:-HELD_OUT], utterances[-HELD_OUT:]


def exemplars_of(
    utterance: TrainingUtterance, outputs: np.ndarray, centres: np.ndarray
) -> Iterator:
    """`centres` are the samples that the rows of `outputs` speak of."""
    parts = np.split(outputs, np.searchsorted(centres, utterance.edges))[1:-1]
    for label, part in zip(utterance.phonemes, parts, strict=True):
        if len(part):
            yield Exemplar(label, part)


def present(model: Model1992, utterances: list[TrainingUtterance]) -> list[Exemplar]:
    """The networks' own outputs every 10 ms, with the utterances as a session of their own."""
    frames, tally = [frames_of(utterance, SPAN // 2) for utterance in utterances], FrameSums()
    tally.add(np.concatenate(frames))
    statistics, found = tally.statistics(), []
    for utterance, part in zip(utterances, frames, strict=True):
        outputs = model.outputs(statistics.z_scores(part))
        found += exemplars_of(utterance, outputs, np.arange(len(outputs)) * HOP)
    return found


def present_to_standard(utterances: list[TrainingUtterance]) -> list[Exemplar]:
    """The shipped standard model's estimates every 20 ms, for its own 40 phonemes."""
    found = []
    for utterance in utterances:
        halves = estimate(
            load_model("small"), utterance.samples.astype(np.float32) * utterance.gain
        )
        outputs = np.exp(halves.astype(np.float32)).sum(axis=2)
        outputs[:, SILENCE] /= 2  # both of its halves are the whole
        found += exemplars_of(utterance, outputs, (2 * np.arange(len(outputs)) + 1) * HOP)
    return found


def accuracy(exemplars: list[Exemplar]) -> str:
    shares = (np.mean([np.mean(each.ranks < top) for each in exemplars]) for top in (1, 3))
    return " / ".join(f"{share:.0%}" for share in shares)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def networks(figure: Path) -> None:
    data = {speaker: speech(speaker, LABELS) for speaker in SPEAKERS}
    heading("top 1 / top 3", "exemplars", "report", *SPEAKERS, "CPU seconds to train")
    small = {}
    for most in EXEMPLARS, np.inf:
        for kind, name in NAMES.items():
            counts, figures, seconds = [], [], []
            for speaker, (training, held_out) in data.items():
                so_far = np.cumsum([len(utterance.phonemes) for utterance in training])
                last = np.abs(so_far - min(most, so_far[-1])).argmin()
                began = time.process_time()
                trainer = make_trainer(kind, [training[: last + 1]], LABELS)
                while trainer.step < trainer.steps:
                    trainer.advance()
                model = trainer.model(speaker)
                seconds.append(f"{time.process_time() - began:.0f}")
                counts.append(f"{so_far[last]:,}")
                figures.append(accuracy(presented := present(model, held_out)))
                small.setdefault((kind, speaker), presented)
            reported = REPORTED[kind] if most == EXEMPLARS else ""
            row(name, " and ".join(counts), reported, *figures, " and ".join(seconds))
    hard_and_soft(small, figure)


def hard_and_soft(presented: dict[tuple[str, str], list[Exemplar]], figure: Path) -> None:
    """Figure 2: the first 25 held-out exemplars of d. The table is of all the errors."""
    kinds = ("tdnn", "pd-tdnn")
    heading("medians over the errors", "speaker", "right output", "strongest other", "ratio")
    panels = {}
    for speaker in SPEAKERS:
        for kind in kinds:
            exemplars = presented[kind, speaker]
            right, other = np.array([e.point for e in exemplars if e.point[0] <= e.point[1]]).T
            medians = (f"{np.median(values):.2f}" for values in (right, other, right / other))
            row(NAMES[kind], speaker, *medians)
            points = [each.point for each in exemplars if LABELS[each.label] == "d"][:25]
            panels[f"{NAMES[kind]}, {speaker}"] = points
    figure.write_text(scatter(panels), encoding="utf-8")


def scatter(panels: dict[str, list[tuple[float, float]]]) -> str:
    """Square panels side by side, as SVG."""
    side, step = 190, 250
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{step * len(panels) + 10}" height="275"'
        ' font-family="sans-serif" font-size="12" text-anchor="middle">',
        f'<rect width="{step * len(panels) + 10}" height="275" fill="white"/>',
    ]
    for index, (title, points) in enumerate(panels.items()):
        wrong = sum(right <= other for right, other in points)
        parts += [
            f'<g transform="translate({step * index + 52} 42)">',
            f'<text x="{side / 2}" y="-24" font-weight="bold">{title}</text>',
            f'<text x="{side / 2}" y="-9">{wrong} of {len(points)} wrong</text>',
            f'<path d="M0 {side}V0H{side}V{side}H0L{side} 0" fill="none" stroke="#888"/>',
            f'<text x="{side / 2}" y="{side + 34}">output for d</text>',
            f'<text transform="translate(-32 {side / 2}) rotate(-90)">most active other</text>',
        ]
        for tick in 0, 0.5, 1:
            parts.append(f'<text x="{side * tick}" y="{side + 16}">{tick}</text>')
            parts.append(f'<text x="-15" y="{side * (1 - tick) + 4}">{tick}</text>')
        for right, other in points:
            paint = 'fill="#21618c"' if right > other else 'fill="none" stroke="#c0392b"'
            place = f'cx="{side * right:.1f}" cy="{side * (1 - other):.1f}"'
            parts.append(f'<circle {place} r="3.5" {paint}/>')
        parts.append("</g>")
    return "\n".join([*parts, "</svg>\n"])


def shipped() -> None:
    heading("top 1 / top 3, speaker never heard", *SPEAKERS)
    model = load_model("1992")
    row("`1992`", *(accuracy(present(model, speech(name, LABELS)[1])) for name in SPEAKERS))
    standard = (present_to_standard(speech(name, PHONEMES)[1]) for name in SPEAKERS)
    row("`small`", *map(accuracy, standard))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="may be repeated")
    parser.add_argument("--figure", type=Path, default=FIGURE, help="where figure 2 is written")
    arguments = parser.parse_args()
    parts = arguments.only or PARTS
    if "networks" in parts:
        networks(arguments.figure)
    if "shipped" in parts:
        shipped()
    if "duration" in parts:
        for speaker in SPEAKERS:
            print(f"\n{duration.table(speaker)}", flush=True)


if __name__ == "__main__":
    main()
