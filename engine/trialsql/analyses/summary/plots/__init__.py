"""The figures of a summary."""
