from pilotrct.files import write_csv
from pilotrct.inputs.load import load
from pilotrct.pipeline.job import job
from pilotrct.tables.grids import exact_grid

with job(globals()) as run:
    write_csv(run.output[0], exact_grid(load(run.params.scenario["path"]), run.params.budgets))
