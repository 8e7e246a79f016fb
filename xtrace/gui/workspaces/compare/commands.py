"""The Compare workspace's table of actions."""

from functools import partial

from xtrace.gui.models.actions import Action
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets.recognition import commands as shared
from xtrace.gui.workspaces.compare.guides import ABOUT
from xtrace.gui.workspaces.compare.workspace import CompareWorkspace
from xtrace.recognizers.protocol import OTHER_RECOGNIZERS

GESTURES = [
    ("Click a row", "See that recognizer's insides"),
    ("Click a word", "Select it, for Space to play"),
    ("Double-click a word, or beside one", "Zoom to it, or out"),
    ("Click the sound", "Move the playhead"),
    ("Drag the sound", "Select"),
    ("Drag the timeline", "Scrub"),
    ("Wheel", "Zoom"),
    ("Right drag, or Shift+wheel", "Pan"),
    ("Hold T, or the button", "Talk"),
]

# fmt: off


def file_actions(w: CompareWorkspace) -> list[Action]:
    return [
        *shared.opening_actions(w),
        Action("save", "File", "Save the run…", w.exports.save_run, "Ctrl+S",
               "Save the sound and TRACE's run as an .xtrace file", enabled=w.can_write,
               divide=True),
        Action("picture", "File", "Export the view as PNG or SVG…", w.exports.export_picture,
               "Ctrl+E", icon="export", enabled=w.can_write),
        *shared.editing_actions(w),
    ]


def recognizer_actions(w: CompareWorkspace) -> list[Action]:
    session, insides, menu = w.session, w.lanes.insides, "Recognizers"

    def choice(number: int, name: str) -> Action:
        return Action(name, menu, f"The insides of {name}", lambda _: session.choose(name),
                      f"{number}", ABOUT[name], checked=lambda: session.chosen == name)

    return [
        *(choice(number, name) for number, name in enumerate(ABOUT, 1)),
        Action("above", menu, "The one above", partial(session.choose_next, -1), "Up"),
        Action("below", menu, "The one below", partial(session.choose_next, 1), "Down"),
        Action("next step", menu, "Next step", partial(insides.move_step, 1), ".",
               "Show the insides one step at a time", enabled=lambda: insides.stepped, divide=True),
        Action("previous step", menu, "Previous step", partial(insides.move_step, -1), ",",
               enabled=lambda: insides.stepped),
        Action("by transcript", menu, "Mark errors against the transcript",
               partial(setattr, session, "by_transcript"), "D",
               "When this is off, the words that differ from TRACE's are marked", enabled=lambda:
               session.said,
               checked=lambda: session.said and session.by_transcript, divide=True),
        Action("next difference", menu, "Next difference", w.next_difference, "N",
               enabled=lambda: any(line.errors for line in w.comparison.lines)),
        Action("again", menu, "Hear it all again", w.hear_again, "F5",
               enabled=lambda: session.recognizers and not session.listening),
        Action("models", menu, "Front end",
               help="Choose the model that turns sound into phoneme estimates",
               fill=w.models.fill, divide=True),
        Action("own model", menu, "This recognizer's own model", fill=w.own_models.fill,
               enabled=lambda: session.chosen in OTHER_RECOGNIZERS),
    ]


def teaching_actions(w: CompareWorkspace) -> list[Action]:
    teach, menu = w.teach, "Recognizers"
    return [
        Action("teach", menu, "Teach by example…", teach.begin, "Ctrl+T",
               "Say any word or sound three times, and pnn and crad know it", "teach", divide=True),
        Action("stop teaching", menu, "Stop teaching", teach.stop,
               enabled=lambda: teach.being_taught),
        Action("forget", menu, "Remove the selected taught class", teach.remove,
               enabled=teach.names.currentItem),
        Action("save taught", menu, "Save the taught classes as a model…", teach.save,
               help="For xtrace recognize --recognizer pnn --model", enabled=teach.names.count),
    ]


TABLES = (file_actions, recognizer_actions, teaching_actions, shared.zoom_actions,
          shared.panel_actions, shared.transport_actions)


def open_workspace(settings: Settings) -> CompareWorkspace:
    workspace = CompareWorkspace(settings, TABLES)
    workspace.gestures = GESTURES
    return workspace
