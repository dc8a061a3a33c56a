"""Models fitted within each group of a summary."""
