"""The report's networks in torch, many as one. `frontend.report.nets` runs them in NumPy."""

import torch
from torch import Tensor, nn

from xtrace.frontend.system1992.features import FEATURES
from xtrace.frontend.system1992.nets import FIRST_TAPS, PLATEAU, SECOND_TAPS, Networks1992

FIRST_ROWS, SECOND_ROWS = 8, 3
"""The hidden layers of figure 1."""


class TrainableNetworks1992(nn.Module):
    """`count` separate networks. Each has an output for each second row, or a single one."""

    def __init__(
        self,
        count: int = 1,
        first: int = FIRST_ROWS,
        second: int = SECOND_ROWS,
        single_output: bool = False,
    ) -> None:
        super().__init__()
        generator = torch.Generator().manual_seed(0)

        def weights(inputs: int, rows: int) -> Tensor:
            return torch.randn(count, inputs, rows, generator=generator) / inputs**0.5

        self.first_weight = nn.Parameter(weights(FIRST_TAPS * FEATURES, first))
        self.first_bias = nn.Parameter(torch.zeros(count, first))
        self.second_weight = nn.Parameter(weights(SECOND_TAPS * first, second))
        self.second_bias = nn.Parameter(torch.zeros(count, second))
        signs = (-1.0) ** torch.arange(second) if single_output else torch.ones(second)
        self.out_gain = nn.Parameter(signs.repeat(count, 1))
        self.out_bias = nn.Parameter(torch.zeros(count, 1 if single_output else second))

    def forward(self, windows: Tensor) -> Tensor:
        """(count, batch, 15, 16) to the output units' net inputs, (count, batch, outputs)."""
        count, batch, span, _ = windows.shape
        columns = windows.permute(0, 3, 2, 1).reshape(count, FEATURES, span * batch)
        first = _layer(columns, self.first_weight, self.first_bias, batch)
        second = _layer(first, self.second_weight, self.second_bias, batch)
        rows = second.unflatten(2, (-1, batch)).mean(2) * (_GAIN * self.out_gain[:, :, None])
        if self.out_bias.shape[1] == 1:
            rows = rows.sum(1, keepdim=True)
        return (rows + _GAIN * self.out_bias[:, :, None]).mT

    def frozen(self) -> Networks1992:
        """With logistic units, at the precision of a model file."""
        second_weight, out_weight = 2 * self.second_weight, 2 * _GAIN * self.out_gain
        offset = out_weight.sum(1, keepdim=True) if self.out_bias.shape[1] == 1 else out_weight
        parts = (
            2 * self.first_weight,
            2 * self.first_bias,
            2 * second_weight,
            2 * self.second_bias - second_weight.sum(1),
            out_weight,
            _GAIN * self.out_bias - offset / 2,
        )
        return Networks1992(*(part.detach().half().float().numpy() for part in parts))


_GAIN = 4.0
"""Lets the few output weights grow as fast as the many others."""


def _layer(columns: Tensor, weight: Tensor, bias: Tensor, batch: int) -> Tensor:
    """(count, rows, columns * batch) to the next layer's.

    Its units are logistic ones centred on 0, which learn faster: tanh x = 2 logistic(2x) - 1.
    """
    taps = weight.shape[1] // columns.shape[1]
    length = columns.shape[2] - (taps - 1) * batch
    net = bias[:, :, None]
    for tap, part in enumerate(weight.chunk(taps, dim=1)):
        net = torch.baddbmm(net, part.mT, columns[:, :, tap * batch : tap * batch + length])
    return torch.tanh(net)


def three_state_loss(net: Tensor, targets: Tensor) -> Tensor:
    """Cross-entropy of the unit's two steps. 0 is below both, 0.5 between, and 1 above."""
    steps = torch.stack([net + PLATEAU, net - PLATEAU])
    passed = torch.stack([targets > 0, targets == 1]).float()
    return nn.functional.binary_cross_entropy_with_logits(steps, passed)
