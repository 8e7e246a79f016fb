"""An item that is spoken into the microphone."""

from collections.abc import Callable
from pathlib import Path

from xtrace.errors import InputError
from xtrace.gui.playback.devices import chosen_microphone
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.runs.exports import save_sound
from xtrace.training.takes import TakeCapture

_TOPIC = "speaking"


class ItemRecorder:
    """Records a take, and asks where to keep it: an experiment names its sounds as files."""

    def __init__(self, owner: Workspace, add: Callable[[Path], object], banner: Banner) -> None:
        self._owner, self._add, self._banner = owner, add, banner
        self.capture = TakeCapture()

    def set_on(self, on: bool) -> None:
        if not on:
            self.capture.end()
            return
        self.capture.switch_on(chosen_microphone(self._owner.settings))
        self.capture.begin()
        self._banner.tell(_TOPIC, "Speak now.", {"Stop": self.capture.end})

    def abandon(self) -> None:
        self.capture.switch_off()
        self._banner.clear(_TOPIC)

    def poll(self) -> None:
        microphone = self.capture.microphone
        if microphone and microphone.problem:
            self.abandon()
            self._banner.tell(_TOPIC, f"Cannot record: {microphone.problem}")
        elif (samples := self.capture.poll()) is not None:
            self.abandon()
            while path := dialogs.file_to_save(
                self._owner, "Save the item", "Sound (*.wav)", "item.wav"
            ):
                try:
                    save_sound(path.with_suffix(".wav"), [samples])
                except InputError as error:
                    dialogs.tell(self._owner, str(error))
                else:
                    self._add(path.with_suffix(".wav"))
                    return
