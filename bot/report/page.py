"""The report as one HTML page that loads nothing and runs nothing."""

from html import escape
from importlib.resources import files

from bot.report.figures import Report
from bot.report.plots import as_figure
from bot.report.sections import Section, sections
from bot.report.wording import READING_GUIDE, SOURCE, TITLE, summary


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
