"""The workbook's sheets, in the order in which they are read."""

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files import workbook_writing
from cdcm_pipeline.publish.presentation.bridges import headline_bridge
from cdcm_pipeline.publish.presentation.ehv import ehv_of
from cdcm_pipeline.publish.presentation.summary import summary_of
from cdcm_pipeline.publish.review_pack.bills import write_bridge, write_typical_bills
from cdcm_pipeline.publish.review_pack.inputs import write_inputs, write_volumes
from cdcm_pipeline.publish.review_pack.prose import write_commentary, write_cover, write_notes
from cdcm_pipeline.publish.review_pack.rates import write_rate_changes, write_tariffs
from cdcm_pipeline.publish.review_pack.revenue import write_ehv, write_revenue


def write_review_workbook(workspace: Workspace) -> None:
    summary, ehv = summary_of(workspace), ehv_of(workspace)
    path = workspace.folder_for("annual_review_pack_xlsx") / "annual_review_pack.xlsx"
    with workbook_writing.writing(path, f"Review pack {summary.pack.identity.printed_year}") as book:
        # Column widths are counted in the default font. Where Calibri is missing, a wider one would shrink each page.
        book.workbook.formats[0].set_font_name("Arial")
        book.workbook.formats[0].set_font_size(10)
        write_cover(book, summary, ehv)
        if summary.year_before:
            write_rate_changes(book, summary, summary.year_before, workspace.table("rate_changes"))
        else:
            write_tariffs(book, summary)
        write_commentary(book, summary)
        write_typical_bills(book, summary)
        write_bridge(book, summary, headline_bridge(workspace, summary))
        write_revenue(book, summary, workspace.table("payer_revenues"))
        if ehv:
            write_ehv(book, summary, ehv)
        if summary.year_before:
            write_tariffs(book, summary)
        write_inputs(book, summary)
        write_volumes(book, summary)
        write_notes(book, summary, workspace.table("review_rules"))
