"""What other formats are stored in: compressed files, delimited text, workbooks and XML."""
