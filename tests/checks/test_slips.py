"""Slips as analysts make them. Each is an area of one study, with a clean 2026-27 and the slip in 2027-28."""

import shutil

import pytest
import xlsxwriter

from cdcm_pipeline import calculate
from cdcm_pipeline.rules.usual_ranges import default_ranges, names_of, ranges_of
from data_contracts.inputs import INPUTS
from tests.support import append, call_cdcm, make_two_years, read, set_parameter, swap, table, write

UNITS = ["rate_1_mwh", "rate_2_mwh", "rate_3_mwh"]
BAND_4 = "^HV Site Specific Band 4"
ACCEPTED = "table,row,column,value,reason\nparameters,direct_costs_gbp,value,44,Agreed with finance\n"


def scaled(name, columns, factor, rows=""):
    def change(year):
        cells = table(year / f"{name}.csv").astype(dict.fromkeys(columns, float))
        cells.loc[cells.iloc[:, 0].str.contains(rows), columns] *= factor
        write(year / f"{name}.csv", cells.to_csv(index=False))

    return change


def swapped(name, one, other):
    return lambda year: write(
        year / f"{name}.csv", table(year / f"{name}.csv").rename(columns={one: other, other: one}).to_csv(index=False)
    )


def parameter(name, value):
    return lambda year: set_parameter(year, name, value)


def added(name, line):
    return lambda year: append(year / f"{name}.csv", line)


def given(name, text):
    return lambda year: write(year / f"{name}.csv", text)


def both(*changes):
    return lambda year: [change(year) for change in changes]


def accepted_rates(value, separator, written):
    rows = [
        ["table", "row", "column", "value", "reason"],
        ["parameters", "network_rates_gbp", "value", written, "Agreed"],
    ]
    return both(parameter("network_rates_gbp", value), given("accepted_findings", "\n".join(map(separator.join, rows))))


def as_sheet(name, sheet_name, hidden_row=None):
    def change(year):
        cells = table(year / f"{name}.csv")
        with xlsxwriter.Workbook(year / "inputs.xlsx") as book:
            sheet = book.add_worksheet(sheet_name)
            for number, row in enumerate([list(cells), *cells.astype(object).fillna("").to_numpy().tolist()]):
                sheet.write_row(number, 0, row)
                sheet.set_row(number, options={"hidden": number + 1 == hidden_row})
        (year / f"{name}.csv").unlink()

    return change


def unlabelled_total(year):
    append(year / "volumes.csv", ",".join(["", *map(str, table(year / "volumes.csv").iloc[:, 1:].sum())]))


def each_input_a_little(year):
    scaled("target_revenue", ["amount_gbp"], 1.35)(year)
    scaled("volumes", [*UNITS, "mpans", "capacity_kva"], 0.81)(year)
    # The study allows its target and its households to move this far.
    write(year / "usual_ranges.csv", "table,row,column,change\ntarget_revenue,Total,amount_gbp,1.5\n")
    write(year / "volume_limits.csv", "expectation,user_type,low,high\nchange_in_mpans,Domestic Aggregated,-0.2,0.2\n")


def error(change, file, words, row=None):
    return change, "error", file, row, words


def warning(change, file, words, row=None):
    return change, "warning", file, row, words


COSTS_IN_MILLIONS = parameter("direct_costs_gbp", 44)

