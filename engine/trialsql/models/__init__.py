"""What every model shares: matrices, Newton's method and distributions. Sums over records stay in SQL."""
