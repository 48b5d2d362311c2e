"""What goes on each sheet of a year's input workbook."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from cdcm_pipeline.study.model_inputs import derived_from
from data_contracts.contract import Contract
from data_contracts.forms import Key, exists_in, label_columns, listed_rows
from data_contracts.inputs import INPUTS, edcm

Record = Mapping[str, Any]

EDCM_TABLES = [contract.name for contract in edcm.CONTRACTS]
# Columns that are filled in from last year, as the rows' names are, since they classify a figure.
_CARRIED_OVER = {"target_revenue": ("kind",)}
# Optional sheets that most areas use, and so are shown even when there is nothing on them.
_ALWAYS_SHOWN = ("time_bands", "related_mpan_shares", "llfcs", "forecast", "accepted_findings")


@dataclass(frozen=True)
class FormRow:
    """One row of a sheet. `cells` go in the columns that are read, and `last_year` beside them."""

    key: Key = ()
    cells: Record = field(default_factory=dict)
    last_year: Record = field(default_factory=dict)


@dataclass(frozen=True)
class Form:
    contract: Contract
    rows: list[FormRow]
    # Whether the user has to fill it in.
    is_needed: bool
    # What happens if it is left blank, as a sentence.
    if_blank: str
    is_hidden: bool
    scales: Mapping[str, float]


@dataclass(frozen=True)
class Plan:
    """What one year's workbook holds.

    `given` and `last_year` have rows by table. `carried` says where a table that is left blank would come from.
    `scales` has last year's value of what the usual ranges are for each one of, such as the area's size.
    """

    area: str
    year: str
    with_edcm: bool = False
    given: Mapping[str, Sequence[Record]] = field(default_factory=dict)
    last_year: Mapping[str, Sequence[Record]] = field(default_factory=dict)
    carried: Mapping[str, str] = field(default_factory=dict)
    scales: Mapping[str, float] = field(default_factory=dict)

    def forms(self) -> list[Form]:
        """A form for each sheet: those that are needed first, and those that are hidden last."""
        forms = []
        for each in filter(self._has_sheet, INPUTS.values()):
            is_needed, if_blank = self._need(each)
            is_shown = is_needed or each.required or each.name in (*self.given, *self.last_year, *_ALWAYS_SHOWN)
            forms.append(Form(each, self._rows(each), is_needed, if_blank, not is_shown, self.scales))
        return sorted(forms, key=lambda form: (not form.is_needed, form.is_hidden, not form.contract.required))

    def _has_sheet(self, contract: Contract) -> bool:
        if contract.per_area or not contract.applies_in(self.year):
            return False
        if contract.name in self.given:
            return True
        if self.with_edcm:
            return contract.name in EDCM_TABLES or not set(contract.superseded_by) & set(EDCM_TABLES)
        return contract.name not in EDCM_TABLES

    def _need(self, contract: Contract) -> tuple[bool, str]:
        others = [name for name in derived_from(contract) if INPUTS[name].applies_in(self.year)]
        if others and set(others) & set(self.given):
            return False, f"If left blank, it is calculated from {_listed(others)}."
        if contract.name in self.carried:
            return False, f"If left blank, it is {self.carried[contract.name]}."
        if contract.name in EDCM_TABLES and contract.number_columns:
            return True, "Needed for the EHV sites' tariffs."
        if not contract.required:
            return False, "Optional." if contract.inherited else "Optional, and never taken from an earlier year."
        if others:
            return True, f"Needed, unless you fill in {_listed(others)}."
        if contract.name in ("customer_contributions", "service_models", "service_model_use"):
            return True, "Needed. If there are none, fill in one row with 0."
        return True, "Needed." if contract.inherited else "Needed every year."

    def _rows(self, contract: Contract) -> list[FormRow]:
        given, before = (rows.get(contract.name, ()) for rows in (self.given, self.last_year))
        if contract.by_parameter:
            now, then = (rows[0] if rows else {} for rows in (given, before))
            return [
                FormRow((name,), {"parameter": name, "value": now.get(name)}, {"value": then.get(name)})
                for (name,) in listed_rows(contract, self.year)
            ]
        if label_columns(contract):
            return self._named_rows(contract, _by_key(given, contract), _by_key(before, contract))
        return [FormRow((), cells or {}, old or {}) for cells, old in zip_longest(given, before)]

    def _named_rows(self, contract: Contract, given: dict[Key, Record], before: dict[Key, Record]) -> list[FormRow]:
        continuing = [key for key in before if exists_in(contract, key, self.year)]
        rows = []
        for key in dict.fromkeys([*listed_rows(contract, self.year), *given, *continuing]):
            carried = {name: before[key][name] for name in _CARRIED_OVER.get(contract.name, ()) if key in before}
            labels = dict(zip(contract.key, key, strict=True)) | carried
            rows.append(FormRow(key, given.get(key) or labels, before.get(key, {})))
        # A row that this year does not have, such as a withdrawn tariff's, has only last year's cells.
        return rows + [FormRow(last_year=row) for key, row in before.items() if key not in continuing]


def _by_key(rows: Sequence[Record], contract: Contract) -> dict[Key, Record]:
    return {tuple(row.get(name) or "" for name in contract.key): row for row in rows}


def _listed(names: Collection[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
