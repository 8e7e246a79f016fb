"""The Listen workspace's table of actions."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from xtrace.gui.actions import Action
from xtrace.gui.listen.compare_bar import VIEWS
from xtrace.gui.listen.scene import Comparison
from xtrace.gui.listen.sources import DETECTOR, GAIN
from xtrace.network.parameters import Parameters

if TYPE_CHECKING:
    from xtrace.gui.listen.hearing import HearingWorkspace
    from xtrace.gui.listen.workspace import ListenWorkspace

GESTURES = [
    ("Click a node", "See why it rose or fell"),
    ("Click a row's name", "Pin or unpin that word"),
    ("Click a heard word", "Go to it, and see why it won"),
    ("Click the sound", "Move the playhead"),
    ("Drag the timeline", "Scrub"),
    ("Drag the sound, or Shift+drag", "Select"),
    ("Wheel", "Zoom"),
    ("Drag a heatmap, or Shift+wheel", "Pan"),
]

# fmt: off


def file_actions(w: "ListenWorkspace") -> list[Action]:
    def can_write() -> bool:
        return w.session.recorded.cycles > 0 and not w.exports.busy

    return [
        Action("open", "File", "Open…", w.choose_file, "Ctrl+O",
               "Open a recording or a saved run", "open"),
        Action("examples", "File", "Examples", icon="examples", fill=w.sources.fill_examples),
        Action("recent runs", "File", "Recent runs", fill=w.recents.fill),
        Action("save", "File", "Save the run…", w.exports.save_run, "Ctrl+S",
               "Save what is shown, with its sound, as an .xtrace file",
               enabled=can_write, divide=True),
        Action("picture", "File/Export", "The view as PNG or SVG…", w.exports.export_picture,
               "Ctrl+E", enabled=can_write),
        Action("activations", "File/Export", "Activations as CSV or NPZ…",
               w.exports.export_activations, "Ctrl+Shift+E",
               "Of the selection, or else of the whole run", enabled=can_write),
        Action("animation", "File/Export", "An animation as MP4 or GIF…",
               w.exports.export_animation, "Ctrl+Shift+A",
               "Of the selection, or else of the whole run, at the present speed",
               enabled=can_write),
        Action("to marks", "File", "Open the winners as marks", w.open_as_marks, "Ctrl+Shift+M",
               "Correct the heard words in the Mark workspace",
               enabled=lambda: w.session.settled and w.session.recorded.samples),
        Action("to compare", "File", "Compare recognizers", w.compare_recognizers, "Ctrl+K",
               "Give this sound and lexicon to every recognizer", "compare",
               enabled=lambda: w.session.recorded.samples),
    ]


def tuning_actions(w: "ListenWorkspace") -> list[Action]:
    session, tuning, scene = w.session, w.session.tuning, w.scene
    defaults = Parameters()

    def view(name: Comparison, key: str) -> Action:
        return Action(f"compare {name}", "Tune/Compare", f"Show {VIEWS[name]}",
                      lambda _: scene.set_compare(name), key, enabled=lambda: session.pinned,
                      checked=lambda: scene.compare == name)

    return [
        Action("undo", "Edit", "Undo a parameter change", tuning.undo, "Ctrl+Z", icon="undo",
               enabled=lambda: tuning.can_undo),
        Action("redo", "Edit", "Redo", tuning.redo, "Ctrl+Shift+Z Ctrl+Y", icon="redo",
               enabled=lambda: tuning.can_redo),
        Action("add word", "Edit", "Add a word…", w.add_word, "Ctrl+D", divide=True),
        Action("lexicons", "Edit", "Lexicon", fill=w.setups.fill_lexicons),
        Action("deselect", "Edit", "Select nothing", w.deselect, "Esc", divide=True),
        Action("models", "Tune", "Model", help="Which front end hears the sound",
               fill=w.models.fill),
        Action("1992", "Tune", "The 1992 model", w.models.set_1992, "Y",
               "Hear the sound as the report's system would", checked=lambda: w.models.is_1992),
        Action("presets", "Tune", "Presets", fill=w.setups.fill_presets, divide=True),
        Action("reset", "Tune", "Reset all parameters", partial(tuning.apply, defaults),
               "Ctrl+0", icon="reset", enabled=lambda: tuning.shown != defaults),
        Action("load parameters", "Tune", "Load parameters…", w.setups.load_parameters,
               "Ctrl+Shift+O"),
        Action("save parameters", "Tune", "Save parameters…", w.setups.save_parameters,
               "Ctrl+Shift+S"),
        Action("revert", "Tune", "Back to recorded", session.revert, "R",
               "Leave the re-run, and show what was recorded", "undo",
               enabled=lambda: session.overruled, divide=True),
        Action("pin", "Tune", "Pin this result as A", partial(session.pin, True), "P",
               "Pin this result, change something, and compare", "pin",
               enabled=lambda: session.settled and session.recorded.cycles),
        Action("unpin", "Tune", "Unpin A", partial(session.pin, False), "Shift+P",
               enabled=lambda: session.pinned),
        view("a", "1"), view("b", "2"), view("both", "3"), view("difference", "4"),
        Action("next change", "Tune/Compare", "Next changed word", w.navigation.next_change, "N",
               enabled=lambda: scene.differences),
        Action("pin set", "Tune", "Pin a test set…", w.pin_test_set, "Ctrl+T",
               "A folder of recordings with transcripts", divide=True),
        Action("unpin set", "Tune", "Unpin the test set", w.scoring.unpin, icon="close",
               enabled=lambda: w.scoring.pinned),
        Action("auto-tune", "Tune", "Auto-tune", w.scoring.auto_tune, "Ctrl+U",
               "Move the sliders to lower the test set's word error",
               enabled=lambda: w.scoring.pinned, checked=lambda: w.scoring.tuning),
    ]


def zoom_actions(w: "HearingWorkspace") -> list[Action]:
    scene, go = w.scene, w.navigation
    return [
        Action("zoom in", "View", "Zoom in", partial(go.zoom, 1.5), "+ = Ctrl+I"),
        Action("zoom out", "View", "Zoom out", partial(go.zoom, 1 / 1.5), "-"),
        Action("zoom selection", "View", "Zoom to the selection", go.zoom_to_selection, "Ctrl+N",
               enabled=lambda: scene.span.selection),
        Action("zoom all", "View", "Zoom out fully", go.zoom_out_fully, "Ctrl+A"),
    ]


def view_actions(w: "ListenWorkspace") -> list[Action]:
    scene = w.scene

    def switch(name: str, text: str, key: str) -> Action:
        return Action(name, "View", text, lambda on: scene.filter(**{name: on}), key,
                      checked=lambda: getattr(scene.filters, name))

    return [
        Action("floating", "View", "Floating words", w.stage.set_floating, "F",
               "TRACE's classic picture", checked=lambda: w.stage.is_floating, divide=True),
        switch("apart", "A word's nodes apart", "A"),
        switch("classes", "Phonemes merged by class", "C"),
        switch("estimates", "Estimates, not activations", "E"),
        Action("search", "View", "Search the word rows…", w.search_rows, "/"),
        Action("panels", "View", "Side panels", w.side.setVisible, "F9",
               checked=lambda: not w.side.isHidden(), divide=True),
        Action("monitor", "View", "Monitor", partial(w.side.reveal, w.monitor), "Ctrl+Shift+I"),
    ]


def transport_actions(w: "HearingWorkspace") -> list[Action]:
    session, transport, go = w.session, w.session.transport, w.navigation

    def move(name: str, text: str, run: Callable[[], object], keys: str, icon: str = "") -> Action:
        return Action(name, "Play", text, run, keys, icon=icon,
                      enabled=lambda: session.recorded.cycles)

    return [
        move("play", "Play or pause", w.toggle_playing, "Space", "play"),
        move("back", "Back one cycle", partial(transport.step, -1), "Left", "back"),
        move("forward", "Forward one cycle", partial(transport.step, 1), "Right", "forward"),
        move("far back", "Back ten cycles", partial(transport.step, -10), "Shift+Left"),
        move("far forward", "Forward ten cycles", partial(transport.step, 10), "Shift+Right"),
        move("start", "To the start", partial(transport.go_to, 0), "Home", "start"),
        move("end", "To the end, or live", transport.go_to_end, "End", "end"),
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
        Action("input", "Sound", "Input device", fill=partial(w.sources.fill_devices, "input"),
               divide=True),
        Action("output", "Sound", "Output device", fill=partial(w.sources.fill_devices, "output")),
    ]


TABLES = (file_actions, tuning_actions, zoom_actions, view_actions, transport_actions)
