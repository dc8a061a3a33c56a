"""The SAS front end: a program of %FREQSUBJ1 calls with its libnames, macro variables and formats."""
