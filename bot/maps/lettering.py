"""Text that the fonts on this machine can really draw."""

import unicodedata
from functools import cache, lru_cache

from PIL import ImageFont

Font = ImageFont.FreeTypeFont

# Pillow looks for these in the system's font folders. Its own font, the last resort, has little beyond ASCII.
FONT_FILES = (
    "DejaVuSans.ttf",
    "NotoSans-Regular.ttf",
    "LiberationSans-Regular.ttf",
    "Arial Unicode.ttf",
    "arial.ttf",
    "NotoSansCJK-Regular.ttc",
    "wqy-microhei.ttc",
    "msyh.ttc",
    "NotoSansArabic-Regular.ttf",
    "NotoSansDevanagari-Regular.ttf",
    "NotoSansThai-Regular.ttf",
)
_NO_SUCH_CHARACTER = "\U0010ffff"
_LONGEST = 120
_SPELT_OUT = str.maketrans({"ø": "o", "Ø": "O", "æ": "ae", "Æ": "Ae", "ß": "ss", "ł": "l", "Ł": "L", "’": "'"})


@cache
def fonts(size: int) -> tuple[Font, ...]:
    """The fonts that are installed, best first."""
    found = []
    for name in FONT_FILES:
        try:
            found.append(ImageFont.truetype(name, size))
        except OSError:
            continue
    builtin = ImageFont.load_default(size)
    assert isinstance(builtin, Font)
    return (*found, builtin)


def fit(text: str, size: int, width: float) -> tuple[str, Font] | None:
    """The text, cut to `width` pixels, and a font for it. None if no font has all its letters.

    Emoji and other signs that the font lacks are dropped, and so are accents as a last resort.
    """
    text = unicodedata.normalize("NFC", " ".join(text.split())[:_LONGEST])
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", text.translate(_SPELT_OUT)) if not "\u0300" <= c <= "\u036f"
    )
    for spelling in (text, bare):
        for font in fonts(size):
            if all(_can_draw(font, sign) for sign in spelling if sign.isalnum()):
                drawable = " ".join("".join(sign for sign in spelling if sign == " " or _can_draw(font, sign)).split())
                return (_shorten(drawable, font, width), font) if drawable else None
    return None


def _shorten(text: str, font: Font, width: float) -> str:
    if (length := font.getlength(text)) <= width:
        return text
    ellipsis = "…" if _can_draw(font, "…") else "..."
    text = text[: int(len(text) * width / length)]
    while text and font.getlength(text + ellipsis) > width:
        text = text[:-1]
    return text.rstrip() + ellipsis


@lru_cache(maxsize=4096)
def _can_draw(font: Font, sign: str) -> bool:
    if unicodedata.category(sign).startswith("C") or "\ufe00" <= sign <= "\ufe0f":
        return False
    # Without Raqm, right-to-left and South Asian scripts come out in the wrong order.
    needs_shaping = unicodedata.bidirectional(sign) in ("R", "AL") or "\u0900" <= sign <= "\u0dff"
    if needs_shaping and font.layout_engine != ImageFont.Layout.RAQM:
        return False
    return bytes(font.getmask(sign)) != bytes(font.getmask(_NO_SUCH_CHARACTER))
