"""What headings and labels mean, in English and other languages.

A heading is reduced to a set of plain words by `words`, and compared with the sets
here. To teach the reader a word, add it to its set, in lower case and with no accents.
"""

import re
import unicodedata
from functools import lru_cache

_LONGEST_CODE = 3  # letters, as in a country's or a state's


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


DATE = _set("date dates day jour datum fecha data dag tag dia time timestamp")
EVENT = _set(
    "specimen onset report reported reporting rep publish published publication "
    "sample notification notified diagnosis symptom symptoms collection melde"
)
# Dates that do not say when a case arose.
NOT_EVENT = _set("birth dob born updated update extract extracted modified created")
YEAR = _set("year yr yyyy annee jahr ano anno jaar ar aar rok vuosi")
WEEK = _set(
    "week weeks wk kw woche kalenderwoche semaine sem semana se settimana vecka uge "
    "veckonummer uke ukenr viikko tydzien tyden"
)
SEASON = _set("season saison temporada stagione seizoen sasong")
# These short words for a year or a week are also the codes or names of places.
CALENDAR = (YEAR | WEEK) - _set("ar aar se sem rok uge uke")
CALENDAR |= _set("month weekday dow quarter mois monat wochentag mes iso epi mmwr")
AREA = _set(
    "area areas region regions county district authority borough province state "
    "country countries territories territory nation city town municipality place "
    "location geography geo council board ward parish locality jurisdiction zone "
    "canton commune prefecture la lad ltla utla msoa lsoa ccg hb nuts admin fips dep "
    "departement kreis landkreis bundesland gebiet gemeinde gemeente provincie "
    "provincia regione comune municipio land ort entity"
)
CODE = _set("code codes cd id fips iso uid key number no")
LEVEL = _set("type level tier kind")
CASES = _set(
    "cases case positive positives confirmed infections infected diagnoses "
    "notifications cas casos casi falle faelle fall positifs positivi confirmes "
    "confirmados gevallen neuinfektionen pos przypadki przypadkow tapaukset tilfeller"
)
AMOUNT = _set(
    "count counts value values number n num nb freq frequency incidence anzahl aantal "
    "antal antall nombre numero liczba pocet"
)
DAILY = _set("new daily nouveaux neue nuevos nuovi novos nya nye nowe incident")
CUMULATIVE = _set("cum cumul cumulative cumulated accumulated running ytd")
TOTAL = _set(
    "total totals tot totale totaal totaux subtotal sum summe gesamt insgesamt overall "
    "ensemble totalt totali razem ogolem celkem spolu yhteensa osszesen "
    "ukupno toplam cyfanswm jumlah всего итого συνολο 合計 合计 总计 總計 全国"
)
# Figures that are worked out from counts.
DERIVED = _set(
    "rate rates per percent percentage pct ratio proportion share positivity average "
    "avg mean median rolling moving smoothed weekly monthly change previously "
    "previous taux inzidenz tasa min max minimum maximum active"
)
# Things that are counted, but are not cases.
OUTCOME = _set(
    "deaths death died dead deceased fatalities deces todesfall todesfalle tests "
    "test tested testing negative negatives admissions admitted hospital hospitalised "
    "hospitalized hospitalisations hospitalizations icu recovered recoveries "
    "vaccinated vaccinations doses contacts ic iva"
)
TESTS = _set("test tests tested testing")
POPULATION = _set(
    "population pop einwohner bevolkerung habitants poblacion popolazione populacao "
    "inwoners residents inhabitants"
)
# Facts about a place, which do not change from day to day.
FIXED = POPULATION | _set("lat latitude long lon longitude")
# Kinds of case, by where it was caught or how it was found.
ORIGIN = _set(
    "local locally imported community autochthonous domestic travel acquired probable "
    "suspected symptomatic asymptomatic pcr antigen lfd overseas abroad"
)
IDENTIFIER = _set("id uid identifier ref reference index row record serial no")
GROUP = _set(
    "age ages agegroup ageband sex gender sexe sexo geschlecht alter altersgruppe edad "
    "ethnicity ethnic race pillar variant sesso eta leeftijd geslacht idade wiek kon"
)
# Headings of a column that says what each row counts.
MEASURE = _set("metric measure indicator variable statistic series")
REMARK = _set("note notes comment comments remark remarks footnote footnotes flag")
INCOMPLETE = _set("incomplete provisional preliminary partial delay")
# Names of a workbook's sheets that hold no data.
FRONT = _set("cover contents notes about readme metadata info changelog")
# Words that say nothing about what a column holds.
FILLER = _set(
    "of by the in for and de to name nm lab laboratory covid sars cov people persons "
    "local all grand group band k days metric"
)
_KNOWN = DATE | EVENT | NOT_EVENT | CALENDAR | AREA | CODE | LEVEL | CASES | AMOUNT
_KNOWN |= DAILY | CUMULATIVE | TOTAL | DERIVED | OUTCOME | FIXED | IDENTIFIER | GROUP
_KNOWN |= MEASURE | REMARK | INCOMPLETE | ORIGIN | FILLER
_KNOWN |= {"latest"}  # lest it be parted into "la" and "test"
_EVERYONE = _set(
    "all everyone persons people both tous toutes alle todos tutti national nationwide "
    "statewide countrywide countywide citywide whole entire combined"
)
_NOTHING = _set("na nan nat null none missing unavailable nd nr tbc tbd pending blank")
_NOTHING |= {"n a", "n d", "no data", "not available", "not reported", "k a", ""}
# Labels for cases whose place or group is not known.
_UNKNOWN = re.compile(
    r"(unknown|unassigned|unallocated|unspecified|inconnue?s?|unbekannt|onbekend|okand|"
    r"ukjent|ukendt|tuntematon|nieznan.|desconocid.|desconhecid.|ignorad.|sconosciut.|"
    r"bilinmeyen|ei tiedossa|neznam.|ismeretlen|necunoscut.?|неизвестн.*|"
    r"(not|non|no|nao|nicht|sin|sem) (known|stated|recorded|not[oa]|consta|datos?|"
    r"(assign|asign|attrib|allocat|specif|especif|renseign|inform|zugeord|zuord)\w*)|"
    r"(under|pending|en|em|in fase di) (investiga|defini|aggiorna)\w*|"
    r"(out of|outside|fuori|hors|fuera de|ausserhalb)(?= )|不明|調査中)( .*)?|"
    r".* (unknown|unassigned)|others?|otros|autres"
)
# Other languages' words, by their stems. None is likely in a place's name.
_STEMS = {
    "cases": "contagi(os|ati)|confirmad.s?|confermati|positi(v[oa]s|ef)|besmetting.*|"
    "smitt[ae]de|inf(izierte|ektionen)|erkrank.*|[zn]akazen.*|sjukdomsfall|tartun.*|"
    "κρουσμ.*|atvej(ai|u)|juhtumid|cazuri|achosion|pripad[uy]|slucaj(ev[ai]|a)|"
    "vaka|kasus|esetek|fertoz.*|случа.*|заболе.*|.*(陽性|感染者|确诊|確診|확진).*",
    "deaths": "defunci.*|fallecid.*|muert[eo]s|obitos?|mort[is]|dece(dut.|ssi|se|dati)|"
    "(ver|ge)storben.*|todesfa.*|overled.*|sterfte|avlid.*|d[oø]d(e|sfal.*)|zgon.*|"
    "θανατ.*|mir(tys|ciu)|surmad|marwolaeth.*|kematian|halal(ozas|eset).*|decese|"
    "kuol[el].*|umr(ti|li)|vefat|elhunyt.*|meninggal|смерт.*|умер.*|.*(死亡|사망).*",
    "admissions": "hospitali[sz].*|ingres(os|ad.*)|ricover.*|interna(dos|coes)|u[ct]i|"
    "intensi(v|ef|fs).*|reanimation|ziekenhuis.*|in[nd]?l[aæ](gte?|gg.*)|ventilat.*|"
    "beatm.*|sairaala.*|tehohoi.*|korhaz.*|госпитал.*|.*(入院|重症).*",
    "tests": "pruebas|tamponi|test(e[st]|y|ov|u|it|ungen)|тест.*|.*(検査|검사).*",
    "recovered": "recuperad.*|guarit.|genesen.*|gueris|curados|ozdrow.*|выздор.*",
    "cumulative": "[ck]umul.*|acc?umulad.*|.*(累計|累计|누적).*",
    "imported": "importad.*|importe[se]*|importiert.*|importati|.*输入.*",
    "local": "auto[ck]h?ton.*|locales|locaux|locali|locais|lokale?|本土.*",
}
# Words that show a label to be a measure, since they are in no place's name.
MEASURES = OUTCOME - _set("death dead test hospital negative contacts doses ic iva")
MEASURES |= _set("imported cumulative population rate rates percent percentage")
MEASURES |= _set("average positivity")
_FIGURES = DERIVED - {"max", "min", "per"} | CUMULATIVE | {"pop"}
_NEVER_PLACES = CASES | CODE | TOTAL | MEASURES | {"pop"}
_UNITS = _set("icu admissions testing")  # measures that are also parts of a hospital
_OF_A_UNIT = _set("patients beds occupancy occupied current currently")
# Headings of a column of diseases, and the diseases that are most often reported.
DISEASE = _set("disease pathogen organism virus illness syndrome")
DISEASES = _set("influenza flu rsv covid measles dengue malaria cholera")
# Settings whose cases are often given a line of their own, below the areas.
SETTINGS = _set(
    "prison prisons jails correctional corrections inmates homes facilities schools "
    "universities cruise military travellers travelers workers staff airport quarantine"
)
_SEXES = _set("m f male female males females men women homme femme hommes femmes")
_SEXES |= _set("manner frauen mannlich weiblich hombres mujeres maschi femmine")
YES = _set("true yes y 1 t x * vrai wahr ja")
NO = _set("false no n 0 f faux falsch nein")

