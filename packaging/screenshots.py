"""Retakes the manual's pictures, from the real window.

    xvfb-run -s "-screen 0 1440x900x24" python packaging/screenshots.py [listen.gif ...]

The animation is taken a frame at a time, so a busy machine does not change it.
"""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageQt
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from xtrace import clock
from xtrace.frontend.model import load_model
from xtrace.gui.models.examples import EXAMPLES, INTERVIEW, SENTENCES
from xtrace.gui.models.frames import as_node
from xtrace.gui.models.scene import NodeQuestion
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell.application import make_application
from xtrace.gui.shell.main_window import MainWindow

IMAGES = Path(__file__).parents[1] / "docs" / "images"
STILL_SIZE, FILM_SIZE = (1280, 760), (1100, 660)
DEMO_SENTENCE = "The children played outside after school."
FRAME_CYCLES = 3
FRAME_SECONDS = clock.slices_to_seconds(FRAME_CYCLES)
_ARROW = np.array([(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)])


def until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        QApplication.processEvents()
        time.sleep(0.005)


def settle(window):
    window.current.tick()
    until(window.progress.isHidden)
    wait(0.5)


def wait(seconds):
    end = time.monotonic() + seconds
    until(lambda: time.monotonic() > end)


def open_example(window, path=EXAMPLES / "fifteen-fifty.flac"):
    session, before = window.current.session, window.current.session.recorded
    window.current.sources.open(path, then=lambda: None)
    until(lambda: session.recorded is not before and session.settled)
    settle(window)
    return session


def take_listen(window, path):
    """Just before the last word is announced, with the second one explained."""
    listen, session = window.current, open_example(window)
    winners = session.recorded.winners
    for cycle in range(winners[-1].cycle):
        session.transport.drive_to(cycle, moving=True)
        listen.tick()
    session.transport.pause()
    listen.scene.ask(NodeQuestion("word", *as_node(winners[1])[:3]))
    until(lambda: listen.why.story)
    settle(window)
    window.grab().save(str(path))


def take_compare(window, path):
    """As it opens, with SUMMIT chosen."""
    session = window.current.session
    session.choose("summit")
    until(lambda: session.recognizers and session.done and window.current.comparison.said)
    settle(window)
    window.grab().save(str(path))


def take_demo(window, path):
    """A sentence that Flite synthesizes, in presentation mode."""
    said = Path(os.environ["XTRACE_HOME"], "synthesized.wav")
    subprocess.run(["flite", "-voice", "slt", "-t", DEMO_SENTENCE, "-o", said], check=True)
    window._magnify(True)
    session = window.current.session
    window.current.sources.open(said, then=lambda: None)
    until(lambda: session.recorded.cycles and session.settled)
    session.transport.go_to_end()
    settle(window)
    window.grab().save(str(path))
    window._magnify(False)


def take_tune(window, path):
    """A over B, with the decay raised."""
    listen, session = window.current, open_example(window)
    session.transport.go_to_end()
    listen.table["pin"].trigger()
    session.tuning.apply(session.tuning.parameters.with_values({"word_decay": 0.6}))
    until(lambda: session.settled and session.rerun)
    listen.scene.set_compare("both")
    settle(window)
    window.grab().save(str(path))


def marking(recording, *actions):
    """It is aligned, and then these actions follow."""

    def take(window, path):
        mark = window.current
        mark.open_path(recording)
        until(mark.table["align"].isEnabled)
        mark.table["align"].trigger()
        until(lambda: any(tier.name.endswith("phones") for tier in mark.editor.marks.tiers))
        for action in actions:
            mark.table[action].trigger()
        wait(3)
        window.grab().save(str(path))

    return take


def take_experiment(window, path):
    wait(5)
    window.grab().save(str(path))


def film_listen(window, path):
    """A sentence is heard live and again, and then a slider is dragged."""
    frames = [*hearing(window), *dragging(window, "word_inhibition", (0.0, 0.45))]
    # With one palette, a frame need hold only what has changed.
    strip = Image.fromarray(np.vstack(frames[:: len(frames) // 8]))
    palette = strip.quantize(255, Image.Quantize.FASTOCTREE, kmeans=2)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=1000 * FRAME_SECONDS, loop=0)


def hearing(window):
    window.current.session.usual_hearing = "live"
    session = open_example(window, SENTENCES / "an-important-food-source.opus")
    transport = session.transport
    for cycle in range(transport.last + 1):
        transport.drive_to(cycle, moving=cycle < transport.last)
        window.current.tick()
        if cycle % FRAME_CYCLES == 0:
            yield grab(window)
    yield from held(grab(window), 0.8)
    window.current.hearings.switch()
    until(lambda: session.heard.hearing == "whole")
    settle(window)
    yield from held(grab(window), 2)


def dragging(window, name, shares):
    """To each share of the slider's length in turn, resting at each."""
    session, slider = window.current.session, window.current.parameters.rows[name].slider

    def point(share):
        return QPoint(round(8 + share * (slider.width() - 16)), slider.height() // 2)

    start = slider.value() / slider.maximum()
    QTest.mousePress(slider, Qt.MouseButton.LeftButton, pos=point(start))
    for stop in shares:
        for share in np.linspace(start, stop, round(0.8 / FRAME_SECONDS)):
            QTest.mouseMove(slider, point(share))
            until(lambda: session.settled)
            window.current.tick()
            yield (frame := grab(window, slider.mapTo(window, point(share))))
        yield from held(frame, 0.8)
        start = stop
    QTest.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=point(start))


def held(frame, seconds):
    return [frame] * round(seconds / FRAME_SECONDS)


def grab(window, pointer=None):
    """A window's picture lacks the mouse pointer, so that is drawn in."""
    QApplication.processEvents()
    frame = ImageQt.fromqpixmap(window.grab()).convert("RGB")
    if pointer is not None:
        corners = _ARROW + np.array([pointer.x(), pointer.y()])
        ImageDraw.Draw(frame).polygon(corners.ravel().tolist(), "white", "black")
    return frame


PICTURES = {
    "listen.png": ("listen", take_listen),
    "listen.gif": ("listen", film_listen),
    "demo.png": ("listen", take_demo),
    "tune.png": ("listen", take_tune),
    "interview.png": (
        "mark",
        marking(INTERVIEW, "doubtful", "selection", "out", "out"),
    ),
    "mark.png": ("mark", marking(EXAMPLES / "authenticate.flac", "dendrogram")),
    "experiment.png": ("experiment", take_experiment),
    "compare.png": ("compare", take_compare),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help=f"all, or some of {', '.join(PICTURES)}")
    parser.add_argument("--model", help="a file or a name, in place of the default")
    parser.add_argument("--out", type=Path, default=IMAGES)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - PICTURES.keys():
        parser.error(f"no such picture: {', '.join(unknown)}")
    _application = make_application()
    for name in arguments.names or PICTURES:
        workspace, take = PICTURES[name]
        with tempfile.TemporaryDirectory() as home:
            os.environ["XTRACE_HOME"] = home
            window = MainWindow(Settings(), workspace)
            if workspace in ("listen", "compare"):
                window.current.models.start_with(arguments.model, load_model(arguments.model))
            window.resize(*(FILM_SIZE if name.endswith(".gif") else STILL_SIZE))
            window.show()
            take(window, arguments.out / name)
            window.shutdown()
            window.hide()


if __name__ == "__main__":
    main()
