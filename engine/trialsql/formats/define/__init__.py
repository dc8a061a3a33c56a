"""Define-XML."""
