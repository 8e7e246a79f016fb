"""The network's lanes on the trial in focus, and changing the recording where they select."""

import math
from itertools import product

from PyQt6.QtWidgets import QWidget

from xtrace import clock
from xtrace.errors import InputError
from xtrace.experiments.batch import Trial
from xtrace.experiments.stimuli import load_recording, share_at
from xtrace.frontend.model import load_model
from xtrace.gui.models.scene import Scene
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.lanes.network_lanes import NetworkLanes
from xtrace.gui.widgets.layouts import stacked
from xtrace.gui.workspaces.experiment.controls import ChoiceField
from xtrace.gui.workspaces.experiment.editor import ExperimentEditor
from xtrace.gui.workspaces.experiment.file_actions import ExperimentFileActions
from xtrace.gui.workspaces.experiment.session import ExperimentSession, ShownTrial
from xtrace.lexicon.entries import Lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs.run import Run

_MOST_CHOICES = 500
_SECONDS_AFTER_INPUT = 0.1


class NetworkView(QWidget):
    """The network's lanes, showing the trial in focus."""

    def __init__(self, session: ExperimentSession, settings: Settings) -> None:
        super().__init__()
        self._session = session
        self.run_session = RunSession(load_model(), Lexicon("", ()), Parameters(), settings)
        self.scene = Scene(self.run_session, self.run_session.transport)
        self.lanes = NetworkLanes(self.scene, self.run_session)
        self.transport, self.span = self.run_session.transport, self.run_session.span
        self.trials = ChoiceField("Which of the item's trials the network shows", 16)
        self._choices: list[Trial] = []
        self._shown: ShownTrial | None = None
        self._place: object = None
        self.lanes.splitter.setSizes([2800, 5600, 1600])
        self.lanes.words.invitation = " Click it and press W to watch it."
        self.lanes.timeline.setParent(self)
        self.lanes.timeline.hide()
        stacked(self.lanes, grows=self.lanes, inside=self)
        self.setFocusProxy(self.lanes)
        self.trials.activated.connect(self._choose)
        session.changed.connect(self._list_trials)
        session.computed.connect(self._take)

    def _choose(self, index: int) -> None:
        self._session.look_at(self._session.focus._replace(trial=self._choices[index]))

    def _list_trials(self) -> None:
        experiment, item, now = (
            self._session.experiment,
            self._session.item,
            self._session.focus.trial,
        )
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
        session, run_session, before = self._session, self.run_session, self._shown
        if (shown := session.shown) is before:
            return
        self._shown, place = shown, (session.document.draft.path, session.focus.trial.item)
        self.scene.filter(pinned=shown.words if shown else ())
        if shown is None:
            run_session.begin(Run())
        elif before and shown.run.sound is before.run.sound:
            run_session.rerun = shown.run
            run_session.changed.emit()
        else:
            staying = before and place == self._place and before.run.cycles == shown.run.cycles
            cycle, selection = self.transport.cycle, self.span.selection
            run_session.begin(shown.run, shown.marks)
            self.lanes.sound.setVisible(shown.marks is None)
            self.show_all()
            measured = session.experiment.cycles if session.experiment else 0
            last = shown.onset + measured - 1 if measured else self.transport.last
            self.transport.go_to(cycle if staying else last)
            if staying and selection:
                self.span.select(*selection)
        self._place = place
        self.tick()

    def show_all(self) -> None:
        marks, seconds = self.run_session.marks, self.run_session.seconds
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
        if self.run_session.marks:
            self.transport.follow = False  # the run goes on long after typed input has ended
        self.run_session.tick()
        self.scene.refresh()


class RecordingChanger:
    """Replaces, splices or blends the selected stretch of the item's recording."""

    def __init__(
        self,
        owner: QWidget,
        session: ExperimentSession,
        edits: ExperimentEditor,
        files: ExperimentFileActions,
        network: NetworkView,
    ) -> None:
        self._owner, self._session, self._edits = owner, session, edits
        self._files, self._network = files, network

    def _selection(self) -> list[float]:
        if (selection := self._network.selection) is None:
            raise InputError("Drag across the sound to select a stretch first.")
        return selection

    def _add(self, change: dict[str, object]) -> None:
        number = self._session.focus.trial.item
        self._edits.add_change(number, change)
        self._network.span.select(0, 0)  # so that Space plays the change among its neighbours
        self._session.look_at_item(number, alone=True)

    def replace(self, sound: str) -> None:
        self._add({"replace": self._selection(), "with": sound})

    def splice(self) -> None:
        at = self._selection()[0]
        if other := self._other("Choose the recording to splice in", at):
            self._add({"splice": other[0], "at": at, "from": other[1]})

    def blend(self) -> None:
        stretch = self._selection()
        if other := self._other("The recording to blend with", stretch[0]):
            self._add({"blend": other[0], "over": stretch, "from": other[1]})

    def _other(self, title: str, at: float) -> tuple[str, float] | None:
        """Another recording's name, and the second from which it is used."""
        if (path := self._files.choose_recording(title)) is None:
            return None
        length = clock.samples_to_seconds(len(load_recording(path).samples))
        question = f"From which second of it? It lasts {length:.2f} s."
        if (
            answer := dialogs.ask_text(self._owner, question, f"{at if at < length else 0:g}")
        ) is None:
            return None
        try:
            start = float(answer.replace(",", ".").strip().removesuffix("s"))
        except ValueError:
            start = math.nan
        if not 0 <= start < length:
            raise InputError(f"Give a time from 0 to {length:.2f} s, not {answer!r:.40}.")
        return self._session.document.name_for(path), start
