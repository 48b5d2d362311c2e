"""Turns tables into the files that people receive, and keeps those files whole."""
