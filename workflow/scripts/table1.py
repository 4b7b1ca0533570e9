from pilotrct.files import write, write_csv
from pilotrct.inputs.config import Illustration
from pilotrct.pages.latex import objectives_table
from pilotrct.pipeline.job import job
from pilotrct.tables.illustrations import objective_components

with job(globals()) as run:
    components = objective_components(Illustration(**run.params.illustration).scenario())
    write_csv(run.output.csv, components)
    write(run.output.tex, objectives_table(components))
