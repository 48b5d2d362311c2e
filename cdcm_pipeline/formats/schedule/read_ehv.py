"""Reads the sites of Annex 2. It has four layouts, so its columns are found by their headings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from cdcm_pipeline.files.cells import known_name, plain
from cdcm_pipeline.files.sheets import Sheet, as_shown
from cdcm_pipeline.problems import InputError, Problem, errors_in, quoted
from cdcm_pipeline.rules.ehv_rates import SIDE_RATES, SIDES, SITE_RATES
from cdcm_pipeline.rules.tariffs import BANDS

CODE_COLUMNS = [f"{side}_{kind}" for side in SIDES for kind in ("llfc", "mpans")]
SITE_COLUMNS = ["site", "band", *CODE_COLUMNS, *SITE_RATES]

# How each heading starts, without its case, spaces or punctuation. The first that fits names the column.
_SIDE_HEADINGS = {
    "identifier": "{side}unique",
    "llfc": "({side})?(llf|duostariffid)",
    "mpans": "{side}(mpan|msid)",
    "super_red": "{side}(superred|unit)",
    "fixed": "{side}fixed",
    "capacity": "{side}capacity",
    "exceeded_capacity": "{side}exce",
}
_HEADINGS = {
    **{f"{side}_{name}": start.format(side=side) for side in SIDES for name, start in _SIDE_HEADINGS.items()},
    "site": "(site)?name|tariff|site$",
    "band": "residual|(charging)?band",
}
_OPTIONAL = {"band", "import_identifier", "export_identifier"}
# The long forms head both sides' codes just `LLFC`: the first is the import's.
_EITHER_SIDE = re.compile("llf|duostariffid")
_NO_SITES = re.compile(r"\b(no|not)\b.* (ehv|edcm|sites|customers|properties)\b", re.IGNORECASE)
_LAST_HEADING_ROW = 40


@dataclass(frozen=True)
class EhvSites:
    """The sites of Annex 2, with SITE_COLUMNS. A site with no import or no export tariff has those rates empty."""

    rows: pd.DataFrame
    warnings: list[Problem]


def site_frame(rows: pd.DataFrame) -> pd.DataFrame:
    """The sites with just SITE_COLUMNS, in the same types whatever their source."""
    dtypes = {name: "float" if name in SITE_RATES else "str" for name in SITE_COLUMNS}
    return rows.reindex(columns=SITE_COLUMNS).astype(dtypes)


def codes_in(llfc: str) -> frozenset[str]:
    """The LLFCs in a site's cell. A placeholder, such as TBC or `New Import 1`, has none."""
    words = re.split(r"\s*[,;/&]\s*|(?<=\d) ", llfc)
    is_list = all(re.fullmatch("[0-9A-Z]{1,3}", word) and word not in ("TBC", "TBA") for word in words)
    return frozenset(word.zfill(3) for word in words) if is_list and llfc != "N/A" else frozenset()


