from epirepro.pipeline.job import logged
from epirepro.pipeline.steps.analyse import analyse

job = globals()["snakemake"]
with logged(job.log[0]):
    analyse(job.params.folder, job.output.analysis, job.output.states, job.output.eigenvalues)
