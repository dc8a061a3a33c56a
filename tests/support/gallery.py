"""Draws the README's pictures from the manual's examples, on the demo study: `python -m tests.support.gallery`."""

import tempfile
from pathlib import Path

import pypdfium2
from PIL import ImageOps
from tests.support.manual import example
from tests.support.outside import ROOT

import trialsql
from trialsql.demo.folder import write_demo

# Each picture is a page of the first example of a page of the manual.
PICTURES = {
    "table": ("README.md", 0),
    "demographics": ("docs/summary.md", 0),
    "efficacy": ("docs/models.md", 0),
    "figure": ("docs/survival.md", -1),
}


def draw(study):
    write_demo(study)
    for name, (source, number) in PICTURES.items():
        spec = study / f"{name}.yaml"
        spec.write_text(example(source, "yaml"), encoding="utf-8")
        pdf = next(path for path in trialsql.run(spec).write(study / name, "pdf") if path.suffix == ".pdf")
        with pypdfium2.PdfDocument(pdf) as document:
            page = document[number % len(document)].render(scale=1.5).to_pil().convert("RGB")
        printed = page.crop(ImageOps.invert(page).getbbox())
        ImageOps.expand(printed, 24, "white").quantize(64).save(ROOT / "outputs/gallery" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        draw(Path(folder) / "study")
