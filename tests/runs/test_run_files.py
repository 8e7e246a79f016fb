import errno
import gc
import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtrace import arrays
from xtrace.errors import InputError
from xtrace.recognizers.protocol import hear
from xtrace.runs import recovery
from xtrace.runs.explain import explain_word
from xtrace.runs.files import is_run, open_run, save_run
from xtrace.runs.rerun import rerun
from xtrace.runs.run import Run
from xtrace.saving import StrictFile

VERSION_1 = Path(__file__).parents[1] / "samples" / "version-1.xtrace"


@pytest.fixture(scope="module")
def saved(recorded, tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "a.xtrace"
    save_run(path, recorded)
    return path


def rewritten(source, target, change, compression=zipfile.ZIP_STORED):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", compression) as new:
        for name, content in change({name: old.read(name) for name in old.namelist()}).items():
            new.writestr(name, content)
    return target


def test_a_saved_run_opens_whole(recorded, saved, speech, assert_same, tmp_path):
    opened = open_run(saved)
    assert (opened.name, opened.cycles, opened.samples) == (
        "examples",
        recorded.cycles,
        len(speech),
    )
    assert opened.model_name == "english"
    assert [(c.cycle, c.parameters, c.lexicon.entries) for c in opened.changes] == [
        (c.cycle, c.parameters, c.lexicon.entries) for c in recorded.changes
    ]
    assert_same(opened, recorded, [0, 63, 64, 199, 200, 263, 401, recorded.cycles - 1])
    assert np.array_equal(opened.sound.estimates(0, 10**6), recorded.sound.estimates(0, 10**6))
    assert np.array_equal(opened.peaks(0, 10**6), recorded.peaks(0, 10**6))
    assert abs(opened.audio(0, len(speech)) - speech).max() <= 1 / 32768
    assert rerun(opened).winners == recorded.winners
    save_run(tmp_path / "b.xtrace", opened)
    assert (tmp_path / "b.xtrace").read_bytes() == saved.read_bytes()


def test_a_minute_of_speech_takes_under_5_mb(start, speech, tmp_path):
    engine = start(Run())
    hear(engine, [speech])
    save_run(tmp_path / "a.xtrace", engine.run)
    assert (tmp_path / "a.xtrace").stat().st_size / (len(speech) / 16000 / 60) < 5e6


@pytest.mark.parametrize("samples", [0, 100, 60_160, 66_100, 100_000])
@pytest.mark.parametrize("finish", [False, True])
def test_growing_and_empty_runs_save(
    start, speech, samples, finish, assert_same, tmp_path, unsaved
):
    engine = start(unsaved.new_run("live"))
    engine.push(speech[:samples])
    if finish:
        engine.finish()
    save_run(tmp_path / "a.xtrace", engine.run)
    opened = open_run(tmp_path / "a.xtrace")
    assert (opened.cycles, opened.winners) == (engine.run.cycles, engine.run.winners)
    assert_same(opened, engine.run, range(0, opened.cycles - 1, 97))
    engine.finish()


def test_version_1_opens():
    run = open_run(VERSION_1)
    assert [w.word for w in run.winners] == ["bravo", "seven"]
    assert [change.parameters.feedback for change in run.changes][1] == 0.1
    picture = run.picture(run.cycles, 0, run.cycles)
    assert picture.phonemes.max() > 128 and run.audio(0, run.samples).any()
    assert {"bravo", "seven"} <= {run.words[word] for word in picture.nodes["word"]}
    assert [w.word for w in rerun(run).winners] == ["bravo", "seven"]


def test_version_1_saved_again_is_still_version_1(assert_same, tmp_path):
    save_run(tmp_path / "a.xtrace", old := open_run(VERSION_1))
    again = open_run(tmp_path / "a.xtrace")
    assert again.changes == old.changes and again.changes[0].version_1 and not again.model_name
    assert_same(again, old, range(0, old.cycles, 7))


def test_version_2_opens_with_its_model_and_its_pairs():
    run = open_run(VERSION_1.with_name("version-2.xtrace"))
    assert (run.model_name, run.changes[0].lexicon.pairs) == ("small", "english")
    assert [w.word for w in run.winners] == [w.word for w in rerun(run).winners] == ["six"]


def test_why_gives_the_share_of_frequency_and_pairs():
    run = open_run(VERSION_1.with_name("version-2.xtrace"))
    start, end = (round(50 * t) for t in (run.winners[0].start, run.winners[0].end))
    story = explain_word(run, "six", start, end)
    assert story.frequency.any() and story.context.any() and "beginning a sentence" in story.reason
    at = story.activation.argmax() - 1
    parts = story.excitation, story.feedback, story.frequency, story.context, story.inhibition
    before, net = story.activation[at - 1], sum(part[at] for part in parts)
    assert story.activation[at] == pytest.approx(before + net * (1 - before) + story.decay[at])


def test_a_run_that_was_zipped_again_opens(saved, recorded, tmp_path):
    path = rewritten(saved, tmp_path / "z", lambda m: dict(sorted(m.items())), zipfile.ZIP_DEFLATED)
    assert open_run(path).winners == recorded.winners


def test_a_cut_off_file_gives_its_beginning_and_is_not_overwritten(saved, recorded, tmp_path):
    path = tmp_path / "cut.xtrace"
    path.write_bytes(content := saved.read_bytes()[: saved.stat().st_size * 6 // 10])
    run = open_run(path)
    assert 0 < run.cycles < recorded.cycles and "end of this run is missing" in run.problem
    assert run.winners == recorded.winners[: len(run.winners)] != []
    with pytest.raises(InputError, match="another name"):
        save_run(path, run)
    assert path.read_bytes() == content
    path.write_bytes(content[:5000])
    with pytest.raises(InputError, match="cut off"):
        open_run(path)


def test_clear_refusals(saved, tmp_path):
    def newer(members):
        return members | {"manifest.json": json.dumps({"format": "xtrace run", "version": 5})}

    def without_a_chunk(members):
        return {name: data for name, data in members.items() if name != "activity/000001.npz"}

    path = tmp_path / "b.xtrace"
    for change, cause in [
        (newer, "newer xtrace"),
        (lambda members: {"letter.txt": "hello"}, "not an xtrace run"),
        (lambda members: members | {"bomb": bytes(40 << 20)}, "unpacks to far more"),
    ]:
        with pytest.raises(InputError, match=f"b.xtrace: .*{cause}"):
            open_run(rewritten(saved, path, change, zipfile.ZIP_DEFLATED))
    assert "damaged from 4 to 8 s" in open_run(rewritten(saved, path, without_a_chunk)).problem
    path.write_text("hello")
    with pytest.raises(InputError, match="not an xtrace run"):
        open_run(path)
    assert is_run(path) and is_run(saved) and not is_run(__file__)


@given(member=st.integers(0, 99), at=st.floats(0, 1, exclude_max=True), byte=st.integers(0, 255))
def test_damage_gives_a_message_and_never_a_traceback(tmp_path_factory, member, at, byte):
    def damage(members):
        name = list(members)[member % len(members)]
        content = bytearray(members[name])
        content[int(at * len(content))] = byte
        return members | {name: bytes(content)}

    path = rewritten(VERSION_1, tmp_path_factory.getbasetemp() / "damaged.xtrace", damage)
    try:
        run = open_run(path)
        assert len(run.picture(50, 0, 100).phonemes) == len(run.audio(0, 100)) == 100
        assert rerun(run).cycles == run.cycles
    except InputError as error:
        assert "\n" not in str(error)


@pytest.fixture
def unsaved():
    yield (runs := recovery.UnsavedRuns())
    runs.close(delete=True)


def test_a_full_disk_loses_nothing(start, speech, monkeypatch, assert_same, tmp_path, unsaved):
    write, whole = StrictFile._write_some, start(unsaved.new_run("whole"))
    hear(whole, [speech])
    room = 0.6 * whole.run.store.path.stat().st_size

    def filling(file, data):
        if file.tell() + len(data) > room:
            monkeypatch.setattr(StrictFile, "_write_some", write)  # someone makes room
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(file, data)

    monkeypatch.setattr(StrictFile, "_write_some", filling)
    engine, plain = start(unsaved.new_run("live")), start(Run())
    assert hear(engine, [speech]) == hear(plain, [speech])
    assert "No space left" in engine.run.problem
    assert 200 <= open_run(engine.run.store.path).cycles < plain.run.cycles
    save_run(tmp_path / "a.xtrace", engine.run)
    assert_same(open_run(tmp_path / "a.xtrace"), plain.run, [10, 250, plain.run.cycles - 1])


def test_bombs_are_refused(saved, tmp_path, monkeypatch):
    def swollen(members):
        summary = arrays.pack({"winners": "a" * 2_000_000}, {})
        names = (f"{kind}/{n:06}.npz" for n in range(60) for kind in ("estimates", "activity"))
        parts = dict.fromkeys([*names, *(f"audio/{n:06}.flac" for n in range(60))], b"")
        return members | parts | {f"summary/{n:06}.npz": summary for n in range(60)}

    with pytest.raises(InputError, match="unpacks to far more"):
        open_run(rewritten(saved, tmp_path / "a.xtrace", swollen))
    monkeypatch.setattr("xtrace.runs.files.MOST_MEMBERS", 5)
    with pytest.raises(InputError, match="past a run's limits"):
        open_run(saved)


LISTENING = """
import sys, numpy as np
from xtrace.frontend.model import load_model
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs import engine, recovery
unsaved = recovery.UnsavedRuns()
live = engine.Engine(load_model(), load_lexicon(), Parameters(), unsaved.new_run("lecture"))
live.push(np.load(sys.argv[1]))
print(flush=True)
input()
"""


def test_a_killed_run_is_offered_back_once(speech, start, tmp_path, unsaved):
    np.save(tmp_path / "speech.npy", speech)
    command = [sys.executable, "-c", LISTENING, tmp_path / "speech.npy"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        assert unsaved.take_over() == []
        child.kill()
    (found,) = unsaved.take_over()
    run = open_run(found.path)
    assert found.name == "lecture" and len(speech) - run.samples <= 4 * 16000
    assert spans(run.winners) == spans(w for w in hear(start(), [speech]) if w.cycle < run.cycles)
    assert recovery.UnsavedRuns().take_over() == []


def spans(winners):
    return [(w.word, w.start, w.end) for w in winners]


def test_unsaved_speech_is_private_and_goes_at_a_clean_close(start, speech, unsaved, xtrace_home):
    xtrace_home.chmod(0o755)
    (earlier := recovery.earlier_folder()).mkdir()
    shutil.copy(VERSION_1, earlier / "2020-01-01_00-00-00_abcdef.xtrace")
    hear(engine := start(unsaved.new_run("a")), [speech[:30_000]])
    assert open_run(unsaved.listed()[0].path).winners == engine.run.winners != []
    assert sys.platform == "win32" or xtrace_home.stat().st_mode & 0o077 == 0
    unsaved.close(delete=True)
    assert engine.run.picture(50, 0, 50).phonemes.any()
    del engine  # on Windows, a deleted file may be listed until it is closed
    gc.collect()
    assert list(recovery.unsaved_folder().iterdir()) == []
    assert len(recovery.earlier_runs()) == 1


@pytest.mark.parametrize("share", [0.25, 0.4, 0.55, 0.7, 0.85])
def test_a_zeroed_block_costs_only_its_own_seconds(saved, recorded, tmp_path, share):
    content = bytearray(saved.read_bytes())
    at = round(share * len(content))
    content[at : at + 4096] = bytes(4096)
    (path := tmp_path / "damaged.xtrace").write_bytes(content)
    run = open_run(path)
    start, end = map(float, re.search(r"damaged from (\S+) to (\S+) s", run.problem).groups())
    assert end - start <= 8 and run.cycles >= recorded.cycles - 200

    def outside(winners):
        return spans(w for w in winners if not start <= w.cycle / 50 <= end)

    assert outside(run.winners) == outside(recorded.winners) != []
    assert rerun(run).cycles == run.cycles


def test_version_3_opens_with_both_hearings():
    run = open_run(VERSION_1.with_name("version-3.xtrace"))
    for heard, name, cycle, total in (run, "live", 50, 39097), (run.other, "whole", 49, 33378):
        assert [(w.word, w.end, w.cycle) for w in heard.winners] == [("six", 0.84, cycle)]
        assert (heard.hearing, heard.picture(40, 0, 40).phonemes.sum()) == (name, total)


def test_version_4_opens_with_its_priming_and_what_was_said():
    run = open_run(VERSION_1.with_name("version-4.xtrace"))
    assert run.changes[0].lexicon.priming == ("distilgpt2", "six sticks", ("sticks",))
    assert [winner.word for winner in run.winners] == [run.marks.tiers[0].marks[0].text] == ["six"]
    assert run.dynamics == 3 and run.node_history(0, run.cycles)[1]["primed"].any()


def test_why_says_that_an_earlier_network_made_a_run():
    run = open_run(VERSION_1.with_name("version-3.xtrace"))
    assert "Another release's network" in explain_word(run, "six", 17, 42).reason


@pytest.mark.parametrize("part", ["lexicons", "audio", "estimates", "activity", "summary"])
def test_one_damaged_member_costs_only_itself(saved, recorded, tmp_path, part):
    with zipfile.ZipFile(saved) as archive:
        member = [m for m in archive.infolist() if m.filename.startswith(part)][part != "lexicons"]
    content = bytearray(saved.read_bytes())
    content[member.header_offset + 30 + len(member.filename) + member.file_size // 2] ^= 0xFF
    (path := tmp_path / "damaged.xtrace").write_bytes(content)
    run = open_run(path)
    kept = [w for w in recorded.winners if part != "summary" or not 200 <= w.cycle < 400]
    assert spans(run.winners) == spans(kept) and run.cycles == recorded.cycles
    assert run.picture(300, 200, 300).phonemes.shape[0] == 100
    assert part == "lexicons" or "damaged from 4 to 8 s" in run.problem
