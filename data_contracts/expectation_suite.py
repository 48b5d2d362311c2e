"""The Great Expectations suite for the volume forecasts: every indicator's `figure` lies from its `low` to its `high`.

The limits are columns, which `volume_indicators.sql` works out from the tables of limits, so each is stated only there.
"""

import logging
import os

import pandas as pd

_ORDERED_PAIRS = (("figure", "low"), ("high", "figure"))


def unexpected_rows(indicators: pd.DataFrame) -> list[int]:
    """The index of each row whose figure is outside its limits."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    import great_expectations as gx  # noqa: PLC0415 (it takes seconds, and only this step needs it)

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = gx.data_context.types.base.ProgressBarsConfig(globally=False)
    suite = gx.ExpectationSuite(
        name="volume forecasts",
        expectations=[
            gx.expectations.ExpectColumnPairValuesAToBeGreaterThanB(
                column_A=greater, column_B=lesser, or_equal=True, ignore_row_if="either_value_is_missing"
            )
            for greater, lesser in _ORDERED_PAIRS
        ],
    )
    asset = context.data_sources.add_pandas("study").add_dataframe_asset("indicators")
    batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": indicators})
    results = batch.validate(suite, result_format="COMPLETE").results
    return sorted({index for each in results for index in each.result["unexpected_index_list"]})
