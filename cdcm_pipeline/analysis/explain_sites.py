"""The parts of one of an EHV site's rates."""

from cdcm_pipeline.analysis.explain import Explanation, component_named, explain
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.cells import known_name, text_of
from cdcm_pipeline.problems import InputError, errors_in, quoted, refusal, suggestion
from cdcm_pipeline.rules.ehv_rates import SITE_RATES
from cdcm_pipeline.rules.tariffs import tariff_names
from cdcm_pipeline.study.model_inputs import EDCM_TARGETS


def explain_any_rate(workspace: Workspace, scenario: int, name: str, component: str) -> Explanation:
    """Explain a tariff's rate, or an EHV site's. Raises InputError, with the nearest names, if there is none."""
    listed = workspace.batch.tables["edcm_sites"]
    sites = {site.lower(): site for site in listed.loc[listed["scenario"] == scenario, "site"]}
    site = sites.get(text_of(name).lower())
    tariff = known_name(name, tuple(tariff_names()))
    site_rate = known_name(component, tuple(SITE_RATES))
    if not site_rate and (site is None or (tariff and component_named(component, tariff))):
        return explain(workspace, scenario, name, component)
    if site is None:
        hint = suggestion(name, sites.values()) if sites else "This year has no edcm_sites."
        raise refusal(f"Found {quoted(name)}, which is not an EHV site, though {site_rate} is a site's rate. {hint}")
    return _explain_site(workspace, scenario, site, site_rate or component)


def _explain_site(workspace: Workspace, scenario: int, site: str, component: str) -> Explanation:
    built_before = set(workspace.built)
    workspace.build(*EDCM_TARGETS, "edcm_explanations")
    if errors_in(problems := workspace.problems()):
        workspace.forget(workspace.built - built_before)  # So that the CDCM's tariffs can still be read.
        raise InputError(problems)
    found = workspace.db.frame("from edcm_tariffs where scenario = ? and site = ?", [scenario, site])
    if found.empty:
        raise refusal(f"Found the site {quoted(site)}, which has no tariff: it is not connected in this year.")
    rates = found.iloc[0][list(SITE_RATES)].dropna()
    if component not in rates:
        remedy = f"Use one of: {', '.join(rates.index)}." if len(rates) else "All its export is exempt."
        raise refusal(f"Found the component {quoted(component)}, which {site} does not have. {remedy}")
    parts = workspace.db.frame(
        "select step, null::varchar as level, null::varchar as cost, value, law, term from edcm_explanations "
        "where scenario = ? and site = ? and component = ? order by position",
        [scenario, site, component],
    )
    above = {step.name for step in workspace.graph.upstream(["edcm_tariffs"]) if workspace.applies(step.name)}
    above |= {name.removesuffix("_used") for name in above}
    sources = [source for source in workspace.batch.sources[scenario] if source.table in above]
    terms = dict(parts[["step", "term"]].dropna().to_numpy())
    form = component.replace("_", " "), *SITE_RATES[component]
    return Explanation(site, component, float(rates[component]), parts.drop(columns="term"), sources, *form, terms)
