from epirepro.pipeline.job import logged
from epirepro.pipeline.steps.sensitivity import sensitivity

job = globals()["snakemake"]
with logged(job.log[0]):
    sensitivity(job.params.folder, job.output.table)
