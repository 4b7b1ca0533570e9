"""Print types.csv from Project STAR's estimates. Every constant here is our assumption, not STAR's."""

import csv
import math
from pathlib import Path

CARRIED_OVER = 0.5  # the part of STAR's effect that we expect from a new, lighter programme
DOUBT = 0.15  # the spread of that guess, in outcome standard deviations
COST = {"inner-city": 900, "suburban": 700, "rural": 600, "urban": 750}  # dollars per student
MOST = {"inner-city": 300}  # students that we could enrol

print("type,population,mean,sd,cost,max")
for row in csv.DictReader(Path(__file__).with_name("star_kindergarten.csv").read_text().splitlines()):
    name = row["school_type"]
    mean = CARRIED_OVER * float(row["effect"])
    sd = math.hypot(CARRIED_OVER * float(row["standard_error"]), DOUBT)
    print(f"{name},{row['students']},{mean:.4f},{sd:.4f},${COST[name]},{MOST.get(name, '')}")
