"""Telling the sentences that may change a table's meaning from those that cannot.

No list could hold every way to say "these are for the day before". So the burden of
proof is reversed: a sentence is harmless only if it gives the table's source, or is
made of names, dates and the ordinary words of a caption.
"""

import re

from ttibook.casefile import _words
from ttibook.casefile._words import fold, words

_END_OF_A_SENTENCE = re.compile(r"(?<=[^\W\d]{3}[.;!])\s+|(?<=\d[.;])\s+(?=\D)|(?<=。)")
_ADDRESS = re.compile(r"\S*(://|www\.|@)\S*")
_WORD = re.compile(r"[^\W\d_]+")
_SOURCE = re.compile(
    r"(?i)\W*(©|(data ?)?(sources?|quellen?|fuentes?|fontes?|bron|kilde|källa|źródło|"
    r"источник|copyright|licen[cs]e\w*|contact|produced|prepared|compiled|published|"
    r"for (more|further|enquiries)|contains public|please cite)\b|出典|資料|来源|출처)"
)
_LONGEST_LINK = 3  # letters; shorter words are articles and links in most languages
_CHARACTERS_A_WORD = 3  # in scripts that put no space between words
_UNSPACED = re.compile(r"[\u0e00-\u0e7f\u3040-\u30ff\u4e00-\u9fff]")
_UNSPACED_NOTE = re.compile(r"[。※注]|หมายเหตุ")  # which a mere caption lacks
# The reader knows English best, so one strange word counts in a sentence that is about
# the table. Elsewhere one may be a place, and a caption may also name a disease.
_ABOUT_THE_TABLE = re.compile(
    r"(?i)\b(cases|figures?|numbers?|values?|counts?|dates?)\b"
)
_STRANGE_IN_A_NOTE, _STRANGE_IN_A_CAPTION = 2, 3

# The words of captions and of routine notes, besides those of headings.
_ROUTINE = frozenset(
    """
    table figure figures sheet note notes source data dataset extracted exported printed
    generated downloaded retrieved accessed issued released release version official
    statistics surveillance summary bulletin epidemiological situation history trend
    trends filter selected rows line column columns each every with from this these that
    those their there which have been were will when where only also over until through
    between during since last latest recent most first subject revision revised change
    changes updates correct provided supplied shown shows show listed given recorded
    registered received residence resident address home health public ministry
    department office agency service services system information available please read
    care below above further more details page ending starting beginning
    commencing weekly lower upper simulated coronavirus outbreak epidemic sexes both
    assigned allocated based defined differ elsewhere sources contains worksheet
    tables back contents includes include including later updated they must should than
    into being other some sorted grouped broken down breakdown level notifiable
    diseases infectious communicable respiratory acute fever illness infection like
    weekday sentinel national regional residing living current pertussis mpox mumps
    hepatitis tuberculosis norovirus salmonella ebola meningitis chikungunya zika
    nach selon pour dans para segun secondo voor naar
    """.split()  # noqa: SIM905
)
# Words that leave few readings: the numbers are not plain counts, or not those days'.
_TELLING = re.compile(
    r"\d ?% (of|sample)|\b(1|one) in (\d|ten|five)|[×*] ?10|\bx ?10|['’(]000|"
    r"(\b(by|per|unit:?)|=) ?10{1,2}\b(?![ ,.:/-]?\d|[ap]m)|\be\.c\.|\bexcess\b|"
    r"\bin (tens|hundreds|thousands|millions)\b|\bsampl(e|ed|ing)\b|"
    r"\b(weighted|scaled|multiplied|divided|extrapolated|grossed|adjusted|imputed|"
    r"interpolated|smoothed|rounded|capped|estimate[ds]?|nowcast\w*|forecast\w*|"
    r"projected|projections?|predicted|expected|lagged|shifted|yesterday)\b|"
    r"\b(previous|preceding|prior|following|next) (\w+ )?(days?|weeks?|24)\b|"
    r"\b(days?|weeks?) (before|after|earlier|later?|behind)\b|"
    r"\b(shown|recorded|given|entered|reported) as (0|zero|\d)|"
    r"\b(fiscal|financial) (year|week)|"
    r"\b(ethiopian|persian|hijri|shamsi|jalali|sambat|buddhist|julian|minguo)\b"
)
# Phrases in which those words are about something else.
_INNOCENT = re.compile(
    r"sample (date|collection|taken|was)|(date|day) (of|the) sample|"
    r"population (\w+ )?(estimate|projection)s?|(estimated?|projected) population|"
    r"next (\w+ )?(update|release|publication).*"
)


def sentences(text: str) -> list[str]:
    return [part for part in _END_OF_A_SENTENCE.split(text) if _WORD.search(part)]


def is_telling(sentence: str) -> bool:
    """Say whether a sentence has a word such as "weighted" or "the day before"."""
    plain = _INNOCENT.sub("", _ADDRESS.sub("", sentence.lower()))
    return bool(_TELLING.search(plain))


def is_beyond_us(sentence: str) -> bool:
    """Say whether a sentence states something in words that the reader lacks."""
    if _SOURCE.match(sentence):
        return False
    strange = strange_words(sentence)
    if strange and _ABOUT_THE_TABLE.search(sentence):
        return True
    opening = _WORD.findall(sentence)[0]  # whose capital does not show it to be a name
    strange += opening.istitle() and not _is_familiar(opening)
    is_a_caption = bool(words(sentence) & _words.CASES)
    return strange >= (_STRANGE_IN_A_CAPTION if is_a_caption else _STRANGE_IN_A_NOTE)


def strange_words(sentence: str) -> int:
    """Count the words that are neither names, links nor known."""
    sentence = _ADDRESS.sub("", sentence)
    found = _WORD.findall(_UNSPACED.sub(" ", sentence))
    if not sentence.isupper():
        found = [word for word in found if not word[0].isupper()]
    strange = {word for word in found if not _is_familiar(word)}
    unspaced = len(_UNSPACED.findall(sentence)) // _CHARACTERS_A_WORD
    return len(strange) + (unspaced if _UNSPACED_NOTE.search(sentence) else 0)


def _is_familiar(word: str) -> bool:
    if len(word) <= _LONGEST_LINK or fold(word) in _ROUTINE:
        return True
    return _words.is_known(word)
