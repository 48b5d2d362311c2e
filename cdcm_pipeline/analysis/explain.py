"""The parts of one rate, and the inputs that it depends on."""

from dataclasses import dataclass, field

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.cells import known_name
from cdcm_pipeline.problems import quoted, refusal, suggestion
from cdcm_pipeline.rules.rate_words import RATE_UNITS, components_by_word, rate_word
from cdcm_pipeline.rules.tariffs import DECIMALS, components_of
from data_contracts.batch import Source


@dataclass(frozen=True)
class Explanation:
    tariff: str
    component: str
    rate: float
    parts: pd.DataFrame
    sources: list[Source]
    # What an analyst calls the component, such as red.
    word: str
    unit: str
    decimals: int
    # For an EHV site, the column of its import or export tariff that holds each step.
    site_terms: dict[str, str] = field(default_factory=dict)


def component_named(name: str, tariff: str, year: str | None = None) -> str | None:
    """The component that a name means, whether it is a word such as red or a column of `tariffs.csv`."""
    components = components_by_word(tariff, year)
    return components.get(known_name(name, tuple(components)) or "")


def explain(workspace: Workspace, scenario: int, tariff_name: str, component_name: str) -> Explanation:
    """Split one tariff's rate into its parts. Raises InputError, with the nearest names, if there is no such rate."""
    tariffs = tuple(
        name
        for (name,) in workspace.db.rows("select tariff from tariffs where scenario = ? order by position", [scenario])
    )
    tariff = known_name(tariff_name, tariffs)
    if tariff is None:
        raise refusal(
            f"Found the tariff {quoted(tariff_name)}, which this year does not have. {suggestion(tariff_name, tariffs)}"
        )
    year = str(workspace.batch.scenarios.set_index("scenario").at[scenario, "rules_year"])
    component, components = component_named(component_name, tariff, year), components_of(tariff, year)
    if component is None or component not in components:
        raise refusal(
            f"Found the component {quoted(component_name)}, which {tariff} does not have. "
            f"Use one of: {', '.join(rate_word(tariff, each, year) for each in components)}. "
            f"In CSV they are {', '.join(components)}."
        )

    workspace.build("rate_explanations", checked=False)
    rate_is = "where scenario = ? and tariff = ? and component = ?", [scenario, tariff, component]
    parts = workspace.db.frame(
        f"select step, level, cost, value, law from rate_explanations {rate_is[0]} order by position", rate_is[1]
    )
    [(rate,)] = workspace.db.rows(f"select rate from rates {rate_is[0]}", rate_is[1])
    form = rate_word(tariff, component, year), RATE_UNITS[component], DECIMALS[component]
    return Explanation(tariff, component, rate, parts, _sources(workspace, scenario, parts), *form)


def _sources(workspace: Workspace, scenario: int, parts: pd.DataFrame) -> list[Source]:
    """The input tables behind the parts of a rate that are not zero.

    Asset scaling reads every input, so it is followed only if it scaled anything.
    """
    tables_of = {
        "yardstick": "yardsticks",
        "residual": "residual_adders",
        "pass-through": "pass_through_adders",
        "adjustment": "rate_adjustments",
    }
    waiting = [tables_of[step] for step in parts.loc[parts["value"] != 0, "step"] if step in tables_of] or [
        "yardsticks"
    ]
    [(is_scaled,)] = workspace.db.rows("select scaling_factor < 1 from asset_scaling where scenario = ?", [scenario])
    reached = set() if is_scaled else {"asset_scaling"}
    while waiting:
        if (name := waiting.pop()) not in reached and workspace.applies(name):
            reached.add(name)
            waiting += workspace.graph[name].reads
    reached |= {name.removesuffix("_used") for name in reached}
    return [source for source in workspace.batch.sources[scenario] if source.table in reached]
