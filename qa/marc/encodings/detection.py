"""Telling a record's encoding from its bytes. What the record declares only settles a tie."""

import re
from unicodedata import category, normalize

from qa.marc.encodings import marc8
from qa.marc.encodings.codec import decode
from qa.marc.encodings.names import ISO5426, LATIN1, MARC8, UTF8
from qa.marc.record import Format

_BEYOND_ASCII = re.compile(r"[^\0-\x7f]")
_AROUND_HIGH_BYTES = re.compile(rb"[ -~]?(?:[\x80-\xff]+[ -~]{0,2})+")
_SUBFIELD_CODE = re.compile(rb"\x1f[a-z0-9]")
_SOFT_SIGN = re.compile(rb"[a-z]\xa7(?! ?\d)").search  # Latin-1's § does not end a syllable
_SPANISH_PAIRS = (b"\xc5?", b"\xc6!")  # MARC-8's ¿ and ¡, if never closed, are Latin-1's Å and Æ
_SAMPLE = 200

# Cataloguers have keyed MARC-8's grave or acute for an apostrophe. Those bytes are also Latin-1's á and â, so "Tom's"
# cannot be told from "Tomás": it takes a form that only English has (can't, I'll, it's, livin') to show the habit.
_ENGLISH_ELISION = re.compile(
    rb"\b(?:ca|do|wo|ai|is|are|was|did|does|[a-z]+ould)n[\xe1\xe2]t\b"
    rb"|\b(?:I|you|we|they|s?he|it|that|what|there|let)[\xe1\xe2](?:s|d|m|ll|re|ve)\b"
    rb"|(?:[a-z]{2}in|\bo)[\xe1\xe2](?![a-z\x80-\xff])",
    re.IGNORECASE,
)
_AS_APOSTROPHE = re.compile(rb"(?<=[a-z])[\xe1\xe2](?=(?:s|t|d|m|ll|re|ve)?(?![a-z\x80-\xff]))", re.IGNORECASE)

_EVERYDAY_LETTERS = frozenset("áéíóúàèìòùâêîôûäëïöüñçãõåāīūō")
_OTHER_LETTERS = frozenset("æøœßðþýÿčšžřěňťďľĺŕůćńśźżłđąęįųėēőűăğşţșțıơưĭŏŭģķļņḥḍṭṣẓṛṇṃṁṅḷḳṿḵḏṯḫǎǐǒǔǧǵḱẖẕ")
_SIGNS = frozenset("®°€¿¡«»ºª·§ʹʺʻʼ‘’“”„–—…½¼¾×±²³ℓ\x98\x9c")
# MARC-8 diacritics that hardly occur, and whose bytes are Latin-1's í, ó, ô, õ and ú.
_RARE_MARKS = frozenset("\u0315\u0324\u0325\u0333\ufe22")
_VOWELS = frozenset("aeiouáéíóú")

# The lead byte of a UTF-8 letter read as Windows-1252 or Latin-1, then a continuation byte read the same way.
_TRAIL = "[\x80-\xbf" + bytes(range(0x80, 0xA0)).decode("cp1252", "ignore") + "]"
_TWICE = re.compile(f"[ÂÃ]{_TRAIL}|[ÄÅÈÌÐÑ][\x80-\x97\x99-\x9b\x9d-\x9f]|â[€\x80]{_TRAIL}|(?:[ÐÑÎÏ×ØÙ]{_TRAIL}){{3}}")


def detect(data: bytes, declared: str, format: Format, usual: str = "") -> str:
    """`usual` is the encoding of the file's other records. In a tie it counts for more than the label."""
    if certain := _certain(data, declared):
        return certain
    sample = _sample(data, declared)
    native = (ISO5426, MARC8) if format == "unimarc" else (MARC8, ISO5426)
    if not usual and format == "marc21" and _SOFT_SIGN(sample):
        usual = MARC8
    elif usual == MARC8 and any(opening in sample and closing not in data for opening, closing in _SPANISH_PAIRS):
        usual = ""

    def likelihood(encoding: str) -> float:
        expected = 0.5 if encoding == declared else 0.25 if encoding == LATIN1 else -2 if encoding == native[1] else 0
        return _plausibility(sample, encoding) + (0.75 if encoding == usual else expected)

    return max((*native, LATIN1), key=likelihood)


