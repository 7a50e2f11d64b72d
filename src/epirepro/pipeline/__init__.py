"""What the Snakemake workflow runs, and what runs it."""
