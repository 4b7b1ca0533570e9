name: From a table
unit: pupils
types: table.csv
prior: {family: normal, correlation: [[1, 0.2, 0.5], [0.2, 1, 0.3], [0.5, 0.3, 1]]}
precision: {outcome_sd: 2, design_effect: 1.5}
pilot: {alpha: 5%, budget: "$12,000"}
follow_up: {size: 4000, alpha: 0.025}
