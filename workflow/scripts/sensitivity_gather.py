from pilotrct.files import read_csv, write_csv, write_json
from pilotrct.paper.config import CaseStudy
from pilotrct.paper.exhibits.sensitivity import gather, highlights
from pilotrct.pipeline.job import job

with job(globals()) as run:
    write_csv(run.output.grid, gather(map(read_csv, run.input.shards)))
    write_json(run.output.highlights, highlights(CaseStudy(**run.params.case)))
