"""Finds the tariff of each metering point that became half-hourly aggregated, from its notices."""

import holidays
import pandas as pd
import pyarrow as pa

from cdcm_pipeline.billing.preparing import supply_rows, workspace_without_a_study
from data_contracts.billing import TARIFF_NOTICES


def notified_tariffs(notices: pd.DataFrame) -> pd.DataFrame:
    years = {year + later for year in notices["migration_date"].dt.year for later in (0, 1)}
    workspace = workspace_without_a_study()
    # England's bank holidays are also those of Wales.
    workspace.supply(
        "bank_holidays",
        pa.table(
            {"holiday": pa.array(sorted(holidays.country_holidays("GB", subdiv="ENG", years=years)), pa.date32())}
        ),
    )
    supply_rows(workspace, TARIFF_NOTICES, notices)
    return workspace.table("notified_tariffs")
