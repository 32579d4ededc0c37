"""The parts of the manual that are taken from the code. `make docs` renews them, through cog."""

import sys
from collections.abc import Iterable
from pathlib import Path

import typer
from cogapp import Cog

from bot.cli import app
from bot.render.preferences import choices
from bot.service.routes import COMMANDS
from bot.settings import VARIABLES
from bot.sources import SOURCES

PAGES = sorted(Path(__file__).resolve().parents[1].glob("docs/*.md"))


def chat_commands() -> None:
    rows = []
    for name, command in sorted(COMMANDS.items(), key=lambda item: item[1].order):
        note = " (in private)" * (command.chats == "private") + " (for researchers)" * command.for_research
        rows.append((f"**`/{name}`**" if command.in_menu else f"`/{name}`", f"{command.help}{note}"))
    _table(("Command", "Does"), rows)


def chat_settings() -> None:
    for name, choice in choices().items():
        print(f"- `{name}`: {', '.join(choice.labels.values())}")


def command_line() -> None:
    commands = typer.main.get_command(app).commands
    _table(("Command", "Does"), ((f"`fair-outing {name}`", command.help) for name, command in commands.items()))


def variables() -> None:
    _table(("Variable", "Meaning"), ((f"`{name}`", meaning) for name, meaning in VARIABLES.items()))


def tries() -> None:
    *most, last = (f"{source.module.SERVICE.tries} at {source.name}" for source in SOURCES)
    print(f"The most tries for one request are {', '.join(most)} and {last}.")


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")


def run_cog(*arguments: object) -> int:
    """Gives 0 on success. `-r` rewrites the pages, and `--check` fails if that would change one."""
    options = ["-P", "-U", "--verbosity=1", "-I", str(Path(__file__).parent), "-p", "import doc_tables as tables"]
    return Cog().main(["cog", *options, *map(str, arguments)])


if __name__ == "__main__":
    sys.exit(run_cog("-r", *PAGES))
