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
    r"(?i)\b(cases?|figures?|numbers?|values?|counts?|dates?)\b"
)
_STRANGE_IN_A_NOTE, _STRANGE_IN_A_CAPTION = 2, 3

# The words of captions and of routine notes, besides those of headings.
_ROUTINE = frozenset(
    """
    above accessed acute address agency allocated also assigned available back based
    been beginning being below between both breakdown broken bulletin care change
    changes chikungunya column columns commencing communicable contains contents
    coronavirus correct current curve dans data dataset defined department details
    differ diseases down downloaded during each ebola elsewhere ending epidemic
    epidemiological every exported extracted fever figure figures filter first from
    further generated given grouped have health hepatitis history home illness include
    includes including infection infectious information into investigated issued last
    later latest level like line listed living lower meningitis ministry more most mpox
    mumps must naar nach national norovirus note notes notifiable office official other
    outbreak over page para pertussis please pour printed provided public read received
    recent recorded regional registered release released residence resident residing
    respiratory retrieved revised revision rows salmonella secondo segun selected selon
    sentinel service services sexes sheet should show shown shows simulated since
    situation some sorted source sources starting statistics subject summary supplied
    surveillance system table tables than that their there these they this those through
    trend trends tuberculosis until updated updates upper version voor weekday weekly
    were when where which will with worksheet zika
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
    r"\b(in|en) (tausend|milliers|miles|migliaia)\b|"
    r"\d of \d[\d,]* (rows|records|results)|\b(first|top) \d|\btruncated\b|"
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
    strange = _strange_words(sentence)
    if strange and _ABOUT_THE_TABLE.search(sentence):
        return True
    opening = _WORD.findall(sentence)[0]  # whose capital does not show it to be a name
    strange += opening.istitle() and not _is_familiar(opening)
    is_a_caption = bool(words(sentence) & _words.CASES)
    return strange >= (_STRANGE_IN_A_CAPTION if is_a_caption else _STRANGE_IN_A_NOTE)


def _strange_words(sentence: str) -> int:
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
