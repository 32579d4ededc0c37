"""All wording is in bot/render, where it can be translated."""

import ast
import re
from pathlib import Path

from bot.service.routes import BUTTONS
from scripts import extract_messages

BOT = Path(__file__).parents[2] / "bot"
SENTENCE = re.compile(r"[A-Za-z]{2,} [a-z]{2,} |[A-Z][a-z]+ [a-z]{2,}|[A-Z][a-z]{2,}[.!?…]")
# Logs and errors for programmers or operators are in English.
NOT_FOR_MEMBERS = re.compile(r"log\.\w+|re\.\w+|\w+Error|NoPackage")
TRANSLATED = re.compile(r"_|ngettext|pgettext|fixed")


def sentences(folder):
    """The English in a folder's code that is neither translated nor a docstring."""
    for file in (BOT / folder).rglob("*.py"):
        nodes = [ast.parse(file.read_bytes())]
        while nodes:
            node = nodes.pop()
            called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                continue
            if NOT_FOR_MEMBERS.fullmatch(called) or (folder == "render" and TRANSLATED.fullmatch(called)):
                continue
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and SENTENCE.search(node.value):
                yield file.name, node.value
            nodes += ast.iter_child_nodes(node)


def test_the_service_holds_no_wording():
    assert list(sentences("service")) == []


def test_all_wording_goes_through_gettext():
    assert list(sentences("render")) == []


def test_the_check_sees_sentences():
    assert list(sentences("report"))


def test_the_template_is_current():
    assert extract_messages.TEMPLATE.read_bytes() == extract_messages.template(), "Run `make messages`."


def test_every_button_that_is_drawn_is_declared():
    code = "".join(file.read_text(encoding="utf-8") for file in (BOT / "render").rglob("*.py"))
    drawn = set(re.findall(r'\bencode\("(\w+)"', code))
    assert len(drawn) > 10 and drawn - set(BUTTONS) == set()


def test_members_see_no_shell_command_or_variable():
    template = (BOT / "render/locales/messages.pot").read_text(encoding="utf-8")
    sentences = template.split("\n\n", 1)[1]
    assert "/near" in sentences and not [
        word for word in ("OUTING_", "TELEGRAM_", "fair-outing ", ".env") if word in sentences
    ]
