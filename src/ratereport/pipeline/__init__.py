"""Running the workflow: what to rerun, starting Snakemake, and putting the finished report in place."""
