from pilotrct.files import read_csv, write_csv, write_json
from pilotrct.inputs.config import CaseStudy
from pilotrct.pipeline.job import job
from pilotrct.tables.sensitivity import gather, highlights

with job(globals()) as run:
    write_csv(run.output.grid, gather(map(read_csv, run.input)))
    write_json(run.output.highlights, highlights(CaseStudy(**run.params.case)))
