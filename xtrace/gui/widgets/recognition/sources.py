"""Where a run comes from: an audio file, a saved run, or the microphone."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import QMenu

from xtrace.audio import conditioning, devices
from xtrace.audio.files import audio_info
from xtrace.errors import InputError
from xtrace.gui.models.examples import EXAMPLES, SAVED_FIRST_EXAMPLE, SENTENCES, examples, sentences
from xtrace.gui.playback.devices import INPUT_CHANNEL, chosen_microphone
from xtrace.gui.playback.feed import FileFeed, MicrophoneFeed, RunFeed
from xtrace.gui.playback.lexicons import ReadyLexicon, ready, ready_or_other
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.menus import add_choice, fill_device_menu
from xtrace.gui.widgets.recognition.keeping import SpeechKeeper
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.entries import Lexicon, Templates
from xtrace.lexicon.files import EXAMPLE_LEXICON
from xtrace.marks.tiers import Marks
from xtrace.network.parameters import Parameters
from xtrace.runs import recovery
from xtrace.runs.files import is_run, open_run
from xtrace.runs.preparing import compile_in_another_process, kernels_are_compiled
from xtrace.runs.reference import reference_beside
from xtrace.runs.run import Run

GAIN, DETECTOR = "gain_control", "speech_detector"
_USUALLY_ON = {GAIN: conditioning.GAIN_CONTROL, DETECTOR: conditioning.SPEECH_DETECTOR}
_HEAD_START_SECONDS = 0.8
"""For what has just been opened, before the user's lexicon competes for the interpreter."""
_EXAMPLE_FOLDERS = {SENTENCES: ("recorded", ENGLISH), EXAMPLES: ("synthesized", EXAMPLE_LEXICON)}
_PREPARING = "Preparing the network (slow only the first time)"
_INVITATION = (
    "The model was trained on that recording. Now press M, and say a sentence of your own."
)
_FIRST_START = (
    "First start: xtrace is compiling its network for this computer. Meanwhile, this "
    "is a saved run."
)


