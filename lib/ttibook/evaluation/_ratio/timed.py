"""``ratio-regression-2``: the same estimate, with placebos in time as well as space."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from ttibook.evaluation import _stops
from ttibook.evaluation._design import AREAS_NEEDED
from ttibook.evaluation._ratio import co_movement, earlier_starts
from ttibook.evaluation._ratio.co_movement import ASSUMPTION_WEEKS, CoMovement
from ttibook.evaluation._ratio.earlier_starts import PLACEBOS_NEEDED, EarlierStarts
from ttibook.evaluation._ratio.estimate import Distances
from ttibook.evaluation._ratio.outcome import Outcome
from ttibook.evaluation._ratio.ranking import Placebos
from ttibook.evaluation._ratio.trial import RatioTrial
from ttibook.evaluation._record import WEEK

#: With fewer areas, or fewer untreated ones, one date says too little of its own noise.
FEWEST_AREAS = 6
FEWEST_DONORS = 4
#: A range that is widened by less than this is not worth a warning.
_NOTABLE_WIDENING = 1.1


@dataclass(frozen=True, eq=False, kw_only=True)
class TimedTrial(RatioTrial):
    METHOD = "ratio-regression-2"
    ANY_FALSE_START_WITHHOLDS = False
    WORKS_ROUND_GAPS = True

    #: How much a group's members move together. One area has none.
    together: CoMovement | None = None
    #: The earlier starts, if one date has too few placebos.
    earlier: EarlierStarts | None = None

    def _with_test(
        self, found: Distances, placebos: Placebos, outcome: Outcome
    ) -> Self:
        design, areas, drawn = self.design, self.areas, self.placebo_groups
        trial = self
        if design.is_group:
            together = co_movement.measure(design, areas, drawn, outcome)
            trial = replace(trial, together=together)
        if self._could_use_earlier_starts:
            earlier = earlier_starts.measure(design, areas, drawn, outcome)
            trial = replace(trial, earlier=earlier)
            if trial.earlier_starts:
                spread = earlier_starts.real_spread(design.record, self.cohorts, areas)
                scores = earlier.scores_beside(found.scores[0], spread)
                placebos = Placebos.in_time(scores)
        placebos = placebos.widened(trial.widening)
        return super(TimedTrial, trial)._with_test(found, placebos, outcome)

    @property
    def _has_fewest_areas(self) -> bool:
        return len(self.areas) >= FEWEST_AREAS and len(self.donors) >= FEWEST_DONORS

    @property
    def _could_use_earlier_starts(self) -> bool:
        return self._has_fewest_areas and not self.enough_on_one_date

    @property
    def widening(self) -> float:
        return math.sqrt(self.together.factor) if self.together else 1.0

    @property
    def weeks_of_history(self) -> int:
        return self.together.weeks if self.together else 0

    @property
    def earlier_starts(self) -> int:
        if self.earlier and self.earlier.worth >= PLACEBOS_NEEDED:
            return self.earlier.starts
        return 0

    @property
    def smallest_p(self) -> float:
        """Earlier starts overlap, so they count for fewer placebos than they give."""
        if self.earlier and self.earlier_starts:
            return 1 / (1 + self.earlier.worth)
        return super().smallest_p

    @property
    def history_needed_from(self) -> int | None:
        if self.earlier and not self.earlier_starts:
            return self.earlier.first_day_needed
        return None

    @property
    def stopped_donors(self) -> dict[int, int]:
        return _stops.in_donors(self.design, self.donors) if self.estimated else {}

    def reasons(self) -> Iterator[tuple[str, str]]:
        yield from super().reasons()
        if self.estimated and (stops := _stops.in_part_of_a_group(self.design)):
            yield "missing_counts", (
                f"The counts stop dead in {_stops.named(self.design.record, stops)}, "
                "while the other treated areas go on. Those zeros look like missing "
                "reports. Supply the counts, or take such an area out of the programme "
                "and exclude it."
            )  # fmt: skip

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if stops := self.stopped_donors:
            yield (
                "The counts stop dead in some of the comparison areas: "
                f"{_stops.named(self.design.record, stops)}. If reporting stopped "
                "there, exclude them, as their zeros distort the result."
            )

    def too_few_areas(self) -> Iterator[str]:
        if not self._has_fewest_areas:
            yield (
                f"There are too few areas: {len(self.areas)}, with {len(self.donors)} "
                f"untreated. It takes {FEWEST_AREAS}, with {FEWEST_DONORS} untreated."
            )
        elif (first := self.history_needed_from) is not None:
            yield f"{self._shortage} {self._history_needed(first)}"

    @property
    def _shortage(self) -> str:
        if self.design.has_enough_areas(len(self.donors)):
            return "Too few other groups of neighbours resemble this one."
        if self.design.is_group:
            return (
                f"There are too few areas to test on one date: {len(self.areas)}, with "
                f"{len(self.donors)} untreated."
            )
        return (
            f"There are too few areas to test on one date: {len(self.areas)}, where it "
            f"takes {AREAS_NEEDED}."
        )

    def _history_needed(self, first: int) -> str:
        weeks = math.ceil((self.design.plan.start - first) / WEEK)
        needed = f"Earlier dates can make up for that, given {weeks} weeks of history"
        if first >= 0:
            return (
                f"{needed}, but too many of those weeks have missing counts or no "
                "cases. Fill the gaps, or add earlier weeks or more areas."
            )
        date = self.design.record.date(first).date()
        return f"{needed}. Add the counts back to {date}, or add more areas."

    def _about_neighbours(self) -> Iterator[str]:
        if not self.together or self.widening < _NOTABLE_WIDENING:
            return
        if math.sqrt(self.together.assumed) < _NOTABLE_WIDENING:
            return  # the widening comes from their history, and is no mere caution
        wider = f"The interval is about {self.widening - 1:.0%} wider for that."
        assumed = "They were assumed to move much as close neighbours do."
        if self.together.weeks < ASSUMPTION_WEEKS:
            yield (
                "The test is cautious, because the record is too short to show how "
                f"much the treated areas move together ({self.together.weeks} of the "
                f"{ASSUMPTION_WEEKS} weeks needed). {assumed} {wider} Add earlier "
                "counts."
            )
        elif self.together.worth < ASSUMPTION_WEEKS:
            yield (
                "The test is cautious, because the treated areas had too few cases in "
                f"earlier weeks to show how much they move together. {assumed} {wider}"
            )
        if not self.design.regions_known:
            yield (
                "The treated areas' regions are not all known, so they were taken to "
                "be neighbours, which move together. That is too much to allow if they "
                "are scattered, and may be too little if they share a region. Give "
                "the regions."
            )
