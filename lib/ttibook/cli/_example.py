"""The simulated study behind ``ttibook evaluate --example``. Every value is assumed."""

from typing import Any

import pandas as pd

from ttibook import delays, outbreaks

REDUCTION = 0.3
FILE_NAME = "simulated-example.csv"


def example() -> tuple[pd.DataFrame, dict[str, Any], dict[str, Any]]:
    """Return a row for each date and area, the programme, and its other settings."""
    delay = delays.discretise(delays.gamma(mean=7, sd=3), 30, method="cori")
    setting = outbreaks.Setting(
        days=105, start_day=60, reduction=REDUCTION, delay=delay, weekday_effect=0.3
    )
    study = outbreaks.simulate(setting)
    rows = study.cases.melt(value_name="cases", ignore_index=False).reset_index()
    return rows, {study.treated: study.start}, {"delay": delay}


def was_read_in(reading: dict[str, Any]) -> bool:
    """Say whether a stored reading is of the example, by its areas and its cases."""
    rows, _, _ = example()
    same_areas = set(reading.get("areas", [])) == set(rows["area"])
    return same_areas and reading.get("total") == int(rows["cases"].sum())
