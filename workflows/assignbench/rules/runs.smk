rule run:
    """Run all of an experiment's variants and seeds on a few instances, unless they are stored."""
    input:
        files.instances,
    output:
        files.runs("{experiment}", "{batch}"),
    log:
        files.log("{experiment}", "{batch}"),
    priority: lambda wildcards: call.expected_seconds(files.job(**wildcards))  # the longest job first
    threads: 1
    resources:
        real_cores=1,
        mem_mb=lambda wildcards: files.job(**wildcards).memory_limit + 500,
        runtime=lambda wildcards: files.job(**wildcards).minutes,
    message:
        "Run {wildcards.experiment} on {wildcards.batch}"
    run:
        call.run((wildcards.experiment, wildcards.batch))


rule data:
    """Put an experiment's runs together, with any results from elsewhere."""
    input:
        lambda wildcards: files.runs_of(wildcards.experiment),
    output:
        files.data("{experiment}", "{digest}"),
    log:
        layout.log("data/{experiment}.{digest}"),
    localrule: True
    message:
        "Gather the runs of {wildcards.experiment}"
    run:
        call.gather(wildcards.experiment, log[0])
