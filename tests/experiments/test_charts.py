import numpy as np

from xtrace import run_experiment
from xtrace.experiments.charts import chart_of

PAIR = {"input": "candle", "watch": {"target": "candle", "rival": "candy"}}


def chart(*items, measure, **more):
    design = {"lexicon": ["candle", "candy"], "item": items, "measure": [measure]} | more
    results = run_experiment(design, jobs=1)
    return chart_of(results.experiment, 0, results.averages(0))


def test_a_role_is_named_with_its_word_unless_it_has_several():
    other = {"input": "candy", "watch": {"target": "candy", "rival": "candy"}}
    assert chart(PAIR, other, measure={}).colours == ["target", "rival (candy)"]


def test_of_a_choice_between_two_one_side_is_drawn_for_each_setting():
    sweep = {"word_decay": [0.1, 0.2]}
    drawn = chart(PAIR, measure={"of": "choice"}, sweep=sweep)
    assert drawn.colours == ["word_decay 0.1", "word_decay 0.2"] and "candle" in drawn.y_label
    assert all(series.y[-1] > 0.9 for series in drawn.series)
    assert len(chart(PAIR, measure={"of": "choice"}).series) == 2
    assert len(chart(PAIR, measure={}, sweep=sweep).series) == 4


def test_a_long_continuum_s_legend_has_both_ends():
    drawn = chart({"input": "g|k", "steps": 21}, measure={}, cycles=5)
    assert [drawn.colours[n] for n in drawn.keyed_colours] == ["0%", "25%", "50%", "75%", "100%"]


def test_every_trial_that_never_reached_the_threshold_is_counted():
    item = {"input": "candle", "watch": ["candy"], "noise": 0.01}
    drawn = chart(item, measure={"take": "recognition", "threshold": 0.99}, repeats=3)
    assert np.isnan(drawn.series[0].y) and "left out: 3" in drawn.note
