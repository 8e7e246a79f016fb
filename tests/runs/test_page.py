"""A run as a page, in a real browser, and the other exports of the command line."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import xtrace as api
from xtrace.audio.files import read_audio
from xtrace.colours import colour_map
from xtrace.gui.models.examples import EXAMPLES, sentences

MARKUP = "</script><b>$run&amp;"


@pytest.fixture(scope="module")
def talk(tmp_path_factory):
    """Two sentences, a little over 12 s."""
    pause, path = np.zeros(56000, np.float32), tmp_path_factory.mktemp("page") / "talk.xtrace"
    sound = np.concatenate([read_audio(sentences()[0]), pause, read_audio(sentences()[1])])
    api.listen(sound, hearing="whole").save(path)
    return path


@pytest.fixture
def visit():
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("it needs Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--mute-audio"]
        browser, faults = playwright.chromium.launch(executable_path=chromium, args=quiet), []

        def visit(path, width=1280):
            page = browser.new_page(viewport={"width": width, "height": 720})
            page.on("pageerror", faults.append)
            page.on("console", faults.append)
            page.on("request", lambda r: r.url.startswith(("data:", "file:")) or faults.append(r))
            page.goto(path.as_uri())
            page.frames[-1].wait_for_selector("body[data-ready]")
            return page

        yield visit
        browser.close()
    assert not faults


def cycle_of(page):
    return int(page.inner_text("#cycle").split()[1])


def test_a_page_plays_steps_and_shows_each_sentence(talk, xtrace, visit, tmp_path):
    assert xtrace("export", talk, "--to", tmp_path / "talk.html")[0] == 0
    assert (tmp_path / "talk.html").stat().st_size < 1.5e6
    run, page = api.open_run(talk), visit(tmp_path / "talk.html")
    words = page.locator(".row.won").all_inner_texts()
    page.keyboard.press("End")
    assert words + page.locator(".row.won").all_inner_texts() == [w.word for w in run.winners]
    for key in "Home", "Shift+ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft", "[":
        page.keyboard.press(key)
    assert cycle_of(page) == 11 and not page.locator(".row.won").count()
    assert page.evaluate("document.getElementById('sound').playbackRate") == 0.5
    page.keyboard.press("Space")
    page.wait_for_selector(".row.won")
    page.keyboard.press("Space")
    assert cycle_of(page) >= run.winners[0].cycle

    page.locator("#scrub").fill("100")
    level = round(255 * float(run.phoneme_activations(100)[90].max()))
    read = "[...document.getElementById('phonemes').getContext('2d').getImageData(90,0,1,40).data]"
    assert (
        colour_map("phonemes")[level].tolist()
        in np.reshape(page.evaluate(read), (40, 4))[:, :3].tolist()
    )
    page.locator(".row").nth(5).press("Enter")
    assert page.locator(".row").nth(5).inner_text() in page.inner_text("#story")
    assert page.locator("#plot polyline").count() > 2


def test_labels_stay_text_on_a_phone_in_a_frame(visit, tmp_path):
    run = api.listen(EXAMPLES / "fifteen-fifty.flac")
    recorded, renamed = run._run, {"fifteen": MARKUP}
    recorded.name, recorded.words = MARKUP, tuple(renamed.get(w, w) for w in recorded.words)
    recorded.winners = [replace(w, word=renamed.get(w.word, w.word)) for w in recorded.winners]
    run.export(tmp_path / "run.html")
    frame = '<iframe sandbox="allow-scripts" src="run.html" style="width:100%;height:600px">'
    (tmp_path / "course.html").write_text(frame + "</iframe>")
    inner = visit(tmp_path / "course.html", width=360).frames[-1]
    assert MARKUP in inner.locator(".row.won").all_inner_texts() and not inner.locator("b").count()
    assert inner.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_long_run_is_refused_with_advice(talk, xtrace, tmp_path, monkeypatch):
    monkeypatch.setattr("xtrace.runs.page.MOST_SECONDS", 5)
    status, _, err = xtrace("export", talk, "--to", tmp_path / "a.html")
    assert status == 1 and re.search("at most 5 s.*select a stretch with --start", err)
    assert not (tmp_path / "a.html").exists()
    assert xtrace("export", talk, "--to", tmp_path / "a.html", "--start", 6, "--end", 10)[0] == 0


def test_a_sound_is_the_runs_own_and_replaces_no_recording(talk, xtrace, tmp_path):
    for _ in range(2):
        assert xtrace("export", talk, "--to", tmp_path / "a.wav", "--start", 1, "--end", 2)[0] == 0
    said = read_audio(sentences()[0])[16000:32000]
    np.testing.assert_allclose(read_audio(tmp_path / "a.wav"), said, atol=1e-4)
    soundfile.write(tmp_path / "a.wav", said, 16000)
    assert "is not replaced" in xtrace("export", talk, "--to", tmp_path / "a.wav")[2]


@pytest.mark.not_under_wine("Qt's plugin for Windows does not load")
@pytest.mark.parametrize("name", ["a.svg", "a.gif"])
def test_pictures_are_drawn_with_no_display(talk, tmp_path, name):
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = "export", talk, "--to", tmp_path / name, "--start", "3", "--end", "3.6"
    subprocess.run([sys.executable, "-m", "xtrace", *command], env=bare, check=True)
    assert (b">important<" if name == "a.svg" else b"GIF89a") in (tmp_path / name).read_bytes()
