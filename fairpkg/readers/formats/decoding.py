"""Which encoding a text file is in."""

import codecs
import re
import unicodedata
from functools import cache
from itertools import pairwise
from typing import IO

from fairpkg.bundled import nearest_town
from fairpkg.readers import limits
from fairpkg.readers.options import Report

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "windows-1252"
# Each code page, with the countries whose spreadsheets save in it.
_CODE_PAGES = {
    _WESTERN: "",
    "windows-1250": "AL BA CZ HR HU ME PL RO RS SI SK",
    "windows-1251": "BG BY KG KZ MK MN RS RU UA",
    "windows-1253": "CY GR",
    "windows-1254": "AZ TR",
    "windows-1255": "IL",
    "windows-1256": "AE BH DZ EG IQ IR JO KW LB LY MA OM QA SA SY TN",
    "windows-1257": "EE LT LV",
    "cp874": "TH",
    "cp932": "JP",
    "cp949": "KR",
    "gb18030": "CN SG",
    "cp950": "HK MO TW",
    "mac-roman": "",
    "cp850": "",
    "iso-8859-2": "",
    "koi8-r": "",
    "cp866": "",
    "euc-jp": "",
}
_SAMPLE_BYTES = 16 * limits.MB
_SAMPLE_LINES = 300
_PUNCTUATION = "’‘“”„«»–—…´°ºª€£·®™¡¿、。・（）"


def detect(stream: IO[bytes], given: str | None, report: Report) -> tuple[str, str]:
    """The encoding and the error handler to decode with. A guess is noted in the report."""
    sample = stream.read(_SAMPLE_BYTES)
    if given:
        return ("utf-8-sig" if codecs.lookup(given).name == "utf-8" else given), "strict"
    if wide := _wide_encoding(sample):
        return wide, "strict"
    lines = [] if sample.isascii() else [line for line in sample.splitlines() if not line.isascii()]
    legacy = [line for line in lines if not _is_utf8(line)]
    if not legacy:
        return "utf-8-sig", _falling_back_to(_WESTERN)
    if declared := _declared(sample):
        return declared, "replace"
    if _has_stray_bytes_only(lines[:_SAMPLE_LINES]):
        report.note(f"A few bytes are not UTF-8, and were read as {_WESTERN}.")
        return "utf-8-sig", _falling_back_to(_WESTERN)
    code_page = _guess([line[:2000] for line in legacy[:_SAMPLE_LINES]], sample)
    report.note(f"The text is not UTF-8, and was read as {code_page}. If names look wrong, pass --encoding.")
    pasted_together = sample.startswith(codecs.BOM_UTF8) or (len(legacy) <= 0.9 * len(lines) and code_page == _WESTERN)
    return ("utf-8-sig", _falling_back_to(code_page)) if pasted_together else (code_page, "replace")


def _wide_encoding(sample: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    # Digits and separators leave every second byte of UTF-16 empty, whatever the script.
    even, odd = sample[:2000:2].count(0), sample[1:2000:2].count(0)
    if max(even, odd) > len(sample[:2000]) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode()
    except UnicodeDecodeError as error:
        # A sample may end within a letter.
        return error.reason == "unexpected end of data" and len(line[: error.start].decode()) < error.start
    return True


def _has_stray_bytes_only(lines: list[bytes]) -> bool:
    """Whether this is UTF-8 with a few faults. In a code page, valid sequences are the exception."""
    text = b"\n".join(lines).decode(errors="replace")
    faults = text.count("\ufffd")
    return 0 < 3 * faults <= len(text) - len(text.encode("ascii", "ignore")) - faults


def _declared(sample: bytes) -> str | None:
    if declaration := re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", sample):
        name = declaration[1].decode().lower()
        try:
            if b"<a>".decode(name) == "<a>" and not name.startswith(("utf", "us-ascii", "ascii")):
                return _WESTERN if name == "iso-8859-1" else name
        except (LookupError, ValueError):
            pass
    return None


@cache
def _falling_back_to(code_page: str) -> str:
    """The name of an error handler that reads the bytes that are not UTF-8 in a code page."""

    def handle(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeDecodeError)
        return error.object[error.start : error.end].decode(code_page, "replace"), error.end

    codecs.register_error(name := f"fairpkg-{code_page}", handle)
    return name


def _guess(lines: list[bytes], sample: bytes) -> str:
    """Statistics alone misjudge a few short names, so spelling and the venues' country speak first."""
    text = b"\n".join(lines)
    oddness = {page: _oddness(text.decode(page, "replace")) for page in _CODE_PAGES}
    plausible = [page for page in _CODE_PAGES if oddness[page] <= min(oddness.values()) + 0.1]
    country = _country(sample)
    if local := [page for page in plausible if country in _CODE_PAGES[page].split()]:
        return min(local, key=oddness.__getitem__)
    if _WESTERN in plausible or _oddness(_without_utf8(text)) <= 0.1:
        return _WESTERN

    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[^,;\t\n\"]*[\x80-\xff][^,;\t\n\"]*", text))
    best = from_bytes(words, cp_isolation=[codecs.lookup(page).name for page in plausible]).best()
    chosen = [page for page in plausible if best and codecs.lookup(page) == codecs.lookup(best.encoding)]
    return (chosen or plausible)[0]


def _without_utf8(text: bytes) -> str:
    return text.decode("utf-8", _falling_back_to(_WESTERN))


def _oddness(text: str) -> float:
    """The share of the words with special letters that no language would spell so."""
    words = [word for word in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text.replace("\xa0", " ")) if not word.isascii()]
    return sum(map(_is_odd, words)) / max(len(words), 1)


def _is_odd(word: str) -> bool:
    letters = [letter for letter in word if letter not in _PUNCTUATION]
    if any(unicodedata.category(letter)[0] not in "LM" for letter in letters) or re.search(
        r"\w[“”„«»…°€£·®™¡¿]\w", word
    ):
        return True
    scripts = {unicodedata.name(letter, "?").split()[0].split("-")[0] for letter in letters}
    if "HALFWIDTH" in scripts or (len(scripts) > 1 and not scripts <= {"CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC"}):
        return True
    if scripts == {"LATIN"} and len(letters) > 2 and not any(letter.isascii() for letter in letters):
        return True
    return any(a.islower() and a != "ß" and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))


def _country(sample: bytes) -> str | None:
    """The country of the first pair of numbers that looks like a position, either way round."""
    if pair := re.search(rb"(-?\d{1,3}[.,]\d{2,})\D{1,20}?(-?\d{1,3}[.,]\d{2,})", sample[:20_000]):
        a, b = (float(number.replace(b",", b".")) for number in pair.groups())
        distance, country = min(nearest_town((a, b)), nearest_town((b, a)))
        if distance < 50_000:
            return country
    return None
