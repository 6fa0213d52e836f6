"""Finding, from the counts alone, the series that are sums of other series.

``counts`` has a row for each area. What is found is returned as ``Sums``: each total's
row, and the number of areas in it, or 0 if that is unknown.
"""

import contextlib
import itertools
import math
from collections import defaultdict

import numpy as np

from ttibook.casefile._shape.count_signs import LEAST_TOTAL
from ttibook.casefile._table import Array

Sums = dict[int, int]
_MOST_SOLVED = 400  # areas; solving for any subset takes the cube of their number
_FEWEST_CHANGES, _FEWEST_CASES = 5, 50  # a flat or thin series can be a sum by chance
LONG_RECORD = 20  # days, over which luck cannot keep two places close
_SLACK, _SLACK_IF_SHORT = 0.3, 0.1  # of the difference that counting noise would make
_LEFT_UNEXPLAINED = 0.15  # of its counting noise, by the areas that a total adds up
_FEWEST_SPARE_DAYS = 10  # beyond those that any set of series could be fitted to
_MOST_COMPARED = 60  # areas; a total is among the largest
_FEWEST_COMPARED_DAYS = 15
_LUCK = 4  # twice the 2 days that it takes to give the bends one degree of freedom
_NOISE_LEFT = 0.35  # of what counting alone gives, which separate places exceed
_MOST_SEARCHED = 300  # areas, and
_MOST_SETS = 50_000  # sets of them, which keep the search within a second
_LARGEST_HALF = 4  # areas, so that a total of up to eight is found
_MARGIN = 3  # log odds, which leave a false match less than one chance in twenty
_FEWEST_FOR_COMMON_NOISE = 4  # areas: a part, its whole and two more
_CHANCE_OF_SHARING = 0.005  # at most, that luck makes any pair seem to share noise
_OUTLIER = 3  # times the median noise; one holiday must not link two areas
_INDEPENDENT_DAYS = 0.75  # for each day, since neighbouring days' noise is linked
_LEAST_SHARED = 0.4  # correlation; neighbours that share a laboratory have less
_LEAST_OF_ITS_OWN = 1e-6  # of its square; with less, a series is made of the others
_ROUNDING = 1e-9  # of a series, which is what arithmetic leaves of an exact sum
FEWEST_AREAS = 3  # a total and two parts


def is_telling(counts: Array) -> Array:
    """Mark the series that vary enough for a match to mean something."""
    changes = (np.diff(counts) != 0).sum(axis=1)
    return (changes >= _FEWEST_CHANGES) & (counts.sum(axis=1) >= _FEWEST_CASES)


def agree(whole: Array, parts: Array) -> Array:
    """Say whether series are closer than two separate places could be by chance.

    Counting noise alone would part them by about the square root of the count. A
    true total differs only by rounding, suppression or a few cases of no known area.
    """
    by_counting = np.sqrt(np.abs(whole)).sum(axis=-1)
    as_seen = np.abs(np.diff(whole, n=2)).sum(axis=-1) / 2  # less, in a smooth series
    noise = np.minimum(by_counting, as_seen)
    slack = _SLACK if whole.shape[-1] >= LONG_RECORD else _SLACK_IF_SHORT
    return np.asarray(np.abs(whole - parts).sum(axis=-1) <= slack * noise)


def fingerprints(counts: Array) -> Array:
    """Give each series a number, such that a sum's number is the sum of its parts'."""
    weights = np.random.default_rng(0).integers(2**62, size=counts.shape[1])
    return counts.astype(np.int64) @ weights  # overflow does a fingerprint no harm


def of_neighbours(counts: Array) -> Sums:
    """Find the rows that add up a run of rows just above or just below them."""
    prints = fingerprints(counts)
    running = np.cumsum([0, *prints])
    position = {value: row for row, value in enumerate(running.tolist())}
    # Where the running sum must stand at the far end of each row's run, if it has one.
    above = (running[:-1] - prints).tolist()
    below = (running[1:] + prints).tolist()
    has_cases = np.asarray(counts.any(axis=1)).tolist()
    found = {}
    for row in range(len(counts)):
        start, end = position.get(above[row], row), position.get(below[row], row)
        for run in has_cases[start:row], has_cases[row + 1 : end]:
            if (members := sum(run)) > 1:
                found[row] = members
    return found


