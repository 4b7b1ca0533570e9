"""What a user asks for: a value, an optimum, a bound, thresholds, a frontier or a whole plan."""
