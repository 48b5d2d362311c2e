"""The whole method as one graph: the study's tables, the law's, the SQL, and the few steps that need Python."""

from functools import cache

from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.sql_files import sql_steps
from cdcm_pipeline.method.asset_scaling import ASSET_SCALING
from cdcm_pipeline.method.earlier_issues import ISSUE_STEPS
from cdcm_pipeline.method.edcm_loop import EDCM_LOOP
from cdcm_pipeline.method.forecast_and_bridge.bridge import bridge_steps
from cdcm_pipeline.method.forecast_and_bridge.earlier_years import EARLIER_YEAR_STEPS
from cdcm_pipeline.method.forecast_and_bridge.forecast import FORECAST_STEPS
from cdcm_pipeline.method.forecast_and_bridge.review_pass import REVIEW_STEPS
from cdcm_pipeline.method.input_changes import INPUT_CHANGES
from cdcm_pipeline.method.plausibility.steps import PLAUSIBILITY_STEPS
from cdcm_pipeline.method.supplied_tables import SUPPLIED_STEPS
from cdcm_pipeline.method.tariff_contract import TARIFFS_MEET_CONTRACT
from cdcm_pipeline.settlement.sources import SETTLEMENT_STEPS
from cdcm_pipeline.study.sources import rule_conditions, rule_step, study_steps


@cache
def method_graph() -> Graph:
    return Graph(
        [
            *(rule_step(bridge_steps()) if step.name == "bridge_steps" else step for step in study_steps()),
            *SETTLEMENT_STEPS,
            *ISSUE_STEPS,
            *sql_steps(),
            *PLAUSIBILITY_STEPS,
            *EARLIER_YEAR_STEPS,
            *FORECAST_STEPS,
            *REVIEW_STEPS,
            INPUT_CHANGES,
            *SUPPLIED_STEPS,
            EDCM_LOOP,
            ASSET_SCALING,
            TARIFFS_MEET_CONTRACT,
        ],
        # Plausibility comes last, since it takes the year before's rates from the review pack.
        last_groups=["review", "plausibility"],
        conditions=rule_conditions(),
    )
