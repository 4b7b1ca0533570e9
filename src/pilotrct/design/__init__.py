"""From values to decisions: the optimum, its thresholds, its bound and a whole-number plan."""
