# A Snakefile of your own, with one more rule on the runs: snakemake --cores 8 --config suite=smoke

import pandas as pd

from assignbench.workflow import RULES


include: RULES / "Snakefile"


rule mean_seconds:
    default_target: True
    input:
        runs=layout.tables / "runs.csv",
    output:
        table="mean-seconds.csv",
    run:
        runs = pd.read_csv(input.runs)
        runs.groupby(["experiment", "label"]).cpu_seconds.mean().to_csv(
            output.table
        )
