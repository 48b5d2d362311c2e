"""The annual review pack: its tables as CSV, and as a workbook of values with native charts."""
