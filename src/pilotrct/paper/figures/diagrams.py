"""Figures 1 and 3: the pipeline in words, and in the model's symbols."""

from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from pilotrct.plots.theme import GREEN, GREY, INK, PALE, WIDTH

Point = tuple[float, float]
_CHOSEN, _TEST = "#cdeee3", "#fbeccb"


def pipeline() -> Figure:
    figure, axes = _canvas(1.75)
    steps = [
        ("Pilot trial", "whom to recruit\nis the choice", _CHOSEN, 1.2),
        ("Significant?", "", _TEST, 0.95),
        ("Follow-up trial", "fixed in\nadvance", PALE, 1.2),
        ("Significant?", "", _TEST, 0.95),
        ("Adoption", "the population\ngets the effect", PALE, 1.05),
    ]
    left, spans = 0.04, []
    for title, detail, colour, width in steps:
        centre = left + width / 2
        _box(axes, (centre, 1.25), (width, 0.8 if detail else 0.4), colour)
        axes.text(
            centre,
            1.45 if detail else 1.25,
            title,
            ha="center",
            va="center",
            weight="bold" if detail else None,
        )
        axes.text(centre, 1.12, detail, ha="center", va="center", fontsize=8)
        if not detail:
            _arrow(axes, (centre, 1.05), (centre, 0.5), dashed=True)
            axes.text(centre + 0.05, 0.72, "no", color=GREY)
            axes.text(left + width + 0.02, 1.34, "yes", color=GREY, fontsize=8)
        spans.append((left, left + width))
        left += width + 0.265
    for (_, end), (start, _) in pairwise(spans):
        _arrow(axes, (end, 1.25), (start, 1.25))
    middle = (spans[1][0] + spans[3][1]) / 2
    _box(axes, (middle, 0.3), (spans[3][1] - spans[1][0], 0.4), "white")
    axes.text(middle, 0.3, "Dropped: outcomes stay as they were", ha="center", va="center")
    return figure


def stages() -> Figure:
    figure, axes = _canvas(3.15)
    columns = [
        (
            "Pilot sample $s_1$\n(chosen)",
            r"$\widehat{\mathrm{ATE}}_1 \sim N(s_1^\top\tau\,/\,n_1,\ 1/n_1)$",
            _CHOSEN,
        ),
        (
            "Follow-up sample $s_2$\n(fixed)",
            r"$\widehat{\mathrm{ATE}}_2 \sim N(s_2^\top\tau\,/\,n_2,\ 1/n_2)$",
            PALE,
        ),
        ("Target population $s_3$\n(fixed)", r"$\mathrm{ATE}_3 = s_3^\top\tau\,/\,n_3$", PALE),
    ]
    centres = [0.95, 3.25, 5.55]

    def cell(x: float, y: float, text: str, colour: str, width: float = 1.8) -> None:
        _box(axes, (x, y), (width, 0.46), colour)
        axes.text(x, y, text, ha="center", va="center", parse_math=True)

    for stage, (x, (sample, effect, colour)) in enumerate(zip(centres, columns, strict=True), 1):
        cell(x, 2.85, sample, colour)
        cell(x, 2.05, effect, "white")
        _arrow(axes, (x, 2.62), (x, 2.28))
        if stage < 3:
            test = rf"$\sqrt{{n_{stage}}}\;\widehat{{\mathrm{{ATE}}}}_{stage} \geq z_{{1-\alpha_{stage}}}$"
            cell(x, 1.2, rf"$\mathrm{{Test}}_{stage}$: {test}", _TEST)
            _arrow(axes, (x, 1.82), (x, 1.43))
            _arrow(axes, (x + 0.9, 1.3), (x + 1.4, 1.95), dashed=True)
            axes.text(x + 1.07, 1.62, "if passed", color=GREY, fontsize=8, ha="right")
        _arrow(axes, (x, 0.97 if stage < 3 else 1.82), (x, 0.56))
    outcome = r"$\mathrm{Test}_1 \cdot \mathrm{Test}_2 \cdot \mathrm{ATE}_3$"
    cell(3.25, 0.33, rf"Impact: the mean of {outcome} over the prior of the type effects $\tau$", "white", 6.4)
    return figure


def _canvas(height: float) -> tuple[Figure, Axes]:
    """Axes whose units are inches."""
    figure = Figure((WIDTH, height))
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, height))
    axes.set_axis_off()
    return figure, axes


def _box(axes: Axes, centre: Point, size: Point, colour: str) -> None:
    corner = centre[0] - size[0] / 2, centre[1] - size[1] / 2
    edge = GREEN if colour == _CHOSEN else GREY
    axes.add_patch(FancyBboxPatch(corner, *size, "round,pad=0,rounding_size=0.06", fc=colour, ec=edge, lw=0.9))


def _arrow(axes: Axes, start: Point, end: Point, dashed: bool = False) -> None:
    style = "--" if dashed else "-"
    axes.add_patch(FancyArrowPatch(start, end, arrowstyle="-|>", mutation_scale=9, color=INK, lw=0.9, ls=style))
