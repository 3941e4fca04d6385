description: Every table of the papers, on every instance.
papers: true
paper_experiments: true  # as each paper's folder declares them; those below are ours
experiments:
  gap-bp-stabilized:
    title: Stabilized branch-and-price
    variants: ["bp-stabilized[t=ramp]", "bp-stabilized[t=one]"]
    instances: ["classes:A,B,C,E", "d??100"]
    time_limit: 300
    memory_limit: 2048
    overrides:
      - {instances: d20100, time_limit: 20}
    instances_per_job: 3
  gap-exact:
    title: The exact solver against HiGHS
    variants: [exact, "mip[backend=highspy]"]
    instances: ["[a-e][0-9]*"]
    time_limit: 10
    instances_per_job: 4
    contest: true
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
    instances: ["qp-classes:P,M,G"]
    first_seed: 100
    time_limit: 300
    instances_per_job: 4
  cells-cg-free:
    title: Cell column generation without the known optimum, or with minimum cuts for Sub
    variants:
      - cells-exact
      - cells-lg-surrogate
      - cells-lg-lagrangean
      - cells-gsr-surrogate[sub=highs]
      - cells-gsr-lagrangean[sub=highs]
      - cells-glr-surrogate[sub=highs]
      - cells-glr-lagrangean[sub=highs]
      - cells-gsr-surrogate[known_optimum=@cells-exact]
      - cells-glr-surrogate[known_optimum=@cells-exact]
    instances: ["classes:P,M,G"]
    time_limit: 300
    instances_per_job: 6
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
    instances: ["classes:P,M,G", "qp-classes:P,M,G"]
    time_limit: 0.5
    instances_per_job: 12
    extendable: true
  cells-bound:
    title: A valid bound for the cell master
    variants: ["cells-bp[root_only=true]"]
    instances: ["classes:P,M,G", "qp-classes:P,M,G"]
    time_limit: 10
    instances_per_job: 16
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
    instances: [gap8, "[bc]??100", e20100]
    time_limit: 30
  gap-cg-options:
    title: The options of column generation
    variants:
      - cg-lagrangean
      - cg-surrogate
      - cg-lagrangean[t=best]
      - cg-lagrangean[stabilizer=boxstep]
      - cg-lagrangean[stabilizer=pigatti]
      - cg-stabilized
    instances: ["[a-e]??100"]
    instances_per_job: 5
  gap-cg-controls: &controls
    title: Controls for the surrogate
    variants:
      - cg-lagrangean
      - cg-surrogate
      - cg-surrogate[control=cheapest|best-bound|random|mirrored|single]
      - cg-smoothed
    instances: ["[a-e]??100", "[a-e][12]0200"]
    first_seed: 100
    seeds: 3
    traced_seeds: 0
    time_limit: 1800
    memory_limit: 1024
    overrides:
      - {instances: "[a-e][12]0200", seeds: 1}
  gap-cg-stabilized:
    title: Stabilized column generation
    variants: ["cg-stabilized[t=ten]", "cg-stabilized[t=one]"]
    instances: ["classes:A,B,C,D,E,Y"]
    seeds: 3
    instances_per_job: 12
  gap-cg-controls-long:
    <<: *controls
    title: Controls for the surrogate, 5 agents and 200 tasks
    instances: ["[a-e]05200"]
    seeds: 1
    overrides: []
  gap-subgradient:
    title: Subgradient methods
    variants:
      - subgradient-surrogate
      - subgradient-lagrangean
      - subgradient-surrogate[relax=assignment]
      - subgradient-lagrangean[relax=assignment]
    instances: ["classes:A,B,C,D,E"]
    instances_per_job: 10
    extendable: true
  gap-bounds:
    title: Three bounds by iteration
    variants: ["cg-lagrangean[trace_bounds=true]"]
    instances: [c10100, d10100, e10100]
    instances_per_job: 3
  dual-homing:
    title: Dual homing
    variants: [dual-mip, dual-alternating]
    # With more switches, dual-mip proves few optima in seconds.
    instances: ["dual-n0??m2", "dual-n1[025]?m2", "dual-n015m[34]", dual-n030m3]
    time_limit: 20
    instances_per_job: 6
    extendable: true
  gap-cuts:
    title: Subset-row cuts
    variants: [bcp, bp-stabilized, "bcp[t=ramp]", "bp-stabilized[t=ramp]"]
    instances: ["[bce]??100", "[bc]??200"]
    time_limit: 120
    memory_limit: 2048
    instances_per_job: 5
  gap-start-columns:
    title: Other start columns
    variants:
      - cg-surrogate
      - cg-surrogate[start_columns=none|heuristic|ascent]
      - cg-surrogate[initial_columns=2000]
    instances: ["[a-e]??100"]
    instances_per_job: 5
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
    instances: ["n0[36]0m[345]", "qp-n0[36]0m[345]"]
    instances_per_job: 12
