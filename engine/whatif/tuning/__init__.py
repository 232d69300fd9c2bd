"""Tuning a method: tries, how they stand, and the search for good settings."""
