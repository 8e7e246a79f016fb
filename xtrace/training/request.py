"""What to train, as the command line and the window both say it. Needs no torch."""

from dataclasses import dataclass
from pathlib import Path

from xtrace.frontend.model import MODEL
from xtrace.outputs import check_output

FRONT_ENDS = ("standard", "tdnn", "hybrid", "pd-tdnn")
HELD_OUT_SHARE = 0.1


@dataclass(frozen=True)
class TrainingRequest:
    """Its fields are the options of `xtrace train`."""

    corpora: tuple[Path, ...]
    out: Path
    frontend: str = "standard"
    adapt: str | None = None
    phonemes: str | None = None
    lexicon: str | None = None
    marks: Path | None = None
    steps: int | None = None
    hold_out: float = HELD_OUT_SHARE
    restart: bool = False

    def arguments(self) -> list[str]:
        names = ("out", "frontend", "adapt", "phonemes", "lexicon", "marks", "steps", "hold_out")
        given = {name.replace("_", "-"): getattr(self, name) for name in names}
        return [
            *(str(folder.absolute()) for folder in self.corpora),
            *(f"--{name}={value}" for name, value in given.items() if value is not None),
            *["--restart"] * self.restart,
        ]

    def check_out(self) -> None:
        check_output(self.out, MODEL, [self.adapt])
