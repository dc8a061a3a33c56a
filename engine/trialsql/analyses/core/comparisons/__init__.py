"""Statistical tests and confidence limits, for every kind of table."""
