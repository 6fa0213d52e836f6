"""Finding a text file's encoding."""

import codecs
import itertools
import re

from ttibook.casefile._decisions import Question, Rival
from ttibook.casefile._log import Log
from ttibook.casefile._wording import listing, option, quoted
from ttibook.errors import Refusal

NOT_TEXT = "the file has null bytes, so is not text. Save it as CSV or xlsx."
_BYTE_ORDER_MARKS = {  # UTF-32 comes first, since its mark starts with UTF-16's
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_COMMONEST = "cp1252"  # what Windows saves in western Europe and the Americas
_WESTERN = [_COMMONEST, "mac-roman", "cp850", "cp1250"]
_LATIN = ["cp1250", "cp1254", "cp1257"]  # of central Europe, Turkey and the Baltic
# Their own letters look like these in cp1252, whose languages seldom use them so.
_RARE = re.compile(r"(?i)[ðþý]|[ìù]\w|õ(?!e)|\wø\w*[áí]")
_CYRILLIC_TO_ARABIC = ["cp1251", "cp1253", "cp1255", "cp1256"]
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "big5"]
_OTHERS = [*_CYRILLIC_TO_ARABIC, *_EAST_ASIAN, "koi8_r", "cp874"]
_WORD = re.compile(r"[„“‘«(]?[^\W\d_]*(?:[’–—\xa0·][^\W\d_]*)*[”“’»†‡…°®]?|[£€§±≤≥×•]")
_GARBLED = re.compile(r"[^\x00-\x7f]{4}|[ˆƒ¹²³¼½¾]")
_NULL_SHARE = 0.6  # in UTF-16, every other byte of Latin text is null
_SAMPLED_BYTES = 1_000_000
_SAMPLED_WORDS = 500
_OPENING_BYTES = 4000  # enough to show the nulls of UTF-16


def as_utf8(content: bytes, encoding: str | None, log: Log) -> tuple[bytes, str]:
    """Return the text in UTF-8, and the name of the encoding that it had."""
    encoding = encoding or _unicode(content) or _code_page(content, log)
    try:
        if encoding == "utf-8" and content.isascii():
            return content, encoding
        return content.decode(encoding).encode(), encoding
    except LookupError:
        fault = f"{option('encoding')} {quoted(encoding)} is unknown. Try utf-8."
    except ValueError:
        fault = f"it is not {encoding} throughout. Give {option('encoding')}."
        if fitting := [name for name in _EAST_ASIAN if _decodes(content, name)]:
            fault += f" If it is East Asian, it may be {listing(fitting)}."
    raise Refusal(fault)


def _decodes(content: bytes, encoding: str) -> bool:
    return "\ufffd" not in content.decode(encoding, "replace")


def _unicode(content: bytes) -> str | None:
    """Name the encoding, if it is one of Unicode's."""
    for name, marks in _BYTE_ORDER_MARKS.items():
        if content.startswith(marks):
            return name
    start = content[:_OPENING_BYTES]
    for name, high_bytes in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if high_bytes.count(0) > _NULL_SHARE * len(high_bytes):
            return name
    if b"\x00" in start.rstrip(b"\x00"):
        raise Refusal(NOT_TEXT)
    return "utf-8" if _is_utf8(content) else None


def _is_utf8(content: bytes) -> bool:
    return content.isascii() or content.decode(errors="ignore").encode() == content


def _code_page(content: bytes, log: Log) -> str:
    """Name an older encoding, from the words that are not ASCII.

    A table holds too little prose for a statistical detector to tell Western code
    pages apart, so it is asked only when none of them gives ordinary words.
    """
    words = _words_beyond_ascii(content)
    for encoding in _WESTERN:
        if all(_is_ordinary(word.decode(encoding, "replace")) for word in words):
            if encoding == _COMMONEST:
                words = list(filter(_has_a_rare_letter, words))
                if not words:
                    return encoding
            break
    else:
        encoding = _detected(words)
    examples = listing((word.decode(encoding, "replace") for word in words), most=3)
    rivals = []
    for other in _LATIN if encoding == _COMMONEST else _WESTERN:
        if other != encoding:
            samples = tuple(quoted(word.decode(other, "replace")) for word in words[:1])
            rivals.append(Rival(other, samples, {"encoding": other}))
    log.decide(
        Question.ENCODING,
        f"read the text as {encoding}, in which it has {examples}",
        {"encoding": encoding},
        doubt="the file does not state its encoding",
        rivals=rivals,
    )
    return encoding


def _words_beyond_ascii(content: bytes) -> list[bytes]:
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 100, 0) if first else 0  # far enough back for its word
    found = re.findall(rb"[A-Za-z\x80-\xff]+", content[start : start + _SAMPLED_BYTES])
    words = [word for word in dict.fromkeys(found) if not _is_utf8(word)]
    return words[:_SAMPLED_WORDS]


def _detected(words: list[bytes]) -> str:
    from charset_normalizer import from_bytes

    sample = b" ".join(words * 5)  # the detector distrusts a short text
    best = from_bytes(sample, cp_isolation=_WESTERN + _OTHERS).best()
    return best.encoding if best else _COMMONEST


def _has_a_rare_letter(word: bytes) -> bool:
    return bool(_RARE.search(word.decode(_COMMONEST, "replace")))


def _is_ordinary(word: str) -> bool:
    """Say whether a word looks as it was typed: no symbol or capital inside it."""
    if not _WORD.fullmatch(word) or _GARBLED.search(word):
        return False
    return not any(
        before.islower() and letter.isupper() and not letter.isascii()
        for before, letter in itertools.pairwise(word)
    )
