"""Runs the method in memory: tariffs, scenarios, forecasts, explanations and the bridge."""