def mpans_in(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\d{13}", text))


def read_ehv_sites(annex: Sheet) -> EhvSites:
    heading = _heading_row(annex)
    columns = _columns(annex, heading)
    problems: list[Problem] = []
    sites = list(_sites(annex, heading, columns, problems))
    if errors := errors_in(problems):
        raise InputError(errors)
    if not sites:
        problems.append(Problem("This annex lists no EHV sites.", "warning", file=annex.name))
    return EhvSites(site_frame(pd.DataFrame(sites, columns=SITE_COLUMNS)), problems)


def _headings(annex: Sheet, row: int) -> list[str]:
    return [plain(annex.text(row, column)) for column in range(len(annex.rows[row]))]


def _heading_row(annex: Sheet) -> int:
    for row in range(min(len(annex.rows), _LAST_HEADING_ROW)):
        if sum(text.startswith(SIDES) for text in _headings(annex, row)) >= len(SIDE_RATES):
            return row
    raise InputError([annex.problem("There is no row of headings such as `Import fixed charge`. Restore it.", 8, 0)])


def _columns(annex: Sheet, heading: int) -> dict[str, int]:
    columns: dict[str, int] = {}
    problems = []
    for column, text in enumerate(_headings(annex, heading)):
        name = next((name for name, start in _HEADINGS.items() if re.match(start, text)), None)
        if name in columns and _EITHER_SIDE.match(text):
            name = "export_llfc"
        if name in columns:
            message = f"Found {quoted(annex.text(heading, column))}, a second heading for {name}. Keep one of the two."
            problems.append(annex.problem(message, heading, column))
        elif name:
            columns[name] = column
    if missing := [name for name in _HEADINGS if name not in {*columns, *_OPTIONAL}]:
        problems.append(annex.problem(f"This row has no heading for {', '.join(missing)}. Restore it.", heading, 0))
    if problems:
        raise InputError(problems)
    return columns


def _sites(annex: Sheet, heading: int, columns: dict[str, int], problems: list[Problem]) -> Iterator[dict[str, object]]:
    for row in range(heading + 1, len(annex.rows)):
        texts = {name: _unless_empty(annex.text(row, column)) for name, column in columns.items()}
        if not _is_a_site(texts, [annex.cell(row, columns[name]) for name in SITE_RATES]):
            continue
        codes = {name: (_llfc if name.endswith("llfc") else _mpans)(texts[name]) for name in CODE_COLUMNS}
        names = [texts["site"], texts.get("import_identifier"), texts.get("export_identifier"), *codes.values()]
        site = {"site": next(filter(None, names), f"Row {row + 1}"), **codes}
        rates = {name: rate for side in SIDES for name, rate in _rates(annex, row, columns, side, problems).items()}
        yield {**site, **rates, "band": _band(annex, row, columns["band"], problems) if "band" in columns else None}


def _is_a_site(texts: dict[str, str | None], rates: list[object]) -> bool:
    """Whether a row is a site. A note fills one cell, and an unused row has only identifiers and perhaps zeros."""
    filled = [name for name, text in texts.items() if text and name not in _OPTIONAL]
    if any(isinstance(rate, int | float) and rate for rate in rates):
        return True
    if any(_NO_SITES.search(texts[name] or "") for name in filled):
        return False
    return len(filled) > 1 or (filled == ["site"] and any(rate != "" for rate in rates))


def _unless_empty(text: str) -> str | None:
    """A cell's text, or None for a dash or the 0 that a formula leaves."""
    return text if text.strip("-\u2013\u2014 0") else None


def _llfc(text: str | None) -> str | None:
    """An LLFC with its leading zeros restored. Other text, such as `MSID 7107`, stays as it is printed."""
    return text.upper().zfill(3) if text and re.fullmatch("[0-9A-Za-z]{1,3}", text) else text


def _mpans(text: str | None) -> str | None:
    """A list of MPANs, separated by single spaces. Other text stays as it is printed."""
    is_list = text and re.fullmatch(r"(\d{13}[\s,;/&]*)+", text)
    return " ".join(re.findall(r"\d{13}", text)) if text and is_list else text


def _band(annex: Sheet, row: int, column: int, problems: list[Problem]) -> str | None:
    text = annex.text(row, column)
    band = BANDS[0] if text == "0" else known_name(text, tuple(BANDS))
    if not band and _unless_empty(text) and plain(text) != "na":
        message = f"Found {quoted(text)}, which is not a residual band, and is read as empty."
        problems.append(annex.problem(message, row, column, "warning"))
    return band


def _rates(annex: Sheet, row: int, columns: dict[str, int], side: str, problems: list[Problem]) -> dict[str, float]:
    places = {f"{side}_{name}": columns[f"{side}_{name}"] for name in SIDE_RATES}
    numbers = {name: annex.number(row, column, problems) for name, column in places.items()}
    if all(number is None for number in numbers.values()):
        return {}
    rates = {name: as_shown(number or 0, SITE_RATES[name][1]) for name, number in numbers.items()}
    for name, number in numbers.items():
        if number and abs(number - rates[name]) > 1e-9:
            problems.append(annex.unrounded(number, row, places[name]))
    if (charge := rates.get("export_super_red", 0)) > 0:
        message = f"Found {charge:g}, which is read as a charge. An export's super-red rate is usually a credit."
        problems.append(annex.problem(message, row, places["export_super_red"], "warning"))
    return rates
