"""The words and the unit that stand for a column's code name, wherever a person reads it."""

import re

from cdcm_pipeline.rules.ehv_rates import SITE_RATES
from cdcm_pipeline.rules.rate_words import RATE_UNITS

_SPELLINGS = {
    spelt.lower().replace("/", "_"): spelt
    for spelt in (
        "132kV/HV", "132kV/EHV", "EHV/HV", "132kV", "kVAr", "kVA", "kW", "MPANs", "MPAN", "LLFCs", "LLFC", "MSIDs",
        "CDCM", "EDCM", "EHV", "GSP", "HV", "LDNO", "LV", "NUF", "PCDM",
    )
}  # fmt: skip
_SPELLING = re.compile(rf"(?<![a-z0-9])({'|'.join(_SPELLINGS)})(?![a-z0-9])")

# A name that ends in its unit loses that ending in words.
_UNITS_BY_ENDING = {
    "gbp_per_kw_year": "£/kW/year",
    "gbp_per_kw": "£/kW",
    "gbp_per_kva": "£/kVA",
    "gbp_per_unit": "£/year for 1 of the adder",
    "p_per_day": "p/day",
    "p_per_kwh": "p/kWh",
    "gbp": "£",
    **{unit.lower(): unit for unit in ("kVA", "kVArh", "MVArh", "kW", "MW", "kWh", "MWh", "GWh")},
}
_ENDING = re.compile(rf"(?<!_per)_({'|'.join(_UNITS_BY_ENDING)})$")

# Columns whose names do not give their words, or their unit.
_NAMED = {
    **{name: (name.replace("_", " "), unit) for name, (unit, _) in SITE_RATES.items()},
    **{name: (name.replace("_", " "), unit) for name, unit in RATE_UNITS.items()},
    "active_use": ("network use factor", ""),
    "annual_gbp": ("charge", "£/year"),
    "bad_debt": ("bad debt", "p/MPAN/day"),
    "change_in_loss": ("change in loss", "%"),
    "charged_kva": ("kVA for each unit charged", ""),
    "coefficient": ("load coefficient", ""),
    "component": ("charge", ""),
    "estimated_share": ("estimated", "%"),
    "excess_supplier_of_last_resort": ("excess supplier of last resort", "p/MPAN/day"),
    "expected_gbp": ("expected revenue", "£/year"),
    "export_gbp": ("export revenue", "£/year"),
    "floor_rate": ("rate before matching", ""),
    "from_date": ("from", ""),
    "gbp_per_penny": ("revenue from a rate of 1p", "£"),
    "import_gbp": ("import revenue", "£/year"),
    "is_charged": ("charged", ""),
    "is_flagged": ("flagged", ""),
    "kvar_per_kva": ("kVAr for each kVA", ""),
    "kw_per_kva": ("kW for each kVA", ""),
    "measure": ("measure", "kVA or kWh/year"),
    "mwh": ("units", "MWh"),
    "p_per_day": ("rate", "p/day"),
    "p_per_kva_day": ("rate", "p/kVA/day"),
    "p_per_kvarh": ("rate", "p/kVArh"),
    "p_per_kwh": ("rate", "p/kWh"),
    "pass_through": ("pass-through", ""),
    "peak_kw_per_kva": ("peak kW for each kVA", ""),
    "pseudo_coefficient": ("pseudo load coefficient", ""),
    "reactive_use": ("network use factor", ""),
    "residual_by_group_gbp": ("the band's residual", "£"),
    "service_gbp": ("service assets", "£"),
    "supplier_of_last_resort": ("supplier of last resort", "p/MPAN/day"),
    "to_date": ("to", ""),
    "unit_rate": ("unit rate", "p/kWh"),
    "year_hours": ("hours in the year", ""),
}

_RATE = "component's unit"
# Units that go without saying in a heading or a sentence. The first pattern that matches the whole name gives the unit.
_IMPLIED_UNITS = {
    r"on_domestic|on_demand": "p/MPAN/day for £1",
    r"charged_kva": "kVA",
    r"kvar_per_kva": "kVAr/kVA",
    r"kw_per_mpan": "kW/MPAN",
    r"profiled|.*half_hourly": "MWh",
    r".*mpans": "MPANs",
    r"sites": "sites",
    r"(year_)?hours": "hours",
    r"days": "days",
    r"roundings|preference|rank|cells_edited": "count",
    r".*quantity": "MWh, MPANs, kVA or MVArh",
    r"weight": f"{_RATE} for £1/kW/year",
    r"slope": f"{_RATE} for 1 of the adder",
    r"adder|kink": "p/kWh or £/kW/year",
    r"(.*_)?(share|discount|allowance)|share_of_.*|in_(red|amber|green|black)|allocation|provided|unused": "fraction",
    r"search_step": "fraction",
    r"operating_rate|annuity_factor": "fraction a year",
    r"(.*_)?(factor|coefficient|ratio|use|scale)": "ratio",
    r"(.*_)?rate|yardstick|residual(_adder)?|pass_through|adjustment|assets|operating|transmission_exit": _RATE,
}


def in_words(name: str) -> str:
    """Any code name as words, less a unit at its end: `LDNO discounts` from `ldno_discounts`."""
    return _SPELLING.sub(lambda found: _SPELLINGS[found[0]], _ENDING.sub("", name)).replace("_", " ")


def capitalised(text: str) -> str:
    return text if text.startswith(("kV", "kW")) else text[:1].upper() + text[1:]


def words_and_unit(column: str) -> tuple[str, str]:
    """A column's words, and the unit to show beside them. The unit is empty if it goes without saying."""
    ending = _ENDING.search(column)
    return _NAMED.get(column) or (in_words(column), _UNITS_BY_ENDING[ending[1]] if ending else "")


def unit_of(column: str) -> str:
    """A column's unit, even one that goes without saying. Empty if it is not known."""
    implied = (unit for pattern, unit in _IMPLIED_UNITS.items() if re.fullmatch(pattern, column))
    return words_and_unit(column)[1] or next(implied, "")
