# `snakemake --cores 8` runs the quick suite. The rules are part of the package.

from assignbench.workflow import RULES


include: RULES / "Snakefile"


rule reproduce:
    input:
        rules.all.input,