_LONGEST_HEADING = 200  # characters; whatever follows is prose
_LONGEST_WORD = 16  # letters, in any of the sets above
_NAME = re.compile(r"[A-Z][a-z]+")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
OLDEST = 200  # the last age of an open band, such as "90+"


@lru_cache(maxsize=50_000)
def fold(text: str) -> str:
    """Reduce text to lower-case words with no accents or punctuation."""
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+", in_ascii_digits(text).casefold()))


def in_ascii_digits(text: str) -> str:
    """Write the digits of any script, such as Arabic's or Bengali's, as 0 to 9."""
    if text.isascii():
        return text
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def spaced(heading: str) -> str:
    """Part the words of a heading such as "weekEndDate"."""
    return _CAMEL_CASE.sub(" ", heading)


@lru_cache(maxsize=50_000)
def words(heading: str) -> frozenset[str]:
    """Return a heading's words, even if run together as in "AREANAME"."""
    plain = fold(spaced(heading)[:_LONGEST_HEADING].replace("%", " percent "))
    tokens = re.findall(r"\d+|[^\d ]+", plain)
    return frozenset(word for token in tokens for word in _split(token) or [token])


@lru_cache(maxsize=50_000)
def _split(token: str) -> tuple[str, ...]:
    """Return the known words that make up the whole of a token, or none."""
    if token in _KNOWN:
        return (token,)
    for word, stems in _STEMS.items():
        if re.fullmatch(stems, unicodedata.normalize("NFC", token)):
            return (word,)
    for cut in range(min(len(token) - 2, _LONGEST_WORD), 1, -1):
        if token[:cut] in _KNOWN and (rest := _split(token[cut:])):
            return (token[:cut], *rest)
    return ()


