"""The Listen workspace's table of actions."""

from functools import partial

from xtrace.gui.models.actions import Action
from xtrace.gui.models.scene import ComparisonMode
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets.recognition import commands as shared
from xtrace.gui.workspaces.listen.compare_bar import VIEWS
from xtrace.gui.workspaces.listen.workspace import ListenWorkspace
from xtrace.network.parameters import Parameters

GESTURES = [
    ("Click a word or a phoneme", "See why it rose or fell"),
    ("Click a row's name, by slice", "Pin or unpin that word"),
    ("Click a heard word", "Go to it, and see why it won"),
    ("Click the sound", "Move the playhead"),
    ("Drag the ruler or the timeline", "Scrub"),
    ("Drag the sound, or Shift+drag", "Select"),
    ("Wheel", "Zoom"),
    ("Drag a heatmap, or Shift+wheel", "Pan"),
    ("Hold T, or the button", "Talk"),
]

# fmt: off


def file_actions(w: ListenWorkspace) -> list[Action]:
    return [
        *shared.opening_actions(w),
        Action("recent runs", "File", "Recent runs", fill=w.recents.fill),
        Action("save", "File", "Save the run…", w.exports.save_run, "Ctrl+S",
               "Save what is shown, with its sound, as an .xtrace file",
               enabled=w.can_write, divide=True),
        Action("export", "File", "Export…", w.exports.export, "Ctrl+Shift+X",
               "As a page, a picture, a movie, a sound or a table", enabled=w.can_write),
        *(Action(name, "File/Export as", text, partial(w.exports.export, suffix), keys,
                 enabled=w.can_write)
          for name, text, suffix, keys in (
              ("page", "A page…", ".html", "Ctrl+Shift+H"),
              ("picture", "A picture…", ".png", "Ctrl+E"),
              ("animation", "A movie…", ".mp4", "Ctrl+Shift+A"),
              ("activations", "A table…", ".csv", "Ctrl+Shift+E"),
          )),
        Action("to marks", "File", "Open the winners as marks", w.open_as_marks, "Ctrl+Shift+M",
               "Correct the heard words in the Mark workspace",
               enabled=lambda: w.session.settled and w.session.recorded.samples),
        Action("to experiment", "File", "Send the stretch to Experiment…", w.send_to_experiment,
               "Ctrl+Shift+K", "Save the selection, or else this sentence, and open it as an item",
               "experiment", enabled=lambda: w.session.shown.cycles and w.session.recorded.samples),
        Action("to compare", "File", "Compare recognizers", w.compare_recognizers, "Ctrl+K",
               "Give this sound and lexicon to every recognizer", "compare",
               enabled=lambda: w.session.recorded.samples),
    ]


