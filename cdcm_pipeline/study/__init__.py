"""Finds, reads and validates a study's tables. Every file that a user supplies comes in through here."""
