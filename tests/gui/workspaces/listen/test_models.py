"""The parts of the workspace that need no window."""

import subprocess
import sys

import numpy as np

from xtrace.gui.models.lexicon_editor import LexiconEditor
from xtrace.gui.models.scene import DWELL_CYCLES, RowAssignment
from xtrace.gui.playback.feed import TalkGate
from xtrace.lexicon.files import lexicon_from_words
from xtrace.network.network import Winner
from xtrace.runs.differences import changed_words


def test_the_models_import_no_qt():
    script = "import sys, xtrace.gui.models.scene; sys.exit('PyQt6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_rows_keep_their_places_when_strengths_change_order():
    rows = RowAssignment()
    rows.update({"a": 0.9, "b": 0.5}, 3, 0, True)
    rows.update({"a": 0.1, "b": 0.6, "c": 0.9}, 3, 1, True)
    assert rows.keys == ["a", "b", "c"]


def test_a_row_is_not_taken_at_once_except_by_a_winner():
    rows = RowAssignment()
    rows.update({"a": 0.5}, 1, 0, True)
    rows.update({"b": 0.9}, 1, DWELL_CYCLES - 1, True)
    assert rows.keys == ["a"]
    rows.update({"a": 0.5, "b": 0.52}, 1, DWELL_CYCLES, True)
    assert rows.keys == ["a"]
    rows.update({"a": 0.5, "b": 0.9}, 1, DWELL_CYCLES, True)
    assert rows.keys == ["b"]
    rows.update({"b": 0.9, "won": 1.5}, 1, DWELL_CYCLES + 1, True)
    assert rows.keys == ["won"]


def test_changed_words_are_found_by_time():
    def heard(*words):
        return [Winner(word, start, end, end, 1, 0) for word, start, end in words]

    a = heard(("one", 0, 1), ("fifty", 1, 2), ("two", 3, 4))
    b = heard(("one", 0.1, 0.9), ("fifteen", 1, 2.2), ("two", 5, 6))
    assert changed_words(a, b) == [(1, 2.2), (3, 4), (5, 6)]


def test_a_shut_gate_gives_a_second_of_silence_and_then_nothing():
    gate, block = TalkGate(), np.ones(4000, np.float32)
    assert len(gate.filter(block, False, False)) == 0
    assert len(gate.filter(block, True, False)) == 4000 + 3200
    shut = np.concatenate([gate.filter(block, True, True) for _ in range(9)])
    assert len(shut) == 16000
    assert not shut.any()
    assert len(gate.filter(block, True, False)) == 4000


def test_editing_a_lexicon_afresh_keeps_the_earlier_edit():
    original = lexicon_from_words(["one", "two", "three"])
    lexicon_editor = LexiconEditor(original)
    lexicon_editor.remove("one")
    lexicon_editor.use(original)
    lexicon_editor.remove("two")
    lexicon_editor.remove("three")
    assert [kept.words for kept in lexicon_editor.unsaved.values()] == [("two", "three"), ("one",)]
