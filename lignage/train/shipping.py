"""A network to and from its ONNX file, which serves both to read pages and to train further."""

import io
import warnings
from pathlib import Path
from typing import TypeVar

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from torch import nn

from lignage.extract.tables.date_cells import SIDE
from lignage.records.errors import LignageError
from lignage.train.networks import DateReader, Recogniser

Network = TypeVar("Network", bound=nn.Module)
_HALF = ".half"


def write_network(network: nn.Module, path: Path) -> None:
    """Weights keep their names, and are stored in 16 bits to halve the file."""
    traced = io.BytesIO()
    shape = (SIDE, SIDE) if isinstance(network, DateReader) else (32, 64)
    ink = torch.zeros(1, 1, *shape, device=next(network.parameters()).device)
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(),
            (ink,),
            traced,  # type: ignore[arg-type]
            input_names=["ink"],
            output_names=["scores", *["shapes", "senses"] * isinstance(network, Recogniser)],
            dynamic_axes={"ink": {0: "count", 2: "height", 3: "width"}},
            do_constant_folding=False,
            keep_initializers_as_inputs=True,
            opset_version=20,
            dynamo=False,
        )
    model = onnx.load_from_string(traced.getvalue())
    del model.graph.input[1:]
    for tensor in model.graph.initializer:
        name, halved = tensor.name, numpy_helper.to_array(tensor).astype(np.float16)
        tensor.CopyFrom(numpy_helper.from_array(halved, name + _HALF))
        model.graph.node.insert(
            0, helper.make_node("Cast", [name + _HALF], [name], to=TensorProto.FLOAT)
        )
    partial = path.with_suffix(".part")
    partial.write_bytes(model.SerializeToString())
    partial.replace(path)


def read_network(network: Network, path: Path) -> Network:
    """`network` with the weights of a file that `write_network` wrote."""
    try:
        network.load_state_dict(
            {
                tensor.name.removesuffix(_HALF): torch.tensor(numpy_helper.to_array(tensor))
                for tensor in onnx.load(path).graph.initializer
            }
        )
    except Exception as error:
        kind = "date model" if isinstance(network, DateReader) else type(network).__name__.lower()
        raise LignageError(f"{path}: is not a {kind} that `lignage train` wrote.") from error
    return network
