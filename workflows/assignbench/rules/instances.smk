rule fetch:
    """Download and check the public instances."""
    output:
        str(layout.instances_receipt),
    log:
        str(layout.log("fetch")),
    localrule: True
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=STEP,
        suite=layout.suite,
        token=lambda wildcards: flow.fetch_token,
        order=lambda wildcards: flow.fetch_order,
    shell:
        "{params.step} {params.suite:q} {params.token} fetch {params.order:q}" + LOGGED
