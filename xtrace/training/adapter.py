"""Adapting a trained model to a speaker, or to another language's phonemes.

It works on the model's own arrays. A time-delay network's normalizations stay as they were trained:
a few minutes of one voice would skew them.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from xtrace import clock
from xtrace.frontend.encoder import EncoderModel, encoder_model
from xtrace.frontend.features import MEL_40
from xtrace.frontend.model_protocol import Model, Weights
from xtrace.frontend.standard import StandardModel
from xtrace.frontend.tdnn import Layer
from xtrace.frontend.transformer import TransformerModel, transformer_model
from xtrace.frontend.whisper_features import WHISPER_80
from xtrace.training import losses
from xtrace.training.batches import ROW_SLICES, Batches, TrainingUtterance
from xtrace.training.conditions import MildAugmenter
from xtrace.training.encoder_net import EncoderNet
from xtrace.training.job import StepFigures
from xtrace.training.learner import Learner, Schedule
from xtrace.training.net import mix_taps
from xtrace.training.precision import quickest_precision
from xtrace.training.transformer_net import TransformerNet

STEPS, MOST_STEPS = 150, 20_000
ROWS = 4
LEARNING_RATE = 1.2e-4
"""With more steps or a higher rate, the model learns three minutes of speech by heart."""
NEW_PHONEMES_RATES = 3e-4, 1e-2
"""Of the hidden layers and of the output layer, where there are new phonemes to learn."""
TRANSFORMER_RATE_SHARE = 0.4
"""Its weights are smaller than the time-delay network's."""
ENCODER_RATE_SHARE = 2.0
WARM_UP_STEPS = 10
ADAPTED_BLOCK_SLICES = 10
"""Of an encoder's live steps. Longer blocks than its own teach much the same for less work."""
SEQUENCE_WEIGHT = 12.0

Adaptable = StandardModel | TransformerModel | EncoderModel


def usual_steps(speech_seconds: float, new_phonemes: bool) -> int:
    """One voice takes half a minute. A new language, or hours of speech, take longer."""
    passes = speech_seconds / clock.slices_to_seconds(ROWS * ROW_SLICES)
    return min(max(STEPS, round(passes * (40 if new_phonemes else 4))), MOST_STEPS)


def _parameter(array: Weights) -> nn.Parameter:
    return nn.Parameter(torch.tensor(array))


def _array(parameter: Tensor) -> Weights:
    return parameter.detach().numpy().copy()


class _Stage(nn.Module):
    def __init__(self, layer: Layer) -> None:
        super().__init__()
        self._layer = layer
        self.weight, self.bias = _parameter(layer.weight.T.copy()), _parameter(layer.bias)
        self.scale, self.shift = _parameter(layer.scale), _parameter(layer.shift)

    def forward(self, x: Tensor) -> Tensor:
        """As `frontend.tdnn` computes it, for (rows, slices, inputs)."""
        dilation, ahead = self._layer.dilation, self._layer.ahead
        if not dilation:
            return self._respond(nn.functional.linear(x, self.weight, self.bias))
        mixed = mix_taps(x, self.weight, self.bias, dilation, ahead)
        return x[:, : x.shape[1] - ahead] + self._respond(mixed)

    def _respond(self, mixed: Tensor) -> Tensor:
        return torch.addcmul(self.shift, mixed.relu(), self.scale)

    def layer(self) -> Layer:
        weight, bias, scale, shift = map(_array, (self.weight.T, self.bias, self.scale, self.shift))
        return replace(self._layer, weight=weight, bias=bias, scale=scale, shift=shift)


def _outputs(
    weight: Weights, bias: Weights, before: Sequence[str], phonemes: Sequence[str]
) -> tuple[Weights, Weights]:
    """An (inputs, outputs) layer for other phonemes. A new one starts as the mean of the old."""
    old = np.vstack([weight, bias])
    halves, neighbours = np.hsplit(old, 2)
    by_phoneme = np.concatenate(
        [halves.reshape(len(old), -1, 2), neighbours.reshape(len(old), 2, -1).transpose(0, 2, 1)],
        axis=2,
    )
    known = dict(zip(before, by_phoneme.transpose(1, 0, 2), strict=True))
    new = np.stack([known.get(name, by_phoneme.mean(axis=1)) for name in phonemes], axis=1)
    both = np.hstack([new[:, :, :2].reshape(len(old), -1), new[:, :, 2], new[:, :, 3]])
    return both[:-1], both[-1]


def _with_outputs(
    weights: dict[str, Weights], before: Sequence[str], phonemes: Sequence[str]
) -> dict[str, Weights]:
    """A model's named weights, with its output layer made for other phonemes."""
    weight, bias = _outputs(weights["out.weight"].T, weights["out.bias"], before, phonemes)
    return weights | {"out.weight": weight.T, "out.bias": bias}


class _AdaptedTdnn(nn.ModuleList):
    mel = MEL_40

    def __init__(self, base: StandardModel, phonemes: Sequence[str]) -> None:
        stages = [_Stage(layer) for layer in (base.entry, *base.layers)]
        outputs = _outputs(base.out_weight, base.out_bias, base.phonemes, phonemes)
        super().__init__([*stages, nn.ParameterList(map(_parameter, outputs))])
        self._stages, self._phonemes = stages, tuple(phonemes)

    def outputs(self) -> list[nn.Parameter]:
        return list(self[-1].parameters())

    def forward(self, x: Tensor) -> Tensor:
        for stage in self._stages:
            x = stage(x)
        weight, bias = self.outputs()
        return nn.functional.linear(x, weight.T, bias)

    def model(self, about: str) -> Model:
        entry, *layers = (stage.layer() for stage in self._stages)
        weight, bias = map(_array, self.outputs())
        return StandardModel(self._phonemes, about, entry, tuple(layers), weight, bias)


