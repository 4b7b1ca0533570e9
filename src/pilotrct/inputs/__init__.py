"""Cells and keys to a checked scenario: lenient about form, strict about meaning."""
