"""The report's three front ends, each learned a step at a time by back-propagation."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, one_hot

from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Rows
from xtrace.frontend.system1992 import nets
from xtrace.frontend.system1992.model import Model1992
from xtrace.training.batches import TrainingUtterance
from xtrace.training.job import StepFigures
from xtrace.training.learner import Learner, Schedule
from xtrace.training.system1992 import grouping
from xtrace.training.system1992.exemplars import Exemplars, Indices
from xtrace.training.system1992.net import FIRST_ROWS, TrainableNetworks1992, three_state_loss
from xtrace.training.system1992.scaling import fit_scale

MONOLITHIC_ROWS = 9 * FIRST_ROWS
"""Of hidden layer 1. The report gives no number, so it is the hybrid's."""
LEARNING_RATE = 0.01
DECAY = 50.0
"""Weight decay, summed over all the steps: so the more there is to learn, the less in each."""
_BATCH = 256
_SUB_NET_BATCH = 48
_PAIR_EXEMPLARS, _OTHER_EXEMPLARS = 8, 32
"""What a pair's network is shown in a step: of each of its labels, and of any label."""
_MOST_PREPARING_STEPS = 1000
_ACCURACY_STEPS = 25


class _Learning(Learner):
    """A network and its optimizer."""

    def __init__(self, net: TrainableNetworks1992, steps: int) -> None:
        self.net = net
        matrices = [net.first_weight, net.second_weight]
        rest = [net.first_bias, net.second_bias, net.out_gain, net.out_bias]
        groups: list[dict[str, Any]] = [
            {"params": matrices, "weight_decay": DECAY / max(steps, 1000)},
            {"params": rest},
        ]
        optimizer = torch.optim.AdamW(groups, LEARNING_RATE, betas=(0.9, 0.98), weight_decay=0)
        super().__init__(net, [optimizer], steps, Schedule(1, 0.7))


class Trainer1992(_Learning, ABC):
    """Trains a front end of the 1992 report."""

    KIND: ClassVar[str]

    def __init__(
        self, net: TrainableNetworks1992, exemplars: Exemplars, labels: Sequence[str], steps: int
    ) -> None:
        super().__init__(net, steps)
        self._exemplars, self._labels = exemplars, tuple(labels)
        self._accuracy: float | None = None

    @abstractmethod
    def _loss(self, rng: Generator) -> Tensor: ...

    @abstractmethod
    def outputs(self, windows: Tensor) -> Rows:
        """(batch, 15, 16) to (batch, labels), from 0 to 1."""

    @property
    def pairs(self) -> Indices:
        return np.zeros((0, 2), np.int64)

    def advance(self) -> StepFigures:
        self.learn(loss := self._loss(np.random.default_rng(self.step)))
        if self._accuracy is None or self.step % _ACCURACY_STEPS == 0:
            outputs, labels = self.probe(128)
            self._accuracy = float(np.mean(outputs.argmax(axis=1) == labels))
        return StepFigures(self.step, loss.item(), self._accuracy)

    def probe(self, count: int) -> tuple[Rows, Indices]:
        """The outputs for some training exemplars, and their labels."""
        rng = np.random.default_rng([1, self.step])
        labels = self._exemplars.draw_labels(rng, count)
        with torch.no_grad():
            parts = [self.outputs(part) for part in self._exemplars.present(rng, labels).split(64)]
        return np.concatenate(parts), labels

    def model(self, about: str) -> Model1992:
        exemplars = self._exemplars
        phonemes, links = grouping.link_phonemes(self._labels, exemplars.heard)
        scale = fit_scale(*self.probe(4000), exemplars.shares)
        parts = self.net.frozen(), self.pairs, scale, links, exemplars.statistics
        return Model1992(phonemes, about, self.KIND, self._labels, *parts)


class MonolithicTrainer(Trainer1992):
    """Figure 1's network with an output for every label."""

    KIND = "tdnn"

    def __init__(
        self, exemplars: Exemplars, labels: Sequence[str], steps: int, rows: int = MONOLITHIC_ROWS
    ) -> None:
        super().__init__(TrainableNetworks1992(1, rows, len(labels)), exemplars, labels, steps)

    def _loss(self, rng: Generator) -> Tensor:
        labels = self._exemplars.draw_labels(rng, 1, _BATCH)
        inputs = self.net(self._exemplars.present(rng, labels))
        targets = one_hot(torch.from_numpy(labels), len(self._labels)).float()
        return binary_cross_entropy_with_logits(inputs, targets) * len(self._labels)

    def outputs(self, windows: Tensor) -> Rows:
        return torch.sigmoid(self.net(windows[None])[0]).numpy()


