"""The answer and the settings in words, for the analyst's pages and the terminal."""

import math
from collections.abc import Iterator

from ttibook._shared._series import GENERATION_TIME
from ttibook._shared._wording import day, signed
from ttibook.evaluation import Evaluation, _settings
from ttibook.evaluation._result import Period
from ttibook.evaluation._settings import Settings, moments
from ttibook.evaluation.report import _advice

#: A ratio above this is the end of an interval that has no real upper limit.
NO_LIMIT = 1e3
#: A number averted above this comes from a ratio with no real lower limit.
_COUNTLESS = 1e12
_MOST_IN_HEADLINE = 3
#: If even this cut could be missed, the size of a near miss is mostly noise.
_TOO_NOISY_TO_GUESS = 0.5


def number(value: float, form: str = ".2f") -> str:
    """Write a number with a true minus sign, or a dash if it is unknown."""
    if math.isnan(value):
        return "–"
    text = format(value, form)
    if not any(digit in text for digit in "123456789"):
        text = text.lstrip("+")
    return signed(text)


def period(dates: Period | None) -> str:
    return f"{day(dates[0])} to {day(dates[1])}" if dates else "None"


def level(result: Evaluation) -> str:
    return f"{round(100 * result.interval_level, 1):g}%"


def names(areas: list[str]) -> str:
    """Join names as a sentence does. Semicolons keep apart any that hold commas."""
    *others, last = areas
    mark = "; " if any("," in area for area in areas) else ", "
    return f"{mark.join(others)} and {last}" if others else last


def place(result: Evaluation) -> str:
    """Say where and when the programme began."""
    areas, starts = list(result.programme), sorted(set(result.programme.values()))
    if len(areas) > _MOST_IN_HEADLINE:
        named = _MOST_IN_HEADLINE - 1
        areas = [*areas[:named], f"{len(areas) - named} other areas"]
    if len(starts) == 1:
        return f"in {names(areas)} after {day(starts[0])}"
    return f"in {names(areas)} after starts from {day(starts[0])} to {day(starts[-1])}"


def headline(result: Evaluation, subject: str = "R") -> str:
    where, opening = place(result), subject[0].upper() + subject[1:]
    moved = "fallen" if result.effect < 0 else "risen"
    unknown = f"These data cannot tell whether {subject} changed {where}"
    return {
        "clear": f"{opening} {result.verdict} {where}, compared with similar areas.",
        "suggestive": (
            f"{opening} may have {moved} {where}, but these data cannot tell for sure."
        ),
        "large_effect_ruled_out": (
            f"There was no large fall in {subject} {where}, compared with similar "
            "areas. These data cannot tell whether there was a small one."
        ),
        "too_little_information": f"{unknown}: they hold too little information.",
        "fault": f"{unknown}: there is a fault to look into first.",
    }[result.evidence]


def has_best_guess(result: Evaluation) -> bool:
    """Say whether the estimate itself is worth quoting, and not just its interval."""
    if result.evidence == "suggestive":
        return result.detectable <= _TOO_NOISY_TO_GUESS
    return result.evidence == "clear"


def about(count: float) -> str:
    """Write a count to two significant figures."""
    if not abs(count) < _COUNTLESS:
        return "countless"
    return number(float(f"{round(count):.2g}"), ",.0f")


def change(ratio: float) -> str:
    return "no limit" if ratio >= NO_LIMIT else number(ratio - 1, "+.0%")


def findings(result: Evaluation) -> list[str]:
    """Say what was measured, as far as the data went."""
    if math.isnan(result.effect):
        return _growth_rates(result)
    if not len(result.scores):
        no_test = "There are no placebos to test it against."
        return [_mean_r(result), f"{_estimate(result)}. {no_test}"]
    return [_mean_r(result), _with_intervals(result), *_the_test(result)]


def _growth_rates(result: Evaluation) -> list[str]:
    area = result.settings.area
    growth = result.growth[result.growth["area"] == area].dropna(subset="rate")
    return [
        f"{row.period.capitalize()} the start, the growth rate of {result.outcome} "
        f"in {area} was {number(row.rate, '+.3f')} a day (standard error "
        f"{number(row.se, '.3f')}), which implies R = {number(row.r)}."
        for row in growth.itertuples()
    ]


def _mean_r(result: Evaluation) -> str:
    own = result.synthetic_r + result.effect * result.exposure
    where = "the treated areas" if len(result.programme) > 1 else result.settings.area
    when = period(result.compared)
    if result.weeks_left_out:
        when += ", in the weeks with enough cases"
    return (
        f"From {when}, R averaged {number(own)} in {where} and "
        f"{number(result.synthetic_r)} in the control, a blend of other areas chosen "
        "from the weeks before the start."
    )


