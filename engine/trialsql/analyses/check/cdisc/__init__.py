"""Runs rules written in the format of CDISC's engine, CORE, as SQL."""
