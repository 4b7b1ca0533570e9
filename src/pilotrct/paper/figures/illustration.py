"""The mark on a figure whose parameters are ours."""

from matplotlib.figure import Figure

from pilotrct.plots.theme import GREY


def mark_as_illustration(figure: Figure) -> None:
    figure.suptitle("Illustration with our own parameters", x=0.995, ha="right", color=GREY, style="italic", fontsize=8)
