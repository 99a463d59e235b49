"""Names as a search compares them."""

import unicodedata


def folded(name: str) -> str:
    """A name without its case. What a database folds by itself depends on its build and locale."""
    plain = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    # Turkish pairs İ with i and I with ı, so all four are one letter here.
    return plain.replace("i\N{COMBINING DOT ABOVE}", "i").replace("ı", "i")
