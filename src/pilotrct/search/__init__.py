"""How the best sample is found: starts, ascent, feasibility and whole plans."""