def tuning_actions(w: ListenWorkspace) -> list[Action]:
    session, tuning, scene = w.session, w.session.tuning, w.scene
    defaults = Parameters()

    def view(name: ComparisonMode, key: str) -> Action:
        return Action(f"compare {name}", "Tune/Compare", f"Show {VIEWS[name]}",
                      lambda _: scene.set_compare(name), key, enabled=lambda: session.pinned,
                      checked=lambda: scene.compare == name)

    return [
        Action("undo", "Edit", "Undo a parameter change", tuning.undo, "Ctrl+Z", icon="undo",
               enabled=lambda: tuning.history.past),
        Action("redo", "Edit", "Redo", tuning.redo, "Ctrl+Shift+Z Ctrl+Y", icon="redo",
               enabled=lambda: tuning.history.future),
        *shared.editing_actions(w),
        Action("models", "Tune", "Model",
               help="Choose the model that turns sound into phoneme estimates",
               fill=w.models.fill),
        Action("1992", "Tune", "The 1992 model", w.models.set_1992, "Y",
               "Switch to the front end of the 1992 report, or back", checked=lambda:
               w.models.is_1992),
        Action("language model", "Tune", "Language model", w.priming.set_on, "G",
               "Let what has been said prime the next word", checked=lambda: w.priming.is_on),
        Action("topic", "Tune", "Topic…", w.type_topic, "Shift+G",
               "Paste a text, and its words become likelier"),
        Action("presets", "Tune", "Presets", fill=w.setups.fill_presets, divide=True),
        Action("reset", "Tune", "Reset all parameters", partial(tuning.apply, defaults),
               "Ctrl+0", icon="reset", enabled=lambda: tuning.shown != defaults),
        Action("load parameters", "Tune", "Load parameters…", w.setups.load_parameters,
               "Ctrl+Shift+O"),
        Action("save parameters", "Tune", "Save parameters…", w.setups.save_parameters,
               "Ctrl+Shift+S"),
        Action("revert", "Tune", "Back to recorded", session.revert, "R",
               "Go back to the original result and its parameters", "undo",
               enabled=lambda: session.rerun_wanted, divide=True),
        Action("pin", "Tune", "Pin these settings as A", w.pin.pin, "P",
               "Pin these settings, change something, and compare", "pin",
               enabled=lambda: w.pin.possible),
        Action("unpin", "Tune", "Unpin A", w.pin.unpin, "Shift+P",
               enabled=lambda: session.pinned or w.pin.setup),
        view("a", "1"), view("b", "2"), view("both", "3"), view("difference", "4"),
        Action("next change", "Tune/Compare", "Next changed word", w.navigation.next_change, "N",
               enabled=lambda: scene.differences),
        Action("pin set", "Tune", "Pin a test set…", w.pin_test_set, "Ctrl+T",
               "A folder of recordings with transcripts", divide=True),
        Action("unpin set", "Tune", "Unpin the test set", w.scoring.unpin, icon="close",
               enabled=lambda: w.scoring.pinned),
        Action("homophones", "Tune", "Score homophones as equal", w.scoring.set_equal_homophones,
               checked=lambda: w.scoring.equal_homophones),
        Action("rank", "Tune", "Rank the sliders", w.scoring.rank, "Ctrl+Shift+U",
               "Sweep each slider alone over the test set, and draw its errors",
               enabled=lambda: w.scoring.pinned, checked=lambda: w.scoring.ranking.busy),
        Action("auto-tune", "Tune", "Auto-tune", w.scoring.auto_tune, "Ctrl+U",
               "Move the sliders to lower the test set's word error",
               enabled=lambda: w.scoring.pinned, checked=lambda: w.scoring.tuning),
    ]


def view_actions(w: ListenWorkspace) -> list[Action]:
    scene = w.scene

    def switch(name: str, text: str, key: str) -> Action:
        return Action(name, "View", text, lambda on: scene.filter(**{name: on}), key,
                      checked=lambda: getattr(scene.filters, name))

    return [
        Action("hearing", "View", "The sentence heard whole", lambda _: w.hearings.switch(), "H",
               "Switch between the words as they were heard live, and as they were heard again at "
               "the sentence's end", divide=True, enabled=lambda: w.session.recorded.cycles,
               checked=lambda: w.session.heard.hearing == "whole"),
        Action("slices", "View", "Words by slice, at one cycle",
               lambda on: w.lanes.show_words("slices" if on else "cycles"), "S",
               "Draw each word as a bar over the stretch of speech that it covers", divide=True,
               checked=lambda: w.lanes.word_view == "slices"),
        Action("floating", "View", "Floating words", w.lanes.set_floating, "F",
               "Draw each word at the height of its activation, as the 1986 paper does",
               checked=lambda: w.lanes.is_floating),
        Action("apart", "View", "A word's nodes apart", w.show_apart, "A",
               checked=lambda: scene.filters.apart),
        switch("classes", "Phonemes merged by class", "C"),
        switch("estimates", "Estimates, not activations", "E"),
        switch("feedback", "What feedback added", "B"),
        Action("search", "View", "Search the word rows…", w.search_rows, "/"),
        *shared.panel_actions(w),
        Action("monitor", "View", "Monitor", partial(w.side.reveal, w.monitor), "Ctrl+Shift+I"),
    ]


TABLES = (file_actions, tuning_actions, shared.zoom_actions, view_actions, shared.transport_actions)


def open_workspace(settings: Settings) -> ListenWorkspace:
    workspace = ListenWorkspace(settings, TABLES)
    workspace.gestures = GESTURES
    return workspace
