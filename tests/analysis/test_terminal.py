"""What is printed for a person: it fits the width, has units and plain words, and is short by default."""

import math
import re
import shutil
from functools import cache, partial

import pandas as pd
import pytest
from rich.cells import cell_len

from cdcm_pipeline import calculate
from cdcm_pipeline.analysis import explain_sites, figures
from cdcm_pipeline.analysis.bridged_rates import steps_with_rates
from cdcm_pipeline.analysis.chosen_tariffs import rows_of
from cdcm_pipeline.analysis.compare import bridge_workspace, changed_rates
from cdcm_pipeline.example import write_example
from cdcm_pipeline.method.calculate import calculate_years
from cdcm_pipeline.rules.rate_words import components_by_word, rate_word
from cdcm_pipeline.rules.tariffs import COMPONENTS, tariff_names
from cdcm_pipeline.study.folders import find_years
from cdcm_pipeline.terminal.bridges import bridge_text
from cdcm_pipeline.terminal.rate_lists import changes_text, spreads_text
from cdcm_pipeline.terminal.tables import table_text
from cdcm_pipeline.terminal.tariffs import tariffs_text
from tests.support import call_cdcm, errors_of, make_old_year, make_plain_year, next_year, set_parameter, write

CODE_NAME = re.compile(r"(?<![\w/.])[a-z0-9]+(_[a-z0-9]+)+(?![\w.])")
FIGURE = re.compile(r"(?<!\S)[-+]?\d[\d,]*\.\d+%?(?!\S)")
MOST_LINES = 120