# Each gives exactly one problem in 2027-28.
ONE_PROBLEM = {
    "a Total row": error(
        added("target_revenue", "Total,allowed,514600000"), "target_revenue.csv", "looks like a total", row=8
    ),
    "a Total row with no kind": error(
        added("target_revenue", "Total,,514600000"), "target_revenue.csv", "looks like a total", row=8
    ),
    "a total by another name": error(
        added("target_revenue", "Target,allowed,466700000"), "target_revenue.csv", "the sum of other lines", row=8
    ),
    "a subtotal": error(
        lambda year: swap(year / "target_revenue.csv", "EHV charges", "Total pass-through,other,2100000\nEHV charges"),
        "target_revenue.csv",
        "the sum of other lines",
        row=7,
    ),
    "a total under the volumes": error(
        added("volumes", "Total all tariffs,1,2,3,4,5,6,7"), "volumes.csv", "looks like a total"
    ),
    "a total with no label": error(unlabelled_total, "volumes.csv", "a total of the rows above"),
    "a note under the volumes": error(
        added("volumes", "Source: the March forecast,,,,,,,"), "volumes.csv", "looks like a note"
    ),
    "a row of units": error(
        lambda year: swap(year / "volumes.csv", "\n", "\n,MWh,MWh,MWh,No.,kVA,kVA,MVArh\n"),
        "volumes.csv",
        "a row of units",
        row=2,
    ),
    "an extra zero": warning(
        scaled("target_revenue", ["amount_gbp"], 10, "Base"),
        "target_revenue.csv",
        "4,720,000,000 is ten times last year's 471,528,000",
        row=2,
    ),
    "a revenue line in millions": warning(
        scaled("target_revenue", ["amount_gbp"], 1e-6, "Incentives"), "target_revenue.csv", "Was £m typed for £?", row=3
    ),
    "a revenue line twice": warning(
        added("target_revenue", "Base revenue as revised,allowed,470000000"), "target_revenue.csv", "counted twice"
    ),
    "assets in millions": warning(
        scaled("network_levels", ["asset_cost_gbp"], 1e-6), "network_levels.csv", "Was £m typed for £?", row=8
    ),
    "one level in millions": warning(
        scaled("network_levels", ["asset_cost_gbp"], 1e-6, "HV/LV"), "network_levels.csv", "Was £m typed for £?", row=9
    ),
    "costs in millions": warning(
        COSTS_IN_MILLIONS, "parameters.csv", "44 is a millionth of last year's 42,000,000. Was £m typed for £?"
    ),
    "exit charges in millions": warning(
        parameter("transmission_exit_gbp", 11), "parameters.csv", "Was £m typed for £?"
    ),
    "a band without MPANs": warning(
        scaled("volumes", ["mpans"], float("nan"), BAND_4), "volumes.csv", "units but no MPANs", row=24
    ),
    "red and green swapped": warning(swapped("volumes", "rate_1_mwh", "rate_3_mwh"), "volumes.csv", "columns swapped?"),
    "GWh for MWh": warning(scaled("volumes", UNITS, 1e-3), "volumes.csv", "Was GWh typed for MWh?"),
    "MVA for kVA": warning(scaled("volumes", ["capacity_kva"], 1e-3), "volumes.csv", "Was MVA typed for kVA?"),
    "factors swapped": warning(
        swapped("load_characteristics", "load_factor", "coincidence_factor"),
        "load_characteristics.csv",
        "columns swapped?",
    ),
    "a service's cost": warning(
        scaled("service_models", ["cost_gbp"], 10, "Single"), "service_models.csv", "ten times", row=2
    ),
    "a service's weight": warning(
        scaled("service_model_use", ["weight"], 10, "^Domestic"), "service_model_use.csv", "ten times", row=2
    ),
    "a new line in millions": warning(
        added("target_revenue", "Rebate,allowed,-12.5"),
        "target_revenue.csv",
        "very little for a line of revenue in £. Was £m typed for £?",
        row=8,
    ),
    "a tiny return": warning(
        parameter("rate_of_return", 0.00039), "parameters.csv", "a hundredth of last year's 0.039"
    ),
    "a tiny power factor": warning(parameter("power_factor", 0.095), "parameters.csv", "a tenth of"),
    "a model in kW": warning(parameter("network_model_mw", 500000), "parameters.csv", "Was kW typed for MW?"),
    "a large loss factor": warning(
        scaled("network_levels", ["loss_factor"], 1.72, "LV circuits"),
        "network_levels.csv",
        "1.7 times last year's",
        row=10,
    ),
    "a discount": warning(
        scaled("ldno_discounts", ["discount"], 0.01, "LV"), "ldno_discounts.csv", "a hundredth of", row=2
    ),
    "a renamed sheet": warning(
        as_sheet("network_levels", "500MW model"), "inputs.xlsx, sheet 500MW model", "the headings of network_levels"
    ),
    "a renamed file": warning(
        lambda year: (year / "network_levels.csv").rename(year / "model.csv"),
        "model.csv",
        "the headings of network_levels",
    ),
    "a hidden row": warning(
        as_sheet("target_revenue", "target_revenue", 3),
        "inputs.xlsx, sheet target_revenue",
        "Row 3 is hidden, but it is counted",
        row=3,
    ),
    "a narrowed range": warning(
        given("usual_ranges", "table,row,column,low,high\nparameters,annuity_years,value,45,50\n"),
        "parameters.csv",
        "Found 40, but 45 to 50 is usual",
        row=3,
    ),
    "a range on no input": error(
        given("usual_ranges", "table,row,column,high\nvolumes,*,mpan,5\n"),
        "usual_ranges.csv",
        "Did you mean 'mpans'",
        row=2,
    ),
    "a lapsed acceptance": warning(
        both(parameter("direct_costs_gbp", 45), given("accepted_findings", ACCEPTED)),
        "parameters.csv",
        "accepted at '44', but has changed",
    ),
    "an acceptance of a thousand times the value": warning(
        accepted_rates(690, ",", '"690,000"'), "parameters.csv", "accepted at '690000', but has changed"
    ),
    "an acceptance of a thousandth of the value": warning(
        accepted_rates(690_000, ",", "690.000"), "parameters.csv", "accepted at '690', but has changed"
    ),
    "an acceptance whose decimal mark is in doubt": warning(
        accepted_rates(690_000, ";", "690,000"), "parameters.csv", "not clearly a number in that file"
    ),
}
# Each of these also misses the target, scales the assets, or leaves a table or a row missing.
WITH_CONSEQUENCES = {
    "a new service model": warning(
        both(
            added("service_models", "New,48000"),
            lambda year: swap(year / "service_model_use.csv", "Single phase service", "New"),
        ),
        "service_models.csv",
        "(weight × cost) comes to £48,000",
    ),
    "a blank red volume": warning(
        scaled("volumes", UNITS[:1], float("nan"), "^Domestic Aggregated$"), "volumes.csv", "This is blank", row=2
    ),
    "kVArh for MVArh": warning(scaled("volumes", ["reactive_mvarh"], 1e3), "volumes.csv", "Was kVArh typed for MVArh?"),
    "a large return": warning(parameter("rate_of_return", 0.39), "parameters.csv", "ten times last year's"),
    "a negative target": error(
        scaled("target_revenue", ["amount_gbp"], 1e-6, "Base"), "target_revenue.csv", "The target comes to -£5,299,528"
    ),
    "the cause of a negative target": warning(
        scaled("target_revenue", ["amount_gbp"], 1e-6, "Base"), "target_revenue.csv", "Was £m typed for £?", row=2
    ),
    "a sheet named in words": warning(
        as_sheet("volumes", "Volume forecast"), "inputs.xlsx, sheet Volume forecast", "the headings of volumes"
    ),
    "a missing sheet": error(
        as_sheet("volumes", "Volume forecast"), "inputs.xlsx, sheet volumes", "volumes is missing"
    ),
}
QUIET = {
    "no slip": lambda _: None,
    "a slip that moves no money": scaled("network_levels", ["kvar_per_kva"], 0.1, "132kV/HV"),
    "an accepted slip": both(COSTS_IN_MILLIONS, given("accepted_findings", ACCEPTED)),
    "an acceptance with a thousands separator": accepted_rates(690_000, ",", '"690,000"'),
    "an acceptance with a decimal comma": accepted_rates(690_000.5, ";", "690.000,5"),
    "a widened range": both(
        parameter("annuity_years", 60),
        given("usual_ranges", "table,row,column,low,high,change\nparameters,annuity_years,value,20,70,2\n"),
    ),
}
OTHERS = {
    "two slips": both(parameter("transmission_exit_gbp", 11), parameter("indirect_costs_gbp", 98)),
    "many small changes": each_input_a_little,
    "a slip last year": lambda year: COSTS_IN_MILLIONS(year.parent / "2026-27"),
}


