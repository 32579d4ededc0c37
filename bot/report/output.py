"""The report as plain text, and as one HTML page that loads nothing and runs nothing."""

import io
import textwrap
from html import escape
from importlib.resources import files

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from bot.report.figures import Report
from bot.report.plots import as_figure
from bot.report.sections import READING_GUIDE, SOURCE, TITLE, Section, sections, summary

_WIDTH = 80


def as_text(report: Report) -> str:
    """Tables and notes, at most 80 columns wide, with no colour codes."""
    blocks = [f"{TITLE}\n{'=' * len(TITLE)}", _wrapped(summary(report))]
    for section in sections(report):
        blocks.append(f"{section.title}\n{'-' * len(section.title)}\n{_wrapped([section.about])}")
        blocks += [_text_table(section), _wrapped(section.notes)]
    blocks.append(_wrapped([READING_GUIDE, SOURCE]))
    return "\n\n".join(filter(None, blocks)) + "\n"


def _wrapped(paragraphs: list[str]) -> str:
    return "\n".join(textwrap.fill(paragraph, _WIDTH) for paragraph in paragraphs)


def _text_table(section: Section) -> str:
    if not section.rows:
        return ""
    label, *numbers = section.columns
    table = Table(
        Column(label, overflow="fold"),
        *(Column(name, justify="right", no_wrap=True) for name in numbers),
        box=None,
        pad_edge=False,
    )
    for row in section.rows:
        table.add_row(*map(Text, row))  # as Text, brackets are not read as markup
    output = io.StringIO()
    console = Console(file=output, width=_WIDTH, force_terminal=False, force_jupyter=False)
    console.print(table)
    return "\n".join(line.rstrip() for line in output.getvalue().splitlines())


def as_html(report: Report) -> str:
    """A complete document, with its style and plots inline."""
    style = files("bot.report").joinpath("page.css").read_text(encoding="utf-8")
    body = "\n".join(map(_section, sections(report)))
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escape(TITLE)}</title>
<style>
{style}</style>
</head>
<body>
<header><h1>{escape(TITLE)}</h1><div class="summary">{_paragraphs(summary(report))}</div></header>
<main>
{body}
</main>
<footer>{_paragraphs([READING_GUIDE, SOURCE])}</footer>
</body>
</html>
"""


def _section(section: Section) -> str:
    figure = as_figure(section.plot, section.title) if section.plot else ""
    return (
        f'<section><h2>{escape(section.title)}</h2><p class="about">{escape(section.about)}</p>'
        f"{figure}{_table(section)}{_paragraphs(section.notes)}</section>"
    )


def _table(section: Section) -> str:
    if not section.rows:
        return ""
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in section.columns)
    rows = []
    for label, *values in section.rows:
        # On a phone the heading row is hidden, and each cell shows its data-label instead.
        cells = "".join(
            f'<td data-label="{escape(name)}">{escape(value)}</td>'
            for name, value in zip(section.columns[1:], values, strict=True)
        )
        rows.append(f'<tr><th scope="row">{escape(label)}</th>{cells}</tr>')
    layout = ' class="wide"' if len(section.columns) > 3 else ""
    return f"<table{layout}><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _paragraphs(texts: list[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)