@pytest.fixture(autouse=True)
def eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture(scope="module")
def area(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("terminal") / "north"
    later = next_year(make_plain_year(example, folder / "2026-27"))
    shutil.copy(folder / "2026-27/parameters.csv", later)
    set_parameter(later, "rate_of_return", 0.045)
    make_old_year(example, folder / "2019-20")
    return folder


@pytest.fixture(scope="module")
def calculation(area):
    return calculate_years(find_years(area)).or_refuse()


@pytest.fixture(scope="module")
def tariffs(calculation):
    return dict(list(calculation.tariffs().groupby("year")))


@pytest.fixture(scope="module")
def views(area, tariffs):
    """Each result, ready to be laid out at any width."""
    old, now, new = (tariffs[year] for year in ("2019-20", "2026-27", "2027-28"))
    rates = new.melt(["area", "year", "tariff"], COMPONENTS, "component", "p50", ignore_index=False).dropna()
    spreads = rates.sort_index(kind="stable").reset_index(drop=True).eval("p10 = p50 * 0.9\np90 = p50 * 1.1")
    return {
        "tariffs": partial(tariffs_text, new),
        "earlier tariffs": partial(tariffs_text, old),
        "compare": partial(changes_text, changed_rates(now, new), "2026-27"),
        "simulate": partial(spreads_text, spreads),
        "bridge": partial(bridge_text, steps_with_rates(bridge_workspace(area / "2026-27", area / "2027-28")[0])),
    }


def assert_readable(text, width=80, most_lines=math.inf):
    assert text.strip()
    assert [line for line in text.splitlines() if cell_len(line) > width] == []
    assert not CODE_NAME.search(text), CODE_NAME.search(text)[0]
    assert "…" not in text
    assert len(text.splitlines()) <= most_lines


@pytest.mark.parametrize("name", ["tariffs", "earlier tariffs", "compare", "simulate", "bridge"])
def test_a_summary_is_short_and_fits_and_says_what_it_leaves_out(views, monkeypatch, name):
    for width in (50, 80, 130):
        monkeypatch.setenv("COLUMNS", str(width))
        text = views[name](in_full=False)
        assert_readable(text, width, MOST_LINES)
        assert "p/kWh" in text
        assert re.search(r"Not shown: .*LDNO tariffs. Use --all", " ".join(text.split()))


@pytest.mark.parametrize("name", ["tariffs", "compare"])
def test_a_narrow_table_loses_no_digit(views, monkeypatch, name):
    def figures_at(width):
        monkeypatch.setenv("COLUMNS", str(width))
        text = views[name](in_full=True)
        assert_readable(text, width)
        return sorted(FIGURE.findall(text))

    assert figures_at(40) == figures_at(300) != []


def test_long_and_wide_text_is_wrapped_and_cannot_move_the_cursor(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    sites = ["発電所" * 12, "a/long/path/" * 6, "Red\x1b[31m\nsite"]
    text = table_text(pd.DataFrame({"site": sites, "amount_gbp": [1234567.891, -0.001, None]}))
    assert_readable(text, 40)
    assert ("1,234,567.89" in text, "-0.00" in text, "\x1b" in text, text.count("発")) == (True, False, False, 12)


@pytest.mark.parametrize(
    ("tariff", "year", "words"),
    [
        ("LDNO LV: Domestic Aggregated", "2027-28", ["red", "amber", "green"]),
        ("Unmetered Supplies", "2027-28", ["black", "yellow", "green"]),
        ("LV UMS (Pseudo HH Metered)", "2012-13", ["red", "amber", "green"]),
        ("LV UMS (Pseudo HH Metered)", "2013-14", ["black", "yellow", "green"]),
        ("Domestic Two Rate", "2019-20", ["day", "night"]),
        ("Domestic Unrestricted", "2019-20", ["unit rate"]),
    ],
)
def test_unit_rates_have_their_tariffs_own_names(tariff, year, words):
    components = COMPONENTS[: len(words)]
    assert [rate_word(tariff, each, year) for each in components] == words
    assert [components_by_word(tariff, year)[word] for word in words] == components
    assert ("red" in components_by_word(tariff, year)) == (len(words) == 3)


def test_a_tariff_is_chosen_by_its_name_or_a_part_of_it():
    rows = pd.DataFrame({"tariff": tariff_names("2027-28")})

    def chosen(*names):
        return rows_of(names, rows)["tariff"].tolist()

    assert chosen("unmetered supplies", "domestic aggregated") == ["Domestic Aggregated", "Unmetered Supplies"]
    assert chosen("HV Site Specific") == tariff_names("2027-28", user_type="HV Site Specific", boundary="All the way")
    assert chosen("LDNO LV") == tariff_names("2027-28", boundary="LV")
    assert "Did you mean 'Domestic Aggregated'" in errors_of(chosen, "Domestic Agregated")[0].message


def test_a_comparison_gives_percentages_and_sets_new_bands_against_their_user_type():
    old = pd.DataFrame({"tariff": ["LV Site Specific"], **dict.fromkeys(COMPONENTS, 10.0)})
    new = old.assign(tariff="LV Site Specific Band 1", fixed=12.5)
    text = changes_text(changed_rates(old, new), "2021-22", in_full=False)
    assert re.search(r"fixed +p/MPAN/day +10.00 +12.50 +\+2.50 +\+25.0%", text)


def test_the_bridge_runs_from_the_old_rate_to_the_new(views, tariffs):
    lines = [line.split() for line in views["bridge"](in_full=False).split("\n\n")[0].splitlines()]
    for label, year in (("Old", "2026-27"), ("New", "2027-28")):
        [shown] = [line[2:] for line in lines if line[0] == label]
        assert list(map(float, shown)) == tariffs[year][COMPONENTS].iloc[0].dropna().tolist()


def test_scenarios_show_the_change_in_the_review_packs_typical_bill(area, tmp_path):
    rows = [f"rate {number},parameters,rate_of_return,value,set,{0.04 + number / 1e4}" for number in range(1, 71)]
    scenarios = write(tmp_path / "s.csv", "\n".join(["scenario,file,row,column,change,value", *rows, ""]))
    text = call_cdcm("tariffs", area / "2026-27", "--scenarios", scenarios).out
    assert_readable(text, most_lines=MOST_LINES)
    assert re.search(r"Not shown: \d+ scenarios with less effect", text)

    result = calculate(area / "2026-27")
    volumes = result.table("volumes").set_index("tariff").loc["Domestic Aggregated"]

    def bill(rates):
        rates = rates.set_index("tariff").loc["Domestic Aggregated"]
        units = sum(rates[f"unit_rate_{band}"] * volumes[f"rate_{band}_mwh"] for band in (1, 2, 3))
        return 10 * units / volumes["mpans"] + 3.65 * rates["fixed"]

    dearest = result.scenarios(pd.read_csv(scenarios).tail(1))
    assert re.search(rf"Base case +{bill(result.tariffs):.2f} ", text)
    assert re.search(rf"rate 70 +{re.escape(f'{bill(dearest) - bill(result.tariffs):+.2f}')} ", text)


def test_csv_keeps_every_row_unless_a_tariff_is_named(area):
    whole = call_cdcm("tariffs", area / "2026-27", "--format", "csv").rows
    one = call_cdcm("tariffs", area / "2026-27", "--format", "csv", "--tariff", "Unmetered Supplies").rows
    assert (len(whole), list(one.columns), list(one["tariff"])) == (77, list(whole.columns), ["Unmetered Supplies"])


@pytest.mark.parametrize(
    ("scenario", "tariff", "word"),
    [
        (1, "Domestic Aggregated", "red"),
        (1, "LDNO HV: Non-Domestic Aggregated Band 2", "fixed"),
        (1, "HV Site Specific Band 1", "exceeded capacity"),
        (1, "LV Generation Site Specific", "reactive"),
        (1, "Unmetered Supplies", "yellow"),
        (0, "Domestic Two Rate", "night"),
    ],
)
def test_the_figures_shown_multiply_to_the_parts_of_the_rate(calculation, scenario, tariff, word):
    explained = explain_sites.explain_any_rate(calculation.workspace, scenario, tariff, word)
    worked = figures.figures_of(calculation.workspace, scenario, explained)
    for text, value in worked[["figures", "value"]].to_numpy():
        arithmetic = re.sub(r"\|(.*?)\|", r"abs(\1)", text.translate(str.maketrans({"×": "*", "÷": "/", ",": ""})))
        assert eval(re.sub(r"the greater of (.*) and (.*)", r"max(\1, \2)", arithmetic)) == pytest.approx(
            value, rel=1e-5
        )
    costs = worked.loc[worked["result"].isin(["assets", "operating", "transmission exit"]), "value"]
    assert sorted(costs) == pytest.approx(sorted(explained.parts.query("step == 'yardstick'")["value"]))
    assert_readable("\n".join(worked["formula"]), math.inf)


@cache
def _studies(folder):
    write_example(folder / "s")
    write_example(folder / "e", with_edcm=True)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "tariffs s --year 2027-28",
        "tariffs s --year 2027-28 --scenarios s/scenarios.csv",
        "tariffs s --year 2027-28 --scenarios s/scenarios.csv --all",
        "simulate s --year 2027-28 --ranges s/ranges.csv --draws 10",
        "compare s/exampleshire/2026-27 s/exampleshire/2027-28",
        "compare s/exampleshire/2026-27 s/exampleshire/2027-28 --bridge --tariff unmetered",
        "explain s --year 2027-28 --tariff unmetered-supplies --component black --figures",
        "explain e --year 2027-28 --site Refinery --component import-capacity --figures",
        "load-factors s/exampleshire --year 2027-28",
        "bands s/exampleshire --year 2027-28 --to 2025-12",
        "ehv tariffs e",
        "ehv tariffs e --scenarios e/scenarios.csv",
        "ehv residual s",
        "losses factors s",
        "bill sites s/exampleshire --month 2027-06",
        "bill aggregated s/exampleshire s/billing/aggregated.csv --due-dates s/billing/due_dates.csv",
    ],
)
def test_every_commands_table_fits_and_has_no_code_name(tmp_path_factory, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "72")
    text = call_cdcm(*command.split(), cwd=_studies(tmp_path_factory.getbasetemp() / "widths")).out
    is_summary = command.startswith(("tariffs", "simulate", "compare")) and "--all" not in command
    assert_readable(text, 72, MOST_LINES if is_summary else math.inf)
