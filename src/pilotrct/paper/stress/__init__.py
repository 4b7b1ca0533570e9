"""Whether the case study's two thresholds survive a change in one of the model's assumptions."""
