"""Telegram's HTML, and the entities that it finds in any text. Offsets count UTF-16 units."""

import re
from collections.abc import Iterator

from bot.localapi.protocol import ApiError, Json, bad_request

MAX_ENTITIES = 100

_STYLES = {
    **dict.fromkeys(("b", "strong"), "bold"),
    **dict.fromkeys(("i", "em"), "italic"),
    **dict.fromkeys(("u", "ins"), "underline"),
    **dict.fromkeys(("s", "strike", "del"), "strikethrough"),
    **dict.fromkeys(("span", "tg-spoiler"), "spoiler"),
    **{name: name for name in ("code", "pre", "blockquote")},
    "a": "text_link",
}
_NAMED_CHARACTERS = {"lt": "<", "gt": ">", "amp": "&", "quot": '"'}
_CHARACTER = re.compile(r"&(lt|gt|amp|quot|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});")
_ATTRIBUTE = re.compile(r"""([\w-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"']+)))?""")
_TOKEN = re.compile(
    rf"(?P<text>[^<>&]+|{_CHARACTER.pattern})"
    r"""|<(?P<slash>/?)(?P<tag>[^\s<>]*+)(?P<attributes>(?:"[^"]*"|'[^']*'|[^<>"'])*+)>"""
    r"|[<>&]"
)
_AUTOMATIC = re.compile(
    r"(?P<url>\b(?:https?://|t\.me/)[^\s<>]*[^\s<>.,;:!?)'\"])"
    r"|(?<![\w/<>])(?P<bot_command>/[A-Za-z0-9_]{1,64}+(?:@[A-Za-z0-9_]{3,32}+)?)(?![\w/<>])"
    r"|(?<!\w)(?P<mention>@[A-Za-z0-9_]{4,32})(?!\w)"
)
_VERBATIM = ("code", "pre", "text_link")


def utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def parse_text(source: str, *, html: bool = False) -> tuple[str, list[Json]]:
    """The text as people see it, and its entities."""
    text, styles = _parse_html(source) if html else (source, [])
    text, styles = _trim(text, styles[:MAX_ENTITIES])
    verbatim = [style for style in styles if style["type"] in _VERBATIM]
    found = [entity for entity in _find_entities(text) if not any(_overlap(entity, other) for other in verbatim)]
    return text, sorted(styles + found, key=lambda entity: (entity["offset"], -entity["length"]))


def _parse_html(source: str) -> tuple[str, list[Json]]:
    pieces: list[str] = []
    entities: list[Json] = []
    open_tags: list[tuple[str, Json]] = []
    offset = 0
    for token in _TOKEN.finditer(source):
        tag = (token["tag"] or "").lower()
        if token["text"]:
            pieces.append(_unescape(token["text"]))
            offset += utf16_length(pieces[-1])
        elif token["tag"] is None:
            raise _unparsable(f'Character "{token[0]}" must be escaped', token)
        elif not token["slash"]:
            entities.append({**_style(tag, token), "offset": offset})
            open_tags.append((tag, entities[-1]))
        elif not open_tags:
            raise _unparsable("Unexpected end tag", token)
        else:
            expected, entity = open_tags.pop()
            if tag != expected:
                raise _unparsable("Unmatched end tag", token, f', expected "</{expected}>", found "</{tag}>"')
            entity["length"] = offset - entity["offset"]
    if open_tags:
        raise bad_request(f"can't parse entities: Can't find end tag corresponding to start tag \"{open_tags[-1][0]}\"")
    # A link that leads nowhere stays as plain text.
    return "".join(pieces), [entity for entity in entities if entity.get("url") != ""]


def _style(tag: str, token: re.Match[str]) -> Json:
    if tag not in _STYLES:
        raise _unparsable(f'Unsupported start tag "{tag}"', token)
    attributes = {name: _unescape("".join(value)) for name, *value in _ATTRIBUTE.findall(token["attributes"])}
    if tag == "span" and attributes.get("class") != "tg-spoiler":
        raise _unparsable('Tag "span" must have class "tg-spoiler"', token)
    if tag == "a":
        url = attributes.get("href", "")
        return {"type": "text_link", "url": url if is_link(url) else ""}
    return {"type": "expandable_blockquote" if tag == "blockquote" and "expandable" in attributes else _STYLES[tag]}


def is_link(url: str) -> bool:
    return re.match(r"(https?|tg)://[^\s/]", url, re.IGNORECASE) is not None


def _unescape(text: str) -> str:
    def character(match: re.Match[str]) -> str:
        name = match[1]
        if name in _NAMED_CHARACTERS:
            return _NAMED_CHARACTERS[name]
        code = int(name[2:], 16) if name.startswith("#x") else int(name[1:])
        return chr(code) if 0 < code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF else match[0]

    return _CHARACTER.sub(character, text)


def _unparsable(problem: str, token: re.Match[str], detail: str = "") -> ApiError:
    position = len(token.string[: token.start()].encode(errors="surrogatepass"))
    return bad_request(f"can't parse entities: {problem} at byte offset {position}{detail}")


def _trim(text: str, entities: list[Json]) -> tuple[str, list[Json]]:
    shift = utf16_length(text) - utf16_length(text.lstrip())
    text = text.strip()
    size = utf16_length(text)
    kept = []
    for entity in entities:
        start = max(entity["offset"] - shift, 0)
        end = min(entity["offset"] + entity["length"] - shift, size)
        if end > start:
            kept.append({**entity, "offset": start, "length": end - start})
    return text, kept


def _find_entities(text: str) -> Iterator[Json]:
    for match in _AUTOMATIC.finditer(text):
        yield {"type": match.lastgroup, "offset": utf16_length(text[: match.start()]), "length": utf16_length(match[0])}


def _overlap(one: Json, other: Json) -> bool:
    return one["offset"] < other["offset"] + other["length"] and other["offset"] < one["offset"] + one["length"]
