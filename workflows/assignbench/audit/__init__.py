"""The audit: one verdict and a reason for each printed value, from general rules.

A printed number stands for an interval, since it was rounded. It is set against what is proved of
its instance, and against the other printed numbers. It is *contradicted* only if evidence that
needs no trust singles it out. The modules, from the top down:

    engine                  the findings, and then the verdict on each value
    proven, evidence        a value against the known solutions and bounds of its instance
    assumptions             whether what was assumed in reading a value is borne out
    checks                  the relations that printed values must satisfy among themselves
    diagnosis, causes       which value is to blame when one fails, and how it may have come about
    precision, interval     the interval of a printed number, and arithmetic on intervals
    verdicts                the vocabulary

Apart from the values, `claims` judges what a paper says in words on our runs, `stated` on the
paper's own numbers, and `invariants` checks each run by the rules that the paper declares.
"""
