from pilotrct.files import write_json
from pilotrct.pipeline.job import job
from pilotrct.pipeline.provenance import checksums

with job(globals()) as run:
    write_json(run.output[0], run.params.provenance | {"sha256": checksums(run.input.results)})
