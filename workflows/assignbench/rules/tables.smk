rule table_or_figure:
    """Write one table or figure, from only the experiments that it needs."""
    input:
        lambda wildcards: call.data_for(wildcards.file),
    output:
        update(Path("{folder,tables|figures}", plan.name, "{file}")),
    log:
        layout.log("{folder}/{file}"),
    priority: 1
    localrule: True
    resources:
        writers=1,
    message:
        "Write {output}"
    run:
        call.write_one(input, output[0], log[0])
