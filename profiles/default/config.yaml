# A run that was killed starts again by itself: half-made outputs are redone, and the workflow's own
# lock, unlike Snakemake's, dies with its holder.
rerun-incomplete: true
nolock: true
# The jobs are many and short, so solving for the best order costs more than it saves.
scheduler: greedy
