"""The networks. Their shapes are those of PP-OCRv6 small, whose weights they start from."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from lignage.extract.alphabet import ALPHABET
from lignage.extract.maps import Map
from lignage.extract.tables.date_cells import PARTS, SIDE


class Pointwise(nn.Conv2d):
    """A 1x1 convolution. It trains as one matrix product, which is faster on a CPU."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__(inputs, outputs, 1)

    def forward(self, input: Tensor) -> Tensor:
        if not self.training:
            return super().forward(input)
        mixed = functional.linear(input.permute(0, 2, 3, 1), self.weight.flatten(1), self.bias)
        return mixed.permute(0, 3, 1, 2)


class Stem(nn.Module):
    """Ink in, features at a quarter of the size out."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.first = nn.Conv2d(1, width, 3, 2, 1)
        self.narrow = nn.Conv2d(width, width // 2, 2)
        self.widen = nn.Conv2d(width // 2, width, 2)
        self.halve = nn.Conv2d(2 * width, width, 3, 2, 1)
        self.last = Pointwise(width, 2 * width)

    def forward(self, ink: Tensor) -> Tensor:
        x = self.first(0.9 - 1.7 * ink).relu().contiguous(memory_format=torch.channels_last)
        x = functional.pad(x, (0, 1, 0, 1))
        edges = self.widen(functional.pad(self.narrow(x).relu(), (0, 1, 0, 1))).relu()
        x = torch.cat([functional.max_pool2d(x, 2, 1), edges], 1)
        features: Tensor = self.last(self.halve(x).relu()).relu()
        return features


class Block(nn.Module):
    """Mixes neighbouring positions, then channels. `gated` weighs channels by their means."""

    def __init__(
        self, inputs: int, outputs: int, stride: tuple[int, int] = (1, 1), gated: bool = False
    ) -> None:
        super().__init__()
        self.spatial = nn.Conv2d(inputs, inputs, 3, stride, 1, groups=inputs)
        self.gate = None
        if gated:
            self.gate = nn.Sequential(
                Pointwise(inputs, inputs // 4),
                nn.ReLU(),
                Pointwise(inputs // 4, inputs),
                nn.Hardsigmoid(),
            )
        self.expand = Pointwise(inputs, 2 * inputs)
        self.project = Pointwise(2 * inputs, outputs)
        self.residual = inputs == outputs

    def forward(self, x: Tensor) -> Tensor:
        spatial = self.spatial
        if self.training and x.shape[2] < 3:
            # Backwards through a picture lower than the kernel is ten times slower unpadded.
            padded = functional.pad(x, (1, 1, 1, 1))
            x = functional.conv2d(
                padded, spatial.weight, spatial.bias, spatial.stride, groups=spatial.groups
            )
        else:
            x = spatial(x)
        if self.gate is not None:
            x = x * self.gate(x.mean((2, 3), keepdim=True))
        mixed: Tensor = self.project(functional.gelu(self.expand(x)))
        return x + mixed if self.residual else mixed


def _stage(inputs: int, width: int, stride: tuple[int, int], pairs: int) -> nn.Sequential:
    blocks = [Block(inputs, width, stride)] if inputs != width else []
    blocks += [Block(width, width, gated=rank % 2 == 0) for rank in range(2 * pairs)]
    return nn.Sequential(*blocks)


class Attention(nn.Module):
    """A transformer layer over the columns of a line."""

    def __init__(self, width: int, heads: int = 8) -> None:
        super().__init__()
        self.heads = heads
        self.before_attention = nn.LayerNorm(width)
        self.queries = nn.Linear(width, 3 * width)
        self.answer = nn.Linear(width, width)
        self.before_mixing = nn.LayerNorm(width)
        self.expand = nn.Linear(width, 2 * width)
        self.project = nn.Linear(2 * width, width)

    def forward(self, x: Tensor) -> Tensor:
        lines, columns, width = x.shape
        parts = self.queries(self.before_attention(x))
        parts = parts.reshape(lines, columns, 3, self.heads, width // self.heads)
        with torch.autocast("cpu", enabled=False):  # Heads this narrow are slower in bfloat16.
            heads = parts.float().permute(2, 0, 3, 1, 4)
            seen = functional.scaled_dot_product_attention(*heads.unbind())
        x = x + self.answer(seen.transpose(1, 2).reshape(lines, columns, width))
        mixed: Tensor = x + self.project(functional.silu(self.expand(self.before_mixing(x))))
        return mixed


class Recogniser(nn.Module):
    """Strips (lines, 1, 32, width) in; log probabilities (lines, width / 4, alphabet) out, then
    the two kinds of traits that `extract/habits.py` compares frames by."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = Stem(48)
        self.stages = nn.Sequential(
            _stage(96, 96, (1, 1), 1),
            Block(96, 96),
            _stage(96, 192, (2, 1), 3),
            _stage(192, 384, (2, 1), 1),
        )
        self.bypass = Pointwise(384, 120)
        self.reduce = Pointwise(384, 120)
        self.nearby = nn.Conv2d(120, 120, (1, 7), padding=(0, 3), groups=120)
        self.context = nn.Sequential(Attention(120), Attention(120), nn.LayerNorm(120, eps=1e-6))
        self.classes = nn.Linear(120, len(ALPHABET))

    def forward(self, ink: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        shapes = self.stages[:3](self.stem(ink))
        columns = self.stages[3](shapes).mean(2, keepdim=True)
        x = functional.silu(self.reduce(columns))
        x = x + functional.silu(self.nearby(x))
        bypass = functional.silu(self.bypass(columns))
        x = self.context(x.squeeze(2).transpose(1, 2)) + bypass.squeeze(2).transpose(1, 2)
        scores = functional.log_softmax(self.classes(x).float(), -1)
        return scores, shapes.permute(0, 3, 2, 1).flatten(2), x


class DateReader(nn.Module):
    """Cells (count, 1, SIDE, SIDE) in; log probabilities of the day, month and year out.

    Its first layers are the recogniser's. Then each figure of the date looks for its own place
    in the cell, since clerks put the parts in any order.
    """

    FIGURES = (4, 10, 12, 2, 10, 10)
    """The classes of the day's tens and units, the month, the century, the decade and the year."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = Stem(48)
        self.stages = nn.Sequential(
            _stage(96, 96, (1, 1), 1), Block(96, 96), _stage(96, 192, (2, 1), 3)
        )
        self.places = nn.Parameter(0.1 * torch.randn(192, SIDE // 8, SIDE // 8))
        self.around = nn.Conv2d(192, 192, (3, 5), padding=(1, 2), groups=192)
        self.context = nn.Sequential(Attention(192, 4), nn.LayerNorm(192))
        self.looks = nn.Linear(192, len(self.FIGURES))
        self.figures = nn.ModuleList(nn.Linear(192, classes) for classes in self.FIGURES)
        self.priors = nn.Parameter(torch.zeros(sum(PARTS)))

    def forward(self, ink: Tensor) -> Tensor:
        blocks = list(self.stages[2].children())
        x = self.stages[:2](self.stem(ink))
        for rank, block in enumerate(blocks):
            x = block(functional.avg_pool2d(x, (1, 2)) if rank == 2 else x)
        x = _levelled(x)
        x = self.context((x + self.around(x) + self.places).flatten(2).transpose(1, 2))
        seen = self.looks(x).softmax(1).transpose(1, 2) @ x
        tens, units, month, century, decade, year = (
            figure(seen[:, rank]).float() for rank, figure in enumerate(self.figures)
        )
        days = (tens[:, :, None] + units[:, None]).flatten(1)[:, 1:32]
        years = century[:, :, None, None] + decade[:, None, :, None] + year[:, None, None]
        parts = zip(
            (days, month, years.flatten(1)), torch.split(self.priors, list(PARTS)), strict=True
        )
        return torch.cat([(part + prior).log_softmax(1) for part, prior in parts], 1)


class Detector(nn.Module):
    """Ink (pages, 1, height, width) in; one plane for each `Map` out, at half the size."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = Stem(24)
        self.fine = _stage(48, 48, (1, 1), 1)
        self.middle = _stage(48, 96, (2, 2), 1)
        self.coarse = _stage(96, 192, (2, 2), 2)
        self.from_coarse = Pointwise(192, 64)
        self.around = nn.Conv2d(64, 64, 7, padding=6, dilation=2, groups=64)
        self.from_middle = Pointwise(96, 64)
        self.along = nn.Conv2d(64, 64, (3, 9), padding=(1, 4), groups=64)
        self.mix_middle = nn.Sequential(Block(64, 64), Pointwise(64, 32))
        self.from_fine = Pointwise(48, 32)
        self.mix_fine = nn.Sequential(nn.Conv2d(32, 32, 3, padding=1), nn.GELU(), Block(32, 32))
        self.maps = Pointwise(32, 4 * len(Map))
        self.maps.bias.data.fill_(-2)  # type: ignore[union-attr]
        self.maps.bias.data[4 * Map.PITCH : 4 * Map.PITCH + 4] = 0  # type: ignore[union-attr]

    def forward(self, ink: Tensor) -> Tensor:
        fine = self.fine(self.stem(ink))
        middle = self.middle(fine)
        x = _levelled(self.from_coarse(self.coarse(middle)))
        x = _doubled(x + self.around(functional.gelu(x))) + _levelled(self.from_middle(middle))
        x = self.mix_middle(x + self.along(functional.gelu(x)))
        x = self.mix_fine(_doubled(x) + _levelled(self.from_fine(fine)))
        return functional.pixel_shuffle(self.maps(x).float(), 2)


def _levelled(x: Tensor) -> Tensor:
    """Each position's features at unit size, whatever scale the starting weights gave them."""
    return functional.layer_norm(x.permute(0, 2, 3, 1), (int(x.shape[1]),)).permute(0, 3, 1, 2)


def _doubled(x: Tensor) -> Tensor:
    doubled: Tensor = functional.interpolate(x, scale_factor=2.0)
    return doubled
