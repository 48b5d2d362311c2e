"""Loads the SQL graph, runs it in DuckDB, and fingerprints the results. It knows nothing of tariffs."""
