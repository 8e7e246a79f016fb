"""The lexicon and the parameters that Listen had last, kept for its next start."""

import logging

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.lexicon.english import ENGLISH
from xtrace.network.parameter_files import load_parameters, save_parameters
from xtrace.network.parameters import Parameters


class RememberedSetup:
    """The lexicon's name or file is among the settings. The parameters are in a file beside them,
    which exists only while they differ from the defaults."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.path = settings.path.with_name("parameters.toml")
        self.parameters = Parameters()
        self.notes: list[str] = []
        """What the user should know about the reading of that file."""
        self._writable = True
        try:
            if self.path.exists():
                self.parameters = load_parameters(self.path, self.notes.append)
        except (InputError, OSError) as error:
            self._writable = False
            self.notes.append(f"The default parameters are in use, and not remembered: {error}")

    @property
    def lexicon(self) -> str:
        """A shipped lexicon's name, or a file."""
        return self._settings.get("lexicon", "") or ENGLISH

    def keep_lexicon(self, file_or_name: str) -> None:
        self._settings.set("lexicon", file_or_name)

    def keep_parameters(self, parameters: Parameters) -> None:
        if parameters == self.parameters or not self._writable:
            return
        self.parameters = parameters
        try:
            if parameters == Parameters():
                self.path.unlink(missing_ok=True)
            else:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                save_parameters(self.path, parameters)
        except (OSError, InputError) as error:
            logging.getLogger("xtrace").warning(f"Your parameters are not remembered: {error}")
