from pathlib import Path

from pilotrct.files import read_csv, write_json
from pilotrct.paper.stress.summary import summary
from pilotrct.pipeline.job import job

with job(globals()) as run:
    write_json(run.output[0], summary({Path(path).stem: read_csv(path) for path in run.input.tables}))
