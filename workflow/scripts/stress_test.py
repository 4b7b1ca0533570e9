from pilotrct.files import write_csv
from pilotrct.paper.config import CaseStudy, Stress
from pilotrct.paper.stress.changes import stress_table
from pilotrct.pipeline.job import job

with job(globals()) as run:
    table = stress_table(run.wildcards.test, CaseStudy(**run.params.case), Stress(**run.params.settings))
    write_csv(run.output[0], table)
