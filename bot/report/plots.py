"""Plots as inline SVG. Horizontal positions are percentages, so a plot fits any width and its text keeps its size."""

from dataclasses import dataclass
from html import escape

from bot.report.figures import Estimate

_ROW_HEIGHT = 54
_AXIS_HEIGHT = 16
_LABEL_OFFSET = 14
_MARK_OFFSET = 30


@dataclass(frozen=True)
class Axis:
    """Evenly spaced labels from `lowest` to 1."""

    labels: tuple[str, ...]
    lowest: float = 0.0

    def position(self, value: float) -> str:
        return f"{100 * (value - self.lowest) / (1 - self.lowest):.2f}%"


@dataclass(frozen=True)
class Line:
    """A row of a plot, with any of a dot and its interval, a diamond to compare it with, and a bar."""

    label: str
    value: str
    estimate: Estimate | None = None
    reference: float | None = None
    bar: float | None = None


@dataclass(frozen=True)
class Plot:
    axis: Axis
    lines: list[Line]
    reference_name: str = ""
    mean_name: str = "Mean"


def as_figure(plot: Plot, title: str) -> str:
    bottom = _ROW_HEIGHT * len(plot.lines)
    last = len(plot.axis.labels) - 1
    parts = [_line(line, plot.axis, row * _ROW_HEIGHT) for row, line in enumerate(plot.lines)]
    for step, label in enumerate(plot.axis.labels):
        anchor = {0: "start", last: "end"}.get(step, "middle")
        parts.append(
            f'<text class="tick" x="{step / last:.2%}" y="{bottom + 4}" text-anchor="{anchor}">{escape(label)}</text>'
        )
    description = f"{title}. " + "; ".join(f"{line.label}: {line.value}" for line in plot.lines)
    return (
        f'<figure><svg role="img" aria-label="{escape(description)}" width="100%" height="{bottom + _AXIS_HEIGHT}">'
        f"{''.join(parts)}</svg>{_legend(plot)}</figure>"
    )


def _line(line: Line, axis: Axis, top: int) -> str:
    x, y = axis.position, top + _MARK_OFFSET
    last = len(axis.labels) - 1
    parts = [
        f'<text x="0" y="{top + _LABEL_OFFSET}">{escape(line.label)}</text>',
        f'<text class="value" x="100%" y="{top + _LABEL_OFFSET}" text-anchor="end">{escape(line.value)}</text>',
        _stroke("grid", "0", "100%", y, y),
        *(_stroke("grid", f"{step / last:.2%}", f"{step / last:.2%}", y - 4, y + 4) for step in range(last + 1)),
    ]
    if axis.lowest < 0:
        parts.append(_stroke("zero", x(0), x(0), y - 10, y + 10))
    if line.bar is not None:
        parts.append(f'<rect class="bar" x="0" y="{y - 6}" width="{x(line.bar)}" height="12" rx="2"/>')
    if line.estimate:
        parts.append(_stroke("interval", x(line.estimate.low), x(line.estimate.high), y, y))
    if line.reference is not None:
        parts.append(_diamond(x(line.reference), y))
    if line.estimate:
        parts.append(_dot(x(line.estimate.mean), y, filled=line.estimate.has_enough_groups))
    return f"<g>{''.join(parts)}</g>"


def _legend(plot: Plot) -> str:
    estimates = [line.estimate for line in plot.lines if line.estimate]
    keys = []
    if any(estimate.has_enough_groups for estimate in estimates):
        keys.append((_dot("50%", 10, filled=True), plot.mean_name))
    if not all(estimate.has_enough_groups for estimate in estimates):
        keys.append((_dot("50%", 10, filled=False), f"{plot.mean_name} (too few groups)"))
    if estimates:
        keys.append((_stroke("interval", "10%", "90%", 10, 10), "95% interval"))
    if plot.reference_name:
        keys.append((_diamond("50%", 10), plot.reference_name))
    items = "".join(
        f'<span><svg aria-hidden="true" width="20" height="20">{mark}</svg>{escape(name)}</span>' for mark, name in keys
    )
    return f"<figcaption>{items}</figcaption>" if items else ""


def _stroke(style: str, x1: str, x2: str, y1: int, y2: int) -> str:
    return f'<line class="{style}" x1="{x1}" x2="{x2}" y1="{y1}" y2="{y2}"/>'


def _dot(x: str, y: int, filled: bool) -> str:
    return f'<circle class="{"mean" if filled else "mean hollow"}" cx="{x}" cy="{y}" r="4.5"/>'


def _diamond(x: str, y: int) -> str:
    # A path takes no percentages, so a nested viewport places it.
    return f'<svg aria-hidden="true" x="{x}" y="{y}"><path class="reference" d="M0 -9 9 0 0 9 -9 0Z"/></svg>'
