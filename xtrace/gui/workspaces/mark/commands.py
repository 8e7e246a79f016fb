"""The Mark workspace's table of actions. Keys are Praat's wherever Praat has one for the job."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from xtrace.audio.analysis import NARROW_BAND_SECONDS, WIDE_BAND_SECONDS
from xtrace.gui.models.actions import Action
from xtrace.gui.models.examples import INTERVIEW
from xtrace.gui.models.settings import Settings
from xtrace.gui.workspaces.mark.file_actions import ALWAYS_SAVE
from xtrace.gui.workspaces.mark.proposal_actions import SYLLABLES
from xtrace.gui.workspaces.mark.recording_page import PLAY_ACROSS
from xtrace.gui.workspaces.mark.workspace import MarkWorkspace

GESTURES = [
    ("Click in the sound", "Set the cursor"),
    ("Drag, or Shift+click", "Select a stretch"),
    ("Click in a tier", "Select an interval or a boundary"),
    ("Drag a boundary", "Move it, on every tier that shares it"),
    ("Shift+drag a boundary", "Move it on one tier only"),
    ("Click in the dendrogram", "Make that region a mark of the selected tier"),
    ("Double-click", "Edit a label, or rename a tier"),
    ("Just type", "Replace the selected label (Right picks a completion)"),
    ("Wheel", "Zoom; with Shift, scroll"),
    ("Click a ring at the cursor", "Add a boundary on that tier"),
    ("Right-click a tier", "Add, remove or label"),
    ("Click a bar under the tiers", "Play that part"),
    ("Right-drag", "Scroll"),
]

# fmt: off


def all_actions(space: MarkWorkspace) -> list[Action]:
    """Those of the recording need one in view, and their keys need the canvas to have the focus."""
    page = space.page

    def of_recording(action: Action, focused: bool) -> Action:
        needs = action.enabled or (lambda: True)
        return replace(action, enabled=lambda: space.marking and needs(),
                       focus=page.canvas if focused else None)

    def after_typing(action: Action) -> Action:
        def run(*state: bool) -> None:
            page.finish_input()
            if action.run:
                action.run(*state)

        minds_typing = action.name in ("boundary", "stop") or action.fill
        return action if minds_typing else replace(action, run=run)

    keyed = [*_edit(space), *_select(space), *_view(space), *_play(space), *_boundary(space),
             *_tier(space)]
    return [after_typing(action) for action in (
        *_file(space),
        *(of_recording(action, True) for action in keyed),
        *_search(space),
        *(of_recording(action, False) for action in _proposals(space)),
        *_database(space),
    )]


def _file(space: MarkWorkspace) -> list[Action]:
    files, settings = space.files, space.settings

    def is_open() -> object:
        return space.editor.document

    return [
        Action("open", "File", "Open a recording…", space.choose_file, "Ctrl+Shift+O",
               "Open a recording, or a file of marks", "open"),
        Action("folder", "File", "Open a folder…", space.choose_folder, "Ctrl+Shift+F",
               "Open a folder of recordings as a database"),
        Action("interview", "File", "Try the interview", partial(space.open_path, INTERVIEW),
               help="Open a copy of a synthesized interview, with its subtitles"),
        Action("example", "File", "Try the examples", space.open_examples,
               help="Open a copy of the synthesized examples as a database"),
        Action("save", "File", "Save", files.start_saving, "Ctrl+S", icon="save", enabled=is_open,
               divide=True),
        Action("save_as", "File", "Save as…", files.start_saving_as, "Ctrl+Shift+S",
               "Save under another name, or in another format", enabled=is_open),
        Action("excerpt", "File", "Save the selection as audio…", space.sounds.save_selection,
               "Ctrl+Shift+E", enabled=lambda: space.marking and space.editor.span.selection),
        Action("figure", "File", "Save the view as a figure…", space.sounds.save_figure,
               "Ctrl+P", "As SVG, PDF or PNG, with labelled axes", enabled=lambda: space.marking),
        Action("other", "File", "Compare with other marks…", space.comparison.set_on,
               enabled=is_open, checked=lambda: space.comparison.is_on),
        Action("disagreement", "File", "Next disagreement", space.comparison.next_disagreement,
               "Ctrl+Shift+N", enabled=lambda: space.marking and space.comparison.is_on),
        Action("reload", "File", "Reload the marks", files.reload, enabled=is_open),
        Action("always", "File", "Always save on leaving a recording",
               partial(settings.set, ALWAYS_SAVE),
               checked=lambda: settings.get(ALWAYS_SAVE, False)),
    ]


def _edit(space: MarkWorkspace) -> list[Action]:
    editor, page = space.editor, space.page

    def has_tier() -> object:
        return editor.tier

    return [
        Action("undo", "Edit", "Undo", space.replacements.undo, "Ctrl+Z", icon="undo",
               enabled=lambda: editor.document and editor.document.history.steps.past),
        Action("redo", "Edit", "Redo", partial(space.replacements.undo, again=True),
               "Ctrl+Y Ctrl+Shift+Z", icon="redo",
               enabled=lambda: editor.document and editor.document.history.steps.future),
        Action("label", "Edit", "Edit the label", page.canvas.edit_label, "F2", enabled=has_tier,
               divide=True),
        Action("clear", "Edit", "Clear the label", partial(editor.set_label, ""), "Del",
               enabled=lambda: editor.mark),
        Action("copy", "Edit", "Copy the label", page.copy_label, "Ctrl+C", enabled=has_tier),
        Action("paste", "Edit", "Paste a label", page.paste_label, "Ctrl+V", enabled=has_tier),
        Action("inventory", "Edit", "Inventory of phones", fill=page.fill_inventories),
    ]


def _search(space: MarkWorkspace) -> list[Action]:
    search, replacements = space.search, space.replacements

    def is_open() -> object:
        return space.editor.document or space.recordings.database

    return [
        Action("find", "Edit", "Find and replace…", search.begin, "Ctrl+F",
               "By label and by neighbours, as in: ae before a nasal", enabled=is_open,
               divide=True),
        Action("again", "Edit", "Find the next", search.step, "Ctrl+G", enabled=is_open),
        Action("before", "Edit", "Find the previous", partial(search.step, -1), "Ctrl+Alt+G",
               enabled=is_open),
        Action("unreplace", "Edit", "Undo the database's last replacement", replacements.undo_last,
               enabled=lambda: replacements.can_undo),
    ]


def _select(space: MarkWorkspace) -> list[Action]:
    editor, page = space.editor, space.page
    rows: list[tuple[str, str, Callable[[], object]]] = [
        ("Next interval or point", "Alt+Right", partial(editor.step_mark, 1)),
        ("Previous interval or point", "Alt+Left", partial(editor.step_mark, -1)),
        ("Extend over the next", "Alt+Shift+Right", partial(editor.step_mark, 1, True)),
        ("Extend over the previous", "Alt+Shift+Left", partial(editor.step_mark, -1, True)),
        ("Tier above", "Alt+Up", partial(editor.step_tier, -1)),
        ("Tier below", "Alt+Down", partial(editor.step_tier, 1)),
        ("Cursor a little earlier", "Left", partial(page.step_cursor, -1)),
        ("Cursor a little later", "Right", partial(page.step_cursor, 1)),
        ("Extend a little earlier", "Shift+Left", partial(page.step_cursor, -1, True)),
        ("Extend a little later", "Shift+Right", partial(page.step_cursor, 1, True)),
        ("Selection 50 ms earlier", "Up", partial(page.shift_selection, -1, -1)),
        ("Selection 50 ms later", "Down", partial(page.shift_selection, 1, 1)),
        ("Its start 50 ms earlier", "Shift+Up", partial(page.shift_selection, -1, 0)),
        ("Its start 50 ms later", "Shift+Down", partial(page.shift_selection, 1, 0)),
        ("Its end 50 ms earlier", "Ctrl+Up", partial(page.shift_selection, 0, -1)),
        ("Its end 50 ms later", "Ctrl+Down", partial(page.shift_selection, 0, 1)),
        ("Cursor to the start", "Home", lambda: editor.go_to(0)),
        ("Cursor to the end", "End", lambda: editor.go_to(editor.span.duration)),
        ("Cursor to a zero crossing", "Ctrl+0",
         lambda: editor.go_to(editor.zero_crossing(editor.place.start))),
    ]
    return [Action(text, "Select", text, run, keys, divide=index in (4, 6, 10, 16))
            for index, (text, keys, run) in enumerate(rows)]


def _view(space: MarkWorkspace) -> list[Action]:
    editor, page, canvas, span = space.editor, space.page, space.page.canvas, space.editor.span

    def switch(name: str, text: str, keys: str) -> Action:
        return Action(name, "View", text, lambda on: page.change_display(**{name: on}), keys,
                      checked=lambda: getattr(canvas.display, name))

    def set_band(narrow: bool) -> None:
        seconds = NARROW_BAND_SECONDS if narrow else WIDE_BAND_SECONDS
        page.change_display(window_ms=round(1000 * seconds))

    return [
        Action("in", "View", "Zoom in", partial(canvas.zoom, 2), "Ctrl+I", icon="zoom-in"),
        Action("out", "View", "Zoom out", partial(canvas.zoom, 0.5), "Ctrl+O", icon="zoom-out"),
        Action("selection", "View", "Zoom to the selection",
               lambda: canvas.zoom_to(editor.place.start, editor.place.end), "Ctrl+N",
               enabled=lambda: span.selection),
        Action("all", "View", "Show all", lambda: canvas.zoom_to(0, span.duration), "Ctrl+A"),
        Action("back", "View", "Zoom back", canvas.zoom_back, "Ctrl+B"),
        Action("earlier", "View", "Page back", lambda: span.pan(-0.8 * span.width), "PgUp"),
        Action("later", "View", "Page forward", lambda: span.pan(0.8 * span.width), "PgDown"),
        Action("narrow", "View", "Narrow band", set_band, "F5",
               "A 30 ms window shows harmonics, and a 5 ms one formants and pulses", divide=True,
               checked=lambda: canvas.display.window_ms >= 15),
        switch("pitch", "Pitch", "F6"),
        switch("formants", "Formants", "Shift+F6"),
        switch("spectrum", "Spectral slice at the cursor", "Shift+F5"),
        switch("power", "Power", "F7"),
        switch("estimates", "Phoneme estimates", "F8"),
        Action("dendrogram", "View", "Dendrogram", page.show_dendrogram, "Shift+F8",
               "The sound's regions, from fine to coarse. A click makes one a mark.",
               checked=lambda: canvas.display.dendrogram),
        Action("display", "View", "Spectrogram settings", page.settings_panel.setVisible, "F9",
               "Window, frequency range, dynamic range, contrast, pitch range and formant ceiling",
               checked=lambda: not page.settings_panel.isHidden()),
    ]


def _play(space: MarkWorkspace) -> list[Action]:
    page, transport = space.page, space.page.transport
    return [
        Action("play", "Play", "Play or stop", page.play, "Tab Space",
               "Play the selection, or from the cursor on",
               lambda: "stop" if transport.playing else "play"),
        Action("window", "Play", "Play what is in view", page.play_view, "Shift+Tab"),
        Action("play before", "Play", "Play up to the cursor", partial(page.play_beside, -1),
               "F10 Alt+,", "From the boundary before it"),
        Action("play after", "Play", "Play on from the cursor", partial(page.play_beside, 1),
               "F12 Alt+.", "Up to the next boundary"),
        Action("across", "Play", "Play across a boundary that is moved",
               partial(space.settings.set, PLAY_ACROSS),
               checked=lambda: space.settings.get(PLAY_ACROSS, False)),
        Action("stop", "Play", "Stop, or cancel", page.interrupt, "Esc"),
        Action("channel", "Play", "Next channel", space.sounds.next_channel, "Ctrl+K",
               "Show and play one channel, or their mix", enabled=lambda: page.channel.count() > 2),
        Action("loop", "Play", "Loop", transport.set_loop, "Ctrl+L", icon="loop", divide=True,
               checked=lambda: transport.loop),
        Action("slower", "Play", "Slower", partial(page.step_speed, 1), "Ctrl+- Ctrl+["),
        Action("faster", "Play", "Faster", partial(page.step_speed, -1), "Ctrl+= Ctrl++ Ctrl+]"),
    ]


def _boundary(space: MarkWorkspace) -> list[Action]:
    editor, page, menu = space.editor, space.page, "Boundary"

    def has_tier() -> object:
        return editor.tier

    def option(name: str, text: str, keys: str = "") -> Action:
        def choose(on: bool) -> None:
            setattr(editor, name, on)
            space.settings.set(f"mark_{name}", on)

        return Action(name, menu, text, choose, keys, checked=lambda: getattr(editor, name),
                      divide=name == "snap")

    return [
        Action("boundary", menu, "Add on the selected tier", page.enter, "Return Enter",
               "At the cursor, at both ends of the selection, or at what is being heard"),
        Action("boundaries", menu, "Add on all tiers",
               lambda: page.add_boundary(range(len(editor.marks.tiers))), "Shift+Return Ctrl+F9"),
        *(Action(f"on {n}", f"{menu}/Add on tier", f"Add on tier {n}",
                 partial(page.add_boundary, [n - 1]), f"Ctrl+F{n}") for n in range(1, 9)),
        Action("guide", menu, "Mark onsets by the transcript", space.guide.set_on, "Ctrl+Shift+M",
               "Each click in the sound begins the next phone, and Shift+click a pause",
               checked=lambda: space.guide.is_on, divide=True),
        Action("skip", menu, "Skip the next phone", space.guide.skip, "Ctrl+Shift+K",
               enabled=lambda: space.guide.is_on),
        Action("remove", menu, "Remove", editor.remove_boundary, "Alt+Backspace",
               "The boundary at the cursor, or at the start of the selection", enabled=has_tier,
               divide=True),
        Action("remove_inside", menu, "Remove all inside the selection", editor.remove_boundaries,
               "Alt+Shift+Backspace", enabled=has_tier),
        Action("nearest", menu, "Move the nearest to the cursor", page.move_nearest, "Ctrl+M",
               enabled=has_tier, divide=True),
        *(Action(f"nudge {ms}", menu, f"Nudge {abs(ms)} ms {'earlier' if ms < 0 else 'later'}",
                 partial(editor.nudge, ms / 1000), keys, enabled=has_tier)
          for ms, keys in ((-1, "Ctrl+Left"), (1, "Ctrl+Right"),
                           (-10, "Ctrl+Shift+Left"), (10, "Ctrl+Shift+Right"))),
        option("snap", "Snap to zero crossings", "Ctrl+Shift+X"),
        Action("snap_regions", menu, "Snap to the dendrogram", page.snap_to_regions,
               "Ctrl+Shift+G", checked=lambda: editor.snap_regions),
        option("linked", "Move shared boundaries together"),
    ]


def _tier(space: MarkWorkspace) -> list[Action]:
    editor, page = space.editor, space.page

    def has_tier() -> object:
        return editor.tier

    return [
        Action("intervals", "Tier", "Add an interval tier…", page.add_tier, "Ctrl+T"),
        Action("points", "Tier", "Add a point tier…", partial(page.add_tier, True), "Ctrl+Shift+T"),
        Action("rename", "Tier", "Rename…", page.rename_tier, "Shift+F2", enabled=has_tier,
               divide=True),
        Action("up", "Tier", "Move up", partial(editor.move_tier, -1), "Alt+Shift+Up",
               enabled=has_tier),
        Action("down", "Tier", "Move down", partial(editor.move_tier, 1), "Alt+Shift+Down",
               enabled=has_tier),
        Action("remove_tier", "Tier", "Remove", page.remove_tier, "Ctrl+Shift+Del",
               enabled=has_tier, divide=True),
    ]


def _proposals(space: MarkWorkspace) -> list[Action]:
    editor, page, proposals, menu = space.editor, space.page, space.proposals, "Recognizer"
    return [
        Action("align", menu, "Align the transcript", proposals.align, "Ctrl+D",
               "Propose words and phones around the confirmed marks"),
        Action("align_selection", menu, "Align the selection…", proposals.align_selection,
               "Ctrl+Shift+D", enabled=lambda: editor.span.selection),
        Action("recognize", menu, "Recognize and align", proposals.recognize,
               "Ctrl+R", "Let the recognizer write the transcript, from the words of a lexicon"),
        Action("draft", menu, "Draft turns and words", proposals.draft, "Ctrl+Shift+R",
               "For a recording with no transcript. Each of two channels is a speaker."),
        Action("transcript", menu, "Type the transcript", page.transcript.setFocus, "Ctrl+E"),
        Action("lexicon", menu, "Lexicon", fill=proposals.fill_lexicons),
        Action("alphabet", menu, "Write phones in", fill=proposals.fill_alphabets),
        Action("syllables", menu, "Add a tier of syllables",
               partial(proposals.set_option, SYLLABLES),
               checked=lambda: space.settings.get(SYLLABLES, False)),
        Action("doubtful", menu, "Next doubtful mark", page.next_doubtful, "F4 Ctrl+J",
               icon="forward", divide=True),
        Action("doubtful_back", menu, "Previous doubtful mark", partial(page.next_doubtful, -1),
               "Shift+F4 Ctrl+Shift+J"),
        Action("confirm", menu, "Confirm, and go to the next doubtful", page.confirm,
               "Ctrl+Return Ctrl+Enter", icon="check"),
        Action("confirm_all", menu, "Confirm all", editor.confirm_all,
               "Ctrl+Shift+Return Ctrl+Shift+Enter"),
    ]


def _database(space: MarkWorkspace) -> list[Action]:
    def is_open() -> object:
        return space.recordings.database

    return [
        Action("next", "Database", "Next recording", partial(space.step_recording, 1),
               "Ctrl+PgDown", icon="end", enabled=is_open),
        Action("previous", "Database", "Previous recording", partial(space.step_recording, -1),
               "Ctrl+PgUp", icon="start", enabled=is_open),
        Action("labels", "Database", "Labels and their tokens", space.show_labels, "F3",
               "Counts, durations, and a gallery of each label's tokens", enabled=is_open,
               checked=lambda: space.pages.currentWidget() is space.labels, divide=True),
        Action("measure", "Database", "Measurements and vowel plot", space.show_measurements,
               "Shift+F3", "Each phone's duration, pitch and formants",
               enabled=lambda: space.editor.document or is_open(),
               checked=lambda: space.pages.currentWidget() is space.measurements),
        Action("align_database", "Database", "Align all recordings…", space.align_database,
               enabled=is_open),
        *(Action(f"{kind} for all", "Database", f"Add {kind} tier to all recordings…",
                 partial(space.add_tier_to_database, points), enabled=is_open)
          for kind, points in (("an interval", False), ("a point", True))),
    ]


def open_workspace(settings: Settings) -> MarkWorkspace:
    workspace = MarkWorkspace(settings, [all_actions])
    workspace.gestures = GESTURES
    return workspace
