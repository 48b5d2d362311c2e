"""Bad input is refused with its file, row, column, value and remedy, all at once."""

import pytest

from cdcm_pipeline import calculate, limits
from tests.support import append, errors_of, make_plain_year, read, swap, table, write

CASES = {
    "a percentage for a fraction": ("parameters", "0.039", "3.9", 2, "value", "If you meant 3.9%, write 0.039"),
    "an unknown parameter": ("parameters", "company", "compnay", 12, "parameter", "Did you mean 'company'"),
    "a missing parameter": ("parameters", "power_factor,0.95\n", "", None, "value", "needs one"),
    "text for a number": ("service_models", "480", "about 480", 2, "cost_gbp", "'about 480', which is not a number"),
    "not a number spelled out": ("service_models", "480", "NaN", 2, "cost_gbp", "not a number"),
    "an overflow": ("service_models", "480", "1e999", 2, "cost_gbp", "too large"),
    "a missing level": (
        "peaking_probabilities",
        "EHV,0.66,0.28,0.06,0.58\nEHV/HV",
        "EHV/HV",
        None,
        "level",
        "no row for EHV",
    ),
    "probabilities that do not sum": ("peaking_probabilities", "0.82", "0.72", 2, "red, amber, green", "sum to 0.9"),
    "an unknown service model": (
        "service_model_use",
        "LV metered cut-out",
        "LV meter cutout",
        5,
        "model",
        "'LV metered cut-out'",
    ),
    "a blank loss factor at a level in use": ("network_levels", "1.042", "", 8, "loss_factor", "HV needs it"),
    "losses for a loss factor": ("network_levels", "1.042", "0.042", 8, "loss_factor", "write 1.05"),
    "a repeated row": ("related_mpan_shares", "No Residual,0", "band 1,0", 3, "band", "row 2 already has it"),
    "a tariff of another year": (
        "volumes",
        "LV Site Specific Band 1",
        "LV Site Specific",
        11,
        "tariff",
        "not a tariff in 2026-27",
    ),
    "no domestic MPANs": ("volumes", ",1794500,", ",0,", 2, "mpans", "must have MPANs"),
    "an unquoted thousands separator": ("volumes", ",1794500,", ",1,794,500,", 2, None, "values may have slipped"),
    "an unknown kind": ("target_revenue", "bad_debt", "bad_det", 6, "kind", "Did you mean 'bad_debt'"),
    "a misspelt heading": ("target_revenue", "amount_gbp", "amuont_gbp", 1, "amount_gbp", "rename that"),
    "an unclosed quotation mark": ("target_revenue", "Incentives", '"Incentives', 3, None, "not closed"),
    "a missing lower discount": ("ldno_discounts", "HV,HV,0.1\n", "", None, "end_user", "no row for HV|HV"),
    "a gap in the time bands": (
        "time_bands",
        "03-31,16:00,19:00",
        "03-31,16:30,19:00",
        None,
        "start",
        "gap on weekdays, 16:00 to 16:30",
    ),
    "an unknown kind of day": ("time_bands", "weekday", "holiday", 2, "days", "not a known kind of day"),
    "an overlap in the time bands": ("time_bands", "03-31,07:00,16:00", "03-31,07:00,17:00", 3, "start", "overlap"),
}


@pytest.mark.parametrize(("name", "old", "new", "row", "column", "words"), CASES.values(), ids=CASES)
def test_a_fault_is_traced_to_its_cell(year, name, old, new, row, column, words):
    swap(year / f"{name}.csv", old, new)
    [error] = [error for error in errors_of(calculate, year) if words in error.message]
    assert (error.file, error.row, error.column) == (f"2026-27/{name}.csv", row, column)


def test_every_problem_is_reported_at_once(year, cdcm):
    swap(year / "parameters.csv", "0.039", "x")
    swap(year / "service_models.csv", "480", "-480")
    (year / "volumes.csv").unlink()
    ran = cdcm("tariffs", year)
    assert (ran.code, ran.out) == (1, "")
    assert ran.err.startswith("3 problems")
    assert "2026-27/service_models.csv, row 2 (Single phase service), column cost_gbp\n  Found -480" in ran.err


def test_one_bad_area_does_not_stop_another(year, example, cdcm):
    swap(make_plain_year(example, year.parents[1] / "south" / "2026-27") / "parameters.csv", "0.039", "x")
    ran = cdcm("tariffs", year.parents[1], "--format", "csv")
    assert ran.code == 1
    assert set(table(ran.out)["area"]) == {"north"}


def test_check_lists_problems_as_rows_and_strict_fails_on_a_warning(year, cdcm):
    write(year / "volumes old.csv", "x")
    ran = cdcm("check", year, "--format", "csv")
    assert list(ran.rows.columns) == ["area", "year", "severity", "file", "row", "column", "message"]
    assert ran.rows[["severity", "file"]].to_numpy().tolist() == [["warning", "2026-27/volumes old.csv"]]
    assert cdcm("check", year, "--strict").code == 1


def test_untidy_real_volumes_pass(year):
    before = calculate(year).tariffs
    swap(year / "volumes.csv", "LV Sub Generation Aggregated,0,", "LV Sub Generation Aggregated,-3e-17,")
    unmetered = next(line for line in read(year / "volumes.csv").splitlines() if line.startswith("Unmetered"))
    swap(year / "volumes.csv", unmetered, unmetered.replace(",,,,", ",29.5,,,"))
    assert calculate(year).tariffs.equals(before)


def test_bands_are_refused_before_they_began(year):
    append(year / "parameters.csv", "residual_method,bands")
    errors = errors_of(calculate, year.rename(year.with_name("2021-22")))
    assert any("no residual bands" in error.message for error in errors)


def test_a_file_past_the_limit_is_refused_unread(year):
    with (year / "volumes.csv").open("ab") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    assert "past the limit of 50 MB" in errors_of(calculate, year)[0].message


def test_a_flood_of_problems_is_cut_short(year):
    append(year / "service_models.csv", "\n".join(f"Model {number},x" for number in range(5000)))
    assert len(errors_of(calculate, year)) < limits.PROBLEMS_PER_FILE + 20


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02" * 99, b"PK\x03\x04 not a workbook", b"model,cost_gbp"])
def test_a_file_with_no_usable_rows_is_refused(year, content):
    (year / "volumes.csv").write_bytes(content)
    assert errors_of(calculate, year)[0].file == "2026-27/volumes.csv"


def test_nothing_is_derived_from_a_table_with_no_rows(year):
    (year / "time_bands.csv").write_bytes(b"scheme,band,days,from_date,to_date,start,end")
    [error] = errors_of(calculate, year)
    assert (error.file, "no rows" in error.message) == ("2026-27/time_bands.csv", True)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("volumes", ",1794500,,,", ",1794500", "fewer cells than the headings"),
        ("network_levels", "132kV,52000000", "132kV,", "taken as 0"),
    ],
)
def test_a_zero_that_may_be_a_slip_is_a_warning(year, name, old, new, words):
    swap(year / f"{name}.csv", old, new)
    [warning] = calculate(year).warnings
    assert words in warning.message
