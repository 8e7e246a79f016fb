from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xtrace.marks import edits
from xtrace.marks.tiers import Mark, Marks, Tier

WORDS = Tier("words", (Mark(1, 3, "go", 0.9), Mark(3, 5, "on", 0.4)))
PHONES = Tier(
    "phones",
    (Mark(1, 2, "g", 0.9), Mark(2, 3, "ow", 0.8), Mark(3, 4, "aa", 0.4), Mark(4, 5, "n", 0.7)),
)
TONES = Tier("tones", (Mark(3, 3, "H*"),), points=True)
MARKS = Marks((WORDS, PHONES, TONES), 0, 6)


def spans(marks, tier):
    return [(mark.start, mark.end, mark.text) for mark in marks.tiers[tier].marks]


def test_a_split_leaves_the_label_on_the_left():
    assert spans(edits.add_boundary(MARKS, 0, 2), 0) == [(1, 2, "go"), (2, 3, ""), (3, 5, "on")]


def test_a_gap_can_be_split_and_labelled():
    marks = edits.set_label(edits.add_boundary(MARKS, 0, 5.5), 0, 5.2, "ʔ")
    assert spans(marks, 0)[2:] == [(5, 5.5, "ʔ"), (5.5, 6, "")]
    assert spans(edits.set_label(MARKS, 0, 0.5, "uh"), 0)[0] == (0, 1, "uh")


@pytest.mark.parametrize("time", [0, 3, 6, 7, -1])
def test_no_boundary_is_added_twice_or_outside(time):
    assert edits.add_boundary(MARKS, 0, time) is MARKS


def test_removing_joins_labels_or_takes_in_a_gap():
    assert spans(edits.remove_boundary(MARKS, 0, 3), 0) == [(1, 5, "goon")]
    assert spans(edits.remove_boundary(MARKS, 0, 1), 0)[0] == (0, 3, "go")
    assert spans(edits.remove_boundary(MARKS, 0, 5), 0)[1] == (3, 6, "on")
    assert spans(edits.remove_boundary(MARKS, 2, 3), 2) == []


def test_a_shared_boundary_moves_as_one_and_is_confirmed():
    marks = edits.move_boundary(MARKS, edits.sharing(MARKS, 0, 3), 3, 3.25)
    assert marks.tiers[0].marks == (Mark(1, 3.25, "go", 0.9), Mark(3.25, 5, "on"))
    assert marks.tiers[1].marks[1:3] == (Mark(2, 3.25, "ow", 0.8), Mark(3.25, 4, "aa"))
    assert marks.tiers[1].marks[0] is PHONES.marks[0]
    assert marks.tiers[2] is TONES


def test_a_boundary_stops_at_the_nearest_neighbour_on_any_of_its_tiers():
    marks = edits.move_boundary(MARKS, [0, 1], 3, 9)
    assert marks.tiers[0].marks[1].start == pytest.approx(4 - edits.SHORTEST)


def test_overlapping_marks_are_found_and_left_alone():
    marks = Marks((Tier("birds", (Mark(0, 9, "long"), Mark(1, 2, "a"), Mark(3, 4, "b"))),), 0, 10)
    assert edits.mark_at(marks, 0, 3.5).text == "b"
    assert edits.mark_at(marks, 0, 5).text == "long"
    assert spans(edits.move_boundary(marks, [0], 9, 8), 0) == [(0, 8, "long"), *spans(marks, 0)[1:]]


def test_confirming_a_word_confirms_its_phones_only():
    marks = edits.confirm(MARKS, 1, 3)
    assert [mark.confidence for mark in marks.tiers[1].marks] == [None, None, 0.4, 0.7]


def test_confirming_a_word_confirms_where_it_ends_in_a_pause():
    marks = Marks((Tier("words", (Mark(0, 1, "go", 0.9), Mark(1, 2, "", 0.9))),), 0, 2)
    assert not edits.confirm(marks, 0, 1).proposed


def test_a_replaced_stretch_trims_what_straddles_it():
    marks = edits.replace_stretch(MARKS, 0, 2, 4, [Mark(1.9, 4, "x")])
    assert spans(marks, 0) == [(1, 2, "go"), (2, 4, "x"), (4, 5, "on")]


def test_tiers_are_added_renamed_reordered_and_removed():
    marks = edits.rename_tier(edits.add_tier(MARKS, "new", True, 1), 1, "bursts")
    marks = edits.remove_tier(edits.move_tier(marks, 1, 0), 2)
    assert [(t.name, t.points) for t in marks.tiers] == [
        ("bursts", True),
        ("words", False),
        ("tones", True),
    ]


TIMES = st.integers(0, 24).map(lambda quarter: quarter / 4)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.lists(st.tuples(st.sampled_from("amrl"), st.integers(0, 2), TIMES, TIMES), max_size=20))
def test_any_edits_keep_tiers_in_order_and_free_of_overlap(steps):
    marks = MARKS
    for kind, tier, time, target in steps:
        near = edits.nearest_boundary(marks, tier, time)
        if kind == "a":
            marks = edits.add_boundary(marks, tier, time)
        elif kind == "l":
            marks = edits.set_label(marks, tier, time, "x")
        elif near is not None and kind == "r":
            marks = edits.remove_boundary(marks, tier, near)
        elif near is not None:
            marks = edits.move_boundary(marks, edits.sharing(marks, tier, near), near, target)
    for tier in marks.tiers:
        assert all(left.end <= right.start for left, right in pairwise(tier.marks))
        assert all(0 <= m.start <= m.end <= 6 for m in tier.marks)
        assert all((m.start == m.end) == tier.points for m in tier.marks)
