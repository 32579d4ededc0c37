"""Everyday kinds of stop, and the category names that files use for them."""

from fairpkg.text import stem

KINDS: dict[str, tuple[str, ...]] = {
    "restaurant": ("restaurante", "ristorante", "ravintola", "restaurang", "ресторан", "dinner", "lunch"),
    "cafe": ("coffee", "coffee & tea", "coffee shop", "cafeteria", "confiteria", "caffe", "kahvila", "кафе"),
    "bar": (
        "pub",
        "biergarten",
        "wine bar",
        "cocktail bar",
        "dive bar",
        "sports bar",
        "vineria",
        "kneipe",
        "бар",
        "drinks",
        "gastropub",
        "beer",
    ),
    "club": ("nightclub", "night club", "dance club", "disco", "discoteca"),
    "museum": ("museo", "musee", "museu", "музей"),
    "gallery": ("art gallery", "galerie", "galeria"),
    "cinema": ("movie", "movie theater", "kino", "cine"),
    "theatre": ("theater", "performing arts", "teatro", "театр"),
    "park": ("garden", "parc", "parque", "парк"),
}

_KIND_BY_STEM = {stem(name).replace(" ", ""): kind for kind, names in KINDS.items() for name in (kind, *names)}


def kind_of(category: str) -> str | None:
    """The key of `KINDS` that a category name stands for, if any."""
    return _KIND_BY_STEM.get(stem(category).replace(" ", ""))
