"""A model of the report's kind, and how its outputs become estimates."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xtrace.arrays import Arrays
from xtrace.frontend.model_protocol import (
    LOWEST_ESTIMATE,
    Estimates,
    Estimator,
    Model,
    Rows,
    Weights,
    checked_array,
    checked_names,
)
from xtrace.frontend.system1992 import features, nets
from xtrace.frontend.system1992.statistics import Calibration, Statistics

KINDS = ("tdnn", "hybrid", "pd-tdnn")
_UNLIKELY, _STEEPER = -3.0, 2.0
"""These networks rule nothing out, which would light every phoneme node. So below this, estimates
fall away faster."""
_MOST_UNITS = 1 << 14
"""In a column of a hidden layer, over all the nets."""


@dataclass(frozen=True, eq=False)
class LikelihoodScale:
    """Outputs to log likelihoods: one rising curve, and an offset for each label."""

    knots: Weights
    """Log odds of outputs."""
    values: Weights
    offsets: Weights

    def apply(self, outputs: Rows) -> Rows:
        scaled = np.interp(log_odds(outputs), self.knots, self.values) + self.offsets
        return np.asarray(scaled, np.float32)


def log_odds(outputs: Rows) -> Rows:
    odds: Rows = np.log((outputs + 1e-6) / (1 - outputs + 1e-6))
    return odds


@dataclass(frozen=True, eq=False)
class Model1992(Model):
    """A front end of the 1992 report: a TDNN, a hybrid of sub-nets, or a PD-TDNN."""

    VERSION = 2

    kind: str
    labels: tuple[str, ...]
    """What the networks name, which need not be the model's phonemes."""
    networks: nets.Networks1992
    pairs: NDArray[np.int64]
    """(nets, 2) labels of a PD-TDNN. The other kinds have none."""
    scale: LikelihoodScale
    links: Weights
    """(phonemes, labels): a phoneme's estimate is its best label's log likelihood plus this."""
    statistics: Statistics
    """The model's own: the average of its training sessions'."""
    session: Statistics | Calibration | None = None
    """In their place, those of what it is about to hear. They are not saved."""

    def outputs(self, z_scores: Rows, step: int = 1) -> Rows:
        """(places, labels) from 0 to 1, for every `step`th place of 15 frames."""
        inputs = self.networks.net_inputs(z_scores, step)
        if self.kind == "pd-tdnn":
            return nets.aggregate(nets.three_state(inputs[:, :, 0]), self.pairs, len(self.labels))
        return nets.logistic(inputs[0])

    def estimator(self) -> Estimator:
        return _ReportEstimator(self)

    def header(self) -> dict[str, Any]:
        return {
            "features": features.NAME,
            "kind": self.kind,
            "labels": list(self.labels),
            "pairs": self.pairs.tolist(),
        }

    def arrays(self) -> Arrays:
        parts = (self.networks, self.scale, self.statistics)
        named = {field.name: getattr(part, field.name) for part in parts for field in fields(part)}
        return named | {"links": self.links}


def report_model(header: dict[str, Any], weights: Arrays) -> Model1992:
    """From a model file's parts. Raises `ValueError` with the cause."""
    kind = header["kind"]
    if kind not in KINDS:
        raise ValueError(f"its kind is unknown: {kind!r:.40}")
    phonemes, labels = checked_names(header["phonemes"]), checked_names(header["labels"])
    pairs = header["pairs"] if kind == "pd-tdnn" else []
    if any(len(pair) != 2 or any(n not in range(len(labels)) for n in pair) for pair in pairs):
        raise ValueError("its pairs are damaged")

    def take(name: str, *shape: int) -> Weights:
        return checked_array(weights, name, *shape)

    first, second = (weights[f"{n}_bias"][:1].size for n in ("first", "second"))
    count, outputs = len(pairs), 1
    if kind != "pd-tdnn":
        count, second, outputs = 1, len(labels), len(labels)
    if count * max(first, second) > _MOST_UNITS:
        raise ValueError(f"a layer of it has more than the limit of {_MOST_UNITS:,} rows")
    networks = nets.Networks1992(
        take("first_weight", count, nets.FIRST_TAPS * features.FEATURES, first),
        take("first_bias", count, first),
        take("second_weight", count, nets.SECOND_TAPS * first, second),
        take("second_bias", count, second),
        take("out_weight", count, second),
        take("out_bias", count, outputs),
    )
    knots = len(weights["knots"])
    return Model1992(
        phonemes,
        str(header["trained_on"]),
        kind,
        labels,
        networks,
        np.array(pairs, np.int64).reshape(-1, 2),
        LikelihoodScale(take("knots", knots), take("values", knots), take("offsets", len(labels))),
        take("links", len(phonemes), len(labels)),
        Statistics(take("mean", features.FEATURES), take("deviation", features.FEATURES)),
    )


class _ReportEstimator:
    """The networks know no halves and no neighbours: halves are equal, and neighbours 0."""

    window, stack, ahead = features.WINDOW, nets.SPAN, 0

    def __init__(self, model: Model1992) -> None:
        self._model = model

    def frames(self, windows: Rows) -> Rows:
        statistics = self._model.session or self._model.statistics
        return statistics.z_scores(features.frames_of(windows))

    def estimates(self, frames: Rows) -> Estimates:
        model = self._model
        likelihoods = model.scale.apply(model.outputs(frames, step=2))
        scores = (likelihoods[:, None] + model.links).max(axis=2)
        scores -= scores.max(axis=1, keepdims=True)
        scores += _STEEPER * np.minimum(scores - _UNLIKELY, 0)
        estimates = np.zeros((*scores.shape, 4), np.float16)
        estimates[:, :, :2] = np.fmax(scores, LOWEST_ESTIMATE)[:, :, None]
        return estimates
