"""The manual agrees with the product: its tables, links, paths, names and examples."""

import re
import shlex
from pathlib import Path

import pytest
import typer

from bot.cli import app
from bot.service.routes import COMMANDS
from bot.settings import VARIABLES
from scripts.doc_tables import run_cog

ROOT = Path(__file__).parents[2]
README, MANUAL = ROOT / "README.md", sorted(ROOT.glob("docs/*.md"))
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)
each_page = pytest.mark.parametrize("page", [README, *MANUAL], ids=lambda page: page.name)


def read(path):
    return path.read_text(encoding="utf-8")


def blocks(page, language):
    return [code for kind, code in BLOCK.findall(read(page)) if kind == language]


def prose(page):
    return BLOCK.sub("", read(page))


def code_lines(page):
    """What stands in backticks, and each line of the shell's blocks."""
    return [*re.findall(r"`([^`]+)`", prose(page)), *"".join(blocks(page, "sh")).splitlines()]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_generated_tables_are_current():
    assert run_cog("--check", "--diff", *MANUAL) == 0, "Run: make docs"


def test_a_stale_table_is_noticed(tmp_path):
    stale = tmp_path / "commands.md"
    stale.write_text(read(ROOT / "docs/commands.md").replace("| `/swap` |", "| `/switch` |"), encoding="utf-8")
    assert run_cog("--check", stale) != 0


def test_the_example_settings_name_every_variable():
    assert set(re.findall(r"^(?:# )?(\w+)=", read(ROOT / ".env.example"), re.M)) == set(VARIABLES)


def test_the_readme_lists_every_page():
    assert set(re.findall(r"\(docs/(\w+\.md)", read(README))) == {page.name for page in MANUAL}


@pytest.mark.parametrize("page", [README, ROOT / "data/README.md", *MANUAL], ids=lambda page: page.name)
def test_links_lead_to_a_file_and_its_heading(page):
    for path, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', prose(page)):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"


@each_page
def test_the_paths_and_modules_that_it_names_exist(page):
    code = "\n".join(code_lines(page))
    paths = re.findall(r"(?<![\w/])(?:bot|fairpkg|tests|benchmarks|scripts|data)/[\w./]*", code)
    paths += [module.replace(".", "/") for module in re.findall(r"python -m ([\w.]+)", code)]
    assert [path for path in paths if not (ROOT / path).exists() and not (ROOT / f"{path}.py").exists()] == []
    for name, path in re.findall(r"`(\w+)`\s+in\s+`(\S+\.py)`", prose(page)):
        assert re.search(rf"^(def )?{name}\b", read(ROOT / path), re.M), name


def test_the_code_points_only_to_pages_that_exist():
    files = [ROOT / ".env.example", *(file for top in ("bot", "fairpkg") for file in (ROOT / top).rglob("*.p[yo]"))]
    named = {name for file in files for name in re.findall(r"\bdocs/(\w+\.md)", read(file))}
    assert named and named <= {page.name for page in MANUAL}


@each_page
def test_the_commands_options_and_variables_that_it_names_exist(page):
    for line in code_lines(page):
        if typed := re.match(r"/(\w+)", line):
            assert typed[1] in {*COMMANDS, "newbot"}
        elif line.startswith("make "):
            assert f"\n{line.split()[1]}:" in read(ROOT / "Makefile")
        elif line.startswith("fair-outing "):
            command, words = typer.main.get_command(app), shlex.split(line, comments=True)[1:]
            while words and hasattr(command, "commands"):
                command = command.commands[words.pop(0)]
            options = {option for parameter in command.params for option in parameter.opts}
            assert {word for word in words if word.startswith("--")} <= options, line
        assert set(re.findall(r"\b(?:OUTING|TELEGRAM)_\w+", line)) <= {*VARIABLES, "OUTING_GUIDE_URL"}


@each_page
def test_the_buttons_that_it_names_are_the_bots(page):
    """A label stands in italics, or in an example's brackets. A numbered one is a place's name."""
    labels = re.findall(r"(?<!\*)\*([A-Z][^*\n]*)\*(?!\*)", prose(page))
    labels += re.findall(r"\[ (?!\d\. )(.+?) \]", "".join(blocks(page, "text")))
    wording = re.findall(r'^msgid "(.+)"', read(ROOT / "bot/render/locales/messages.pot"), re.M)

    def words(label):
        return re.findall(r"[A-Za-z']+", re.sub(r"{\w+}", "", label))

    known = [[], *map(words, wording)]
    assert [label for label in labels if words(label) not in known] == []


@pytest.mark.parametrize("name", ["research.md", "library.md"])
def test_the_librarys_examples_print_what_they_say(name, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    code = "".join(blocks(ROOT / "docs" / name, "python"))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*  # (.+)", code, re.M) != []
