from epirepro.pipeline.job import logged
from epirepro.pipeline.steps.explore import explore

job = globals()["snakemake"]
with logged(job.log[0]):
    explore(job.params.folder, job.params.seed, job.params.samples, job.params.spread, job.output.additions)
