rule run:
    """Make the records that a job needs and the store lacks."""
    input:
        rules.fetch.output,
    output:
        str(layout.job_receipt("{job}")),
    log:
        str(layout.log("jobs/{job}")),
    threads: 1
    resources:
        real_cores=1,
        mem_mb=lambda wildcards: flow.plan.jobs[wildcards.job].memory_limit + 500,
        runtime=lambda wildcards: flow.plan.jobs[wildcards.job].minutes,
    params:
        step=STEP,
        suite=layout.suite,
        token=lambda wildcards: flow.job_token(wildcards.job),
        order=lambda wildcards: flow.plan.jobs[wildcards.job].model_dump_json(),
    shell:
        "{params.step} {params.suite:q} {params.token} run {wildcards.job:q} {params.order:q}"
        + LOGGED