def of_any_others(counts: Array) -> Sums:
    """Find the rows that add up any others, among as many rows as there are days."""
    days = counts.shape[1]
    order = largest(counts, min(days, _MOST_SOLVED))
    if len(order) < FEWEST_AREAS:
        return {}
    series = counts[order]
    # What is left of each series, once all the smaller ones have been fitted to it.
    left = np.abs(np.diag(np.linalg.qr(series.T, mode="r")))
    spare_days = days - np.arange(len(series))
    noise = spare_days * series.mean(axis=1)
    exact = left < _ROUNDING * np.linalg.norm(series, axis=1)
    near = (left**2 < _LEFT_UNEXPLAINED * noise) & (spare_days >= _FEWEST_SPARE_DAYS)
    found = {}
    for dependent in near | exact, exact:
        if not dependent.any() or dependent.all():
            continue
        members = _members(series[~dependent], series[dependent]).sum(axis=1)
        for row, count in zip(order[dependent].tolist(), members.tolist(), strict=True):
            if count > 1:
                found[row] = count
    return found


def of_scattered(counts: Array) -> Sums:
    """Find the rows that are exactly the sum of a few others, however few the days.

    Every small set of rows is tried, as two halves that must meet. So many sets are
    tried that a match counts only if luck could hardly have given it.
    """
    rows = np.flatnonzero(counts.any(axis=1))
    if not FEWEST_AREAS <= len(rows) <= _MOST_SEARCHED:
        return {}
    sets, prints = _small_sets(fingerprints(counts[rows]))
    order = np.argsort(prints, kind="stable")
    in_order = prints[order]
    found = {}
    for target, row in enumerate(rows.tolist()):
        odds = log_odds_against_a_match(counts[row]).sum()
        if odds < 2 * np.log(len(sets)) + _MARGIN:
            continue
        # Reversed, these are nearly sorted, which makes the search quicker.
        needed = (prints[target + 1] - in_order)[::-1]
        at = np.searchsorted(in_order, needed).clip(max=len(sets) - 1)
        for match in np.flatnonzero(in_order[at] == needed):
            members = sets[order[-1 - match]] + sets[order[at[match]]]
            if target not in members and len(set(members)) == len(members) > 1:
                found[row] = len(members)
                break
    return found


def _small_sets(prints: Array) -> tuple[list[tuple[int, ...]], Array]:
    """List all sets of rows up to some size, smallest first, and their fingerprints."""
    sets: list[tuple[int, ...]] = [()]
    sums = [np.zeros(1, dtype=np.int64)]
    for size in range(1, _LARGEST_HALF + 1):
        if len(sets) + math.comb(len(prints), size) > _MOST_SETS:
            break
        if more := list(itertools.combinations(range(len(prints)), size)):
            sets += more
            sums.append(prints[np.array(more)].sum(axis=1))
    return sets, np.concatenate(sums)


def log_odds_against_a_match(counts: Array) -> Array:
    """Return the log odds against another count of the same mean equalling each."""
    variance_of_difference = 2 * counts.clip(min=1)
    return np.where(counts > 0, np.log(2 * np.pi * variance_of_difference) / 2, 0)


def containing(counts: Array) -> list[int]:
    """Find the rows that hold other rows' cases, and perhaps some more besides.

    Taking a separate place from a series adds to its noise. Taking a part of it
    leaves less noise than any two separate places could have.
    """
    days = counts.shape[1]
    rows = largest(counts, _MOST_COMPARED)
    if days < _FEWEST_COMPARED_DAYS or len(rows) < 2:
        return []
    series = counts[rows]
    bends = np.diff(series, n=2)
    products = bends @ bends.T
    # A short record can be quiet by luck.
    most_left = _NOISE_LEFT * min(1, days / (2 * LONG_RECORD)) ** 2
    found = []
    for whole in np.flatnonzero(is_telling(series)).tolist():
        parts, noise = _likeliest_parts(series, products, whole)
        # The more sets there were to choose among, the more luck can quieten one.
        noise *= math.comb(whole, len(parts)) ** (_LUCK / days)
        by_counting = 6 * series[[whole, *parts], 1:-1].sum()
        if parts and noise < most_left * min(by_counting, products[whole, whole]):
            found.append(int(rows[whole]))
    return found


def _likeliest_parts(
    series: Array, products: Array, whole: int
) -> tuple[list[int], float]:
    """Take smaller rows from one while that quietens it. Return them, and its noise."""
    left, noise = series[whole], products[whole, whole]
    shared = products[whole, :whole].copy()  # between what is left and each row
    parts: list[int] = []
    while len(parts) < whole:
        change = products.diagonal()[:whole] - 2 * shared
        change[parts] = np.inf
        part = int(change.argmin())
        if change[part] >= 0 or (series[part] > left).any():
            break
        parts.append(part)
        left = left - series[part]
        noise += change[part]
        shared -= products[part, :whole]
    return parts, float(noise)


