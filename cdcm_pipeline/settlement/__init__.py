"""Recognises half-hourly files, however they arrived, and stages their readings as Parquet."""
