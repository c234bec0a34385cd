"""What the language model does to rare names: does it mend them, or make common ones of them?

A name is a capitalised word inside a line; it is rare if no training page holds it. Lines are
cut along their true baselines, and read with and without the language model.
"""

import re
import tempfile
from collections import Counter
from pathlib import Path

from scoring import arguments

from lignage.extract.handwriting import look_at, read_lines
from lignage.extract.language import language
from lignage.extract.models import model_file
from lignage.sources.layout_xml import read_layout
from lignage.train.corpus import load_examples

NAME = re.compile(r"(?<= )[A-ZÉ][a-zà-ÿ]{3,}")

parser = arguments(__doc__)
parser.add_argument("--split", default="test", choices=("val", "test"))
options = parser.parse_args()
taught = (read_layout(path) for path in (options.data / "handwriting" / "train").rglob("*.xml"))
known = {
    word for page in taught for line in page.lines for word in re.findall(r"\w+", line.text.lower())
}
count = Counter()
with tempfile.TemporaryDirectory() as cache:
    for page in load_examples([options.data / "handwriting" / options.split], Path(cache)):
        seen = look_at(page.picture(), page.lines)
        readings = (
            read_lines(page.lines, seen, one) for one in (None, language(model_file("language")))
        )
        for truth, free, guided in zip(page.lines, *readings, strict=True):
            for name in NAME.findall(truth.text):
                if name.lower() not in known:
                    right = (name in re.findall(r"\w+", line.text) for line in (free, guided))
                    count[tuple(right)] += 1
print(f"{count.total()} rare names: {count[True, True]} right either way,")
print(f"{count[False, True]} mended by the language model, {count[True, False]} spoilt by it")
