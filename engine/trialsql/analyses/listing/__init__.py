"""Listings of records."""
