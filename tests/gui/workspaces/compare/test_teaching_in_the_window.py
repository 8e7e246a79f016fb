"""Teach by example, through the virtual microphone."""

from functools import partial

import numpy as np
import soundfile

from xtrace.recognizers.pnn.taught_classes import TaughtClasses
from xtrace.recognizers.pnn.teaching import forget, taught_names, teach


def whistle(hz):
    seconds = np.arange(7000) / 16000
    glide = np.sin(2 * np.pi * hz * seconds * (1 + seconds))
    return (0.3 * glide * np.hanning(len(seconds)) ** 0.3).astype(np.float32)


def test_three_takes_are_recognized_at_once_and_kept(
    virtual_microphone, compare, open_window, user, until, tmp_path, xtrace
):
    pause, session, panel = np.zeros(10000), compare.session, compare.teach
    takes = np.concatenate([part for hz in (900, 940, 980) for part in (pause, whistle(hz))])
    soundfile.write(tmp_path / "takes.wav", takes, 16000)
    soundfile.write(tmp_path / "again.wav", np.concatenate([pause, whistle(925), pause]), 16000)
    user.press("Ctrl+T")
    user.type("my whistle")
    user.press("Return")
    until(lambda: panel.takes.isVisible() and session.recorded.cycles > 10)
    virtual_microphone.play(tmp_path / "takes.wav", wait=False)
    until(panel.names.count)
    taught_at = session.recorded.samples / 16000
    virtual_microphone.play(tmp_path / "again.wav", wait=False)
    for name in ("pnn", "crad"):
        heard = session.recognizers[name].winners
        until(lambda heard=heard: heard and heard[-1].start > taught_at)
        assert heard[-1].word == "my_whistle"
    user.press("M")

    user.answers.append(tmp_path / "mine.model")
    compare.table["save taught"].trigger()
    options = "--recognizer", "pnn", "--model", tmp_path / "mine.model"
    assert xtrace("recognize", tmp_path / "again.wav", *options)[1] == "again my_whistle\n"
    assert compare.window().close()
    again = open_window("compare").current
    assert again.teach.names.item(0).text() == "my_whistle"
    until(again.table["forget"].isEnabled)  # a disabled action ignores its trigger
    again.table["forget"].trigger()
    assert taught_names(TaughtClasses().model) == ()


def test_two_windows_keep_each_others_classes_and_a_damaged_file_is_left_alone():
    being_taught = partial(teach, takes=[whistle(hz) for hz in (900, 940, 980)])
    one, other = TaughtClasses(), TaughtClasses()
    one.change(partial(being_taught, name="a"))
    other.change(partial(being_taught, name="b"))
    assert taught_names(TaughtClasses().model) == ("a", "b")
    one.path.write_bytes(b"damaged")
    other.change(partial(forget, name="a"))
    assert taught_names(other.model) == ("b",)
    assert "taught.model" in other.problem
    assert one.path.read_bytes() == b"damaged"
