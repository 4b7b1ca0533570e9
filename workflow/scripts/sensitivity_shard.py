from pilotrct.files import write_csv
from pilotrct.inputs.config import CaseStudy, Sensitivity
from pilotrct.pipeline.job import job
from pilotrct.tables.sensitivity import sensitivity_shard

with job(globals()) as run:
    case, grid = CaseStudy(**run.params.case), Sensitivity(**run.params.grid)
    write_csv(run.output[0], sensitivity_shard(case, grid, int(run.wildcards.shard)))