def _estimate(result: Evaluation) -> str:
    estimate = f"estimated change in R is {number(result.effect, '+.2f')}"
    earlier = f"{1 - result.exposure:.0%}"
    if earlier.lstrip("-") == "0%":
        return f"The {estimate}"
    return (
        f"Allowing for the {earlier} of those {result.outcome} that were infected "
        f"before the start, the {estimate}"
    )


def _with_intervals(result: Evaluation) -> str:
    low, high = (number(end, "+.2f") for end in result.interval)
    said = f"{_estimate(result)} ({level(result)} interval {low} to {high})"
    if not math.isnan(result.ratio):
        low, high = map(change, result.ratio_interval)
        said += f", or {change(result.ratio)} ({low} to {high})"
        if math.isfinite(result.averted):
            fewest, most = map(about, result.averted_interval)
            said += (
                f". The number of {result.outcome} averted is {about(result.averted)} "
                f"({fewest} to {most})"
            )
    if _advice.obstacles(result):
        return f"{said}. These figures are unconfirmed, so do not quote them yet."
    if not has_best_guess(result):
        return f"{said}. Quote the interval, and not the estimate alone."
    return f"{said}."


def _the_test(result: Evaluation) -> Iterator[str]:
    group, ranked = len(result.programme) > 1, len(result.scores)
    p = f"p = {result.p_value:.3g}"
    if result.earlier_starts:
        yield (
            "One date has too few placebos, so the gap is ranked, for its noise, among "
            f"those of {'groups like this one' if group else 'every area'} at "
            f"{result.earlier_starts} earlier starts ({p}). Those overlap, so p cannot "
            f"be below {result.smallest_p:.2g}."
        )
    else:
        others = "groups like this one are" if group else "every area is"
        yield (
            f"For its noise, the gap ranks {round(result.p_value * ranked)} of "
            f"{ranked:,} when {others} tested in the same way ({p})."
        )
    if (noise := f"{math.sqrt(result.co_movement):.2f}") != "1.00":
        said = (
            f"The group's noise is taken to be {noise} times a placebo group's, from "
            "how close its members are and how many cases they have"
        )
        if weeks := result.weeks_of_history:
            said += f", and from how they moved together in {weeks} earlier week"
            said += "s" * (weeks > 1)
        yield f"{said}."


def detectable(result: Evaluation) -> list[str]:
    """Give the detectable cut, unless no cut could have got a verdict."""
    if math.isnan(cut := result.detectable) or _advice.obstacles(result):
        return []
    return [f"These data would detect a cut in R of {cut:.0%} four times in five."]


def testing(result: Evaluation) -> list[str]:
    """Say whether testing changed against the controls, if that is known."""
    low, high = result.tests_ratio_interval
    if math.isnan(low):
        return []
    moved = "rose" if low > 1 else "fell" if high < 1 else "did not clearly change"
    said = (
        f"The number of tests {moved}, compared with similar areas: "
        f"{change(result.tests_ratio)} (range {change(low)} to {change(high)})."
    )
    if result.verdict == "cannot_tell":
        return [said]
    return [f"{said} The verdict also holds when testing is allowed for."]


def caution(result: Evaluation) -> str:
    if result.evidence == "large_effect_ruled_out":
        return (
            "This does not show that the programme had no effect. Anything else that "
            "raised transmission there at about that time would hide a fall."
        )
    if result.verdict == "cannot_tell":
        return "This is not evidence that the programme had no effect."
    return (
        "This does not show why. Anything else that changed there at about that "
        f"time, including how {result.outcome} are recorded, would look the same."
    )


def summary(result: Evaluation) -> list[str]:
    """Return the answer and its assumptions in sentences, as the command prints it."""
    return [
        headline(result),
        *result.reasons.values(),
        *findings(result),
        *detectable(result),
        *testing(result),
        caution(result),
        *_advice.about_the_delay(result),
        *_advice.next_steps(result),
        delay(result.settings),
        generation_time(result.settings),
    ]


def delay(settings: Settings) -> str:
    if settings.delay is None:
        return (
            "No delay was given, so each case is assumed to have been infected on "
            "the date recorded. If these are dates of onset, test or report, give "
            "one."
        )
    mean, sd = moments(settings.delay)
    spread = f"on average (sd {sd:.1f}, in whole days)" if sd else "exactly"
    return (
        "The delay from infection to the date recorded is assumed to be "
        f"{round(mean, 1):g} day{'s' * (round(mean, 1) != 1)} {spread}."
    )


def generation_time(settings: Settings) -> str:
    if settings.generation_time == _settings.daily_generation_time(None):
        mean, sd = GENERATION_TIME.values()
        return (
            f"The generation time is assumed to be gamma, with mean {mean} days and "
            f"sd {sd}: that of COVID-19 in 2020."
        )
    mean, sd = moments(settings.generation_time)
    return (
        f"The generation time is assumed to have mean {mean:.1f} days, and sd "
        f"{sd:.1f} once it is cut into whole days."
    )
