"""What occurrence tables, summaries, listings and survival analyses share."""
