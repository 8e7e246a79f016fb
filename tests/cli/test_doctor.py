"""`xtrace doctor`."""

from xtrace.audio import microphone
from xtrace.cli import main


def findings(capsys):
    return {line[:13].strip(): line[13:] for line in capsys.readouterr().out.splitlines()}


def test_what_is_missing_is_explained_and_is_no_failure(virtual_microphone, monkeypatch, capsys):
    monkeypatch.setattr(microphone, "ZEROS_SECONDS", 0.2)
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main(["doctor"]) == 0
    found = findings(capsys)
    assert found["model"].startswith("ok") and found["loudspeaker"].startswith("ok")
    assert "muted" in found["microphone"]
    assert found["display"].startswith("missing") and "DISPLAY" in found["display"]


def test_a_broken_model_fails_and_the_other_checks_go_on(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    (tmp_path / "m").write_text("nothing")
    assert main(["doctor", "--model", str(tmp_path / "m"), "--device", "Studio 9000"]) == 1
    found = findings(capsys)
    assert found["model"].startswith("broken")
    assert found["microphone"].startswith("missing")
    assert found["display"].startswith("ok")
