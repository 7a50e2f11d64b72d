from epirepro.pipeline.job import logged
from epirepro.pipeline.steps.summarise import summarise

job = globals()["snakemake"]
with logged(job.log[0]):
    summarise(job.input.findings, job.output.summary, job.output.page, job.output.chart, {})
