"""Where the model files are: in the user's model folder if it has them, else in the package."""

import functools
import hashlib
from pathlib import Path
from typing import Any

from lignage.records.errors import LignageError

SHIPPED = Path(__file__).parent.parent / "models"
FILES = {
    "detector": "detector.onnx",
    "recogniser": "recogniser.onnx",
    "language": "language.npz",
    "dates": "dates.onnx",
}


def model_file(name: str, folder: Path | None = None) -> Path:
    if folder is None:
        return SHIPPED / FILES[name]
    if not any((folder / file).is_file() for file in FILES.values()):
        raise LignageError(
            f"{folder}: holds no model. Give the folder that `lignage train --out` wrote."
        )
    return folder / FILES[name] if (folder / FILES[name]).is_file() else SHIPPED / FILES[name]


def model_versions(folder: Path | None = None, dates: bool = False) -> dict[str, str]:
    """A digest of each model file that reading with `folder` uses; of the date model if asked."""
    files = {name: model_file(name, folder) for name in FILES if dates or name != "dates"}
    return {
        name: hashlib.sha256(path.read_bytes()).hexdigest()[:12] for name, path in files.items()
    }


def session(path: Path) -> Any:
    """The network, ready to run on one thread: each core reads its own page."""
    return _session(path, path.stat().st_mtime_ns)


@functools.lru_cache(maxsize=4)
def _session(path: Path, _version: int) -> Any:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    try:
        return onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])
    except Exception as error:
        raise LignageError(f"{path}: is not a model that `lignage train` wrote.") from error
