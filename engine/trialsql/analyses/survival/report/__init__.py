"""A survival analysis as it prints: the table, the figures and the details."""
