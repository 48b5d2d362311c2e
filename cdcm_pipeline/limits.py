"""The most that the product will read. Each is far above real use; `docs/studies.md` lists them."""

MEGABYTE = 1024 * 1024

TABLE_BYTES = 50 * MEGABYTE
TABLE_ROWS = 500_000
WORKBOOK_UNPACKED_BYTES = 500 * MEGABYTE
SHEET_CELLS = 20_000_000
PROBLEMS_PER_FILE = 200

SCENARIOS = 100_000

HISTORY_FILE_UNPACKED_BYTES = 50_000 * MEGABYTE
# Half-hourly text packs about twenty to one. Far past that, an archive is a mistake or a trap.
ARCHIVE_RATIO = 500
ARCHIVE_MEMBERS = 20_000
ARCHIVE_DEPTH = 3
LINE_BYTES = 64 * 1024
