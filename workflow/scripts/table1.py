from pilotrct.files import write, write_csv
from pilotrct.paper.config import Illustration
from pilotrct.paper.exhibits.illustrations import objective_components
from pilotrct.paper.report.table1 import objectives_table
from pilotrct.pipeline.job import job

with job(globals()) as run:
    components = objective_components(Illustration(**run.params.illustration).scenario())
    write_csv(run.output.csv, components)
    write(run.output.tex, objectives_table(components))
