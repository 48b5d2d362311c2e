"""The law as data: fixed facts in `tables/`, and what changes by charging year in `dated.yaml`."""