def evident_encoding(data: bytes) -> str:
    """MARC-8 or Latin-1, if a MARC 21 record's bytes say which without help from a label."""
    if certain := _certain(data, ""):
        return "" if certain == UTF8 else certain
    sample = _sample(data, "")
    lead = _plausibility(sample, MARC8) - _plausibility(sample, LATIN1)
    return MARC8 if lead > 1 else LATIN1 if lead < -1 else ""


def _certain(data: bytes, declared: str) -> str:
    if data.isascii():
        return MARC8 if marc8.ESCAPE.search(data) else UTF8
    text = data.decode(UTF8, "replace")
    if "\ufffd" not in text or not (invalid := text.count("\ufffd") - data.count("\ufffd".encode())):
        return UTF8
    if marc8.ESCAPE.search(data):
        return MARC8
    valid = len(_BEYOND_ASCII.findall(text)) - invalid
    return UTF8 if valid > invalid or (valid == invalid and declared == UTF8) else ""


def _sample(data: bytes, declared: str) -> bytes:
    words = _SUBFIELD_CODE.sub(b" ", data)
    if declared == MARC8 and _ENGLISH_ELISION.search(words):
        words = _AS_APOSTROPHE.sub(b"'", words)  # they are no evidence against the label
    return b" ".join(_AROUND_HIGH_BYTES.findall(words)[:_SAMPLE])


def _plausibility(sample: bytes, encoding: str) -> int:
    """How much the bytes, read in this encoding, look like words of some language."""
    text = normalize("NFC", decode(sample, encoding))
    places = (found.start() for found in _BEYOND_ASCII.finditer(text))
    return sum(_fit(text[at - 1 : at] or " ", text[at], text[at + 1 : at + 2] or " ", encoding) for at in places)


def _fit(before: str, character: str, after: str, encoding: str) -> int:
    if character == "\ufffd":
        return -4
    if character in "\ufe20\ufe21" and before.isalpha():  # the tie of romanised Russian
        return 2
    if category(character) == "Mn":
        underlined_digraph = character == "\u0332" and before.lower() in "cdghkstz"
        return -4 if not before.isalpha() else -2 if character in _RARE_MARKS else underlined_digraph
    if character in "°ʹʺ′″" and before.isdigit():
        return 2
    if character in "©℗£":
        return 2 if after.isdigit() or after == " " else 0
    if character in "♭♯":
        return 2 if before in "ABCDEFG" else -1
    if character in _SIGNS:
        return 1
    return _letter_fit(before, character, after, encoding)


def _letter_fit(before: str, character: str, after: str, encoding: str) -> int:
    letter = character.lower()
    capital_out_of_place = before.islower() or (before.isupper() and after.islower())
    odd_case = after.isupper() if letter == character else capital_out_of_place
    if odd_case or before.isdigit() or after.isdigit():
        return -2
    # Latin-1's "än" is ñ in MARC-8, and its "ña" is ą.
    if (letter == "ñ" and after.lower() not in _VOWELS) or (letter in "ąęǫų" and before in "aeou"):
        return -1
    if letter in _EVERYDAY_LETTERS:
        # Any byte above BF is a letter in Latin-1, while it takes two fitting bytes to make one in the others.
        return 1 if encoding == LATIN1 else 3
    return 1 if letter in _OTHER_LETTERS or "Ạ" <= character <= "ỹ" else -1


def encoded_twice(text: str) -> bool:
    return _TWICE.search(text) is not None
