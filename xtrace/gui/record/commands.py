"""The Record workspace's menus and keys."""

from typing import TYPE_CHECKING

from xtrace.gui.actions import Action

if TYPE_CHECKING:
    from xtrace.gui.record.workspace import RecordWorkspace


def actions(w: "RecordWorkspace") -> list[Action]:
    def idle() -> bool:
        return w.ready and not w.capture.recording

    def chosen() -> bool:
        return idle() and w.selected is not None

    def any_takes() -> bool:
        return idle() and bool(w.book and w.book.sentences)

    return [
        Action("folder", "File", "Record into a folder…", w.choose_folder, "Ctrl+O",
               "A new folder for each speaker, or one that was recorded into before", "open",
               enabled=lambda: not w.capture.recording and not w.tasks.busy),
        Action("lexicon", "File", "Lexicon", fill=w.fill_lexicons, enabled=idle,
               help="The words that the sentences are made of"),
        Action("record", "Takes", "Record, or stop", w.record, "Space", icon="microphone",
               checked=lambda: w.capture.recording, enabled=lambda: w.ready),
        Action("abandon", "Takes", "Abandon this take", w.abandon, "Esc"),
        Action("skip", "Takes", "Skip this sentence", w.skip, "N", icon="forward", enabled=idle),
        Action("play", "Takes", "Play the take", w.play, "P", icon="play", divide=True,
               enabled=lambda: idle() and w.view.take is not None),
        Action("retake", "Takes", "Retake", w.retake, "R",
               "Say the selected take's sentence again", "reset", chosen),
        Action("keep", "Takes", "Keep anyway", w.keep_anyway, "K",
               "Keep a take that failed a check", "check", lambda: idle() and w.refused),
        Action("delete", "Takes", "Delete the take…", w.delete, "Del", icon="close",
               enabled=chosen),
        Action("mark", "Takes", "Open in Mark", lambda: w.offer("mark"), "Ctrl+M",
               "Check and correct the takes' marks", enabled=any_takes, divide=True),
        Action("train", "Takes", "Train on them", lambda: w.offer("train"), "Ctrl+T",
               "Make a model of this voice", enabled=any_takes),
        Action("level", "Sound", "Check the level", w.switch_microphone, "M",
               "Switch the microphone on or off, with no take",
               checked=lambda: w.capture.microphone),
        Action("input", "Sound", "Input device", fill=w.fill_devices, enabled=idle),
    ]  # fmt: skip
