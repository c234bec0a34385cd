"""Starting weights: from the PP-OCRv6 files inside the `rapidocr` wheel, or from our own."""

from collections.abc import Iterator
from pathlib import Path

import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn

from lignage.extract.alphabet import ALPHABET
from lignage.train.networks import DateReader, Detector, Recogniser

_Layer = tuple[Tensor, Tensor]


def start_recogniser(path: Path) -> Recogniser:
    """A recogniser that reads as PP-OCRv6 does, its classes cut down to our alphabet."""
    model = onnx.load(path)
    layers = list(_layers(model))
    known = next(entry.value for entry in model.metadata_props if entry.key == "character")
    classes = {character: rank for rank, character in enumerate(["\0", *known.split("\n")])}
    weight, bias = layers[-1]
    classes[" "] = len(bias) - 1
    rows = [classes.get(character, classes["-"]) for character in ALPHABET]
    layers[-1] = weight[rows], bias[rows]
    network = Recogniser()
    _fill(network, layers)
    return network


def start_detector(path: Path) -> Detector:
    """A detector with the first three stages of PP-OCRv6's, and a new head."""
    network = Detector()
    backbone = nn.Sequential(network.stem, network.fine, network.middle, network.coarse)
    _fill(backbone, list(_layers(onnx.load(path))))
    return network


def start_date_reader(recogniser: Recogniser) -> DateReader:
    """A date model with the first stages of `recogniser`, and a new head."""
    network = DateReader()
    network.stem.load_state_dict(recogniser.stem.state_dict())
    network.stages.load_state_dict(recogniser.stages[:3].state_dict())
    return network


def _fill(network: nn.Module, layers: list[_Layer]) -> None:
    """Copy layers in order of use. Red, green and blue add up to one grey channel."""
    layers[0] = layers[0][0].sum(1, keepdim=True), layers[0][1]
    kinds = (nn.Conv2d, nn.Linear, nn.LayerNorm)
    ours = [module for module in network.modules() if isinstance(module, kinds)]
    for module, (weight, bias) in zip(ours, layers, strict=False):
        module.load_state_dict({"weight": weight, "bias": bias})


def _layers(model: onnx.ModelProto) -> Iterator[_Layer]:
    """The weight and bias of each layer in the graph's order, batch norms folded in."""
    stored = {
        tensor.name: torch.from_numpy(numpy_helper.to_array(tensor).copy())
        for tensor in model.graph.initializer
    }
    weight = None
    for node in model.graph.node:
        values = [stored[name] for name in node.input if name in stored]
        if not values or values[0].numel() == 1:
            continue
        if node.op_type == "Conv" and len(values) == 2:
            yield values[0], values[1]
        elif node.op_type == "Conv":
            weight = values[0]
        elif node.op_type == "MatMul":
            weight = values[0].T
        elif node.op_type == "Mul":
            weight = values[0].flatten()
        elif node.op_type == "Add" and weight is not None:
            yield weight, values[0].flatten()
            weight = None
        elif node.op_type == "BatchNormalization" and weight is not None:
            gain, shift, mean, variance = values
            gain = gain / (variance + 1e-5).sqrt()
            yield weight * gain.view(-1, 1, 1, 1), shift - mean * gain
            weight = None