def is_known(word: str) -> bool:
    """Say whether a word is one that headings use."""
    return words(word) <= _KNOWN | WEEK | DISEASE | DISEASES


def only(heading: str, meaning: frozenset[str]) -> bool:
    """Say whether a heading has this meaning, and no word that could name a place."""
    found = words(heading)
    if found & (AREA - meaning) and not found & _NEVER_PLACES:  # Newtown, Day County
        return False
    if _is_known_by_chance(heading):
        return False
    all_known = all(word in _KNOWN or word.isdigit() for word in found)
    return all_known and bool(found & meaning)


def _is_known_by_chance(heading: str) -> bool:
    """Say whether a name merely splits into words, as "India" does into in and dia."""
    found = words(heading)
    has_short_link = any(len(word) == 2 for word in found & FILLER)
    return has_short_link and len(found) > 1 and bool(_NAME.fullmatch(heading))


def is_blank(text: str) -> bool:
    """Say whether a cell is empty, or holds a mark that stands for nothing."""
    if not text:
        return True
    if text[0].isdigit():
        return False
    return fold(text) in _NOTHING or is_formula_error(text)


def is_formula_error(text: str) -> bool:
    """Say whether a cell is a spreadsheet's error, such as #REF! or #NAME?."""
    return text.startswith("#") and text.endswith(("!", "?"))


