description: >-
  Five whole tables of two papers, and a few rows of branch-and-price and of the cells, with one seed.
papers: true
experiments:
  gap-cg:  # tables 1, 2 and 7 of senne2004, in the reading `text`, which is three times as fast
    title: GAP column generation
    variants: [cg-surrogate, cg-lagrangean]
    instances: ["classes:A,B"]
    time_limit: 1800
    memory_limit: 1024
    extendable: true
  gap-heuristics:  # tables II and III of lourenco2002
    title: Adaptive heuristics
    variants:
      - grasp[iterations=30]
      - mmas[iterations=30]
      - grah-ts[iterations=30]
      - ash-ts[iterations=30]
      - grah-ls-ts[iterations=30]
      - ash-ls-ts[iterations=30]
      - ash-ls-cts[iterations=30]
    instances: [gap7, gap8, gap9, gap10, gap11, gap12]
    first_seed: 100
    instances_per_job: 30
    extendable: true
  gap-bp:
    title: Branch-and-price
    variants:
      - bp-surrogate[heuristic=repacking,inherit_bound=false,ramp_steps=@printed,repack_every=10,stop=unit]
      - bp-lagrangean[heuristic=repacking,inherit_bound=false,repack_every=10,stop=unit]
    instances: [a10100, a20100, b10100, b20100, c20100]
    first_seed: 100
    time_limit: 10
    instances_per_job: 5
    extendable: true
  cells-cg:
    title: Cell column generation
    variants:
      - cells-mip
      - cells-exact
      - cells-lg-surrogate[initial_columns=0,known_optimum=@cells-exact]
      - cells-lg-lagrangean[initial_columns=0,known_optimum=@cells-exact]
      - cells-gsr-surrogate[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      - cells-gsr-lagrangean[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      - cells-glr-surrogate[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      - cells-glr-lagrangean[initial_columns=0,known_optimum=@cells-exact,sub=highs]
    instances: ["n030m[2345]"]
    first_seed: 100
    time_limit: 10
    instances_per_job: 4

  # The others are small versions of the full suite's, and run on request.
  gap-bp-options:
    title: The options of branch-and-price
    variants:
      - bp-surrogate
      - bp-surrogate[order=breadth]
      - bp-surrogate[order=best]
      - bp-surrogate[branching=formula]
      - bp-surrogate[branching=pair]
      - bp-surrogate[branching=agents]
      - bp-surrogate[branching=ryan-foster]
      - bp-surrogate[entering=best]
      - bp-surrogate[entering=first]
      - bp-surrogate[entering=random]
      - bp-surrogate[t=best]
      - bp-surrogate[stabilizer=boxstep]
      - bp-surrogate[stabilizer=pigatti]
      - bp-stabilized
      - bp-pigatti
      - bb-nauss
    instances: [gap10]
    time_limit: 3
    instances_per_job: 5
  gap-optima:
    title: Proofs of the papers' optima
    variants: [exact]
    instances: ["classes:A,B,C,E", d05100, d05200, d10100, c20400]
    time_limit: 15
    instances_per_job: 28
  cells-methods:
    title: Cell methods at equal time
    variants:
      - cells-exact
      - cells-mip
      - cells-bp
      - cells-beam[rounds=none]
      - cells-tabu[rounds=none]
      - cells-tabu-quintero[rounds=none]
      - cells-genetic[rounds=none]
      - cells-annealing[rounds=none]
      - cells-menon-gupta[rounds=none]
      - cells-lg-surrogate
      - cells-gsr-surrogate
      - cells-glr-surrogate
    instances: ["n100m[345]", "n150m[45]", "qp-n060m[345]", "qp-n100m[34]"]
    time_limit: 0.25
    instances_per_job: 10
    extendable: true
  qp-cells-cg:
    title: Cell column generation, qp- family
    variants:
      - cells-exact
      - cells-lg-surrogate[initial_columns=0,known_optimum=@cells-exact]
      - cells-lg-lagrangean[initial_columns=0,known_optimum=@cells-exact]
      - cells-gsr-surrogate[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      - cells-gsr-lagrangean[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      - cells-glr-surrogate[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      - cells-glr-lagrangean[initial_columns=0,known_optimum=@cells-exact,sub=highs]
    instances: ["qp-n015m[345]", "qp-n030m[34]"]
    first_seed: 100
    time_limit: 10
    instances_per_job: 5
  gap-exact:
    title: The exact solver against HiGHS
    variants: [exact, "mip[backend=highspy]"]
    instances: ["[bc]??100", e05100, e05200]
    time_limit: 5
    instances_per_job: 8
    contest: true
    extendable: true
  gap-cg-stabilized:
    title: Stabilized column generation
    variants: ["cg-stabilized[t=ten]", "cg-stabilized[t=one]"]
    instances: ["[a-e]??100"]
    instances_per_job: 15
  gap-bp-stabilized:
    title: Stabilized branch-and-price
    variants: ["bp-stabilized[t=ramp]", "bp-stabilized[t=one]"]
    instances: ["[abc]??100"]
    time_limit: 10
    instances_per_job: 9
  gap-subgradient:
    title: Subgradient methods
    variants:
      - subgradient-surrogate
      - subgradient-lagrangean
      - subgradient-surrogate[relax=assignment]
      - subgradient-lagrangean[relax=assignment]
    instances: ["[a-e]10100"]
    instances_per_job: 5
    extendable: true
  gap-bounds:
    title: Three bounds by iteration
    variants: ["cg-lagrangean[trace_bounds=true]"]
    instances: [c10100, d10100]
    instances_per_job: 2
  cells-bound:
    title: A valid bound for the cell master
    variants: ["cells-bp[root_only=true]", cells-exact]
    instances: ["n030m[345]", "n060m[34]", "qp-n015m[345]", "qp-n030m[34]"]
    time_limit: 5
    instances_per_job: 10
  dual-homing:
    title: Dual homing
    variants: [dual-mip, dual-alternating]
    instances: ["dual-n0??m2", dual-n015m4]
    time_limit: 5
    instances_per_job: 6
    extendable: true
  gap-cuts:
    title: Subset-row cuts
    variants: [bcp, bp-stabilized, "bcp[t=ramp]", "bp-stabilized[t=ramp]"]
    instances: [c05100]
    time_limit: 10
    memory_limit: 2048
  gap-start-columns:
    title: Other start columns
    variants:
      - cg-surrogate
      - cg-surrogate[start_columns=none|heuristic|ascent]
      - cg-surrogate[initial_columns=2000]
    instances: [d20100]
  cells-best-t:
    title: The best t, and no random columns, for cells
    variants:
      - cells-exact
      - cells-lg-surrogate
      - cells-lg-surrogate[t=best|one]
      - cells-lg-surrogate[initial_columns=0]
      - cells-gsr-surrogate
      - cells-gsr-surrogate[t=best|one]
      - cells-gsr-surrogate[initial_columns=0]
      - cells-glr-surrogate
      - cells-glr-surrogate[t=best|one]
      - cells-glr-surrogate[initial_columns=0]
    instances: [qp-n030m3]
on_request:
  - gap-bp-options
  - gap-optima
  - cells-methods
  - qp-cells-cg
  - gap-exact
  - gap-cg-stabilized
  - gap-bp-stabilized
  - gap-subgradient
  - gap-bounds
  - cells-bound
  - dual-homing
  - gap-cuts
  - gap-start-columns
  - cells-best-t
