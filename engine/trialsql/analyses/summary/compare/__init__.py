"""Tests over all arms, comparisons with the control, and limits of a proportion."""
