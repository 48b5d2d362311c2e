"""LibreOffice recalculates edited workbooks. Each must give the product's rates, or say that it is not valid."""

import random

import pandas as pd
import pytest

from cdcm_pipeline import InputError, calculate
from cdcm_pipeline.formulas.grid import FIRST_ROW
from cdcm_pipeline.method.calculate import calculate_years
from cdcm_pipeline.publish.live_workbook.contents import Contents
from cdcm_pipeline.publish.live_workbook.validity import NOT_VALID, VALID
from cdcm_pipeline.publish.live_workbook.write import write_workbook
from cdcm_pipeline.study.folders import find_one_year
from tests.ehv.test_ehv_demand import GROUPS
from tests.live_workbook.spreadsheets import cells, edited_copy, recalculated
from tests.support import call_cdcm, make_old_year, make_plain_year, write

pytestmark = pytest.mark.slow

REAL_CASES = [
    "profile-classes/enwl/2010-11",
    "profile-classes/ukpn-lpn/2016-17",
    "profile-classes/wpd-swest/2019-20",
    "real/wpd-westm/2021-22",
    "real/ukpn-lpn/2022-23",
]
ORDINARY = ("rate_of_return", "amount_gbp", "_costs_gbp", "cost_gbp", "exit_gbp", "_mwh", "mpans", "capacity_kva")


class Model:
    """A year's workbook. An edit is a dict of new values by cell."""

    def __init__(self, year, folder):
        self.year, self.folder = year, folder
        workspace = calculate_years([find_one_year(year)]).or_refuse().workspace
        write_workbook(workspace, folder / "model.xlsx")
        self.sheets = {sheet.name: sheet for sheet in Contents(workspace).inputs}
        self.inputs = {address: cell for sheet in self.sheets.values() for address, cell in sheet.inputs.items()}

    def value(self, address):
        return self.sheets[address.sheet].block.rows[address.row - FIRST_ROW][address.column]

    def cell(self, sheet, row_name, column="value"):
        block = self.sheets[sheet].block
        return block.address([row[0] for row in block.rows].index(row_name), block.columns.index(column))

    def scaled(self, seed, is_wanted):
        """Every wanted cell moves by up to a tenth, and no share passes 1."""
        draw = random.Random(seed).uniform
        return {
            address: min(value * draw(0.9, 1.1), cell.column.limits.get("le", float("inf")))
            for address, cell in self.inputs.items()
            if (value := self.value(address)) and is_wanted(address, cell.column.name)
        }

    def ordinary_edit(self):
        edit = self.scaled(1, lambda address, column: column.endswith(ORDINARY))
        volumes = [address for address in self.inputs if address.sheet == "volumes" and address.row > FIRST_ROW + 9]
        filled, emptied = (random.Random(seed).sample(volumes, 5) for seed in (2, 3))
        return (
            edit
            | dict.fromkeys(filled, 12.5)
            | {cell: None for cell in emptied if self.inputs[cell].column.name != "mpans"}
        )

    def broad_edit(self):
        """Everything but the figures that must keep their sum, and the GSP's loss factor of 1."""
        kept = ("peaking_probabilities", "related_mpan_shares")
        return self.scaled(4, lambda address, _: address.sheet not in kept and self.value(address) != 1)

    def wild_edit(self, seed):
        draw = random.Random(f"{self.year.parts[-2:]}{seed}")
        chosen = [
            draw.choice(list(sheet.inputs)) for sheet in draw.sample(list(self.sheets.values()), 2) if sheet.inputs
        ]
        return {
            cell: draw.choice([None, 0, 1, *((self.value(cell) or 0.5) * by for by in (-1, 0.2, 3))]) for cell in chosen
        }

    def product_rates(self, edit):
        """None if the product refuses the edit."""
        frames = {}
        for address, value in edit.items():
            block = self.sheets[address.sheet].block
            frame = frames.setdefault(address.sheet, pd.DataFrame(block.rows, columns=block.columns, dtype=object))
            frame.iat[address.row - FIRST_ROW, address.column] = value
        try:
            frames = {name: frame.drop(columns="origin", errors="ignore") for name, frame in frames.items()}
            tariffs = calculate(self.year, **frames).tariffs.drop(columns=["area", "year"])
        except InputError:
            return None
        return [list(tariffs.columns), *tariffs.astype(object).fillna("").to_numpy().tolist()]

    def statuses(self, edits):
        """What the workbook says after each edit. Wherever it says that it is valid, its rates are checked."""
        source = self.folder / "model.xlsx"
        files = [edited_copy(source, self.folder / f"{number}.xlsx", edit) for number, edit in enumerate(edits)]
        statuses = []
        for edit, book in zip(edits, recalculated(files, self.folder / "recalculated"), strict=True):
            status, tariffs = cells(book, "Start")[2][0], cells(book, "Tariffs")
            assert tariffs[3][0] == status
            if status == VALID:
                assert [row[:8] for row in tariffs[FIRST_ROW - 1 :]] == self.product_rates(edit), list(edit.items())[:5]
            else:
                assert status.startswith(NOT_VALID)
            statuses.append(status)
        return statuses

    def check_random_edits(self):
        *followed, _ = self.statuses([{}, self.ordinary_edit(), self.broad_edit(), self.wild_edit(1)])
        assert followed == [VALID] * 3


