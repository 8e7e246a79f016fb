"""The actions that Listen and Compare both have."""

from collections.abc import Callable
from functools import partial

from xtrace.gui.models.actions import Action
from xtrace.gui.playback.transport import transport_keys
from xtrace.gui.widgets.recognition.sources import DETECTOR, GAIN
from xtrace.gui.widgets.recognition.workspace import RecognitionWorkspace

# fmt: off


def opening_actions(w: RecognitionWorkspace) -> list[Action]:
    return [
        Action("open", "File", "Open…", w.choose_file, "Ctrl+O",
               "Open a recording or a saved run", "open"),
        Action("examples", "File", "Examples", icon="examples", fill=w.sources.fill_examples),
    ]


def editing_actions(w: RecognitionWorkspace) -> list[Action]:
    return [
        Action("add word", "Edit", "Add a word…", w.add_word, "Ctrl+D", divide=True),
        Action("lexicons", "Edit", "Lexicon", fill=w.setups.fill_lexicons,
               help="Choose the words that xtrace listens for in the microphone and in your "
               "recordings"),
        Action("deselect", "Edit", "Select nothing", w.deselect, "Esc", divide=True),
    ]


def zoom_actions(w: RecognitionWorkspace) -> list[Action]:
    scene, go = w.scene, w.navigation
    return [
        Action("zoom in", "View", "Zoom in", partial(go.zoom, 1.5), "+ = Ctrl+I"),
        Action("zoom out", "View", "Zoom out", partial(go.zoom, 1 / 1.5), "-"),
        Action("zoom selection", "View", "Zoom to the selection", go.zoom_to_selection, "Ctrl+N",
               enabled=lambda: scene.span.selection),
        Action("zoom all", "View", "Zoom out fully", go.zoom_out_fully, "Ctrl+A"),
    ]


def panel_actions(w: RecognitionWorkspace) -> list[Action]:
    return [
        Action("panels", "View", "Side panels", w.side.setVisible, "F9",
               checked=lambda: not w.side.isHidden(), divide=True),
    ]


def transport_actions(w: RecognitionWorkspace) -> list[Action]:
    session, transport, go = w.session, w.session.transport, w.navigation

    def heard() -> int:
        return session.recorded.cycles

    def move(name: str, text: str, run: Callable[[], object], keys: str) -> Action:
        return Action(name, "Play", text, run, keys, enabled=heard)

    return [
        *transport_keys(transport, heard, "To the end, or live"),
        move("previous word", "Previous word", partial(go.next_word, -1), "Ctrl+Left"),
        move("next word", "Next word", partial(go.next_word, 1), "Ctrl+Right"),
        move("find", "Jump to a word…", w.find_word, "Ctrl+F"),
        Action("loop", "Play", "Loop", transport.set_loop, "L",
               "Loop the selection, or else the whole run", "loop",
               checked=lambda: transport.loop, divide=True),
        Action("slower", "Play", "Slower", partial(go.change_speed, -1), "["),
        Action("faster", "Play", "Faster", partial(go.change_speed, 1), "]"),
        Action("microphone", "Sound", "Microphone", w.listen, "M",
               "Start or stop listening", "microphone", checked=lambda: session.listening),
        Action("hold", "Sound", "Listen only while T is held", w.set_hold_to_talk, "Shift+T",
               enabled=lambda: session.listening,
               checked=lambda: session.listening and session.listening.hold_to_talk),
        Action("learn", "Sound", "Learn a word from “this is …”", w.naming.set_on,
               help="Say “this is” and a new word, and then type its name", icon="learn",
               checked=lambda: w.naming.is_on),
        Action("gain control", "Sound", "Gain control", partial(w.sources.condition, GAIN),
               help="Bring the microphone's speech to an even level. It adds 0.2 s of delay.",
               checked=partial(w.sources.is_on, GAIN), divide=True),
        Action("speech detector", "Sound", "Speech detector",
               partial(w.sources.condition, DETECTOR),
               help="Turn the microphone down in pauses. It adds 0.2 s of delay.",
               checked=partial(w.sources.is_on, DETECTOR)),
        Action("input", "Sound", "Input device", fill=w.sources.fill_inputs, divide=True),
        Action("output", "Sound", "Output device", fill=w.sources.fill_outputs),
    ]
