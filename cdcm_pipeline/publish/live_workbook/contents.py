"""Decides what is an input, what is held as given and what is translated, and gathers every sheet's cells."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from cdcm_pipeline.engine.database import identifier
from cdcm_pipeline.engine.sql_files import SqlStep, macro_files
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.formulas.context import Constants, Guard
from cdcm_pipeline.formulas.grid import Block, Sheet
from cdcm_pipeline.formulas.tables import Table
from cdcm_pipeline.formulas.translator import Translator
from cdcm_pipeline.formulas.values import Value, all_of, any_of, choose, compare, negated
from cdcm_pipeline.publish.live_workbook.inputs import GivenSheet, given_sheet
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import BANDS, COMPONENTS, USER_TYPES, tariff_names
from cdcm_pipeline.study.model_inputs import TARIFF_TARGETS, derived_from
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS

# The SQL of these folders stays outside the workbook, as does every step written in Python.
_HELD_GROUPS = ("settlement", "edcm", "losses")
# The inputs whose contracts are in these modules cannot be edited.
_HELD_INPUTS = ("ehv", "edcm", "losses")
_SPREADSHEET_FUNCTIONS = {"spreadsheet_round": "ROUND"}
_BANDS_MERGE = "Residual bands with under two sites are merged, and the mergers are held as given."
_SCALING = (
    "The factor on asset costs is found by a search, and is held as given. This edit may change it. "
    "To fix the factor yourself, fill in asset_scaling on the sheet parameters."
)


class Contents:
    """Every cell of the workbook for a workspace of one scenario, whose tariffs have been built."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.inputs: list[GivenSheet] = []
        self.held: list[GivenSheet] = []
        # For each held table, the inputs that it was calculated from.
        self.inputs_behind: dict[str, list[str]] = {}
        self.models: dict[str, Sheet] = {}
        self.guards: list[Guard] = []
        self.originals = Sheet("As generated")
        self.tests = Sheet("Tests")
        self._idle = {name for name in workspace.graph.steps if not workspace.applies(name)}
        macros = [file.text for file in macro_files().values()]
        self.translator = Translator(Constants(workspace.db.arrow, _order_of_the_law()), macros, _SPREADSHEET_FUNCTIONS)

        steps = self._steps()
        contracts = {step.name: contract for step in steps if (contract := self._contract_of(step))}
        for name in sorted(contracts, key=lambda name: list(INPUTS.values()).index(contracts[name])):
            self._add_input(name, contracts[name])
        self.edits = self._count_edits()
        for step in steps:
            if step.name == "asset_scaling":
                self._add_asset_scaling()
            elif self._is_held(step):
                self._add_held(step)
            elif isinstance(step, SqlStep) and step.name not in contracts:
                self._add_model(step)
        self._guard_asset_scaling()
        self._add_checks([*(sheet.name for sheet in self.inputs), *self.models])

    def record(self, name: str) -> dict[str, Value]:
        """The only row of a one-row table."""
        return self.translator.tables[name].records()[0]

    def _steps(self) -> list[Step]:
        """The steps behind the tariffs, as far back as the inputs and what is held."""
        graph = self.workspace.graph
        ends = self._idle | {
            step.name for step in graph.steps.values() if self._is_held(step) or self._contract_of(step)
        }
        steps = [*graph.upstream(["given_asset_scaling"], ends), *graph.upstream(TARIFF_TARGETS, ends)]
        return [step for step in dict.fromkeys(steps) if step.name not in self._idle]

    def _is_held(self, step: Step) -> bool:
        """Whether a step's result is shown as constants. An EHV model's is, unless it reads a CDCM input."""
        if step.group == "ehv":
            return not any(map(self._contract_of, self.workspace.graph.upstream([step.name], self._idle)))
        if step.group == "inputs":
            return step.name in INPUTS and _module_of(INPUTS[step.name]) in _HELD_INPUTS
        return step.group in _HELD_GROUPS or not (isinstance(step, SqlStep) or step.group == "rules")

    def _contract_of(self, step: Step) -> Contract | None:
        """The contract of a step that is shown as an input.

        A table `<input>_used` stands for its input, unless it is worked out from other numbers. So a row that history
        has replaced is not shown, and nor is the PCDM when the discounts are given.
        """
        contract = INPUTS.get(step.name.removesuffix("_used"))
        if not contract or not _has_numbers(contract) or _module_of(contract) in _HELD_INPUTS:
            return None
        if step.name == contract.name or contract.from_history:
            return contract
        is_calculated = any(_has_numbers(INPUTS[name]) for name in derived_from(contract))
        is_given = self.workspace.batch.has_rows(contract.name)
        return contract if contract.derived_by and (is_given or not is_calculated) else None

    def _rows(self, name: str) -> Table:
        return self.translator.constants.table(f"from {identifier(name)}")

    def _add_input(self, name: str, contract: Contract) -> None:
        if not (rows := self._rows(name)).rows:
            return
        sheet = given_sheet(contract.name, rows, self.originals, contract)
        self.translator.tables[name] = self.translator.tables[contract.name] = sheet.table
        for parameter, address in sheet.names.items():
            cell = sheet.inputs.get(address)
            self.translator.name_cell(parameter, address, cell.formula if cell else None)
        self.inputs.append(sheet)
        self.guards += sheet.guards()

    def _count_edits(self) -> Value:
        block = Block(self.tests, "edits", ["input", "cells_edited"])
        for sheet in self.inputs:
            block.add_row([sheet.name, sheet.edits()])
        return block.add_total("all inputs")

    def _add_held(self, step: Step) -> None:
        if not (rows := self._rows(step.name)).rows:
            return
        held = given_sheet(step.name, rows, self.originals)
        self.translator.tables[step.name] = held.table
        self.held.append(held)
        self.guards += held.guards()
        subject = f"The table {step.name} is held as given, and this edit may change it."
        for sheet in self.inputs:
            if columns := set(self._columns_behind(step, sheet)):
                self.inputs_behind.setdefault(step.name, []).append(sheet.name)
                self.guards.append(Guard(subject, sheet.name, compare("=", sheet.edits(columns), 0)))

    def _columns_behind(self, held: Step, sheet: GivenSheet) -> Iterator[str]:
        """The input's columns that a held result may depend on: any that the SQL behind it mentions."""
        columns = {cell.column.name for cell in sheet.inputs.values()}
        for step in self.workspace.graph.upstream([held.name], self._idle):
            if step.name not in self._idle and {sheet.name, f"{sheet.name}_used"} & set(step.reads):
                sql = "".join(file.text for file in (step.file, *step.file.macros)) if isinstance(step, SqlStep) else ""
                takes_all = not sql or re.search(r"select \*|\.\*|columns\(", sql)
                yield from columns if takes_all else columns & set(re.findall(r"\w+", sql))

    def _add_model(self, step: SqlStep) -> None:
        is_published = step.name == "tariffs"
        sheet = Sheet("Tariffs" if is_published else step.name)
        for macro in step.file.macros:
            self.workspace.define(macro.text)
        columns = list(self.workspace.db.columns(step.name))
        hidden = ["scenario", "position"] if is_published else ["scenario"]
        for guard in self.translator.model(step.name, step.file.text, columns, sheet, hidden):
            merges_bands = macro_files()["merge_thin_bands"] in step.file.macros
            subject = f"In {step.name}, {guard.subject}. The workbook holds those rows as given."
            self.guards.append(replace(guard, subject=_BANDS_MERGE if merges_bands else subject))
        if any(block.rows for block in sheet.blocks):
            self.models[step.name] = sheet

    def _add_asset_scaling(self) -> None:
        """Add the sheet of the asset scaling factor: a formula if it is given, or a constant if it was searched for."""
        given = self.record("given_asset_scaling")
        [found] = self._rows("asset_scaling").records()
        self.searched_factor = found["scaling_factor"] if found["is_searched"] else 1
        factor = choose(given["is_searched"], self.searched_factor, given["scaling_factor"])
        self.models["asset_scaling"] = sheet = Sheet("asset_scaling")
        block = Block(sheet, "asset_scaling", list(found), ["scenario"]).show()
        block.add_row()
        cells = [block.add_cell(value) for value in (given | {"scaling_factor": factor}).values()]
        self.translator.tables["asset_scaling"] = Table(block.columns, [cells])

    def _guard_asset_scaling(self) -> None:
        """Guard against an edit that would call for a new search, which starts if unscaled assets leave a sum over."""
        needs_no_search = all_of(self.searched_factor == 1, negated(self.record("left_overs")["is_material"]))
        is_searched = self.record("given_asset_scaling")["is_searched"]
        if is_searched is not False:
            test = any_of(negated(is_searched), compare("=", self.edits, 0), needs_no_search)
            self.guards.append(Guard(_SCALING, "", test))

    @property
    def merges_bands(self) -> bool:
        return any(guard.subject == _BANDS_MERGE for guard in self.guards)

    def _add_checks(self, tables: Iterable[str]) -> None:
        """Guard the checks that would stop a run, and those in `sql/live_workbook/`, which restate the contracts."""
        for check in (check for name in tables for check in self.workspace.graph.checks_on(name)):
            is_wanted = check.severity == "error" and (not check.on_request or check.group == "live_workbook")
            if is_wanted and isinstance(check, SqlStep) and check.name not in self._idle:
                guards = self.translator.check(check.name, check.file.text, self.tests, ["scenario"])
                self.guards += [replace(guard, subject=f"This must hold: {check.description}") for guard in guards]


def _module_of(contract: Contract) -> str:
    return contract.model.__module__.rpartition(".")[2]


def _has_numbers(contract: Contract) -> bool:
    return any(column.kind == "number" for column in contract.columns.values())


def _order_of_the_law() -> dict[str, int]:
    """Each name's place in Schedule 16's own lists, by which rows are sorted."""
    tables = {"levels": "level", "supplies": "supply", "boundaries": "boundary", "scheme_bands": "band"}
    lists = [tariff_names(), USER_TYPES, COMPONENTS, BANDS, *(rule_table(name).column(tables[name]) for name in tables)]
    return {text: place for place, text in enumerate(dict.fromkeys(text for each in lists for text in each))}
