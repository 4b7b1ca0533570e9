import pandas as pd

from pilotrct.files import read_csv, read_json, write, write_csv
from pilotrct.inputs.load import load
from pilotrct.pages.latex import plan_table
from pilotrct.pages.plan import plan_page
from pilotrct.pipeline.job import job

with job(globals()) as run:
    plan = read_json(run.input.plan)
    counts = pd.DataFrame({"recruit": plan["whole_sample"], "fractional_optimum": plan["sample"]})
    if plan["whole_sites"]:
        counts["sites"] = list(plan["whole_sites"].values())
    write(run.output.page, plan_page(load(run.params.scenario["path"]), plan, read_csv(run.input.curves)))
    write_csv(run.output.csv, counts.reset_index(names="type"))
    write(run.output.tex, plan_table(plan))
