"""The look that all plots share, and saving that gives the same bytes every time."""

from __future__ import annotations

import io
import logging
import textwrap
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from trialsql.report.plots.glyphs import FontCoverage, coverage

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FONT_POINTS = 9.0
RULE_COLOR = "#777777"
STRIPE_COLOR = "#f1f1f1"

# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and markers survive a grey print.
_COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9")
_DASHES = ("solid", (0, (5, 1.5)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1.2)))
_MARKERS = ("o", "^", "s", "D", "v", "P")

_STYLE: dict[str, Any] = {
    "font.size": FONT_POINTS,
    "axes.titlesize": FONT_POINTS,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "text.parse_math": False,
    "svg.hashsalt": "trialsql",
    "pdf.fonttype": 42,
}
_WITHOUT_TIME_STAMPS: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


class Canvas(ABC):
    """A Plot that is drawn in trialsql's style, whatever the user's matplotlib settings."""

    @abstractmethod
    def draw(self, figure: Figure) -> None: ...

    def image(self, image_format: Literal["png", "svg", "pdf"], width: float, height: float) -> bytes:
        if (key := (image_format, width, height)) not in self._images:
            self._images[key] = self._rendered(*key)
        return self._images[key]

    def missing_characters(self) -> str:
        return self._fonts.missing

    @cached_property
    def _fonts(self) -> FontCoverage:
        # A plot is a dataclass, so its repr has all of its text.
        return coverage(
            frozenset(character for character in repr(self) if character.isprintable() and not character.isascii())
        )

    @cached_property
    def _images(self) -> dict[tuple[str, float, float], bytes]:
        """Several formats of one report ask for the same picture."""
        return {}

    def _rendered(self, image_format: str, width: float, height: float) -> bytes:
        from matplotlib import style
        from matplotlib.figure import Figure
        from matplotlib.layout_engine import ConstrainedLayoutEngine

        saved = io.BytesIO()
        with style.context(["default", _STYLE, {"font.family": list(self._fonts.families)}]), _quiet_about_fonts():
            figure = Figure(figsize=(width, height), dpi=200, layout=(layout := ConstrainedLayoutEngine()))
            self.draw(figure)
            # Left to savefig, the layout would cost a whole extra drawing.
            layout.execute(figure)
            figure.set_layout_engine(None)
            figure.savefig(saved, format=image_format, metadata=_WITHOUT_TIME_STAMPS[image_format])
        return saved.getvalue()


@contextmanager
def _quiet_about_fonts() -> Iterator[None]:
    """The run's log names missing characters once, and a font without a bold face is no fault."""
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
            yield
    finally:
        logger.setLevel(level)


def color(series: int) -> str:
    return _COLORS[series % len(_COLORS)]


def dashes(series: int) -> Any:
    return _DASHES[series % len(_DASHES)]


def marker(series: int) -> str:
    return _MARKERS[series % len(_MARKERS)]


def add_legend(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """A legend over the plot."""
    if names := [wrapped(label, 40) for label in labels]:
        columns = min(len(names), 3 if max(map(len, names)) > 24 else 4)
        figure.legend(handles, names, loc="outside upper center", ncols=columns, handlelength=3)


def wrapped(text: str, characters: int, lines: int = 2) -> str:
    """Text that cannot crowd out the plot."""
    return "\n".join(textwrap.wrap(text, characters, max_lines=lines, placeholder="…"))


def row_font_points(figure: Figure, labels: Sequence[str]) -> float:
    """The type size at which the labels fit beside a plot, in rows of one height."""
    lines = len(labels) * (2 if any("\n" in label for label in labels) else 1)
    return max(3.0, min(FONT_POINTS, 72 * (figure.get_figheight() - 1) / (1.25 * max(lines, 1))))