@pytest.fixture(scope="module")
def slipped(example, tmp_path_factory):
    study = tmp_path_factory.mktemp("slips")
    for name, change in (
        {name: case[0] for name, case in (ONE_PROBLEM | WITH_CONSEQUENCES).items()} | QUIET | OTHERS
    ).items():
        change(make_two_years(example, study / name))
    return study


@pytest.fixture(scope="module")
def checked(slipped):
    return call_cdcm("check", slipped, "--year", "2027-28", "--format", "csv", expect=1)


@pytest.fixture(scope="module")
def problems(checked):
    return table(checked.out).set_index("area")


@pytest.mark.parametrize("name", ONE_PROBLEM | WITH_CONSEQUENCES)
def test_a_slip_is_named_at_its_cell_with_its_cause(problems, name):
    _, severity, file, row, words = (ONE_PROBLEM | WITH_CONSEQUENCES)[name]
    found = problems.loc[[name]]
    [named] = found[found["message"].str.contains(words, regex=False)].to_dict("records")
    assert (named["severity"], named["file"]) == (severity, f"2027-28/{file}")
    assert row is None or named["row"] == row
    assert len(found) == 1 or name in WITH_CONSEQUENCES, found["message"].tolist()


@pytest.mark.parametrize("name", QUIET)
def test_nothing_is_said_where_nothing_is_open(problems, name):
    assert name not in problems.index, problems.loc[[name], "message"].tolist()


def test_findings_are_ranked_by_the_money_that_they_move(problems):
    assert [text[:2] for text in problems.loc["two slips", "message"]] == ["98", "11"]


def test_a_bill_that_no_one_input_explains_is_a_finding(problems):
    [message] = problems.loc[["many small changes"], "message"]
    assert "at last year's rates" in message


