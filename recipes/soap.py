"""One-sided SOAP (Vyas and others 2024): Adam in the eigenbasis of a matrix's gradients.

Only the matrix's shorter side is rotated, which keeps a step cheap. torch's Muon would do the same
job, but it works in bfloat16, which is very slow on a processor that lacks it.
"""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

from xtrace.training.precision import quickest_precision

BETAS = 0.9, 0.99
MEASURE_STEPS, ROTATE_STEPS = 3, 48
"""How often the gradients' covariance is added to, and how often the basis follows it."""


class Soap(torch.optim.Optimizer):
    """For parameters that are matrices."""

    def __init__(self, matrices: Iterable[Tensor], lr: float) -> None:
        super().__init__(matrices, {"lr": lr})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        for group in self.param_groups:
            for matrix in (each for each in group["params"] if each.grad is not None):
                tall = matrix.shape[0] >= matrix.shape[1]
                weight, gradient = (matrix, matrix.grad) if tall else (matrix.T, matrix.grad.T)
                _update(weight, gradient, self.state[matrix], group["lr"])


def _update(weight: Tensor, gradient: Tensor, state: dict[str, Tensor], rate: float) -> None:
    if not state:
        side = gradient.shape[1]
        state.update(step=torch.zeros(()), basis=torch.eye(side), spread=torch.zeros(side, side))
        state.update(mean=torch.zeros(gradient.shape), square=torch.zeros(gradient.shape))
    step = int(state["step"])
    state["step"] += 1
    if step % MEASURE_STEPS == 0:
        state["spread"].mul_(0.97).add_(_product(gradient.T, gradient))
    if step % ROTATE_STEPS == 0 or step in (MEASURE_STEPS, 4 * MEASURE_STEPS):
        basis = torch.linalg.eigh(state["spread"].double()).eigenvectors.float()
        turn = state["basis"].T @ basis
        state["mean"], state["square"] = state["mean"] @ turn, state["square"] @ turn**2
        state["basis"] = basis.contiguous()
    turned = _product(gradient, state["basis"]).float()
    state["mean"].lerp_(turned, 1 - BETAS[0])
    state["square"].mul_(BETAS[1]).addcmul_(turned, turned, value=1 - BETAS[1])
    unbiased = (1 - BETAS[1] ** (step + 1)) ** 0.5 / (1 - BETAS[0] ** (step + 1))
    move = state["mean"] / state["square"].sqrt().add_(1e-10)
    weight.add_(_product(move, state["basis"].T), alpha=-rate * unbiased)


def _product(left: Tensor, right: Tensor) -> Tensor:
    with quickest_precision():
        return left @ right