class SoundSources:
    """Opens files and the microphone. What is open stays until its successor is read."""

    def __init__(
        self,
        workspace: Workspace,
        session: RunSession,
        banner: Banner,
        keeper: SpeechKeeper,
    ) -> None:
        self._keeper, self.before_replacing = keeper, keeper.before_replacing
        self._workspace, self._session, self._banner = workspace, session, banner
        self._settings = workspace.settings
        self._tasks, self._preloading = TaskRunner(workspace), TaskRunner(workspace)
        self._compiling = TaskRunner(workspace)
        self._told: set[object] = set()
        self._notice: str | None = None
        self._first_example: Run | None = None
        self._compiled = self._held = False
        self.templates: Templates | None = None
        """The kind that the user's lexicon is given when it is first read."""

    @property
    def waiting_for(self) -> str:
        return self._tasks.task.title if self._tasks.task else ""

    def open(self, path: Path, then: Callable[[], object] | None = None, keep: bool = True) -> None:
        """Play a recording or a run, or else call `then` once it is open.

        Without `keep` it is no new material: it is heard with the lexicon in use, and not listed.
        """
        then = then or self._session.transport.play
        if is_run(path):
            self._prepare(
                lambda task: open_run(path, task.report), partial(self._begin_run, path, then), path
            )
            return
        example = path.parent in _EXAMPLE_FOLDERS
        find = partial(self._example_lexicon, path.parent) if example else self._own_lexicon

        def begin(facts: tuple[float, Marks | InputError | None, Callable[[], Lexicon]]) -> None:
            seconds, marks, lexicon = facts
            if keep:
                self._session.tuning.give_back()
            self._begin_file(path, seconds, marks, lexicon(), keep and not example)
            then()

        self._prepare(
            lambda _: (
                audio_info(path).seconds,
                None if example else _marks_beside(path),
                find() if keep else lambda: self._session.lexicon_editor.lexicon,
            ),
            begin,
            path,
        )

    def open_first_example(self, opened: Callable[[], object]) -> None:
        """At the first start of all, its saved run plays while the network is being compiled."""
        session = self._session

        def then() -> None:
            self._first_example = session.recorded
            opened()

        usual = session.model_name == "english" and session.tuning.parameters == Parameters()
        if not usual or session.usual_hearing != "whole" or kernels_are_compiled():
            self.open(sentences()[0], then)
            return

        def begin(run: Run) -> None:
            session.begin(run)
            session.tuning.give_back()  # the same ones, which a slider is to change for good
            self._announce(f"{sentences()[0].name} (recorded example, saved run)", None)
            self._banner.tell("compiling", _FIRST_START)
            then()
            self._compiling.submit(_compile, lambda _: self._banner.clear("compiling"))

        def read(task: Task) -> Run:
            devices.output_devices()  # starts the sound system, off the window's thread
            return open_run(SAVED_FIRST_EXAMPLE, task.report)

        self._tasks.submit(read, begin, title="Opening the example")

    def read_own_lexicon(self, head_start: float = _HEAD_START_SECONDS) -> None:
        """Ahead of need, so that the microphone starts at once. With nothing open, it is shown."""
        session = self._session

        def read(task: Task) -> Callable[[], Lexicon]:
            task.sleep(head_start)
            return self._own_lexicon()

        def done(take: Callable[[], Lexicon]) -> None:
            own = take()
            if not (session.recorded.cycles or session.feed or self.waiting_for):
                session.lexicon_editor.borrow(own)

        self._preloading.submit(read, done)

    def _own_lexicon(self) -> Callable[[], Lexicon]:
        """Slow. The window's thread then calls the result, which heeds a choice made meanwhile."""
        editor = self._session.lexicon_editor
        asked = editor.own
        found = ready_or_other(
            asked, self._session.model.phonemes, editor.lexicon, self._session.priming
        )
        if self.templates and found.lexicon.templates is None:
            found = found._replace(lexicon=replace(found.lexicon, templates=self.templates))
        return partial(self._take_own, asked, found)

    def _take_own(self, asked: Lexicon | str, found: ReadyLexicon) -> Lexicon:
        editor = self._session.lexicon_editor
        if editor.own is not asked and isinstance(editor.own, Lexicon):
            return editor.own
        editor.own, self.templates = found.lexicon, None
        if found.notes:
            self._banner.tell_all("lexicon", found.notes)
        return found.lexicon

    def _example_lexicon(self, folder: Path) -> Callable[[], Lexicon]:
        in_use = self._session.lexicon_editor.lexicon
        try:
            priming = self._session.priming if folder == SENTENCES else None
            its = ready(_EXAMPLE_FOLDERS[folder][1], self._session.model.phonemes, priming).lexicon
        except InputError:  # the model has phonemes of its own
            its = in_use
        return lambda: in_use if its == in_use else its

    def _prepare(
        self, work: Callable[[Task], Any], done: Callable[[Any], object], path: Path | None = None
    ) -> None:
        title = f"Opening {path.name}" if path else "Starting the microphone"

        def prepare(task: Task) -> object:
            result = work(task)
            if not self._compiled:
                task.title, task.fraction = _PREPARING, None
                devices.output_devices()  # starts the sound system, off the window's thread
                _compile(task)
                self._compiled = True
            return result

        self.before_replacing(partial(self._tasks.submit, prepare, done, title=title))

    def _begin_file(
        self, path: Path, seconds: float, marks: Marks | InputError | None, lexicon: Lexicon,
        keep: bool,
    ) -> None:  # fmt: skip
        session, run = self._session, Run(path.stem)
        feed = FileFeed(
            path, seconds, run, session.file_model, (session.tuning.parameters, lexicon)
        )
        session.begin(feed, marks if isinstance(marks, Marks) else None)
        session.take_lexicon(lexicon)
        example = f" ({kind[0]} example)" if (kind := _EXAMPLE_FOLDERS.get(path.parent)) else ""
        self._announce(path.name + example, path if keep else None)
        if isinstance(marks, InputError):
            self._banner.tell("source", f"Its marks are not shown: {marks}")

    def _begin_run(self, path: Path, then: Callable[[], object], run: Run) -> None:
        if unsaved := path.parent == recovery.unsaved_folder():
            run.cut_off = None
        self._session.begin(run)
        if unsaved:
            self._session.note_recovered(path)
        kept = recovery.is_kept(path)
        self._announce(f"{run.name} (not saved)" if kept else path.name, None if kept else path)
        then()

    def hear_again(self, lexicon: Lexicon) -> None:
        """With the session's model, which has changed. The microphone starts a new run."""
        session, feed, listening = self._session, self._session.feed, self._session.listening
        source = feed.source if isinstance(feed, RunFeed) else session.recorded
        setup = session.tuning.parameters, lexicon
        if lexicon is not session.lexicon_editor.lexicon:
            session.lexicon_editor.own = lexicon
        if listening:
            session.begin(Run())
            self.listen(True, listening.hold_to_talk)
        elif isinstance(feed, FileFeed) and feed.path.is_file():
            run = Run(source.name)
            session.hear_again(FileFeed(feed.path, feed.seconds, run, session.file_model, setup))
        elif source.samples:
            again = RunFeed(source, Run(source.name), session.file_model, setup)
            again.from_microphone = feed is not None and feed.from_microphone
            session.hear_again(again)
        session.take_lexicon(lexicon)
        if session.feed:
            session.transport.play()

    def take_over(self, other: RunSession, then: Callable[[], object]) -> None:
        """Hear what another session has open, with its lexicon and parameters."""
        session, path, feed = self._session, other.audio_path, other.feed
        self._tasks.cancel()
        session.begin(Run())
        session.tuning.give_back()
        session.tuning.start_from(other.tuning.own)
        if other.tuning.parameters is not other.tuning.own:
            session.tuning.borrow(other.tuning.parameters)
        session.lexicon_editor.use(other.lexicon_editor.lexicon)
        if path and path.is_file():
            self.open(path, then, keep=False)
            return
        source = feed.source if isinstance(feed, RunFeed) else other.recorded
        session.begin(RunFeed(source, Run(source.name), session.file_model, session.setup))
        self._announce(source.name, None)
        then()

    def _announce(self, title: str, path: Path | None) -> None:
        self._told.clear()
        self._banner.clear("source")
        self._workspace.title_changed.emit(title)
        if path:
            self._workspace.opened.emit(path)

    def listen(self, on: bool, hold_to_talk: bool = False) -> None:
        self._tasks.cancel()
        if not on:
            self._session.stop_listening()
        elif not self._session.listening:
            self._prepare(self._free_microphone, lambda own: self._begin_mic(own(), hold_to_talk))

    def _free_microphone(self, _: Task) -> Callable[[], Lexicon]:
        self._session.wait_for_microphone()
        devices.input_devices()
        return self._own_lexicon()

    def _begin_mic(self, lexicon: Lexicon, hold_to_talk: bool) -> None:
        session, microphone = self._session, chosen_microphone(self._settings)
        session.transport.pause()
        microphone.start()
        if microphone.problem:
            choices = {"Try again": partial(self.listen, True, hold_to_talk)}
            if microphone.device or microphone.channel is not None:
                choices["Use the default"] = partial(self.listen_with, "", hold_to_talk)
            self._banner.tell("source", microphone.problem, choices)
            return
        run = self._keeper.new_run()
        session.tuning.give_back()
        feed = MicrophoneFeed(microphone, run, session.model, (session.tuning.parameters, lexicon))
        feed.hold_to_talk, feed.twice = hold_to_talk, session.usual_hearing == "whole"
        feed.hold(self._held)
        feed.conditioning = self.is_on(GAIN), self.is_on(DETECTOR)
        session.begin(feed)
        session.take_lexicon(lexicon)
        self._announce("Microphone", None)

    def is_on(self, stage: str) -> bool:
        """Whether the microphone goes through `GAIN`, or `DETECTOR`."""
        return self._settings.get(stage, _USUALLY_ON[stage])

    def condition(self, stage: str, on: bool) -> None:
        self._settings.set(stage, on)
        if feed := self._session.listening:
            feed.conditioning = self.is_on(GAIN), self.is_on(DETECTOR)

    def hold(self, held: bool) -> None:
        """Hold to talk. The first press starts the microphone, or ends always-on listening."""
        if held == self._held:
            return
        self._held = held
        if feed := self._session.listening:
            feed.hold(held)
            if held:
                feed.hold_to_talk = True
                self._session.transport.go_to_end()
        elif held:
            self.listen(True, hold_to_talk=True)

    def listen_with(self, device: str, hold_to_talk: bool) -> None:
        if not device and self._session.listening is None:
            self._settings.set(INPUT_CHANNEL, 0)
        self._settings.set("input_device", device)
        self._session.stop_listening()
        self.listen(True, hold_to_talk)

    def fill_inputs(self, menu: QMenu) -> None:
        fill_device_menu(menu, "input", self._settings, self._use_input)

    def _use_input(self, name: str) -> None:
        self._settings.set("input_device", name)
        if feed := self._session.listening:
            self.listen_with(name, feed.hold_to_talk)

    def fill_outputs(self, menu: QMenu) -> None:
        fill_device_menu(menu, "output", self._settings, self._use_output)

    def _use_output(self, name: str) -> None:
        self._settings.set("output_device", name)
        self._session.transport.set_speed(self._session.transport.speed)  # which starts it afresh

    def fill_examples(self, menu: QMenu) -> None:
        for title, paths in (
            ("Recorded sentences, which the model was trained on", sentences()),
            ("Synthesized radio calls", examples()),
        ):
            add_choice(menu, title, None)
            for path in paths:
                add_choice(menu, path.stem.replace("-", " "), partial(self.open, path))
            menu.addSeparator()

    def poll(self) -> None:
        """Pass on, once each, whatever has gone wrong with the source."""
        feed, listening = self._session.feed, self._session.listening
        run, transport = self._session.recorded, self._session.transport
        if run is self._first_example and run.finished and transport.cycle == transport.last:
            self._first_example = None
            self._banner.tell("source", _INVITATION, {"Microphone": partial(self.listen, True)})
        notice = listening.notice if listening else None
        if notice != self._notice:
            self._notice = notice
            self._banner.tell_all("microphone", [notice] if notice else [])
        problems = [self._session.recorded.problem]
        if feed and feed.problem:
            problems.append(feed.problem)
        for problem in problems:
            if problem and problem not in self._told:
                self._told.add(problem)
                self._banner.tell("source", problem)
        if feed and feed.error and feed.error not in self._told:
            self._told.add(feed.error)
            raise feed.error


def _compile(task: Task) -> None:
    compile_in_another_process(task.sleep)


def _marks_beside(audio: Path) -> Marks | InputError | None:
    try:
        return reference_beside(audio)
    except InputError as error:
        return error
