"""The item in focus: its input, how that is delivered, and what is watched."""

from functools import partial

from PyQt6.QtWidgets import QGridLayout, QWidget

from xtrace.errors import InputError
from xtrace.experiments.made_up import NOISES, RATES
from xtrace.experiments.notation import MOST_STEPS, has_blend
from xtrace.experiments.watching import WatchedNode
from xtrace.gui.widgets.actions import ActionTable, text_button
from xtrace.gui.widgets.layouts import row
from xtrace.gui.widgets.palette import plain_tip
from xtrace.gui.workspaces.experiment.controls import (
    ChoiceField,
    NumberField,
    TextEntryField,
    labelled,
)
from xtrace.gui.workspaces.experiment.editor import ExperimentEditor, read_watch, watch_text
from xtrace.gui.workspaces.experiment.session import ExperimentSession

CHANGES = ("noise", "silence", "splice", "blend", "original")
_CLEAN_DB = 45
_INPUT = (
    "Words, or phonemes such as g ih f t.\ng|k is an even blend, and g|k:0.3 is 30% k.\n"
    "b>d is a splice, ? is noise, and - is a pause.\nOnly the lexicon's words can be heard."
)
_INPUT_1986 = (
    "jTRACE's letters, such as -bikr-, or words with spaces, such as - beaker -.\nb|p is a blend,"
    " {p6t} a splice, and a digit a step of the continuum."
)
_WATCH = (
    "Words and phonemes to plot, such as: gift, kiss, /g/\nItems are averaged by role, as in:"
    " target = gift, rival = kiss\nOr click a node of the network and press W."
)
_AT = (
    "The alignment. best: the one node that peaks highest.\nstrongest: whichever leads in each"
    " cycle.\nOr a place: part 1, slice 12, 0.3 to 0.4 s.\nThe 1986 network also has average,"
    " strongest each, and frauenfelder 4."
)


class ItemBar(QWidget):
    """The controls of the item in focus: its input, its delivery, and what is watched."""

    def __init__(
        self, session: ExperimentSession, edits: ExperimentEditor, table: ActionTable
    ) -> None:
        super().__init__()
        self._session, self._edits = session, edits
        self.items = ChoiceField("Choose the item whose input and watched nodes you edit", 14)
        self.items.activated.connect(session.look_at_item)
        self.input = TextEntryField("a word, or phonemes such as g|k ih v", _INPUT, self._type)
        self.watch = TextEntryField(
            "the strongest words, or a blend's phonemes", _WATCH, self._watch
        )
        self.at = TextEntryField("best", _AT, lambda text: self._set("at", "", text))
        self.steps = NumberField(
            "Steps of a continuum over the blend", (1, MOST_STEPS), 1, self._step
        )
        self.rate = NumberField(
            "Speaking rate, or tempo", RATES, 0.1, partial(self._set, "rate", 1)
        )
        tip = "The standard deviation of noise on an input that is 0 to 1"
        self.noise = NumberField(tip, NOISES, 0.05, partial(self._set, "noise", 0))
        tip = "White noise, in decibels below the speech. Turn it down to add noise."
        self.snr = NumberField(tip, (-40, _CLEAN_DB), 5, partial(self._set, "snr", _CLEAN_DB))
        self.snr.top_text = "clean"
        self._changes = QWidget()
        buttons = [text_button(table, name, name.title()) for name in CHANGES]
        self._changes.setLayout(row(*buttons, None))
        self._noise_label, self._snr_label = (
            labelled("noise", self.noise),
            labelled("SNR", self.snr),
        )
        self._input_label = labelled("Input", self.input)
        self._rate_label = labelled("rate", self.rate)
        self._lay_out(table)
        session.changed.connect(self._show)

    def _lay_out(self, table: ActionTable) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 2, 6, 4)
        grid.setSpacing(4)
        grid.addWidget(self._input_label, 0, 0)
        grid.addWidget(labelled("Watch", self.watch), 1, 0)
        first = row(
            self.input, self._changes, labelled("steps", self.steps), self.steps,
            self._rate_label, self.rate,
            self._noise_label, self.noise, self._snr_label, self.snr,
        )  # fmt: skip
        first.setStretch(0, 1)
        first.setStretch(1, 1)
        grid.addLayout(first, 0, 1)
        second = row(self.watch, labelled("at", self.at), self.at)
        second.setStretch(0, 4)
        second.setStretch(2, 1)
        grid.addLayout(second, 1, 1)

    @property
    def _number(self) -> int:
        return self._session.focus.trial.item

    def _set(self, name: str, usual: object, value: object) -> None:
        self._edits.set(("item", self._number, name), None if value == usual else value)
        self._session.look_at_item(self._number, alone=True)

    def _step(self, steps: float) -> None:
        item = self._session.item
        if item and item.input and steps > 1 and not has_blend(item.input):
            raise InputError("a continuum needs a blend in the input, such as g|k ih v")
        self._set("steps", 1, steps)

    def _type(self, text: str) -> None:
        if text:
            self._edits.set_input(self._number, text)
        self._session.look_at_item(self._number, alone=True)

    def _watch(self, text: str) -> None:
        self.set_watch(read_watch(text))

    def set_watch(self, watch: list[WatchedNode]) -> None:
        batch = self._session.batch
        missing = [
            each.name
            for each in watch
            if batch and each.layer == "word" and each.name not in batch.model.phonemes
            if not batch.knows(each.name)
        ]
        self._edits.set_watch(self._number, watch, missing)
        self._session.look_at_item(self._number, alone=True)

    def _show(self) -> None:
        experiment, item = self._session.experiment, self._session.item
        self.setEnabled(item is not None)
        self.items.setEnabled(item is not None)
        if not experiment or not item:
            return
        names = [", ".join(filter(None, [each.name, each.group])) for each in experiment.items]
        self.items.offer(names, self._number)
        self.input.put(item.input)
        self.watch.put(watch_text(item.watch))
        self.at.put(str(item.at or ""))
        self.steps.put(item.steps)
        self.rate.put(item.delivery.rate or 1)
        self.noise.put(item.delivery.noise or 0)
        self.snr.put(_CLEAN_DB if item.delivery.snr is None else item.delivery.snr)
        self._input_label.setText("Input" if item.input else "Change")
        for part in (self.input, self._noise_label, self.noise):
            part.setVisible(bool(item.input))
        on_1986 = self._session.on_1986
        self.input.setToolTip(plain_tip(_INPUT_1986 if on_1986 else _INPUT))
        for part in (self._rate_label, self.rate):
            part.setVisible(not on_1986 or item.delivery.rate is not None)
        for other in (self._changes, self._snr_label, self.snr):
            other.setVisible(not item.input)
