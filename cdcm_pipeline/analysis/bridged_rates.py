"""A bridge's steps, each with the rates that the bridge starts and ends at."""

import pandas as pd

from cdcm_pipeline.analysis.compare import BRIDGE_COLUMNS
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.rules.rate_words import rate_word

_OLD_RUN, _NEW_RUN = 0, 1
_RATE = ["tariff", "component"]


def steps_with_rates(bridge: Workspace) -> pd.DataFrame:
    """The bridge's steps, each with the `old` and `new` rates that they join, and the `word` for the rate."""
    successors = bridge.table("successor_rates").query(f"run == {_NEW_RUN}")
    own = bridge.table("review_rates").query(f"run == {_NEW_RUN}")
    # A withdrawn tariff is bridged under a label, to its equivalent on its successor.
    ends = pd.concat([successors, own.assign(label=own["tariff"])]).drop_duplicates(["label", "component"])
    year = bridge.table("review_runs").set_index("run").at[_OLD_RUN, "rules_year"]
    ends["word"] = [rate_word(tariff, each, str(year)) for tariff, each in ends[_RATE].to_numpy()]
    ends["rate"] += ends["gap_to_record"]
    ends = ends[["label", "component", "rate", "word"]].set_axis([*_RATE, "new", "word"], axis=1)
    steps = bridge.table("rate_bridges")[BRIDGE_COLUMNS].merge(ends, how="left", on=_RATE)
    return steps.assign(old=steps["new"] - steps.groupby(_RATE)["change"].transform("sum"))