class _AdaptedTransformer(TransformerNet):
    mel = WHISPER_80

    def __init__(self, base: TransformerModel, phonemes: Sequence[str]) -> None:
        weights = base.float_arrays()
        heads = len(weights.get("blocks.0.offsets", [0]))
        super().__init__(len(phonemes), len(weights["shift"]), heads, list(base.reaches))
        self.load(_with_outputs(weights, base.phonemes, phonemes))
        self._phonemes = tuple(phonemes)

    def outputs(self) -> list[nn.Parameter]:
        return list(self.out.parameters())

    def model(self, about: str) -> Model:
        return transformer_model(self._phonemes, self.reaches, self.arrays(), about)


class _AdaptedEncoder(EncoderNet):
    """The encoder's matrices stay as they are: they are too many for a few minutes of speech."""

    mel = WHISPER_80

    def __init__(self, base: EncoderModel, phonemes: Sequence[str]) -> None:
        super().__init__(len(phonemes))
        self.load(_with_outputs(base.float_arrays(), base.phonemes, phonemes))
        for part in self.first, self.second, self.layers:
            for each in part.parameters():
                each.requires_grad_(each.ndim == 1)
        fixed = [n for n in base.matrices if not self.get_parameter(f"{n}.weight").requires_grad]
        stored = base.arrays()
        self._fixed = {k: stored[k] for n in fixed for k in (f"{n}.weight", f"{n}.scale")}
        """As they are stored, since a second rounding would add to the first."""
        self._phonemes, self._blocks = tuple(phonemes), base.blocks
        self.whole = False
        """Which hearing the next rows get."""

    def outputs(self) -> list[nn.Parameter]:
        return list(self.out.parameters())

    def forward(self, stacks: Tensor) -> Tensor:
        blocks = None if self.whole else self._blocks._replace(new=ADAPTED_BLOCK_SLICES)
        slices = stacks.shape[1] - (self._blocks.new + self._blocks.ahead - 1)
        heard = stacks[:, : slices + (blocks.ahead if blocks else 0)]
        with quickest_precision():
            return self.scores(
                self.states(self.stem(heard, torch.zeros(1, dtype=torch.long)), blocks)
            )

    def model(self, about: str) -> Model:
        return encoder_model(self._phonemes, self._blocks, self.arrays() | self._fixed, about)


class Adapter(Learner):
    """Trains a model further."""

    def __init__(
        self,
        base: Adaptable,
        corpora: Sequence[Sequence[TrainingUtterance]],
        phonemes: Sequence[str],
        steps: int,
    ) -> None:
        self._net: _AdaptedTdnn | _AdaptedTransformer | _AdaptedEncoder
        if isinstance(base, EncoderModel):
            self._net, scale = _AdaptedEncoder(base, phonemes), ENCODER_RATE_SHARE
        elif isinstance(base, TransformerModel):
            self._net, scale = _AdaptedTransformer(base, phonemes), TRANSFORMER_RATE_SHARE
        else:
            self._net, scale = _AdaptedTdnn(base, phonemes), 1.0
        gain = float(np.median([utterance.gain for corpus in corpora for utterance in corpus]))
        self._batches = Batches(corpora, MildAugmenter(gain, self._net.mel), base.ahead)
        self._follows = losses.follows_in_lexicon(corpora, len(phonemes))
        new = not set(phonemes) <= set(base.phonemes)
        hidden_rate, output_rate = NEW_PHONEMES_RATES if new else (LEARNING_RATE, LEARNING_RATE)
        outputs = self._net.outputs()
        learning = [each for each in self._net.parameters() if each.requires_grad]
        changing = nn.ParameterList(learning) if isinstance(base, EncoderModel) else self._net
        hidden = [each for each in learning if all(each is not o for o in outputs)]
        groups: list[dict[str, Any]] = [
            {"params": hidden, "lr": scale * hidden_rate},
            {"params": outputs},
        ]
        optimizer = torch.optim.Adam(groups, output_rate, betas=(0.9, 0.98), fused=True)
        super().__init__(changing, [optimizer], steps, Schedule(WARM_UP_STEPS, 0.8, 2.0))

    def scores(self, x: Tensor) -> Tensor:
        """(rows, slices + look-ahead, stacked features) to (rows, slices, 4 * phonemes)."""
        scores: Tensor = self._net(x)
        return scores

    def advance(self) -> StepFigures:
        rng = np.random.default_rng(self.step)
        rows = [self._batches.row(rng) for _ in range(ROWS)]
        stacks = torch.from_numpy(np.stack([row.stacks for row in rows]))
        if isinstance(self._net, _AdaptedEncoder):
            self._net.whole = self.step % 2 == 1
        outputs = self.scores(stacks)
        loss, *figures = losses.phoneme_loss(outputs, rows, self._follows, SEQUENCE_WEIGHT)
        self.learn(loss)
        return StepFigures(self.step, *figures)

    def model(self, about: str) -> Model:
        return self._net.model(about)
