"""What a study is: its types, prior, tests and objective. Plain data, in the user's units."""