@pytest.mark.slow
def test_a_year_is_not_blamed_for_a_slip_in_the_year_before(slipped, cdcm):
    found = cdcm("check", slipped / "a slip last year", "--format", "csv").rows
    assert found["file"].tolist() == ["2026-27/parameters.csv"]
    assert "Found 44, but " in found["message"][0]
    assert "is usual in an area of this size. Was £m typed for £?" in found["message"][0]


def test_no_message_has_an_exponent_or_a_sign_after_the_pound(problems):
    assert not problems["message"].str.contains(r"\de\+\d|£-").any()


def test_check_says_what_it_could_not_check_and_what_was_accepted(checked):
    assert "gap_to_register, because there is no site register." in checked.err
    assert "3 findings accepted" in checked.err


def test_the_quick_commands_give_the_warnings_that_the_suite_gives(slipped, problems, cdcm):
    assert (
        problems.at["red and green swapped", "message"]
        in cdcm("tariffs", slipped / "red and green swapped" / "2027-28").err
    )
    [slip] = calculate(slipped / "costs in millions" / "2027-28").warnings
    assert slip.message == problems.at["costs in millions", "message"]
    assert slip.moved_gbp > 42e6


@pytest.mark.slow
def test_the_rows_that_check_prints_sign_off_a_whole_column(slipped, cdcm, tmp_path):
    year = shutil.copytree(slipped / "assets in millions", tmp_path / "north") / "2027-28"
    rows = cdcm("check", year, "--sign-off").rows.assign(reason="A test network")
    write(year / "accepted_findings.csv", rows.to_csv(index=False))
    assert calculate(year).warnings == []
    scaled("network_levels", ["asset_cost_gbp"], 2, "LV circuits")(year)
    assert "has lapsed" in calculate(year).warnings[0].message


def test_a_usual_range_can_be_put_in_words():
    def usual_range_in_words(table, row, column):
        return "; and ".join(str(each) for each in ranges_of(table, names_of(table, row), column) if each.has_limits)

    assert usual_range_in_words("parameters", "rate_of_return", "value") == "0.02 to 0.09"
    assert "for each MWh that the area distributes; and " in usual_range_in_words(
        "volumes", "Domestic Aggregated", "mpans"
    )
    assert usual_range_in_words("parameters", "company", "value") == ""


def test_every_default_range_names_an_input_and_every_number_behind_a_rate_has_one():
    ranged = {(each.table, each.row if each.column == "value" else each.column) for each in default_ranges().ranges}
    numbers = {(name, column) for name, contract in INPUTS.items() for column in contract.number_columns}
    assert ranged - numbers == {("tariffs", "rate"), ("tariffs", "bill")}
    no_rate = ("loss_", "previous_", "sites", "typical_customers", "usual_ranges", "volume_limits")
    assert {cell for cell in numbers - ranged if not cell[0].startswith(no_rate)} == set()


def test_history_that_supplies_no_factor_is_not_called_a_source(study, cdcm):
    for path in (study / "exampleshire" / "settlement").glob("load_*.csv"):
        path.unlink()
    notes = cdcm("tariffs", study, "--year", "2027-28").err
    assert "load_characteristics (history supplied none)" in notes
    assert "derived from settlement" not in notes


def test_a_blank_volume_is_one_finding(problems):
    assert (problems.loc["a blank red volume", "file"] == "2027-28/volumes.csv").sum() == 1


def test_a_table_past_a_limit_gets_one_true_message(year, cdcm, monkeypatch):
    with xlsxwriter.Workbook(year / "inputs.xlsx") as book:
        book.add_worksheet("target_revenue").write("ALL20001", 1)
    for name in ("target_revenue.csv", "llfcs.csv"):
        (year / name).unlink()
    monkeypatch.setattr("cdcm_pipeline.limits.TABLE_ROWS", 500)
    append(year / "volumes.csv", "x,1\n" * 500)
    write(year / "parameters.csv", read(year / "parameters.csv").ljust(50 * 1024 * 1024 + 3, ","))
    messages = table(cdcm("check", year, "--format", "csv").out)["message"].tolist()
    assert [message[:29] for message in messages] == [
        "Sheet target_revenue reaches ",
        "This file has 52,428,803 byte",
        "This table has more than the ",
    ]
    assert "Split" not in messages[2]


def test_running_out_of_memory_is_a_message(year, cdcm, monkeypatch):
    monkeypatch.setattr("cdcm_pipeline.engine.database._MEMORY_LIMIT", "1MB")
    ran = cdcm("tariffs", year)
    assert ran.code == 1
    assert "There is not enough memory" in ran.err
