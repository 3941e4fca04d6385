description: A little of everything, in under a minute. For tests, not for conclusions.
papers: true
experiments:
  gap-cg:
    title: GAP column generation
    variants:
      - cg-surrogate[initial_columns=2000,master=highspy-dual,start_columns=none]
      - cg-lagrangean[initial_columns=2000,master=highspy-dual,start_columns=none]
    instances: [c20100, e20100]
    first_seed: 100
    instances_per_job: 2
    extendable: true
  gap-bp:
    title: Branch-and-price
    variants:
      - bp-surrogate[heuristic=repacking,inherit_bound=false,ramp_steps=@printed,repack_every=10,stop=unit]
      - bp-lagrangean[heuristic=repacking,inherit_bound=false,repack_every=10,stop=unit]
    instances: [a20100]
    first_seed: 100
    extendable: true
  gap-exact:
    title: The exact solver against HiGHS
    variants: [exact, mip]
    instances: [b20200, gap1]
    instances_per_job: 6
    time_limit: 5
    extendable: true
  gap-heuristics:
    title: Adaptive heuristics
    variants:
      - grasp[iterations=30]
      - mmas[iterations=30]
      - grah-ts[iterations=30]
      - ash-ts[iterations=30]
      - grah-ls-ts[iterations=30]
      - ash-ls-ts[iterations=30]
      - ash-ls-cts[iterations=30]
    instances: [gap9-2]
    first_seed: 100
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
    instances: [n030m3]
    first_seed: 100
  cells-methods:
    title: Cell methods
    variants: [cells-exact, cells-beam, cells-tabu]
    instances: [qp-n030m3]
    time_limit: 1
    extendable: true
