from pilotrct.files import write_csv
from pilotrct.paper.config import Illustration
from pilotrct.paper.exhibits.simplex import monte_carlo_simplex
from pilotrct.pipeline.job import job

with job(globals()) as run:
    scenario = Illustration(**run.params.illustration).scenario()
    write_csv(run.output[0], monte_carlo_simplex(scenario, **run.params.sampling))
