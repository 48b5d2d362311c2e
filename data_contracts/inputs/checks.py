from collections.abc import Iterator

import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.problems import quoted, suggestion
from cdcm_pipeline.rules.usual_ranges import AREA_MWH, OTHER_MWH, SERVICE
from data_contracts.batch import Batch, Finding
from data_contracts.contract import Contract, field
from data_contracts.inputs.volumes import limits_are_in_order


class UsualRanges(pa.DataFrameModel):
    """Overrides the range outside which an input draws a warning."""

    table: str = field("The input table; or tariffs, whose columns are rate and bill.")
    row: str = field("The row's key, with its parts joined by |, or a parameter's name. A * stands for anything.")
    column: str = field("The column; for a parameter, value.")
    per: str = field(
        "What low and high are for each one of: area MWh, other MWh, service, another column, or a parameter.",
        optional=True,
    )
    low: float = field("Lowest usual value. With high also blank, the default range stays.", optional=True)
    high: float = field("Highest usual value.", optional=True)
    change: float = field("The greatest usual factor on the year before, up or down.", gt=1, optional=True)


class AcceptedFindings(pa.DataFrameModel):
    """Warnings that an analyst has checked and accepts. `cdcm check --sign-off` prints the rows to fill in."""

    table: str = field("The finding's table; or `warning`, for any other kind.")
    row: str = field("The row's key, or a parameter's name.")
    column: str = field("The column; for a parameter, value.")
    value: str = field(
        "The value accepted, or a code for several cells. If it changes, the acceptance lapses.", kind="number_or_text"
    )
    reason: str = field("Why the value is right.")
    accepted_by: str = field("Who accepted it.", optional=True)


def ranges_name_inputs(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """Each row names a table, and a column or parameter of it that holds numbers."""
    from data_contracts.inputs import INPUTS  # noqa: PLC0415 (that list is made from this module, among others)

    numbers = {name: contract.number_columns for name, contract in INPUTS.items() if contract.number_columns}
    numbers["tariffs"] = ["rate", "bill"]
    parameters = [name for contract in INPUTS.values() if contract.by_parameter for name in contract.number_columns]
    for index, row in zip(rows.index, rows.to_dict("records"), strict=True):
        known = {"table": list(numbers)}
        if row["table"] in numbers:
            columns = numbers[row["table"]]
            known |= {"column": columns, "per": [AREA_MWH, OTHER_MWH, SERVICE, *columns, *parameters]}
            if row["table"] in INPUTS and INPUTS[row["table"]].by_parameter:
                known |= {"column": ["value"]} | ({} if "*" in str(row["row"]) else {"row": columns})
        for column, choices in known.items():
            if pd.notna(row[column]) and row[column] not in choices:
                message = f"Found {quoted(row[column])}, which can have no range. {suggestion(row[column], choices)}"
                yield Finding(row["scenario"], message, column=column, index=int(index))


CONTRACTS = [
    Contract("usual_ranges", UsualRanges, rules=(ranges_name_inputs, limits_are_in_order), is_ordered=True),
    Contract("accepted_findings", AcceptedFindings, key=("table", "row", "column")),
]
