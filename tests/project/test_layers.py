"""Which part of the code may import which."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FILES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for top in ("bot", "fairpkg")
    for file in (ROOT / top).rglob("*.py")
}
# Each part of the bot may import only those after it.
LAYERS = ["cli", "playground", "localapi", "report", "runtime", "telegram", "service", "venues", "parsing", "store"]
LAYERS += ["render", "maps", "model", "settings", "sources", "threads", "errors"]


def imports(module):
    """What a module imports, at its top or inside a function, apart from what only the type checker sees."""
    nodes, found = [ast.parse(FILES[module].read_bytes())], set()
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            named = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in FILES else node.module for name in named}
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            nodes += ast.iter_child_nodes(node)
    return found


IMPORTS = {module: imports(module) for module in FILES}


def test_there_is_no_import_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) > len(FILES)


def test_the_bots_layers_import_only_downwards():
    def layer(module):
        return LAYERS.index(module.split(".")[1])

    inside = {module: found for module, found in IMPORTS.items() if re.match(r"bot\.(?!__main__)", module)}
    pairs = [(module, other) for module, found in inside.items() for other in found if other in inside]
    assert pairs and [(module, other) for module, other in pairs if layer(other) < layer(module)] == []


@pytest.mark.parametrize(
    ("library", "allowed_in"),
    [
        ("bot", r"bot"),
        ("telegram", r"bot\.(telegram|runtime)"),
        ("sqlite_utils", r"bot\.store"),
        ("sqlite3", r"bot\.(store|cli)"),
        ("bot.store", r"bot\.(?!render|parsing)"),
    ],
)
def test_a_library_is_used_only_where_it_belongs(library, allowed_in):
    users = [module for module, found in IMPORTS.items() if any(re.match(rf"{library}\b", name) for name in found)]
    assert users and [module for module in users if not re.match(allowed_in, module)] == []


def test_no_folder_is_a_heap():
    sizes = Counter(file.parent for file in FILES.values())
    assert {str(folder): size for folder, size in sizes.items() if size > 20} == {}
