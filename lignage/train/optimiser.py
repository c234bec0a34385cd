"""Muon for matrices and Adam for the rest, with steps in proportion to each tensor's size.

The starting weights have their batch norms folded in, so their scales differ a hundredfold
from layer to layer. `torch.optim.Muon` always works in bfloat16, which most CPUs only emulate.
"""

from collections.abc import Sequence
from concurrent.futures import Executor

import torch
from torch import Tensor

_MOMENTUM = 0.9
_SQUARES = 0.99
_SMALLEST_SCALE = 0.03


def has_bfloat16() -> bool:
    """Whether the hardware multiplies in bfloat16. Emulated, it is far slower than float32."""
    if torch.cuda.is_available():
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    return bool(torch.cpu.get_capabilities().get("avx512_bf16"))


class Optimiser:
    def __init__(self, weights: Sequence[Tensor], paces: Sequence[float]) -> None:
        self.weights = list(weights)
        self.means = [torch.zeros_like(weight) for weight in weights]
        self.squares = [torch.zeros_like(weight) for weight in weights]
        self.scales = [
            pace * max(float(weight.detach().square().mean().sqrt()), _SMALLEST_SCALE)
            for weight, pace in zip(weights, paces, strict=True)
        ]
        self.steps = 0
        self._precision = torch.bfloat16 if has_bfloat16() else torch.float32

    def step(self, gradients: Sequence[Tensor], rate: float, pool: Executor) -> None:
        """Move each tensor by about `rate` times its own root mean square."""
        size = float(torch.stack([gradient.norm() for gradient in gradients]).norm())
        if not 0 < size < float("inf"):
            return
        self.steps += 1
        ranks = range(len(self.weights))
        list(pool.map(lambda rank: self._move(rank, gradients[rank] / size, rate), ranks))

    def _move(self, rank: int, gradient: Tensor, rate: float) -> None:
        weight, mean, square = self.weights[rank], self.means[rank], self.squares[rank]
        mean.lerp_(gradient, 1 - _MOMENTUM)
        if weight.ndim > 1 and min(weight.shape[:2]) >= 16:
            ahead = gradient.lerp(mean, _MOMENTUM).flatten(1).to(self._precision)
            move = _orthogonal(ahead).reshape(weight.shape)
        else:
            square.lerp_(gradient.square(), 1 - _SQUARES)
            move = mean / ((square / (1 - _SQUARES**self.steps)).sqrt() + 1e-10) * 3
        weight.data.add_(move, alpha=-rate * self.scales[rank])


def _orthogonal(matrix: Tensor) -> Tensor:
    """The matrix with its singular values evened out (Newton-Schulz), at unit mean square."""
    tall = matrix.shape[0] > matrix.shape[1]
    x = matrix.T if tall else matrix
    for rank in range(3):
        gram = x @ x.T
        if rank == 0:
            bound = gram.norm() + 1e-20
            x, gram = x / bound.sqrt(), gram / bound
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    x = x.float()
    x = x / (x.square().mean().sqrt() + 1e-20)
    return x.T if tall else x
