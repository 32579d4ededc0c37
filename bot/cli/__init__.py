"""The `fair-outing` command."""

import io
import os
import sqlite3
import sys
from collections.abc import Callable

import typer

from bot.cli.importing import import_
from bot.cli.operating import backup, doctor, health
from bot.cli.serving import demo, run, start
from bot.cli.study import experiments, export, report
from bot.errors import MapServiceError, Refusal, SetupError
from fairpkg.errors import FairpkgError

app = typer.Typer(
    help="Plan group outings on Telegram so that everyone gets a stop they love.",
    no_args_is_help=True,
    add_completion=False,
    # Rich tracebacks can print local variables, and one of those is the token.
    pretty_exceptions_enable=False,
)
_COMMANDS: list[Callable[..., None]] = [run, demo, start, import_, report, experiments, backup, health, doctor]
for command in _COMMANDS:
    app.command(command.__name__.rstrip("_"))(command)
app.add_typer(export, name="export")


def main() -> None:
    # On Windows a pipe has the locale's code page, which cannot hold every place's name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        app()
    except (SetupError, Refusal, MapServiceError, FairpkgError) as error:
        sys.exit(str(error))
    except BrokenPipeError:
        # A reader such as `head` has had enough; keep Python from flushing into the closed pipe again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except sqlite3.Error as error:
        sys.exit(f"The database failed: {error}. Check OUTING_DB and the disk, then try again.")
    except OSError as error:
        sys.exit(f"{error.filename or 'Error'}: {error.strerror or error}. Check the path and try again.")
