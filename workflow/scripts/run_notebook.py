from epirepro.pipeline.job import logged
from epirepro.pipeline.steps.run_notebook import run_notebook

job = globals()["snakemake"]
with logged(job.log[0]):
    run_notebook(job.input.source, job.params.folder, job.output.notebook, job.output.page)
