"""The report's figures, as SVG."""

import io
import warnings
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from izplugins.experiments._comparison import Comparison, Difference
from izplugins.experiments._runs import Run

_PALETTE = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #7a4fb3 #8c6d31".split()
_MARKERS = "osD^v<>PX"
_SHORTEST = 1e-3  # seconds, on a logarithmic axis
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "izcore",
    "text.parse_math": False,  # names stay text
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


class Plots:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.looks = dict(
            zip(comparison.strategies, zip(cycle(_PALETTE), cycle(_MARKERS)), strict=False)
        )

    def cactus(self) -> str:
        comparison = self.comparison
        with matplotlib.rc_context(_STYLE):
            axes = _axes(8.5, 3.4, "seconds", "runs solved within that time")
            limit = max(run.time_limit for run in comparison.runs)
            groups = [
                (name, [run for run in comparison.runs if run.strategy == name], *look, "-")
                for name, look in self.looks.items()
            ]
            lines = []
            for _, runs, colour, marker, dashes in [
                *groups,
                ("", comparison.best_runs(), "#444", "", "--"),
            ]:
                times = sorted(_shown(run.seconds) for run in runs if comparison.is_solved(run))
                lines += axes.step(
                    [*times, limit],
                    [*range(1, len(times) + 1), len(times)],
                    where="post",
                    color=colour,
                    linestyle=dashes,
                    marker=marker,
                    markersize=4,
                    markevery=slice(0, len(times), 1 + len(times) // 60),
                )
            _logarithmic(axes, "x")
            axes.set_ylim(bottom=0)
            axes.yaxis.set_major_locator(MaxNLocator(integer=True))
            _legend(axes, lines, [*self.looks, "virtual best"])
            return _svg(axes)

    def differences(self, differences: list[Difference]) -> str:
        with matplotlib.rc_context(_STYLE):
            axes = _axes(8.5, 0.8 + 0.26 * len(differences), "difference in PAR2 (seconds)", "")
            for row, (_, _, mean, low, high) in enumerate(differences):
                is_clear = low is not None and high is not None and (low > 0 or high < 0)
                colour = _PALETTE[0] if is_clear else "#888"
                if low is not None:
                    axes.plot([low, high], [row, row], color=colour)
                axes.plot([mean], [row], "o", color=colour)
            labels = [f"{_brief(one.first)}  −  {_brief(one.second)}" for one in differences]
            axes.set_yticks(range(len(labels)), labels)
            axes.set_ylim(len(labels) - 0.5, -0.5)
            axes.axvline(0, color="#444", linewidth=0.8)
            return _svg(axes)

    def scatter(self, first: str, second: str) -> str:
        pairs = self.comparison.pairs(first, second)
        xs, ys = ([_shown(self.comparison.par2(pair[i])) for pair in pairs] for i in (0, 1))
        limit = max(one.time_limit for one, _ in pairs)
        span = min(*xs, *ys, limit) / 2, 4 * limit
        with matplotlib.rc_context(_STYLE):
            axes = _axes(2.9, 2.9, _brief(first), _brief(second))
            axes.plot(span, span, color="#888", linewidth=0.8)
            for line in (axes.axvline, axes.axhline):
                line(limit, color="#888", linewidth=0.8, linestyle=":")
            axes.plot(xs, ys, "o", color=_PALETTE[0], alpha=0.6, markersize=5)
            _logarithmic(axes, "xy")
            axes.set(xlim=span, ylim=span)
            return _svg(axes)

    def objectives(self, runs: list[Run]) -> str:
        with matplotlib.rc_context(_STYLE):
            axes = _axes(4.4, 2.7, "seconds", "objective")
            axes.set_title(_brief(runs[0].instance, 50))
            for run in runs:
                colour, marker = self.looks[run.strategy]
                points = [*run.objectives, (run.seconds, run.objectives[-1][1])]
                axes.step(
                    [_shown(seconds) for seconds, _ in points],
                    [float(objective) for _, objective in points],
                    where="post",
                    color=colour,
                    marker=marker if self.comparison.is_solved(run) else "",
                    markevery=[-1],
                    alpha=0.85,
                )
            _logarithmic(axes, "x")
            axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
            return _svg(axes)


def _axes(width: float, height: float, across: str, up: str) -> Any:
    axes = Figure((width, height), layout="constrained").add_subplot(xlabel=across, ylabel=up)
    axes.grid(color="#eceff2")
    return axes


def _logarithmic(axes: Any, directions: Iterable[str]) -> None:
    for direction in directions:
        axes.set(**{f"{direction}scale": "log"})
        axis = getattr(axes, f"{direction}axis")
        plain = FuncFormatter(lambda value, _: f"{value:g}")
        low, high = axis.get_view_interval()
        axis.set_major_formatter(plain)
        axis.set_minor_formatter(
            plain if high < 10 * low and directions == "x" else NullFormatter()
        )


def _legend(axes: Any, lines: list[Any], names: list[str]) -> None:
    labels = [f" {_brief(name)}" for name in names]  # a leading underscore would hide one
    axes.figure.legend(lines, labels, loc="outside right center", frameon=False)


def _shown(seconds: float) -> float:
    return max(seconds, _SHORTEST)


def _brief(name: str, width: int = 36) -> str:
    name = "".join(character if character.isprintable() else "?" for character in name)
    return name if len(name) <= width else name[: width - 1] + "…"


def _svg(axes: Any) -> str:
    text = io.StringIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, in its own fonts
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        axes.figure.savefig(text, format="svg", metadata=metadata)
    return text.getvalue()[text.getvalue().index("<svg") :]