def within_the_one_above(counts: Array) -> list[int]:
    """Find the rows that never exceed the row above, and that share its noise.

    Separate places share only what all the areas do, such as a quiet Sunday. A town
    also shares with its county the luck of its own cases.
    """
    areas, days = counts.shape
    if areas < _FEWEST_FOR_COMMON_NOISE or days < LONG_RECORD:
        return []
    rows = 1 + np.flatnonzero((counts[1:] <= counts[:-1]).all(axis=1))
    rows = rows[is_telling(counts[rows])][:_MOST_COMPARED]
    if not len(rows):
        return []
    parts, wholes = counts[rows], counts[rows - 1]
    common = _noise(counts.sum(axis=0) - parts - wholes)
    shared = _apart_from(_noise(parts), common) * _apart_from(_noise(wholes), common)
    deviations = np.sqrt(2 * np.log(len(rows) / _CHANCE_OF_SHARING))
    by_luck = np.tanh(deviations / np.sqrt(_INDEPENDENT_DAYS * days))
    return [int(row) for row in rows[shared.sum(axis=1) > max(by_luck, _LEAST_SHARED)]]


def is_drawn_from_all(counts: Array, row: int) -> bool:
    """Say whether a row shares the others' noise far more than they share each other's.

    So does a line for women or for children, whose cases are also in the areas.
    """
    days = counts.shape[1]
    if days < LONG_RECORD or not is_telling(counts[[row]])[0]:
        return False
    together = counts.sum(axis=0) - counts[row]
    own = (_noise(counts[[row]]) * _noise(together[None])).sum()
    by_luck = np.sqrt(-2 * np.log(_CHANCE_OF_SHARING) / (_INDEPENDENT_DAYS * days))
    if own < np.tanh(by_luck):
        return False
    peers = counts[[peer for peer in largest(counts, _MOST_COMPARED) if peer != row]]
    usual = (_noise(peers) * _noise(together - peers)).sum(axis=1).max()
    return bool(own > usual + by_luck / 2)


def _noise(counts: Array) -> Array:
    """Return how far each count is from the four around it, scaled to unit length."""
    roots = np.sqrt(counts)
    around = roots[:, :-4] + roots[:, 1:-3] + roots[:, 3:-1] + roots[:, 4:]
    noise = roots[:, 2:-2] - around / 4
    most = _OUTLIER * np.median(np.abs(noise), axis=1, keepdims=True)
    return _of_unit_length(noise.clip(-most, most))


def _apart_from(noise: Array, common: Array) -> Array:
    shared = (noise * common).sum(axis=1, keepdims=True)
    return _of_unit_length(noise - shared * common)


def _of_unit_length(rows: Array) -> Array:
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return np.asarray(rows / np.where(lengths > 0, lengths, 1))


def outweighing(counts: Array) -> int | None:
    """Return the row, if any, that always has about as many cases as all the rest."""
    sizes = np.nansum(counts, axis=1)
    row = int(sizes.argmax())
    rest = sizes.sum() - sizes[row]
    if np.count_nonzero(sizes) < FEWEST_AREAS or rest < _FEWEST_CASES:
        return None
    others = np.nansum(counts, axis=0) - counts[row]
    return None if (counts[row] < LEAST_TOTAL * others).any() else row


def twins(counts: Array) -> list[list[int]]:
    """Group the rows that are exactly alike, and vary too much for that to be luck."""
    alike = defaultdict(list)
    telling = np.flatnonzero(is_telling(counts))
    for row, fingerprint in zip(telling, fingerprints(counts[telling]), strict=True):
        alike[fingerprint].append(int(row))
    return [rows for rows in alike.values() if len(rows) > 1]


def upper_level(counts: Array) -> Array:
    """Find a few large rows, such as regions, that together equal all the others."""
    order = largest(counts, min(*counts.shape, _MOST_SOLVED) // 2)
    if len(order) < 2:
        return order[:0]
    half = counts.sum(axis=0, keepdims=True) / 2
    return order[_members(counts[order], half)[0]]


def largest(counts: Array, most: int) -> Array:
    """Return the rows of the largest areas that have cases, smallest first."""
    order = np.argsort(counts.sum(axis=1), kind="stable")
    return order[counts[order].any(axis=1)][-max(most, 1) :]


def _weights(parts: Array, wholes: Array) -> Array:
    """Fit wholes to parts by least squares, the quick way if no part is redundant."""
    products = parts @ parts.T
    with contextlib.suppress(np.linalg.LinAlgError):
        own = np.linalg.cholesky(products).diagonal() ** 2 / products.diagonal()
        if own.min() > _LEAST_OF_ITS_OWN:
            return np.linalg.solve(products, parts @ wholes.T).T
    return np.linalg.lstsq(parts.T, wholes.T, rcond=None)[0].T


def _members(parts: Array, wholes: Array) -> Array:
    """Mark, for each whole, the parts that add up to it, if any do."""
    members = _weights(parts, wholes).round().clip(0, 1)
    adds_up = agree(wholes, members @ parts)
    return (members > 0) & adds_up[:, None]
