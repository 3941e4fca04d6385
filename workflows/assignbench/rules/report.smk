rule report:
    """Write all the tables and figures, the audit and the page."""
    input:
        lambda wildcards: call.data_for_page(),
    output:
        page=report(layout.page, category="The page"),
        copies=report(
            directory(layout.for_snakemake_report),
            patterns=["{kind}/{name}.csv", "{kind}/{name}.png"],
            caption="caption.rst",
            category="{kind}",
        ),
    log:
        layout.log("report"),
    localrule: True
    resources:
        writers=1,
    message:
        "Write the tables, the figures and the page"
    run:
        call.write_all(log[0])
