"""The menus of microphones and loudspeakers."""

from functools import partial

from PyQt6.QtWidgets import QMenu

from xtrace.audio import devices
from xtrace.gui.actions import add_choice
from xtrace.gui.listen.session import Session
from xtrace.gui.listen.sources import Sources
from xtrace.gui.settings import Settings


class DeviceMenus:
    def __init__(self, settings: Settings, session: Session, sources: Sources) -> None:
        self._settings, self._session, self._sources = settings, session, sources
        session.transport.player.device = settings.get("output_device", "")

    def fill(self, direction: str, menu: QMenu) -> None:
        devices.rescan_devices()
        found = devices.input_devices() if direction == "input" else devices.output_devices()
        chosen = self._settings.get(f"{direction}_device", "")
        for name in ("", *(device.name for device in found)):
            choose = partial(self._choose, direction, name)
            add_choice(menu, name or "The system's default", choose, name == chosen)
        if not found:
            add_choice(menu, devices.portaudio_problem() or "None was found", None)

    def _choose(self, direction: str, name: str) -> None:
        self._settings.set(f"{direction}_device", name)
        transport = self._session.transport
        if direction == "output":
            transport.player.device = name
            transport.set_speed(transport.speed)
        elif feed := self._session.listening:
            self._sources.listen_with(name, feed.hold_to_talk)
