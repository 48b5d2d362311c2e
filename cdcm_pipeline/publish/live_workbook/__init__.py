"""One year's calculation as a workbook of live formulas, translated from the SQL."""