class HybridTrainer(MonolithicTrainer):
    """Its first layer is those of the sub-nets side by side, and stays fixed."""

    KIND = "hybrid"

    def __init__(self, exemplars: Exemplars, labels: Sequence[str], steps: int) -> None:
        self.sub_nets = _sub_nets(exemplars, labels, min(steps, _MOST_PREPARING_STEPS))
        super().__init__(exemplars, labels, steps, self.sub_nets.first_bias.numel())
        self.net.first_weight.requires_grad_(False)
        self.net.first_weight[0] = torch.cat(self.sub_nets.first_weight.detach().unbind(), dim=1)
        self.net.first_bias.requires_grad_(False)
        self.net.first_bias[0] = self.sub_nets.first_bias.detach().flatten()


def _sub_nets(exemplars: Exemplars, labels: Sequence[str], steps: int) -> TrainableNetworks1992:
    """One net for each category, to tell its labels apart, and a last to tell the categories."""
    category, heard = grouping.categories(labels), exemplars.heard
    groups = [heard[category[heard] == n] for n in np.unique(category[heard])]
    groups = [*(group for group in groups if len(group) > 1), heard]
    answers = np.zeros((len(groups), len(labels)), np.int64)
    for row, group in zip(answers, groups, strict=True):
        row[group] = category[group] if group is heard else np.arange(len(group))
    outputs = int(answers.max()) + 1
    learning = _Learning(TrainableNetworks1992(len(groups), second=outputs), steps)
    rng = np.random.default_rng(0)
    for _ in range(steps):
        drawn = np.stack([rng.choice(group, _SUB_NET_BATCH) for group in groups])
        targets = one_hot(torch.from_numpy(np.take_along_axis(answers, drawn, 1)), outputs)
        inputs = learning.net(exemplars.present(rng, drawn))
        learning.learn(binary_cross_entropy_with_logits(inputs, targets.float()))
    return learning.net


class PairwiseTrainer(Trainer1992):
    """A PD-TDNN for each pair that a briefly trained monolithic network confuses most."""

    KIND = "pd-tdnn"

    def __init__(self, exemplars: Exemplars, labels: Sequence[str], steps: int) -> None:
        pilot = MonolithicTrainer(exemplars, labels, min(steps, _MOST_PREPARING_STEPS // 3))
        while pilot.step < pilot.steps:
            pilot.advance()
        outputs, spoken = pilot.probe(20_000)
        confusion = np.zeros((len(labels), len(labels)))
        np.add.at(confusion, spoken, outputs / outputs.sum(axis=1, keepdims=True))
        confusion /= np.maximum(confusion.sum(axis=1, keepdims=True), 1)
        pairs = grouping.choose_pairs(confusion, exemplars.heard)
        super().__init__(
            TrainableNetworks1992(len(pairs), single_output=True), exemplars, labels, steps
        )
        self.net.register_buffer("pairs", torch.from_numpy(pairs))

    @property
    def pairs(self) -> Indices:
        return self.net.get_buffer("pairs").numpy().copy()

    def _loss(self, rng: Generator) -> Tensor:
        pairs = self.pairs
        others = self._exemplars.draw_labels(rng, len(pairs), _OTHER_EXEMPLARS)
        labels = np.concatenate([pairs.repeat(_PAIR_EXEMPLARS, axis=1), others], axis=1)
        targets = 0.5 - 0.5 * (labels == pairs[:, :1]) + 0.5 * (labels == pairs[:, 1:])
        inputs = self.net(self._exemplars.present(rng, labels))[:, :, 0]
        return three_state_loss(inputs, torch.from_numpy(targets))

    def outputs(self, windows: Tensor) -> Rows:
        pairs = self.pairs
        inputs = self.net(windows.expand(len(pairs), -1, -1, -1))[:, :, 0]
        return nets.aggregate(nets.three_state(inputs.numpy()), pairs, len(self._labels))


def make_trainer(
    kind: str,
    corpora: Sequence[Sequence[TrainingUtterance]],
    phonemes: Sequence[str],
    steps: int | None = None,
) -> Trainer1992:
    """`kind` is `tdnn`, `hybrid` or `pd-tdnn`. Sub-nets are trained, and pairs chosen, here."""
    exemplars = Exemplars(corpora, len(phonemes))
    if len(exemplars.heard) < 2:
        raise InputError("there is no marked phoneme of 10 ms or more to learn from")
    if steps is None:
        marked = sum(len(utterance.phonemes) for corpus in corpora for utterance in corpus)
        steps = min(max(round(20 * marked**0.5), 200), 12_000)
    trainers = {
        trainer.KIND: trainer for trainer in (MonolithicTrainer, HybridTrainer, PairwiseTrainer)
    }
    return trainers[kind](exemplars, phonemes, steps)
