rule fetch:
    """Download and check the public instances, or let generated ones stand in."""
    output:
        files.instances,
    log:
        layout.log("fetch"),
    localrule: True
    message:
        "Get the instances"
    run:
        call.fetch(log[0])
