"""The annual run in Dagster: assets, checks, jobs, schedule and sensor. No other package imports Dagster."""
