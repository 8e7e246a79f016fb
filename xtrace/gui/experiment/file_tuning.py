"""The parameter sliders' model, over the document. No Qt."""

from xtrace.gui.experiment.document import Changes, Document
from xtrace.gui.listen.tuning import Tuning
from xtrace.network.parameters import PRESETS, SPECS, Parameters, spec_of


class FileTuning(Tuning):
    def __init__(self, document: Document) -> None:
        super().__init__(Parameters())
        self._document = document
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        experiment = self._document.experiment
        if experiment and experiment.parameters != self.parameters:
            self.start_from(experiment.parameters)

    def apply(self, parameters: Parameters, gesture: object = None) -> None:
        values = self._document.values
        preset = next((name for name, each in PRESETS.items() if each == parameters), None)
        if preset and gesture is None:
            changes: Changes = [(("parameters",), None)]
            changes.append((("preset",), None if parameters == Parameters() else preset))
        else:
            keys = {spec_of(key).name: key for key in values.get("parameters", {})}
            changes = [
                (("parameters", keys.get(spec.name, spec.name)), getattr(parameters, spec.name))
                for spec in SPECS
                if getattr(parameters, spec.name) != getattr(self.parameters, spec.name)
            ]
        self._document.change(changes, gesture)
