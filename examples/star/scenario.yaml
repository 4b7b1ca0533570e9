# A class-size pilot by school type. docs/tutorial.md credits the data and walks through this.
name: Class-size pilot
unit: students

# Written by make_types.py from Project STAR's estimates. Costs and the cap are our assumptions.
types: types.csv

# STAR's own precision, which allows for clustering by classroom.
precision: {standard_error: 0.048, size: 3743}

# Our assumptions.
prior: {family: normal, correlation: 0.6}
pilot: {alpha: 0.05, budget: 400000}
follow_up: {size: 8000, alpha: 0.025}
