"""The EDCM's sites and their revenue in the year being set."""

from dataclasses import dataclass

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import counted
from cdcm_pipeline.publish.presentation.wording import pounds
from cdcm_pipeline.rules.column_words import capitalised, in_words
from cdcm_pipeline.rules.ehv_rates import SITE_RATES
from cdcm_pipeline.rules.tariffs import BANDS

AMOUNTS = ["import_gbp", "export_gbp", "total_gbp"]
# Each rate's name, unit and decimals.
SITE_COLUMNS = {
    rate: (capitalised(in_words(rate)).replace("super red", "super-red"), *form) for rate, form in SITE_RATES.items()
}
_NO_IMPORT = "No import tariff"


@dataclass(frozen=True)
class Ehv:
    """The EHV sites' revenue, by band and by site. `bands` ends with the total, and `sites` has the largest first."""

    sentence: str
    bands: pd.DataFrame
    sites: pd.DataFrame


def ehv_of(workspace: Workspace) -> Ehv | None:
    if not workspace.applies("edcm_tariffs"):
        return None
    revenue, sites = workspace.table("edcm_revenues"), workspace.table("edcm_tariffs")
    sites = sites.assign(band=sites["band"].fillna(_NO_IMPORT), total_gbp=sites["import_gbp"] + sites["export_gbp"])
    counts = sites.assign(sites=1)[["band", "sites", *AMOUNTS]]
    bands = counts.groupby("band").sum().reindex([*BANDS, _NO_IMPORT]).dropna()
    bands.loc["All sites"] = bands.sum()
    by_revenue = sites.sort_values("total_gbp", ascending=False, kind="stable")
    return Ehv(_sentence(revenue.iloc[0]), bands.reset_index(), by_revenue)


def _sentence(revenue: pd.Series) -> str:
    total, imports, target, shortfall = (
        pounds(revenue[f"{name}_gbp"], 0) for name in ("edcm_revenue", "import_revenue", "edcm_target", "shortfall")
    )
    exports = revenue["export_revenue_gbp"]
    return (
        f"The EDCM tariffs of {counted(int(revenue['sites']), 'EHV site')} raise {total}. "
        f"Imports raise {imports}, against a demand target of {target}"
        + (
            f", of which {shortfall} is given up at embedded networks' sites. "
            if revenue["shortfall_gbp"] >= 1
            else ". "
        )
        + f"Exports {'earn net credits of' if exports < 0 else 'raise a net'} {pounds(abs(exports), 0)}."
    )
