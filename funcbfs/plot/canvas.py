"""What the plots share."""

from matplotlib.axes import Axes

from funcbfs.reports.table import printable

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#555555")


def axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(7, 4.2), layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def literal(text: object, longest: int = 60) -> str:
    """`text` as Matplotlib should draw it: short, with no mathematics or control characters."""
    shown = printable(text)
    return (shown if len(shown) <= longest else shown[: longest - 3] + "...").replace("$", r"\$")
