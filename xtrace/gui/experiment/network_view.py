"""Listen's lanes, on the trial in focus."""

from itertools import product

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from xtrace import clock
from xtrace.experiments.batch import Trial
from xtrace.experiments.stimuli import share_at
from xtrace.frontend.model import load_model
from xtrace.gui.experiment.bench import Bench, Shown
from xtrace.gui.experiment.controls import Chooser
from xtrace.gui.listen.scene import Scene
from xtrace.gui.listen.session import Session
from xtrace.gui.listen.stage import Stage
from xtrace.lexicon.entries import Lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs.run import Run

_MOST_CHOICES = 500
_SECONDS_AFTER_INPUT = 0.1


class NetworkView(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench = bench
        self.session = Session(load_model(), Lexicon("", ()), Parameters())
        self.scene = Scene(self.session)
        self.stage = Stage(self.scene)
        self.transport, self.span = self.session.transport, self.session.span
        self.trials = Chooser("Which of the item's trials the network shows")
        self._choices: list[Trial] = []
        self._shown: Shown | None = None
        self._place: object = None
        self.stage.splitter.setSizes([2800, 5600, 1600])
        self.stage.words.invitation = " Click it and press W to watch it."
        self.stage.timeline.setParent(self)
        self.stage.timeline.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.stage)
        self.setFocusProxy(self.stage)
        self.stage.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.trials.activated.connect(self._choose)
        bench.changed.connect(self._list_trials)
        bench.computed.connect(self._take)

    def _choose(self, index: int) -> None:
        self._bench.look_at(self._bench.focus._replace(trial=self._choices[index]))

    def _list_trials(self) -> None:
        experiment, item, now = self._bench.experiment, self._bench.item, self._bench.focus.trial
        if not experiment or not item:
            return
        points = product(*([f"{a.name} {v:g}" for v in a.values] for a in experiment.sweep))
        every = product(enumerate(experiment.conditions), enumerate(points), range(item.steps))
        names, self._choices = [], []
        for (c, condition), (p, point), step in every:
            share = [f"{share_at(item, step):.0%}"] if item.steps > 1 else []
            names.append(", ".join(filter(None, [condition.name, *point, *share])))
            self._choices.append(Trial(now.item, c, p, step))
            if len(names) == _MOST_CHOICES:
                break
        self.trials.offer(names, self._choices.index(now) if now in self._choices else 0)
        self.trials.setVisible(len(names) > 1)

    def _take(self) -> None:
        bench, session, before = self._bench, self.session, self._shown
        if (shown := bench.shown) is before:
            return
        self._shown, place = shown, (bench.document.draft.path, bench.focus.trial.item)
        self.scene.filter(pinned=shown.words if shown else ())
        if shown is None:
            session.begin(Run())
        elif before and shown.run.sound is before.run.sound:
            session.copy = shown.run
            session.changed.emit()
        else:
            staying = before and place == self._place and before.run.cycles == shown.run.cycles
            cycle, selection = self.transport.cycle, self.span.selection
            session.begin(shown.run, shown.marks)
            self.stage.sound.setVisible(shown.marks is None)
            self.show_all()
            measured = bench.experiment.cycles if bench.experiment else 0
            last = shown.onset + measured - 1 if measured else self.transport.last
            self.transport.go_to(cycle if staying else last)
            if staying and selection:
                self.span.select(*selection)
        self._place = place
        self.tick()

    def show_all(self) -> None:
        marks, seconds = self.session.marks, self.session.seconds
        self.span.show(0, min(marks.end + _SECONDS_AFTER_INPUT, seconds) if marks else seconds)

    def seek(self, cycle_from_onset: int) -> None:
        if self._shown:
            self.transport.step(cycle_from_onset + self._shown.onset - self.transport.cycle)

    @property
    def cycle_from_onset(self) -> int:
        return self.transport.cycle - (self._shown.onset if self._shown else 0)

    @property
    def selection(self) -> list[float] | None:
        """In seconds of the recording before its tempo was changed."""
        shown, selected = self._shown, self.span.selection
        if not shown or not selected or shown.marks:
            return None
        end = clock.samples_to_seconds(shown.run.samples)
        first, last = (int(1000 * min(at, end) * shown.stimulus.rate) / 1000 for at in selected)
        return [first, last] if first < last else None

    def tick(self) -> None:
        if self.session.marks:
            self.transport.follow = False  # the run goes on long after typed input has ended
        self.session.tick()
        self.scene.refresh()
