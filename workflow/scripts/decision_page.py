from pilotrct.files import read_json, write
from pilotrct.inputs.load import load
from pilotrct.pages.plan import decision_page
from pilotrct.pipeline.job import job

with job(globals()) as run:
    write(run.output[0], decision_page(load(run.params.scenario["path"]), read_json(run.input.decision)))
