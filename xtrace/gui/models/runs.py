"""The runs of one sound that are shown: as recorded, re-run with another setup, and pinned."""

from xtrace.frontend.model_protocol import Hearing, Model
from xtrace.gui.models.events import Event
from xtrace.gui.models.lexicon_editor import LexiconEditor
from xtrace.gui.models.span import TimeSpan
from xtrace.gui.models.tuning import ParameterTuning
from xtrace.lexicon.entries import Lexicon, Priming
from xtrace.marks.tiers import Marks
from xtrace.network.parameters import Parameters
from xtrace.runs.corrected import CorrectedRun, in_hearing
from xtrace.runs.run import Run
from xtrace.runs.second_hearing import other_hearing

USUAL_SECONDS = 4.0
WIDEST_SECONDS = 30.0
Setup = tuple[Parameters, Lexicon]


class ShownRuns:
    """The runs that the lanes draw, and the model, lexicon and parameters that are in use."""

    def __init__(self, model: Model, lexicon: Lexicon, parameters: Parameters) -> None:
        self.model, self.model_name = model, "english"
        self.usual_hearing: Hearing = "whole"
        """Of what is opened next. The microphone is heard live, and with "whole" again."""
        self.recorded_model = self.pinned_model = ""
        """The names of the models that those runs were heard with."""
        self.tuning = ParameterTuning(parameters)
        self.lexicon_editor = LexiconEditor(lexicon)
        self.priming: Priming | None = None
        """What the user wants each lexicon to be primed with."""
        self.span = TimeSpan(USUAL_SECONDS, narrowest=0.2, widest=WIDEST_SECONDS)
        self.recorded = Run()
        """Empty until something is opened."""
        self._other: Run | None = None
        """Its other hearing, as far as that has come."""
        self.marks: Marks | None = None
        self.rerun_wanted = False
        """The sliders or the lexicon have left the recorded ones, so a re-run is wanted."""
        self.rerun: Run | None = None
        """The latest re-run, which may be of only the part in view."""
        self.other_rerun: Run | None = None
        """The same for the hearing that is not shown. It comes later."""
        self.excerpt: Run | None = None
        """The stretch at the playhead, while `recorded` has not come so far."""
        self.pinned: Run | None = None
        """A, where B is `shown`."""
        self.changed = Event()
        """Another run is shown or pinned."""

    @property
    def setup(self) -> Setup:
        return self.tuning.parameters, self.lexicon_editor.lexicon

    @property
    def file_model(self) -> Model:
        return self.model.for_hearing(self.usual_hearing)

    @property
    def heard(self) -> Run:
        """What was recorded, in the hearing that is shown."""
        other = self._other
        return other if other and other.hearing == self.recorded.shown_hearing else self.recorded

    @property
    def other_heard(self) -> Run | None:
        """The same in the hearing that is not shown, if it has that."""
        return self._other if self.heard is self.recorded else self.recorded

    @property
    def shown(self) -> Run:
        return self.excerpt or self.rerun or self.heard

    @property
    def other_shown(self) -> Run | None:
        """What a switch of the hearing would show, once that has the same setup as `shown`."""
        if not self.rerun:
            return self.other_heard
        other = self.other_rerun
        return other if other and runs_with(other, self.setup) else None

    @property
    def settled(self) -> bool:
        """Whether `shown` is a whole run that is up to date with the sliders."""
        return self.recorded.finished and (not self.rerun_wanted or self.has_rerun(0, None))

    def take_lexicon(self, lexicon: Lexicon) -> None:
        """The one that a feed has just begun with, so there is nothing to re-run."""
        self.lexicon_editor.borrow(lexicon)
        self._drop_rerun()

    def show_hearing(self, hearing: Hearing) -> None:
        before, self.recorded.shown_hearing = self.heard.hearing, hearing
        self.take_other_hearing()
        if self.heard.hearing != before:
            self.rerun, self.other_rerun = self.other_rerun, self.rerun
            self._drop_stale_reruns()
        self.changed.emit()

    def take_other_hearing(self) -> bool:
        """Catch up with it. Returns whether it is another run now."""
        before, run = self._other, self.recorded
        if isinstance(before, CorrectedRun) and before.live is run and not run.finished:
            self._other = before.caught_up()
        elif not (isinstance(before, CorrectedRun) and before.live is run and before.finished):
            self._other = in_hearing(run, other_hearing(run.hearing))
        return self._other is not before

    def _drop_stale_reruns(self) -> None:
        """Those of estimates that have since been corrected."""
        if self.rerun and self.rerun.sound is not self.heard.sound:
            self.rerun = None
        if (
            self.other_rerun
            and self.other_rerun.sound is not (self.other_heard or self.heard).sound
        ):
            self.other_rerun = None

    def show_excerpt(self, excerpt: Run | None) -> None:
        if excerpt is not self.excerpt:
            self.excerpt = excerpt
            self.changed.emit()

    def pin(self, pinned: bool) -> None:
        self.pin_run(self.shown if pinned else None)

    def pin_run(self, run: Run | None) -> None:
        """Call it again when a run that is still growing has news."""
        self.pinned, self.pinned_model = run, self.recorded_model
        self.changed.emit()

    def has_rerun(self, start: int, stop: int | None) -> bool:
        """Whether the copy has the present setup, and those cycles."""
        rerun, cycles = self.rerun, self.recorded.cycles
        return (
            rerun is not None
            and runs_with(rerun, self.setup)
            and rerun.first_cycle <= max(start, 0)
            and rerun.cycles >= (cycles if stop is None else min(stop, cycles))
        )

    def offer_rerun(self, rerun: Run) -> None:
        if self.rerun_wanted and rerun.sound is self.heard.sound:
            self.rerun = rerun
            self.changed.emit()
        elif self.rerun_wanted and (other := self.other_heard) and rerun.sound is other.sound:
            self.other_rerun = rerun
            self.changed.emit()

    def _adopt_recorded_setup(self) -> None:
        if self.recorded.changes:
            self.tuning.apply(self.recorded.changes[-1].parameters)
            self.lexicon_editor.borrow(self.recorded.changes[-1].lexicon)

    def _drop_rerun(self) -> None:
        self.rerun_wanted, self.rerun, self.other_rerun = False, None, None
        self.changed.emit()


def runs_with(run: Run, setup: Setup) -> bool:
    """Whether the run had this setup throughout."""
    return len(run.changes) == 1 and (
        run.changes[0].parameters == setup[0] and run.changes[0].lexicon is setup[1]
    )
