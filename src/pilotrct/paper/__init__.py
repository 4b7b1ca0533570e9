"""All that belongs to arXiv:2606.13531. The planner imports nothing from here."""
