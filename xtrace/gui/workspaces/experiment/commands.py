"""The Experiment workspace's table of actions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from xtrace.gui.models.actions import Action
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.transport import transport_keys
from xtrace.gui.workspaces.experiment.workspace import ExperimentWorkspace

GESTURES = [
    ("Click or drag on the curves", "Show the network at that cycle"),
    ("Click a node, then press W", "Watch that node"),
    ("Drag the sound", "Select a stretch, to hear it or change it"),
    ("Wheel over the network", "Zoom"),
    ("Drag a heatmap, or Shift+wheel", "Pan"),
]

# fmt: off


def file_actions(w: ExperimentWorkspace) -> list[Action]:
    files = w.files

    def exportable() -> bool:
        return w.session.current is not None and not files.tasks.busy

    return [
        Action("new", "File", "New experiment", w.begin, "Ctrl+N",
               "Begin with one typed word", "add"),
        Action("open", "File", "Open…", files.choose, "Ctrl+O",
               "Open an experiment or a recording", "open"),
        Action("gallery", "File", "Gallery", icon="gallery", fill=files.fill_gallery),
        Action("people", "File", "Lay people's data over the plot…", files.lay_people, "Ctrl+D",
               "A table with times or steps, and a column for each role",
               enabled=lambda: w.session.experiment,
               checked=lambda: w.session.experiment and w.session.experiment.people),
        Action("save", "File", "Save", files.save, "Ctrl+S", "Save the experiment as a file",
               "save", divide=True),
        Action("save as", "File", "Save as…", files.save_as, "Ctrl+Shift+S"),
        Action("export plot", "File/Export", "The plot as SVG, PDF or PNG…", files.export_plot,
               "Ctrl+E", icon="export", enabled=exportable),
        Action("export trials", "File/Export", "The plotted items' trials as CSV…",
               partial(files.export_table, False), "Ctrl+Shift+E", icon="export",
               enabled=exportable),
        Action("export averages", "File/Export", "Their averages as CSV…",
               partial(files.export_table, True), "Ctrl+Shift+A", enabled=exportable),
    ]


def edit_actions(w: ExperimentWorkspace) -> list[Action]:
    session, document, edits = w.session, w.session.document, w.edits

    def sound() -> object:
        return session.experiment

    def several(kind: str) -> Callable[[], bool]:
        return lambda: len(document.values.get(kind, ())) > 1

    def change(name: str, text: str, run: Callable[[], object], key: str, tip: str) -> Action:
        return Action(name, "Edit/Recording", text, run, key, f"Drag on the sound first. {tip}",
                      enabled=lambda: session.item and session.item.audio)

    return [
        Action("undo", "Edit", "Undo", document.undo, "Ctrl+Z", icon="undo",
               enabled=lambda: document.history.past),
        Action("redo", "Edit", "Redo", document.redo, "Ctrl+Shift+Z Ctrl+Y", icon="redo",
               enabled=lambda: document.history.future),
        Action("type", "Edit", "Type the input", w.type_input, "Ctrl+L", enabled=sound,
               divide=True),
        Action("watch", "Edit", "Watch the selected node", w.watch_selected, "W",
               enabled=w.selected_node),
        Action("deselect", "Edit", "Select nothing", w.deselect, "Esc"),
        change("noise", "Replace the selection with noise", partial(w.changes.replace, "noise"),
               "N", "That stretch becomes white noise."),
        change("silence", "Replace the selection with silence",
               partial(w.changes.replace, "silence"), "S", "That stretch becomes silence."),
        change("splice", "Cross-splice at the selection's start…", w.changes.splice, "X",
               "Another recording takes over where the selection starts."),
        change("blend", "Blend the selection with another recording…", w.changes.blend, "B",
               "That stretch is mixed with one of another recording."),
        Action("original", "Edit/Recording", "Back to the original",
               lambda: edits.clear_changes(session.focus.trial.item), "O",
               enabled=lambda: session.item and session.item.changes),
        Action("add item", "Edit", "Add a typed item", w.add_item, "Ctrl+T", icon="add",
               enabled=sound, divide=True),
        Action("add recording", "Edit", "Add a recording…", w.files.add_recording, "Ctrl+Shift+T",
               enabled=sound),
        Action("speak", "Edit", "Speak an item", w.recorder.set_on, "Ctrl+Shift+R",
               "Record it from the microphone. The same key ends it.", "microphone", enabled=sound,
               checked=lambda: w.recorder.capture.recording),
        Action("remove item", "Edit", "Remove this item",
               lambda: edits.remove("item", session.focus.trial.item), "Ctrl+Del", icon="close",
               enabled=several("item")),
        Action("conditions", "Edit", "Add a condition", fill=w.fill_conditions, divide=True),
        Action("remove condition", "Edit", "Remove the network's condition",
               lambda: edits.remove("condition", session.focus.trial.condition),
               enabled=several("condition")),
        Action("add measure", "Edit", "Add a measure", w.add_measure, "Ctrl+M", enabled=sound,
               divide=True),
        Action("remove measure", "Edit", "Remove this measure",
               lambda: edits.remove("measure", session.focus.measure), "Ctrl+Shift+M",
               enabled=several("measure")),
        Action("lexicons", "Edit", "Lexicon", fill=w.files.fill_lexicons, enabled=sound,
               divide=True),
        Action("remove words", "Edit", "Leave out the selected words",
               lambda: w.lexicon.remove_selected(), icon="close", enabled=sound),
    ]


def run_actions(w: ExperimentWorkspace) -> list[Action]:
    session = w.session

    def turn(items: int, measures: int) -> None:
        if experiment := session.experiment:
            measure = (session.focus.measure + measures) % len(experiment.measures)
            session.look_at(session.focus._replace(measure=measure))
            session.look_at_item((session.focus.trial.item + items) % len(experiment.items))

    return [
        Action("run", "Run", "Run all items", w.runner.run_all, "Ctrl+R F5", icon="experiment"),
        Action("stop", "Run", "Stop", w.runner.cancel, "Ctrl+.", enabled=lambda: w.runner.busy),
        Action("networks", "Run", "Network", fill=w.fill_networks, divide=True,
               enabled=lambda: session.experiment),
        Action("presets", "Run", "Presets", fill=w.fill_presets,
               enabled=lambda: session.experiment),
        Action("reset", "Run", "Reset all parameters", w.reset_parameters, "Ctrl+0",
               icon="reset", enabled=w.has_own_parameters),
        Action("pin", "Run", "Pin this plot as A", session.pin, "P",
               "Keep these curves as faint lines, to compare with the next ones", "pin",
               enabled=lambda: session.plotted, checked=lambda: session.pinned),
        Action("average", "View", "Average over all items",
               lambda on: session.look_at(session.focus._replace(average=on)), "A",
               "Plot the mean of all items, or this item alone",
               checked=lambda: session.focus.average),
        Action("next item", "View", "Next item", partial(turn, 1, 0), "PgDown"),
        Action("previous item", "View", "Previous item", partial(turn, -1, 0), "PgUp"),
        Action("next measure", "View", "Next measure", partial(turn, 0, 1), "M"),
        Action("text", "View", "The file's text", w.show_text, "F4", divide=True,
               checked=lambda: w.pages.currentIndex() == 1),
        Action("floating", "View", "Floating words", w.set_floating, "F",
               "Draw each word at the height of its activation, as the 1986 paper does",
               checked=w.is_floating),
        Action("zoom all", "View", "Show the whole input", lambda: w.layers.show_all(), "Ctrl+A"),
        Action("panels", "View", "Side panels", w.side.setVisible, "F9",
               checked=lambda: not w.side.isHidden()),
    ]


def transport_actions(w: ExperimentWorkspace) -> list[Action]:
    """Each key acts on the playhead of the network that is shown."""
    def shown() -> object:
        return w.session.shown or w.session.shown_1986

    silent = w.layers_1986.transport
    on_1986: dict[str, Callable[[], object]] = {
        "play": silent.toggle, "start": partial(silent.go_to, 0), "end": silent.go_to_end,
        "back": partial(silent.step, -1), "forward": partial(silent.step, 1),
        "far back": partial(silent.step, -10), "far forward": partial(silent.step, 10),
    }

    def for_either(action: Action) -> Action:
        def run() -> None:
            if chosen := on_1986.get(action.name) if w.session.on_1986 else action.run:
                chosen()

        if action.name == "play":
            action = replace(action, icon=lambda: "pause" if w.layers.transport.running else "play")
        return replace(action, run=run)

    return [
        *map(for_either, transport_keys(w.network.transport, shown)),
        Action("slow", "Play", "Slow motion",
               lambda on: w.layers.transport.set_speed(0.25 if on else 1.0), "[",
               "Play at a quarter of the speed", checked=lambda: w.layers.transport.speed < 1),
    ]


TABLES = (file_actions, edit_actions, run_actions, transport_actions)


def open_workspace(settings: Settings) -> ExperimentWorkspace:
    workspace = ExperimentWorkspace(settings, TABLES)
    workspace.gestures = GESTURES
    return workspace