def test_the_example_follows_random_edits_but_holds_its_history(example, tmp_path):
    model = Model(example / "exampleshire" / "2027-28", tmp_path)
    model.check_random_edits()
    [status] = model.statuses([{model.cell("load_characteristics", "Domestic Aggregated", "load_factor"): 0.5}])
    assert "held as given cannot be changed" in status


@pytest.mark.parametrize("case", REAL_CASES)
def test_a_real_case_follows_random_edits(shared, tmp_path, case):
    Model(shared / "cases" / case, tmp_path).check_random_edits()


def test_exact_halves_round_as_they_do_in_the_product(example, tmp_path):
    """The first model discounts a rounded rate, so a discount of 0.5 or 0.3 lands on a half again and again."""
    model = Model(make_old_year(example, tmp_path / "north" / "2016-17"), tmp_path)
    assert model.statuses([{}, model.ordinary_edit()]) == [VALID, VALID]


def test_each_edit_that_it_cannot_follow_is_named(year, tmp_path):
    model = Model(year, tmp_path)
    cell, revenue = model.cell, model.sheets["target_revenue"].block
    top_band = [row[0] for row in model.sheets["volumes"].block.rows if row[0].endswith("HV Site Specific Band 4")]
    edits = {
        "power_factor must be a number, above 0 and at most 1": {cell("parameters", "power_factor"): 1.5},
        "rate_of_return must be a number": {cell("parameters", "rate_of_return"): "4%"},
        "annuity_years must be a number": {cell("parameters", "annuity_years"): None},
        "sum to 1, or to 0. See: HV.": {cell("peaking_probabilities", "HV", "green"): 0.9},
        "every figure that applies to it": {cell("network_levels", "HV", "diversity"): None},
        "mergers are held": {cell("volumes", name, "mpans"): 0.5 for name in top_band},
        "cannot be changed in the workbook. See: parameters": {cell("parameters", "residual_method"): "unit_adder"},
        "Rows cannot be added": {revenue.address(len(revenue.rows), 2): 1e6},
        "There are assets to spread": {cell("volumes", "HV Generation Site Specific", "rate_1_mwh"): 1e9},
    }
    for reason, status in zip(edits, model.statuses(list(edits.values())), strict=True):
        assert reason in status


def test_floors_stay_live_until_assets_would_be_scaled(example, tmp_path):
    model = Model(make_plain_year(example, tmp_path / "north" / "2027-28"), tmp_path)
    allowed = model.sheets["target_revenue"].block.address(0, 2)
    surplus, too_deep = ({allowed: model.value(allowed) * share} for share in (0.55, 0.02))
    with_a_factor = too_deep | {model.cell("parameters", "asset_scaling"): 0.5}
    statuses = model.statuses([surplus, with_a_factor, too_deep])
    assert statuses[:2] == [VALID, VALID]
    assert "found by a search" in statuses[2]
    rates = model.product_rates(surplus)
    assert any(row[4] == 0 for row in rates if row[0].endswith("Band 1")), "No fixed charge reached its floor."


def test_with_scaled_assets_an_edit_needs_the_factor_filled_in(shared, tmp_path):
    [year] = (shared / "cases" / "edges" / "asset-scaling").glob("20*")
    model = Model(year, tmp_path)
    edit = {model.cell("parameters", "rate_of_return"): 0.06}
    unedited, edited, fixed = model.statuses([{}, edit, edit | {model.cell("parameters", "asset_scaling"): 0.4}])
    assert unedited == fixed == VALID
    assert "found by a search" in edited


def test_a_closed_loop_is_held_as_given(tmp_path):
    call_cdcm("init", tmp_path / "study", "--edcm")
    model = Model(tmp_path / "study" / "exampleshire" / "2027-28", tmp_path)
    unedited, edited = model.statuses([{}, {model.cell("volumes", "Domestic Aggregated", "rate_1_mwh"): 5e5}])
    assert unedited == VALID
    assert "edcm_loop is held as given, and this edit may change it" in edited


def test_ehv_demand_charges_follow_the_revenue(year, tmp_path):
    write(year / "ehv_groups.csv", GROUPS)
    write(year / "ehv_level_costs.csv", "level,cost_gbp_per_kw_year\n132kV,10\nEHV,15\nLV circuits,50\n")
    write(year / "ehv_parameters.csv", "parameter,value\nnon_system_costs_gbp,10000000\n")
    write(year / "target_revenue.csv", "item,kind,amount_gbp\nBase,allowed,500000000\n")
    model = Model(year, tmp_path)
    assert model.statuses([model.ordinary_edit()]) == [VALID]