def is_filled(text: str) -> bool:
    return not is_blank(text)


def is_unknown(text: str) -> bool:
    return is_blank(text) or bool(_UNKNOWN.fullmatch(fold(text)))


def blends_in(label: str, peers: list[str]) -> bool:
    """Say whether a short word is written as its peers are: "NA" by "KD", or "Nan"."""
    if not label.isalpha() or len(label) > _LONGEST_CODE:
        return False
    if label.isupper():
        alike = sum(peer.isupper() and len(peer) == len(label) for peer in peers)
    elif label.istitle():
        alike = sum(peer[:1].isupper() and not peer.isupper() for peer in peers)
    else:
        return False
    return alike >= max(2, len(peers) / 2)


def is_figure(label: str) -> bool:
    """Say whether a label among areas names a total or some other figure."""
    return is_total(label) or only(label, _FIGURES) or bool(words(label) & MEASURES)


def is_plainly_a_figure(label: str) -> bool:
    """Say whether it does so with no word that could be part of a place's name."""
    bare = " ".join(word for word in label.split() if fold(word) not in _OF_A_UNIT)
    return is_total(label) or only(bare, _FIGURES | MEASURES)


def is_a_named_unit(label: str) -> bool:
    """Say whether a label is a ward's name, such as "North ICU", and no figure."""
    found = set(fold(label).split())
    name = found - _KNOWN - _OF_A_UNIT
    capitalised = not any(word[0].islower() for word in label.split())
    return bool(
        name and capitalised and found & _UNITS and not found & MEASURES - _UNITS
    )


def is_total(label: str) -> bool:
    """Say whether a label stands for a total or an average of other rows."""
    found = fold(label).split()
    if not found:
        return False
    if found == ["i", "alt"]:  # Danish
        return True
    if TOTAL.intersection(found) - {"tot"}:  # "tot" is also Dutch for "until"
        return True
    return "average" in found or found[-1] == "mean" or _is_everyone(found)


def _is_everyone(found: list[str]) -> bool:
    """Say whether words are such as "All ages", and not such as "All Saints"."""
    if found[0] not in _EVERYONE:
        return False
    kinds = AREA | GROUP | FILLER | _EVERYONE | CASES

    def is_kind(word: str) -> bool:
        singulars = {word, word[:-1], word[:-2], re.sub("ies$", "y", word)}
        return bool(singulars & kinds)

    return all(map(is_kind, found))


def age_band(label: str) -> tuple[int, int] | None:
    """Return the first and last age of a band, such as "05_09", "Under 5" or "90+"."""
    text = re.sub(r"aged?s?|years?|yrs?|ans|cases|^[ay](?=\d)", "", label.lower())
    text = text.strip(" _:()")
    if band := re.fullmatch(r"(\d{1,3}) ?(?:[-–_]|to) ?a?(\d{1,3})", text):
        return int(band[1]), int(band[2])
    if band := re.fullmatch(r"(?:<|under) ?(\d{1,3})", text):
        return 0, int(band[1]) - 1
    and_over = r"(\d{1,3})[ _]?(?:\+|plus|(?:and|or|&) +(?:over|older|above|up))"
    if band := re.fullmatch(and_over, text):
        return int(band[1]), OLDEST
    if band := re.fullmatch(r"(?:>=?|≥|over) ?(\d{1,3})", text):
        leaves_out_its_age = text.startswith(("over", "> "))
        return int(band[1]) + leaves_out_its_age, OLDEST
    return None


def is_group(label: str) -> bool:
    """Say whether a label is an age band or a sex."""
    rest = words(label) - CASES - DAILY - AMOUNT
    return bool(age_band(label)) or (len(rest) == 1 and rest <= _SEXES)
