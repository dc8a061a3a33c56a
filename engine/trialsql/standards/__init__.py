"""Standards, terminology and define.xml as tables, and the completion of a standard."""
