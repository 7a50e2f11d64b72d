from epirepro.pipeline.job import logged
from epirepro.pipeline.steps.draw_extra import draw_extra

job = globals()["snakemake"]
with logged(job.log[0]):
    draw_extra(job.input.additions, job.input.explained, job.output.pictures)
