"""Files to scenarios: lenient about form, strict about meaning."""
