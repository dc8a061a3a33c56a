"""Descriptive statistics, counts, shift tables and models, by arm."""
