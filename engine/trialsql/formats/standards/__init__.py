"""Exports of standards and of controlled terminology."""
