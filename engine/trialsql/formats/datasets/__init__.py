"""Readers of datasets, one module for each file format."""
