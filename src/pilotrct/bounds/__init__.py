"""Upper bounds on what any design can be worth."""
