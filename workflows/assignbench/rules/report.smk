rule report:
    """Gather the records, audit, and write the tables, the figures and the page."""
    input:
        instances=rules.fetch.output,
        jobs=flow.job_receipts,
    output:
        str(layout.report_receipt),
    log:
        str(layout.log("report")),
    localrule: True
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        step=STEP,
        suite=layout.suite,
        token=lambda wildcards: flow.report_token,
        source=lambda wildcards: flow.config.suite,
    shell:
        "{params.step} {params.suite:q} {params.token} report -- {params.source:q} {input.jobs:q}"
        + LOGGED
