"""Collects every sentence in bot/render into the gettext template, and can bring the catalogues in line with it."""

import argparse
import ast
import io
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from babel.messages import Catalog, Message, extract, pofile

RENDER = Path(__file__).parents[1] / "bot" / "render"
TEMPLATE = RENDER / "locales" / "messages.pot"

BUTTON = "Button: keep it about as short as the English."
MENU = "In the command menu and /help: one short line, with no tags."
PLAIN = "Plain text, with no tags. It may be shown as a toast, which holds 200 characters."
EXAMPLE = "Keep the command's name. Translate what follows it, in words that your word list reads."
# Placeholders whose names do not tell a translator what they hold.
HOLDS = {
    "names": "{names} is one or more first names, of any gender.",
    "kind": "{kind} is a kind or a cuisine, such as 'bars', in its dictionary form. It cannot be inflected.",
    "stops": "{stops} is a list, such as 'restaurant, 2 bars', or the venues' names.",
    "length": "{length} is a number with its unit.",
    "distance": "{distance} is a number with its unit.",
    "radius": "{radius} is a number with its unit.",
    "place": "{place} is a name, which cannot be inflected.",
    "methods": "{methods} is a list of algorithms.",
    "letter": "{letter} is A, B, C and so on.",
}

_KEYWORDS = {**extract.DEFAULT_KEYWORDS, "fixed": None}
_GETTEXT = re.compile(r"_|n?p?gettext|fixed")
_LABEL = re.compile(r"button|label|keyboard", re.IGNORECASE)
_HEADER = "# Fair Outing's wording in {language}. docs/languages.md says how to correct it."


def catalog() -> Catalog:
    found = Catalog()
    sentences = extract.extract_from_dir(
        RENDER, keywords=_KEYWORDS, comment_tags=["Translators:"], strip_comment_tags=True
    )
    for file, _, message, comments, context in sentences:
        english = message if isinstance(message, str) else message[0]
        notes = [" ".join(comments)] if comments else []
        notes += sorted({use for text, use in _uses(RENDER / file) if text == english})
        notes += [EXAMPLE] if re.search(r"\n/\S+ \S|/near here|/plan [a-z]+ now", english) else []
        notes += [note for name, note in HOLDS.items() if f"{{{name}}}" in english]
        found.add(message, locations=[(Path(file).as_posix(), 0)], auto_comments=notes, context=context)
    return found


def template() -> bytes:
    """Without dates or line numbers, so that it changes only when the wording does."""
    return _written(catalog())


def updated(language: str, old: Catalog | None) -> bytes:
    """A catalogue with today's sentences. A translation stays only if its English is exactly as it was."""
    new = Catalog(locale=language, fuzzy=False)
    if old is not None:
        new.mime_headers = [("Plural-Forms", old.plural_forms)]
    for message in filter(lambda message: message.id, catalog()):
        before = old.get(message.id, message.context) if old else None
        kept = before if before and before.id == message.id and not before.fuzzy else Message(message.id)
        new.add(
            message.id,
            kept.string or None,
            message.locations,
            auto_comments=message.auto_comments,
            user_comments=kept.user_comments,
            context=message.context,
        )
    fields = (f"Language: {language}", f"Plural-Forms: {new.plural_forms}", "Content-Type: text/plain; charset=utf-8")
    name = new.locale.english_name if new.locale else language
    header = [_HEADER.format(language=name), 'msgid ""', 'msgstr ""', *(f'"{field}\\n"' for field in fields), "\n"]
    return "\n".join(header).encode() + _written(new)


def read(path: Path) -> Catalog:
    with path.open("rb") as source:
        return pofile.read_po(source, locale=path.stem, abort_invalid=True)


def _written(messages: Catalog) -> bytes:
    written = io.BytesIO()
    pofile.write_po(written, messages, width=120, omit_header=True, include_lineno=False)
    return written.getvalue()


@cache
def _uses(file: Path) -> list[tuple[str, str]]:
    return list(_uses_within(ast.parse(file.read_bytes()), None))


def _uses_within(node: ast.AST, use: str | None) -> Iterator[tuple[str, str]]:
    """Where each English text is shown, as far as the code around it tells."""
    if isinstance(node, ast.FunctionDef):
        returns = ast.unparse(node.returns) if node.returns else ""
        if any(ast.unparse(decorator) == "lazy" for decorator in node.decorator_list):
            use = MENU if node.name.endswith("_help") else PLAIN
        elif _LABEL.search(node.name + returns) and "Message" not in returns:
            use = BUTTON
    elif isinstance(node, ast.Assign) and ast.unparse(node.value).startswith("fixed("):
        use = MENU if ast.unparse(node.targets[0]).endswith("_help") else PLAIN
    elif isinstance(node, ast.Assign) and _LABEL.search(ast.unparse(node.targets[0])):
        use = BUTTON
    elif isinstance(node, ast.Call):
        called = ast.unparse(node.func)
        if _GETTEXT.fullmatch(called):
            texts = [str(argument.value) for argument in node.args if isinstance(argument, ast.Constant)]
            context = texts.pop(0) if "p" in called and texts else ""
            if texts and (shown := BUTTON if "button" in context else use):
                yield texts[0], shown
        elif _LABEL.search(called.rpartition(".")[2]):
            use = BUTTON
    for child in ast.iter_child_nodes(node):
        yield from _uses_within(child, use)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--catalogues", nargs="*", metavar="CODE", help="update or start these; with no code, all")
    codes = parser.parse_args().catalogues
    TEMPLATE.write_bytes(template())
    if codes is None:
        return
    for code in codes or sorted(path.stem for path in TEMPLATE.parent.glob("*.po")):
        path = TEMPLATE.with_name(f"{code}.po")
        path.write_bytes(updated(code, read(path) if path.exists() else None))
        missing = sum(not all(m.string if m.pluralizable else [m.string]) for m in read(path) if m.id)
        print(f"{path.name}: {missing} to translate")


if __name__ == "__main__":
    main()
