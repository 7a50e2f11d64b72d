from epirepro.pipeline.job import logged
from epirepro.pipeline.steps.draw import draw

job = globals()["snakemake"]
with logged(job.log[0]):
    draw(job.input.plotted, job.wildcards.number, job.output.picture)
