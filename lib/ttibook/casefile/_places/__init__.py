"""Stage 4: one count for each real place on each day.

``names`` and ``spellings`` settle the areas. ``measures``, ``groups`` and ``repeats``
deal with rows that share an area and a day. ``panel`` lays the counts out by area and
day, ``totals`` and ``tiers`` remove the areas that are sums of others, and ``gaps``
decides about days with no count. ``stated_totals``, ``parts`` and ``strangers``
question the labels that may be no separate place. ``extras`` adds the populations,
tests and regions. The signs are in ``sums``, ``summaries`` and ``zeros``, and
``late_reports`` shares a report among its days.
"""
