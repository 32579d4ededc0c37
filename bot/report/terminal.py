"""The report as plain text for a terminal."""

import io
import textwrap

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from bot.report.figures import Report
from bot.report.sections import Section, sections
from bot.report.wording import READING_GUIDE, SOURCE, TITLE, summary

_WIDTH = 80


def as_text(report: Report) -> str:
    """Tables and notes, at most 80 columns wide, with no colour codes."""
    blocks = [f"{TITLE}\n{'=' * len(TITLE)}", _wrapped(summary(report))]
    for section in sections(report):
        blocks.append(f"{section.title}\n{'-' * len(section.title)}\n{_wrapped([section.about])}")
        blocks += [_table(section), _wrapped(section.notes)]
    blocks.append(_wrapped([READING_GUIDE, SOURCE]))
    return "\n\n".join(filter(None, blocks)) + "\n"


def _wrapped(paragraphs: list[str]) -> str:
    return "\n".join(textwrap.fill(paragraph, _WIDTH) for paragraph in paragraphs)


def _table(section: Section) -> str:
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
