"""The training loop that both networks share: timed, checkpointed and resumable."""

import copy
import logging
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import cv2
import torch
from torch import Tensor, nn

from lignage.train.optimiser import Optimiser, has_bfloat16

log = logging.getLogger(__name__)

_WARM_UP_STEPS = 40
_AVERAGING = 0.005
"""The share of each step's weights in the running average, which is what ships."""


class Course(Protocol):
    """What a network learns from."""

    def loss(self, network: nn.Module, seed: int) -> Tensor:
        """The loss on a small batch drawn with `seed`. Several threads call this at once."""

    def pace(self, name: str) -> float:
        """How fast the named weight learns, beside the schedule's rate; at 0, it is fixed."""

    def error(self, network: nn.Module) -> float | None:
        """The error on the validation pages, if there are any."""


@dataclass(frozen=True, slots=True)
class Schedule:
    minutes: float
    rate: float
    cooling: float = 0.5
    """The last share of the time, over which the rate falls to nothing."""
    batches: int = 4
    """Small batches to a step."""
    threads: int = 2
    checkpoint_minutes: float = 5.0
    most_batches: float = math.inf
    """The run ends here if that comes before its time is up."""


def fit(
    network: nn.Module,
    course: Course,
    schedule: Schedule,
    checkpoint: Path,
    publish: Callable[[nn.Module], None],
) -> None:
    """Train, from `checkpoint` if it exists; `publish` gets the averaged network at each save.

    Each thread takes whole batches. Unlike threads that share every operation, they do not
    wait on each other when other programs take a core.
    """
    torch.set_num_threads(1)
    cv2.setNumThreads(0)
    device = "cuda" if torch.cuda.is_available() else "cpu"
    network.to(device, memory_format=torch.channels_last).train()  # type: ignore[call-overload]
    average = copy.deepcopy(network).eval()
    for name, weight in network.named_parameters():
        weight.requires_grad_(course.pace(name) > 0)
    learning = {name: weight for name, weight in network.named_parameters() if weight.requires_grad}
    weights, means = list(learning.values()), [average.get_parameter(name) for name in learning]
    optimiser = Optimiser(weights, [course.pace(name) for name in learning])
    drawn = 0
    if checkpoint.exists():
        saved = torch.load(checkpoint, map_location=device)
        network.load_state_dict(saved["network"])
        average.load_state_dict(saved["average"])
        drawn, optimiser.scales = saved["drawn"], saved["scales"]
        log.info("Resuming from %s, after %d batches.", checkpoint, drawn)

    def gradients(seed: int) -> tuple[float, tuple[Tensor, ...]]:
        with torch.autocast(device, torch.bfloat16, enabled=has_bfloat16()):
            loss = course.loss(network, seed)
        return float(loss.detach()), torch.autograd.grad(loss, weights)

    def save() -> None:
        state = {"network": network.state_dict(), "average": average.state_dict()}
        partial = checkpoint.with_suffix(".part")
        torch.save({**state, "drawn": drawn, "scales": optimiser.scales}, partial)
        partial.replace(checkpoint)
        publish(average)

    start = last_save = time.monotonic()
    losses: list[float] = []
    left = 1.0
    warm_up = min(_WARM_UP_STEPS, 1 + schedule.most_batches / schedule.batches / 5)
    pool = ThreadPoolExecutor(schedule.threads, initializer=torch.set_num_threads, initargs=(1,))
    try:
        while left > 0:
            marks, parts = zip(
                *pool.map(gradients, range(drawn, drawn + schedule.batches)), strict=True
            )
            drawn += schedule.batches
            losses += marks
            warmth = min(1, (optimiser.steps + 1) / warm_up, left / max(schedule.cooling, 1e-9))
            summed = [sum(some[1:], some[0]) for some in zip(*parts, strict=True)]
            optimiser.step(summed, schedule.rate * warmth, pool)
            share = max(_AVERAGING, 8 / (8 + optimiser.steps))
            for mean, weight in zip(means, weights, strict=True):
                mean.data.lerp_(weight.data, share)
            now = time.monotonic()
            done = optimiser.steps * schedule.batches / schedule.most_batches
            left = 1 - max(done, (now - start) / (60 * schedule.minutes))
            if left <= 0 or now - last_save > 60 * schedule.checkpoint_minutes:
                save()
                with torch.no_grad():
                    error = course.error(average)
                log.info(
                    "%.0f min, %d batches: loss %.3f%s",
                    (now - start) / 60,
                    drawn,
                    sum(losses) / len(losses),
                    "" if error is None else f", validation error {error:.4f}",
                )
                losses, last_save = [], time.monotonic()
    except KeyboardInterrupt:
        save()
        log.info("Stopped. The same command carries on from %s.", checkpoint)
        raise
    finally:
        pool.shutdown()
