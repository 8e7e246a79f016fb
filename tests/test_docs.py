"""The manual's links lead somewhere, and its code and commands run as they are written."""

import importlib
import re
import runpy
import shlex
import shutil
import textwrap
from pathlib import Path

import pytest

from xtrace.cli import COMMANDS
from xtrace.gui.models import manual
from xtrace.marks.files import write_marks
from xtrace.marks.tiers import Mark, Marks, Tier

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("resources/**/*.md")])
EXAMPLES = ROOT / "resources" / "examples"
CORPORA = "CORPUS corpus FOLDER resources/examples synthesized"
AUDIO = "take.wav take1.wav"
ONLY_PARSED = {"window", "mark", "train", "tune", "doctor"}
"""They need a screen, a device or minutes. Their own tests run them."""


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def commands(page):
    lines = re.findall(r"^    (?:xtrace|\./run)( .*|)$", page.read_text("utf-8"), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_and_scripts_lead_somewhere(page):
    text = page.read_text("utf-8")
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    for script in re.findall(
        r"\b(?:benchmarks|packaging|recipes|tools)/[\w/-]+\.(?:py|sh)\b", text
    ):
        assert (ROOT / script).exists(), script


def test_the_first_page_lists_every_other():
    listed = {place.page for pages in manual.contents().values() for place in pages}
    card = manual.FOLDER.parent / "resources/models/README.md"
    assert listed == {*manual.FOLDER.rglob("*.md"), card} - {manual.FOLDER / "index.md"}


def test_the_tables_of_parameters_and_options_are_the_programs():
    for page, text in runpy.run_path(str(ROOT / "tools/reference_tables.py"))["pages"]():
        assert page.read_text("utf-8") == text, "run tools/reference_tables.py"


def test_the_python_page_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for code in blocks(ROOT / "docs/python.md", "python"):
        exec(code, {})
    heard = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert heard == ["authenticate", "bravo", "seven", "niner", "six", "sixteen", "sixty"]


def test_the_readmes_python_runs(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    exec(
        blocks(ROOT / "README.md", "python")[0].replace(
            '"resources', f'"{ROOT.as_posix()}/resources'
        ),
        {},
    )
    assert "fifteen" in capsys.readouterr().out and Path("fifteen.html").exists()


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A folder with the files that the manual's commands name."""
    monkeypatch.chdir(tmp_path)
    for folder in CORPORA.split():
        Path(folder).mkdir(parents=True, exist_ok=True)
        shutil.copy(EXAMPLES / "authenticate.flac", folder)
        Path(folder, "transcripts.txt").write_text("authenticate authenticate bravo seven niner")
    for name in AUDIO.split():
        shutil.copy(EXAMPLES / "authenticate.flac", name)
    for name in "take.TextGrid", "take.phn":
        write_marks(name, Marks((Tier("phones", (Mark(0.3, 0.4, "ao"),)),)))
    Path("items.csv").write_text(
        textwrap.dedent(blocks(ROOT / "docs/first-steps/stimuli.md", "csv")[0])
    )
    Path("my-words.txt").write_text("bravo\nseven\n")
    shutil.copy(ROOT / "tests/samples/tracejs.json", "words.json")
    shutil.copy(ROOT / "tests/samples/jtrace-script.jt", "mine.jt")
    Path("mine.toml").write_text(blocks(ROOT / "docs/experiment-files.md", "toml")[0])


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name_of)
def test_the_commands_run(page, desk, xtrace, monkeypatch):
    for words in commands(page):
        command = words[0] if words and words[0] in COMMANDS else "window"
        trained = [word for word in words if word.endswith(".model")]
        with monkeypatch.context() as patch:
            if command in ONLY_PARSED or trained or {"--mic", "--scheduler"} & set(words):
                patch.setattr(importlib.import_module(f"xtrace.cli.{command}"), "run", lambda _: 0)
            alone = ["--jobs", 1] * (command in ("evaluate", "sweep", "experiment"))
            status, _, errors = xtrace(*words, *alone * ("--scheduler" not in words))
        assert status == 0, (words, errors)


def test_the_architecture_page_names_every_package_and_no_other():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    table = page[page.index("| package |") :].partition("\n\n")[0].splitlines()[2:]
    named = set()
    for row in table:
        packages, _, folders = (re.findall(r"`(\w+)`", cell) for cell in row.split("|")[1:4])
        named |= {*packages, *(f"{packages[0]}/{folder}" for folder in folders)}
    source = ROOT / "xtrace"
    folders = [*source.glob("*/__init__.py"), *source.glob("*/*/__init__.py")]
    found = {file.parent.relative_to(source).as_posix() for file in folders}
    assert named == found | {file.stem for file in source.glob("[a-z]*.py")}
