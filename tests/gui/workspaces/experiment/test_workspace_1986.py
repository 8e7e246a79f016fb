from pathlib import Path

from xtrace import run_experiment
from xtrace.experiments.gallery import gallery

SCRIPT = Path(__file__).parents[3] / "samples" / "jtrace-script.jt"
OWN = """version = 1
lexicon = "1986"

[parameters]
feedback = 0.1  # ours

[[item]]
input = "-bikr-"
watch = ["beaker", "beetle"]
"""


def test_the_network_is_a_choice_with_its_own_sliders(window, w, user, settle, tmp_path):
    (path := tmp_path / "own.toml").write_text(OWN)
    window.open_path(path)
    ours = settle(w)
    user.choose(w.table["networks"], "1986")
    target, cohort = settle(w).series
    assert w.layers_1986.isVisible() and w.parameters_1986.isVisible()
    assert not w.network.isVisible() and target.y[-1] > 0.4 > 0 > cohort.y[-1]
    slider = w.parameters_1986.rows["gamma.W"].slider
    user.drag(slider, (slider.width() / 2, 8), (0, 8))
    assert settle(w).series[1].y[-1] > 0.3
    user.press("Ctrl+S")
    text = path.read_text()
    assert "version = 3" in text and '"gamma.W" = 0' in text and "0.1  # ours" in text
    user.press("Ctrl+0")
    assert settle(w).series[1].y[-1] == cohort.y[-1] and "feedback" in w.session.document.text
    user.choose(w.table["networks"], "xtrace")
    assert settle(w).series[0].y.tolist() == ours.series[0].y.tolist() and w.network.isVisible()


def test_the_layers_are_stepped_played_floated_and_watched(w, user, settle, qtbot):
    w.files.open(gallery()["cohort-1986"])
    w.session.look_at_item(0, alone=True)
    settle(w)
    view = w.layers_1986
    view.setFocus()
    user.press("Home", "Shift+Right", "Right")
    settle(w)
    assert w.cycle.text() == " cycle 11" and w.plot.canvas.playhead.value() == 11
    user.press("Space")
    qtbot.waitUntil(lambda: view.transport.cycle > 12)
    user.press("End")
    settle(w)
    band = view.bands()["phoneme"]
    user.click(view, (view.x_of(12), band.top() + 1.5 * band.height() / 15))
    settle(w)
    user.press("W")
    assert settle(w).colours[-1] == "/b/ at slice 4"
    user.press("F")
    view.repaint()
    box, _ = min((each for each in view.boxes if each[1].layer == "word"), key=lambda b: b[0].top())
    user.click(view, (box.center().x(), box.center().y()))
    assert str(view.watched()) == "beaker at slice 4"
    user.choose(w.table["networks"], "xtrace")
    settle(w)
    assert w.network.lanes.transcript.words == ["beaker"] and w.session.focus.trial.condition == 1


def test_a_jtrace_script_opens_as_an_experiment_that_can_be_saved(
    window, w, user, settle, tmp_path
):
    window.show_workspace("listen")
    window.open_path(SCRIPT)
    assert window.current is w and settle(w).kind == "curves"
    assert "not done: save-graph-to-png" in w.banner.notices["script"].text
    assert w.parameters_1986.continuum.text() == "pb3" and w.item_bar.input.text() == "-1l^g-"
    user.answers.append(tmp_path / "mine.toml")
    user.press("Ctrl+S")
    settle(w)
    assert run_experiment(tmp_path / "mine.toml").rows() == w.session.current.results.rows() != []
