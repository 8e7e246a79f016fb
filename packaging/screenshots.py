"""Retakes the manual's picture of the Listen workspace, from the real window.

xvfb-run -s "-screen 0 1440x900x24" python packaging/screenshots.py
"""

import os
import tempfile
import time
from pathlib import Path

from PyQt6.QtWidgets import QApplication

from xtrace.gui.app import make_application
from xtrace.gui.listen.frames import as_node
from xtrace.gui.listen.scene import Question
from xtrace.gui.listen.sources import EXAMPLES
from xtrace.gui.main_window import MainWindow
from xtrace.gui.settings import Settings

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        QApplication.processEvents()
        time.sleep(0.005)


def take_listen(window):
    """Just before the last word is announced, with the second one explained."""
    listen = window.current
    session = listen.session
    listen.sources.open(EXAMPLES / "fifteen-fifty.flac", then=lambda: None)
    until(lambda: session.settled)
    winners = session.recorded.winners
    for cycle in range(winners[-1].cycle):
        session.transport.drive_to(cycle, moving=True)
        listen.tick()
    session.transport.pause()
    listen.scene.ask(Question("word", *as_node(winners[1])[:3]))
    until(lambda: listen.why.story and window.progress.isHidden())
    shown = time.monotonic()
    until(lambda: time.monotonic() > shown + 0.5)
    window.grab().save(str(IMAGES / "listen.png"))


def main():
    with tempfile.TemporaryDirectory() as home:
        os.environ["XTRACE_HOME"] = home
        _application = make_application()
        window = MainWindow(Settings())
        window.resize(1360, 820)
        window.show()
        take_listen(window)
        window.shutdown()


if __name__ == "__main__":
    main()
