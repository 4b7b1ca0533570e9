"""Bytes to cells: text, numbers, tables and YAML. Nothing here knows what a trial is."""
