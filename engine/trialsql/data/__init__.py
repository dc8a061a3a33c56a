"""What every part means by a variable, a table, a library and a value format."""
