"""The annotated CRF."""
