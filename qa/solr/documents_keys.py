"""The forms in which a record's text and typed text are compared, where Solr's analysers do not do it."""

import re
import unicodedata

LONGEST_KEY = 100

_NOT_A_WORD = re.compile(r"[\W_]+")
_MARKS = re.compile(r"[^\w&]|_")
_ASCII_WORDS = bytes(code if chr(code).isalnum() else ord(" ") for code in range(256))
_ASCII_MARKS = bytes(code for code in range(128) if not chr(code).isalnum() and chr(code) != "&")
_DIACRITICS = re.compile("[\u02b9-\u02bf\u0300-\u036f\ufe20-\ufe2f]")
_UNDECOMPOSED = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"})
_SIGNS = {"♭": "flat", "♯": "sharp", "♮": "natural", "#": "sharp", "++": "plusplus"}
_SIGN = re.compile(r"[♭♯♮]|(?<=\b[a-gj])#|(?<=\b[a-z])\+\+")
# Lucene's German filter would do the first of these by making every ue a u, and so "poet" a "pot".
_SECOND_SPELLINGS = {"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "ٱ": "ا", "װ": "וו", "ױ": "וי", "ײ": "יי"}
_SECOND_SPELLINGS |= {letter.upper(): spelling for letter, spelling in _SECOND_SPELLINGS.items()}
# Polytonic Greek, without its marks. ICU would make a whole letter of the iota under ᾠ, which nobody types.
_SECOND_SPELLINGS |= {
    letter: unicodedata.normalize("NFD", letter)[0] for letter in map(chr, range(0x1F00, 0x2000)) if letter.isalpha()
}
_SPELT_TWO_WAYS = re.compile(f"[{''.join(_SECOND_SPELLINGS)}]")


def filing_key(text: str) -> str:
    """Lower case, without accents or punctuation: the form in which headings are sorted."""
    if (text := text[:LONGEST_KEY].casefold()).isascii():
        text = text.encode().translate(_ASCII_WORDS).decode()
        while "  " in text:  # quicker than splitting it into words
            text = text.replace("  ", " ")
        return text.strip()
    return _NOT_A_WORD.sub(" ", _unaccented(text)).strip()


def title_key(text: str) -> str:
    """Without spaces either, so that a whole title is known however its words are parted. & and the sign of C# stay."""
    text = text.casefold()
    if text.isascii() and "#" not in text and "++" not in text:
        return text.encode().translate(None, _ASCII_MARKS).decode()[:LONGEST_KEY]
    return _MARKS.sub("", _unaccented(_SIGN.sub(lambda sign: _SIGNS[sign[0]], text)))[:LONGEST_KEY]


def respelt(text: str) -> str:
    """The text as it is also written, Mueller for Müller. Empty if it has no such letter."""
    if text.isascii():
        return ""
    other, changes = _SPELT_TWO_WAYS.subn(lambda letter: _SECOND_SPELLINGS[letter[0]], text)
    return other if changes else ""


def _unaccented(text: str) -> str:
    return _DIACRITICS.sub("", unicodedata.normalize("NFKD", text)).translate(_UNDECOMPOSED)
