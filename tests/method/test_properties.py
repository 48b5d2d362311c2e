"""What must hold for any inputs: tried on the example's, disturbed at random."""

import numpy as np
import pytest

from cdcm_pipeline import calculate
from cdcm_pipeline.rules.tariffs import COMPONENTS
from tests.support import make_plain_year, set_parameter, table, write

AREAS = 24
METHODS = ("bands", "unit_adder", "exit_adder")


def disturb(year, random):
    def scale(file, columns, low, high, zeros=0.0):
        rows = table(year / file)
        for column in columns:
            factors = random.uniform(low, high, len(rows)) * (random.random(len(rows)) >= zeros)
            rows[column] *= np.where(rows.iloc[:, 0] == "Domestic Aggregated", 1, factors)
        write(year / file, rows.to_csv(index=False))

    scale("volumes.csv", table(year / "volumes.csv").columns[1:], 0.2, 2, zeros=0.15)
    scale("network_levels.csv", ["asset_cost_gbp"], 0.5, 2)
    scale("service_models.csv", ["cost_gbp"], 0.2, 3)
    scale("target_revenue.csv", ["amount_gbp"], 0.15, 1.3)
    set_parameter(year, "direct_132kv_hv_share", random.choice([0, 0.4, 1]))


@pytest.fixture(scope="module")
def disturbed(example, tmp_path_factory):
    study = tmp_path_factory.mktemp("disturbed")
    for seed in range(AREAS):
        year = make_plain_year(example, study / f"area-{seed:02d}" / "2026-27")
        disturb(year, np.random.default_rng(seed))
        set_parameter(year, "residual_method", METHODS[seed % 3])
    return study, calculate(study)


def test_the_disturbances_reach_the_floors(disturbed):
    floors = disturbed[1].table("residual_floors")
    assert floors["unit_rate_is_floored"].any()
    assert not floors["unit_rate_is_floored"].all()
    assert disturbed[1].table("left_overs")["is_material"].any()


def test_revenue_matches_the_target(disturbed):
    """Worked out here from the files, not from the product's own reconciliation."""
    study, result = disturbed
    left_overs = result.table("left_overs").set_index("area")["left_over_gbp"]
    adders = result.table("pass_through_adders").set_index(["area", "user_type"])["pass_through_p_per_day"]
    pounds_per_penny = np.array([10, 10, 10, 3.65, 3.65, 3.65, 10])
    half_digits = np.array([0.0005] * 3 + [0.005] * 3 + [0.0005])
    for area, tariffs in result.tariffs.groupby("area"):
        volumes = table(study / area / "2026-27" / "volumes.csv").set_index("tariff").fillna(0)
        higher_mpans = volumes.at["LDNO EHV: Domestic Aggregated", "mpans"]
        rates = tariffs.set_index("tariff")[COMPONENTS].fillna(0)
        weights = volumes.reindex(rates.index, fill_value=0).to_numpy() * pounds_per_penny
        raised = (rates.to_numpy() * weights).sum() + 3.65 * higher_mpans * adders[area, "Domestic Aggregated"]
        lines = table(study / area / "2026-27" / "target_revenue.csv")
        target = lines["amount_gbp"].where(lines["kind"] != "outside_cdcm", -lines["amount_gbp"]).sum()
        assert abs(raised + left_overs[area] - target) <= (weights * half_digits).sum()


def test_no_all_the_way_demand_rate_is_negative(disturbed):
    tariffs = disturbed[1].tariffs
    assert tariffs.loc[~tariffs["tariff"].str.contains("LDNO|Generation"), COMPONENTS].min().min() == 0


@pytest.mark.parametrize("seed", range(3))
def test_a_batch_equals_its_single_runs_whatever_the_order_of_rows(disturbed, seed):
    study, batch = disturbed
    year = study / f"area-{seed:02d}" / "2026-27"
    shuffled = {
        path.stem: table(path).sample(frac=1, random_state=seed)
        for path in year.glob("*.csv")
        if path.stem != "time_bands"
    }
    together = batch.table("rates").query("area == @year.parent.name")["unrounded_rate"]
    assert calculate(year, **shuffled).table("rates")["unrounded_rate"].tolist() == together.tolist()
