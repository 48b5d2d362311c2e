"""The EHV sites' rates that differ between two sets of tariffs."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from cdcm_pipeline.analysis.tariff_sets import read_both, read_ehv_tariffs
from cdcm_pipeline.files.cells import plain
from cdcm_pipeline.formats.schedule.read_ehv import CODE_COLUMNS, codes_in, mpans_in
from cdcm_pipeline.problems import Problem, counted, quoted
from cdcm_pipeline.rules.ehv_rates import SITE_DECIMALS

Site = dict[Hashable, Any]

_DTYPES = {"site": "str", "component": "str", "old": "float", "new": "float", "change": "float", "status": "str"}


def _name(site: Site) -> str:
    return plain(site["site"]) or str(site["site"])


def _mpans(site: Site) -> frozenset[str]:
    return mpans_in(f"{site['import_mpans']} {site['export_mpans']}")


def _llfcs(site: Site) -> frozenset[str]:
    return codes_in(site["import_llfc"] or "") | codes_in(site["export_llfc"] or "")


def _everything(site: Site) -> tuple[object, ...]:
    return (_name(site), *(site[column] for column in CODE_COLUMNS))


def _pairs(old: list[Site], new: list[Site]) -> dict[int, int]:
    """For each new site that is in the old list, its place there. Neither a name nor an LLFC need be unique."""
    pairs: dict[int, int] = {}
    keys: tuple[Callable[[Site], Hashable], ...] = (_everything, _mpans, _name, _llfcs)
    for key in keys:
        before, after = _places(old, key, set(pairs.values())), _places(new, key, set(pairs))
        for value, places in after.items():
            earlier = before.get(value, [])
            # Identical rows are paired in the order in which they are listed.
            if value and (key is _everything or len(places) == len(earlier) == 1):
                pairs |= dict(zip(places, earlier, strict=False))
    return pairs


def _places(sites: list[Site], key: Callable[[Site], Hashable], taken: set[int]) -> dict[Hashable, list[int]]:
    places: dict[Hashable, list[int]] = {}
    for place, site in enumerate(sites):
        if place not in taken:
            places.setdefault(key(site), []).append(place)
    return places


def _labels(sites: list[Site]) -> list[str]:
    """Each site's name, followed by its LLFC or MPANs if another site has the same name."""
    counts = Counter(site["site"] for site in sites)
    codes = [next(filter(None, (site[column] for column in CODE_COLUMNS)), None) for site in sites]
    return [
        f"{site['site']} ({code})" if code and counts[site["site"]] > 1 else site["site"]
        for site, code in zip(sites, codes, strict=True)
    ]


def _changes(label: str, before: Site, after: Site) -> Iterator[tuple[object, ...]]:
    for component, decimals in SITE_DECIMALS.items():
        old, new = before.get(component), after.get(component)
        if old is not None and new is not None:
            # The decimals go beyond those published, only to drop binary noise from the subtraction.
            if change := round(new - old, decimals + 6):
                yield label, component, old, new, change, "changed"
        # Where a site has no tariff on one side, some publishers print zeros and others nothing.
        elif old or new or (old != new and not (before and after)):
            yield label, component, old, new, None, "withdrawn" if new is None else "added"


def changed_ehv_rates(old_rows: pd.DataFrame, new_rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """The rates that differ, as `site, component, old, new, change, status`; and a warning of any renamed site."""
    old, new = (rows.astype(object).where(rows.notna(), None).to_dict("records") for rows in (old_rows, new_rows))
    pairs = _pairs(old, new)
    sides = [(label, old[pairs[at]] if at in pairs else {}, new[at]) for at, label in enumerate(_labels(new))]
    kept = set(pairs.values())
    sides += [(label, old[at], {}) for at, label in enumerate(_labels(old)) if at not in kept]
    changes = pd.DataFrame([row for each in sides for row in _changes(*each)], columns=list(_DTYPES)).astype(_DTYPES)
    renamed = [
        f"{quoted(after['site'])} was {quoted(before['site'])}"
        for _, before, after in sides
        if before and after and _name(before) != _name(after)
    ]
    listed = "; ".join(renamed[:5]) + ("; …" if len(renamed) > 5 else "")
    message = f"{counted(len(renamed), 'site')} with a new name, matched by MPANs or LLFCs: {listed}."
    return changes, [Problem(message, "warning")] if renamed else []


def compare_ehv_tariffs(old: Path, new: Path) -> tuple[pd.DataFrame, list[Problem]]:
    """The changed rates, and both sides' warnings. Raises InputError with the problems of both."""
    before, after = read_both(read_ehv_tariffs, old, new)
    changes, warnings = changed_ehv_rates(before.rows, after.rows)
    return changes, [*before.warnings, *after.warnings, *warnings]
