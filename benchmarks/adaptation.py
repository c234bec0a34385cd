"""What adapting gains on one hand: train on half of its pages, and score the other half."""

import shutil
import tempfile
from pathlib import Path

from scoring import arguments, lignage, score

parser = arguments(__doc__)
parser.add_argument("--hand", default="val/cremma-mss-19/*", help="a pattern under handwriting/")
parser.add_argument("--minutes", default=15.0, type=float)
options = parser.parse_args()
pages = sorted((options.data / "handwriting").glob(f"{options.hand}.webp"))
with tempfile.TemporaryDirectory() as name:
    scratch = Path(name)
    for rank, page in enumerate(pages):
        half = scratch / ("held" if rank % 2 else "taught")
        half.mkdir(exist_ok=True)
        shutil.copy(page, half)
        shutil.copy(page.with_suffix(".xml"), half)
    print(f"{len(pages[::2])} pages taught, {len(pages[1::2])} scored")
    # With no labels, a user adapts to the very pages that are to be read.
    lessons = {
        "shipped": [],
        "corrected": [scratch / "taught"],
        "unlabelled": [*pages, "--unlabelled"],
    }
    for title, lesson in lessons.items():
        if lesson:
            lignage("train", *lesson, "--out", scratch / title, "--minutes", options.minutes)
        model = ["--model", scratch / title] if lesson else []
        lignage("transcribe", *pages[1::2], "--out", scratch / f"{title}-read", *model)
        print(
            title, score(options.data, "text", scratch / "held", scratch / f"{title}-read")["cer"]
        )
