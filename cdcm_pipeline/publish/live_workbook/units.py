"""The unit of a calculated column, from its name."""

import re

_RATE = "component's unit"
# The first pattern that matches the whole name gives the unit.
_UNITS = {
    r".*_gbp_per_kw_year": "£/kW/year",
    r".*_gbp_per_kw": "£/kW",
    r"gbp_per_penny": "£/year for 1p",
    r".*_gbp_per_unit": "£/year for 1 of the adder",
    r".*_gbp": "£",
    r".*_p_per_day": "p/MPAN/day",
    r"p_per_day": "p/day",
    r"p_per_kva_day": "p/kVA/day",
    r"p_per_kvarh": "p/kVArh",
    r".*p_per_kwh": "p/kWh",
    r"on_domestic|on_demand": "p/MPAN/day for £1",
    r"kvar_per_kva": "kVAr/kVA",
    r"kw_per_mpan": "kW/MPAN",
    r".*_kw": "kW",
    r".*_kva": "kVA",
    r".*_mwh|profiled|.*half_hourly": "MWh",
    r".*_gwh": "GWh",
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
    r"operating_rate|annuity_factor": "fraction a year",
    r"(.*_)?(factor|coefficient|ratio|use|scale)": "ratio",
    r"(.*_)?rate|yardstick|residual(_adder)?|pass_through|adjustment|assets|operating|transmission_exit": _RATE,
    r"fixed|(exceeded_)?capacity|reactive": _RATE,
}


def unit_of(column: str) -> str:
    return next((unit for pattern, unit in _UNITS.items() if re.fullmatch(pattern, column)), "")
