"""Tidying of typed text, and the numbers in it."""

import re
import unicodedata

from bot.errors import Refusal

MAX_LENGTH = 200

NUMBER_WORDS = {"a": 1, "an": 1, "a couple of": 2, "a couple": 2, "couple of": 2} | {
    word: value
    for value, word in enumerate(
        ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
    )
}
NUMBER_WORD = "|".join(sorted(NUMBER_WORDS, key=len, reverse=True))
AMOUNT = rf"(?:\d+[/⁄][1-9]|\d*[.,]?\d+|(?:a )?half(?: an?)?\b|(?:{NUMBER_WORD})\b)"


def tidy(text: str, hint: str) -> str:
    """Single-spaced, without invisible signs, with digits of any script as 0 to 9. Refuses empty or long text."""
    if len(text) > MAX_LENGTH:
        raise Refusal(f"That is too long for me. {hint}")
    signs = (str(unicodedata.decimal(sign, sign)) for sign in " ".join(text.split()))
    tidied = " ".join("".join(sign for sign in signs if unicodedata.category(sign) not in ("Cc", "Cf", "Cs")).split())
    if not tidied:
        raise Refusal(hint)
    return tidied


def amount(text: str) -> float:
    """The value of lower-case text that matches `AMOUNT`."""
    if "half" in text:
        return 0.5
    if text in NUMBER_WORDS:
        return NUMBER_WORDS[text]
    if fraction := re.fullmatch(r"(\d+)[/⁄](\d)", text):
        return int(fraction[1]) / int(fraction[2])
    return float(text.replace(",", "."))
