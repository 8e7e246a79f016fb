"""The microphone and the loudspeaker that the user has chosen, for every workspace."""

from typing import Any, Literal

from xtrace.audio import devices
from xtrace.audio.microphone import Microphone
from xtrace.audio.player import Player
from xtrace.gui.models.settings import Settings

Direction = Literal["input", "output"]

INPUT_CHANNEL = "input_channel"
"""The setting's name. It counts from 1, and 0 is all inputs."""


def chosen_microphone(settings: Settings) -> Microphone:
    number = settings.get(INPUT_CHANNEL, 0)
    return Microphone(chosen_device(settings, "input"), number - 1 if number > 0 else None)


def device_names(direction: Direction) -> list[str]:
    devices.rescan_devices()
    found = devices.input_devices() if direction == "input" else devices.output_devices()
    return [device.name for device in found]


def chosen_device(settings: Settings, direction: Direction) -> str:
    """Its name, or "" for the system's default."""
    return settings.get(f"{direction}_device", "")


class ChosenDevicePlayer(Player):
    """Plays through whichever output device the settings name when the playing starts."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings

    def play(self, *arguments: Any, **named: Any) -> None:
        self.device = chosen_device(self._settings, "output")
        super().play(*arguments, **named)
