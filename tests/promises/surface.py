"""Describes the public interface of whichever checkout is on the path.

Each `releases/*.names.json` is this file's output for that release:

    PYTHONPATH=path/to/checkout-of-388faa8 python tests/promises/surface.py > tests/promises/releases/388faa8.names.json
"""

import asyncio
import inspect
import json
import pkgutil
import re
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import aiohttp
import typer

from bot.localapi import LocalTelegram

# Beside these, `__all__` of fairpkg and of its packages is public.
PUBLIC_MODULES = ("bot.localapi", "bot.parsing")
DOCUMENTED_NAMES = (
    "bot.cli:main",
    "telegram.clock.skip",
    "telegram.faults.drop",
    "telegram.faults.fail",
    "telegram.faults.refuse",
    "telegram.faults.stall",
    "telegram.updates.hold",
    "telegram.updates.inject",
    "telegram.updates.repeat",
    *(f"telegram.ephemeral.{name}" for name in ("flood_limited", "lost", "supported", "taps_have_chat", "window")),
    "fairpkg.hours:after",
    "fairpkg.hours:is_open",
    "fairpkg.hours:timeline",
    "fairpkg.planning:priority_from_history",
    "fairpkg.readers.osm_tags:OUTINGS",
    "fairpkg.solvers.expected:solve_expected",
    "fairpkg.solvers.registry:SOLVERS",
)
# Only the server can make these, since their constructors take its private parts.
SERVER_MADE = ("bot.localapi:Chat", "bot.localapi:Person")


def chat_names():
    """The names that people type, and that a database or an old message holds."""
    routes = import_module("bot.service.routes")
    return {
        "commands": sorted(routes.COMMANDS),
        "buttons": sorted(getattr(routes, "BUTTONS", None) or routes.TAPS),
        "jobs": sorted(routes.JOBS),
        "views": sorted(getattr(routes, "VIEWS", None) or import_module("bot.service.views")._VIEWS),
    }


def parameters(function):
    """Each as in a signature, such as "count=5". Keyword-only ones follow a "*"."""
    described = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            described += ["*args", "*"] if parameter.kind == parameter.VAR_POSITIONAL else ["**"]
            continue
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in described:
            described.append("*")
        default = parameter.default
        is_plain = isinstance(default, str | int | float | tuple | None)
        shown = repr(default) if is_plain else "..."
        described.append(parameter.name + ("" if default is parameter.empty else f"={shown}"))
    return described


def describe(name):
    """The parameters of a name and of each of its public members. What cannot be called has None."""
    if name.startswith("telegram."):
        found = attrgetter(name.removeprefix("telegram."))(LocalTelegram())
        return {name: parameters(found) if callable(found) else None}
    found = pkgutil.resolve_name(name)
    if isinstance(found, tuple | dict):
        return {name: None, **{f"{name}[{key}]": None for key in found}}
    if not inspect.isclass(found):
        return {name: parameters(found) if callable(found) else None}
    described = {name: parameters(found) if inspect.isfunction(found.__init__) and name not in SERVER_MADE else None}
    for ancestor in reversed(found.__mro__):
        if ancestor.__module__.partition(".")[0] in ("bot", "fairpkg"):
            assigned = re.findall(r"self\.(\w+)(?=(?:, self\.\w+)*(?:: [^=\n]+)? = )", inspect.getsource(ancestor))
            for member in (*assigned, *inspect.get_annotations(ancestor), *vars(ancestor)):
                if not member.startswith("_") or member in ("__len__", "__iter__", "__contains__", "__getitem__"):
                    value = getattr(found, member, None)
                    described[f"{name}.{member}"] = (
                        parameters(value) if inspect.isroutine(value) and callable(value) else None
                    )
    return described


def command_line(command=None, name="fair-outing"):
    """Each command's arguments in order and its flags, with their defaults."""
    command = command or typer.main.get_command(import_module("bot.cli").app)
    arguments, flags = [], {}
    for parameter in command.params:
        default = "required" if parameter.required else str(parameter.default)
        if parameter.param_type_name == "argument":
            arguments.append(default)
        else:
            flags |= dict.fromkeys([*parameter.opts, *parameter.secondary_opts], default)
    described = {name: {"arguments": arguments, "flags": flags}}
    for word, subcommand in getattr(command, "commands", {}).items():
        described |= command_line(subcommand, f"{name} {word}")
    return described


async def playground_routes(paths):
    """The methods that each path takes, as a running playground lists them when it refuses another."""
    from bot.playground import serve_playground

    async with LocalTelegram() as telegram, serve_playground(telegram, 0) as url, aiohttp.ClientSession() as client:
        replies = {path: await client.options(url.rstrip("/") + re.sub(r"\{\w+\}", "1", path)) for path in paths}
        return {path: re.findall(r"\w+", reply.headers.get("Allow", "")) for path, reply in replies.items()}


def _release():
    root = Path(import_module("fairpkg").__path__[0]).parent
    packages = [".".join(file.parent.relative_to(root).parts) for file in root.glob("fairpkg/**/__init__.py")]
    exported = [
        f"{module}:{name}"
        for module in (*packages, *PUBLIC_MODULES)
        for name in getattr(import_module(module), "__all__", ())
    ]
    names = sorted({*exported, *DOCUMENTED_NAMES})
    paths = re.findall(r'web\.(?:get|post)\("(.+?)"', (root / "bot/playground/routes.py").read_text())
    return {
        "python": {name: describe(name) for name in names},
        "command line": command_line(),
        "variables": sorted(set(re.findall(r'"((?:OUTING|TELEGRAM)_\w+)"', (root / "bot/settings.py").read_text()))),
        "playground": asyncio.run(playground_routes(paths)),
        "chat": chat_names(),
    }


if __name__ == "__main__":
    # One list a line keeps the file short.
    print(
        re.sub(r"(?s)\[\n.*?\n *\]", lambda listed: json.dumps(json.loads(listed[0])), json.dumps(_release(), indent=1))
    )
