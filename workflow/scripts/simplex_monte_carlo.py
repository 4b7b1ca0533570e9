from pilotrct.files import write_csv
from pilotrct.inputs.config import Illustration
from pilotrct.pipeline.job import job
from pilotrct.tables.simplex import monte_carlo_simplex

with job(globals()) as run:
    scenario = Illustration(**run.params.illustration).scenario()
    write_csv(run.output[0], monte_carlo_simplex(scenario, **run.params.sampling))
