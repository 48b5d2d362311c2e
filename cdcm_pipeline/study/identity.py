"""Who a publication is from, and for when."""

from dataclasses import dataclass, replace

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.rules.years import start_of

IDENTITY_TABLES = ("scenarios", "parameters")


@dataclass(frozen=True)
class Identity:
    area: str
    year: str
    company: str
    status: str
    gsp_group: str | None
    # The issue's label and date. Only the copies that an issue holds have them.
    issue: str | None = None

    @classmethod
    def of(cls, workspace: Workspace) -> "Identity":
        [row] = workspace.db.rows(
            "select area, year, coalesce(company, area), coalesce(status, "
            "'indicative'), gsp_group from scenarios, parameters"
        )
        return replace(cls(*row), issue=next(iter(workspace.batch.scenarios.get("issue", ())), None))

    @property
    def printed_year(self) -> str:
        return self.year.replace("-", "/")

    @property
    def effective_from(self) -> str:
        return f"1 April {start_of(self.year).year}"
