"""The referee's page, and Table 1 for a manuscript."""
