"""The manual covers the product, and its links work."""

import re
from pathlib import Path

import pytest
import typer

from bot.cli import app
from bot.service.routes import COMMANDS
from bot.sources import SOURCES

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def undocumented(names):
    """Those that start no piece of code in the manual, as whole words."""
    manual = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    return [name for name in names if not re.search(rf"(`|^){re.escape(name)}(?![\w-])", manual, re.MULTILINE)]


def test_every_command_and_variable_is_documented():
    variables = re.findall(r'"((?:OUTING|TELEGRAM)_[A-Z_]+)"', (ROOT / "bot/settings.py").read_text())
    variables += [source.variable for source in SOURCES]
    commands = [f"fair-outing {name}" for name in typer.main.get_command(app).commands]
    assert variables and undocumented([*variables, *commands, *(f"/{name}" for name in COMMANDS)]) == []


def test_part_of_a_name_does_not_count_as_documented():
    parts = ["/pla", "fair-outing imp", "OUTING_WEBHOOK", "BOT_TOKEN"]
    assert undocumented(parts) == parts


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_lists_the_page(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text(encoding="utf-8")
