"""The tables that only a command can supply. The SQL that reads them is no part of the annual run."""

from cdcm_pipeline.engine.steps import Step

_DESCRIPTIONS = {
    "billing_month": "The first and last dates of the month to bill.",
    "billing_rates": "The rates to bill at: the year's own, or those given by --tariffs.",
    "parts_in_hand": "The share of the register whose readings are being added up.",
    "aggregated_data": "The file given to `cdcm bill aggregated`.",
    "due_dates": "The file given by --due-dates.",
    "site_report": "The LDNO's report that is being priced.",
    "nested_data": "The file given to `cdcm bill portfolio nested`.",
    "tariff_notices": "The file given to `cdcm bill notices`.",
    "bank_holidays": "The bank holidays of England and Wales.",
}

REQUESTED_STEPS = [
    Step(name=name, group="billing", description=text, build=None) for name, text in _DESCRIPTIONS.items()
]
