"""Character error rate and line detection on transcribed pages, folder by folder."""

import json
import tempfile
from pathlib import Path

from scoring import arguments, lignage, score

parser = arguments(__doc__)
parser.add_argument("--split", default="test", choices=("val", "test"))
parser.add_argument("--model", type=Path)
options = parser.parse_args()
truth = options.data / "handwriting" / options.split
with tempfile.TemporaryDirectory() as out:
    model = ["--model", options.model] if options.model else []
    lignage("transcribe", *sorted(truth.rglob("*.webp")), "--out", out, *model)
    for folder in (*sorted(truth.iterdir()), truth):
        print(folder.name, json.dumps(score(options.data, "text", folder, Path(out))))
