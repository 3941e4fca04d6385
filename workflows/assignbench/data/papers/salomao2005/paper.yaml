format: 1
citation: >-
  Salomão, Métodos de geração de colunas para problemas de atribuição (doctoral thesis, INPE, 2005)
short_name: Salomão
order: 1
caveats: >-
  The printed values were transcribed by a model from the papers' extracted text, and were not
  compared with the page images. Look at the page before you cite an erratum.

quantities:
  columns_kept: {title: columns kept, kind: count, cap: 5000}
  columns_removed: {title: columns removed, kind: count}
  columns_final: {title: final columns, kind: count}
  master_gap_percent: {title: master gap %, kind: gap, signed: true}
  feasible_gap_percent: {title: feasible gap %, kind: gap, signed: true}
  sl_ratio: {title: S/L, kind: ratio}
  gain_best_node: {title: "gain %, node of best", kind: ratio, signed: true}
  gain_best_seconds: {title: "gain %, seconds to best", kind: ratio, signed: true}
  gain_nodes: {title: "gain %, nodes", kind: ratio, signed: true}
  gain_proof_seconds: {title: "gain %, seconds to prove", kind: ratio, signed: true}
  ramp_steps: {title: ramp steps, kind: setting}

brackets:
  methods: [surrogate, lagrangean]
  note: Surrogate values come first, and Lagrangean ones in brackets.

experiments:
  gap-cg:
    title: GAP column generation
    methods:
      surrogate: cg-surrogate[initial_columns=2000,master=highspy-dual,start_columns=none]
      lagrangean: cg-lagrangean[initial_columns=2000,master=highspy-dual,start_columns=none]
      narciso-a: {quoted_from: Narciso (1998)}
      narciso-b: {quoted_from: Narciso (1998)}
      narciso-c: {quoted_from: Narciso (1998)}
    stopping_gap: 1
    counts: {iterations: iterations, columns: columns_kept + columns_removed}
    instances: ["classes:A,B,C,D,E,Y"]
    first_seed: 100
    seeds: 4
    traced_seeds: 1
    time_limit: 1800
    memory_limit: 1024
    overrides:
      - {instances: "[a-e][12]0200", seeds: 2}
      - {instances: ["[a-e]05200", "class:Y"], seeds: 1, time_limit: 3600}
    extendable: true
    readings:
      text:
        title: the start that the text describes
        why_not: >-
          Its Lagrangean runs have about a third of the printed columns. The default's counts are
          the nearest to the printed ones.
        methods: {surrogate: cg-surrogate, lagrangean: cg-lagrangean}
        first_seed: 0
        seeds: 6
        overrides:
          - {instances: "[a-e][12]0200", seeds: 4}
          - {instances: ["[a-e]05200", "class:Y"], seeds: 2}
      more-columns:
        title: every knapsack incumbent, and 2,000 initial columns
        why_not: >-
          Section 4.1 gives one column for each agent and value of t, and this reading needs fewer
          iterations than are printed.
        first_seed: 0
        methods:
          surrogate: cg-surrogate[knapsack=incumbents,initial_columns=2000]
          lagrangean: cg-lagrangean[knapsack=incumbents,initial_columns=2000]
        seeds: 2
        overrides: [{instances: ["[a-e]05200", "class:Y"], seeds: 1}]
  gap-bp:
    title: Branch-and-price
    methods:
      surrogate: bp-surrogate[heuristic=repacking,inherit_bound=false,ramp_steps=@printed,repack_every=10,stop=unit]
      lagrangean: bp-lagrangean[heuristic=repacking,inherit_bound=false,repack_every=10,stop=unit]
      nauss: {variant: bb-nauss, quoted_from: Nauss (2003)}
    counts: {nodes: nodes}
    instances: ["classes:A,B,C,E", "d??100"]
    first_seed: 100
    seeds: 1
    seeds_of: {bb-nauss: 1}
    traced_seeds: 1
    time_limit: 3600
    overrides:
      # The 19 that the thesis proves within 1,000 s with either method.
      - {instances: &easier ["class:A", "[bce]??100", "[bce]20200", b10200], seeds: 8}
      - {instances: [c05200, c10200, d05100, d10100], seeds: 8}
      - {instances: [e05200, e10200], seeds: 4}
      # The papers proved neither in 18,000 s. For their limit, give --config time_limit=18000.
      - &unproved {instances: [b05200, d20100], time_limit: 60}
    notes: The paper's limit was 18,000 s.
    extendable: true
    readings:
      defaults:
        title: the variants' defaults, with shorter limits
        why_not: Its Lagrangean counts of nodes are further from the printed ones.
        methods:
          surrogate: bp-surrogate[ramp_steps=@printed]
          lagrangean: bp-lagrangean
        first_seed: 0
        overrides:
          - {instances: *easier, seeds: 3}
          - &limit {instances: "[a-e]??100", time_limit: 600}
          - &shorter {instances: "[abce]??200", time_limit: 300}
          - *unproved
      easier:
        title: default, on 19 easier instances
        why_not: It is the variants' defaults again. The readings below run on these instances alone.
        based_on: defaults
        methods: {surrogate: "bp-surrogate[ramp_steps=@printed]"}
        instances: *easier
      one-ramp:
        <<: &on_the_easier
          based_on: defaults
          instances: *easier
          seeds: 2
          overrides: [*limit, *shorter, {instances: [a05200, b10200, e20200], seeds: 1}]
        title: one ramp length
        why_not: The tables print a length for each instance.
        methods: {surrogate: bp-surrogate}
      best-ramp:
        <<: *on_the_easier
        title: fastest of three ramp lengths
        why_not: >-
          The thesis does not say how it chose the printed lengths. To keep the fastest of several
          runs would be selection, and no saving.
        methods: {surrogate: "bp-surrogate[ramp_steps=2|5|10]"}
      ten-at-the-root:
        <<: *on_the_easier
        title: ten values of t at the root
        why_not: >-
          Section 4.5 refers to 4.1 for the root, but then gives its search for t to every node, and
          senne-bp makes no exception for the root.
        methods: {surrogate: "bp-surrogate[t=ten-at-root]"}
      ten-at-every-node:
        <<: *on_the_easier
        title: ten values of t at every node
        why_not: Section 4.5 describes a search for t, and then a ramp, at each node.
        methods: {surrogate: "bp-surrogate[t=ten]"}
      whole-master:
        <<: *on_the_easier
        title: the whole integer master
        why_not: >-
          This one is closer to section 4.5. Our default departs from the text on both sides, and
          gives HiGHS only the best columns, to save time.
        methods:
          surrogate: bp-surrogate[ramp_steps=@printed,heuristic=whole-master]
          lagrangean: bp-lagrangean[heuristic=whole-master]
  gap-bp-small:
    title: Branch-and-price, small instances
    public: false
    methods:  # no ramp length is printed for these instances, so all get the default one
      surrogate: bp-surrogate[heuristic=repacking,inherit_bound=false,repack_every=10,stop=unit]
      lagrangean: bp-lagrangean[heuristic=repacking,inherit_bound=false,repack_every=10,stop=unit]
    variants: [exact]
    instances: [gen-a05050, gen-b05050, gen-c05050, gen-c10060, gen-d05025, gen-d10030, gen-e05040, gen-e10040]
    draws: 100..139
    first_seed: 100
    traced_seeds: 0
    time_limit: 600
    instances_per_job: 80
    readings:
      from-optimum:
        title: starting from the optimum
        why_not: It is a control. It takes the luck of the primal heuristic out of both sides.
        bears_on: [proof_seconds, nodes]
        methods:
          surrogate: bp-surrogate[heuristic=none,inherit_bound=false,known_optimum=@exact,stop=unit]
          lagrangean: bp-lagrangean[heuristic=none,inherit_bound=false,known_optimum=@exact,stop=unit]
      master-heuristic:
        title: the integer master as the only heuristic
        why_not: Its counts are slightly further from the printed ones than those of the default.
        methods:
          surrogate: bp-surrogate[inherit_bound=false,stop=unit]
          lagrangean: bp-lagrangean[inherit_bound=false,stop=unit]
      ramp-control:
        title: fastest of three runs on both sides
        why_not: >-
          It is a control. The surrogate has three ramp lengths and the Lagrangean three orders of
          the instance, so both gain from the choice of the fastest run.
        methods:
          surrogate: bp-surrogate[heuristic=repacking,inherit_bound=false,ramp_steps=2|5|10,repack_every=10,stop=unit]
          lagrangean: bp-lagrangean[heuristic=repacking,inherit_bound=false,repack_every=10,shuffle=0|1|2,stop=unit]
      best-ramp:
        title: fastest of three ramp lengths
        why_not: To keep the fastest of several runs on one side alone is selection, and no saving.
        based_on: ramp-control
        methods:
          lagrangean: bp-lagrangean[heuristic=repacking,inherit_bound=false,repack_every=10,shuffle=0,stop=unit]
  gap-optima:
    title: Proofs of the papers' optima
    variants: [exact]
    instances: ["classes:A,B,C,D,E,Y"]
    overrides:
      - {instances: [d20100, d10200], time_limit: 1800}
    instances_per_job: 3
  cells-cg:
    title: Cell column generation
    public: false
    # As in the thesis, Sub runs on the MIP solver. Our minimum cuts would favour GSR and GLR.
    methods:
      cplex: {variant: cells-mip, title: MIP}
      LG/surrogate: cells-lg-surrogate[initial_columns=0,known_optimum=@cells-exact]
      LG/lagrangean: cells-lg-lagrangean[initial_columns=0,known_optimum=@cells-exact]
      GSR/surrogate: cells-gsr-surrogate[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      GSR/lagrangean: cells-gsr-lagrangean[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      GLR/surrogate: cells-glr-surrogate[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      GLR/lagrangean: cells-glr-lagrangean[initial_columns=0,known_optimum=@cells-exact,sub=highs]
      surrogate: {pools: &surrogates [LG/surrogate, GSR/surrogate, GLR/surrogate]}
      lagrangean: {pools: &lagrangeans [LG/lagrangean, GSR/lagrangean, GLR/lagrangean]}
      menon-gupta: {variant: cells-menon-gupta, quoted_from: Menon and Gupta (2004)}
    variants: [cells-exact]
    instances: ["classes:P,M,G"]
    draws: 100..109
    first_seed: 100
    seeds: 1
    traced_seeds: 0
    time_limit: 300
    instances_per_job: 12
    readings:
      random-columns:
        title: 1,000 random initial columns
        why_not: >-
          Section 4.3 adds random columns, and senne2007 says 1,000. But the printed masters end
          with 65 columns on average.
        draws: 0
        first_seed: 0
        methods:
          cplex: cells-mip
          LG/surrogate: cells-lg-surrogate[known_optimum=@cells-exact]
          LG/lagrangean: cells-lg-lagrangean[known_optimum=@cells-exact]
          GSR/surrogate: cells-gsr-surrogate[known_optimum=@cells-exact,sub=highs]
          GSR/lagrangean: cells-gsr-lagrangean[known_optimum=@cells-exact,sub=highs]
          GLR/surrogate: cells-glr-surrogate[known_optimum=@cells-exact,sub=highs]
          GLR/lagrangean: cells-glr-lagrangean[known_optimum=@cells-exact,sub=highs]
      no-random-columns:
        title: no random initial columns
        why_not: It is the default reading, on the instances and the seed by which we chose it.
        based_on: random-columns
        methods:
          LG/surrogate: cells-lg-surrogate[known_optimum=@cells-exact,initial_columns=0]
          LG/lagrangean: cells-lg-lagrangean[known_optimum=@cells-exact,initial_columns=0]
          GSR/surrogate: cells-gsr-surrogate[known_optimum=@cells-exact,sub=highs,initial_columns=0]
          GSR/lagrangean: cells-gsr-lagrangean[known_optimum=@cells-exact,sub=highs,initial_columns=0]
          GLR/surrogate: cells-glr-surrogate[known_optimum=@cells-exact,sub=highs,initial_columns=0]
          GLR/lagrangean: cells-glr-lagrangean[known_optimum=@cells-exact,sub=highs,initial_columns=0]
      glr-without-sub:
        title: GLR without Sub
        why_not: Section 4.3 defines Ref on the output of Sub, although GLR's list does not name Sub.
        based_on: random-columns
        methods:
          GLR/surrogate: cells-glr-surrogate[known_optimum=@cells-exact,ref_from=lsh]
          GLR/lagrangean: cells-glr-lagrangean[known_optimum=@cells-exact,ref_from=lsh]
    notes:
      - &not_public >-
        The printed cell instances are not public. Ours are generated to the same sizes, so printed
        values are context and never a match.
      - >-
        Our MIP solver is HiGHS, for Sub too. Column generation stops once its master reaches the
        optimum.

tables:
  4.1: &column_generation
    title: Column generation, class A
    experiment: gap-cg
    columns:
      gap_percent:
        formula: {is: 100 * abs(1 - master_value / optimum), says: 100·|optimum − master|/optimum}
      sl_ratio:
        formula:
          is: seconds[surrogate] / seconds[lagrangean]
          says: surrogate seconds over Lagrangean seconds
  4.2: {<<: *column_generation, title: "Column generation, class B"}
  4.3: {<<: *column_generation, title: "Column generation, class C"}
  4.4: {<<: *column_generation, title: "Column generation, class D"}
  4.5: {<<: *column_generation, title: "Column generation, class E"}
  4.6: {<<: *column_generation, title: "Column generation, class C, n = 400"}
  4.7: {<<: *column_generation, title: "Column generation, class D, n = 400"}
  4.8: {<<: *column_generation, title: "Column generation, class E, n = 400"}
  4.9: {title: Mean gap of the master, experiment: gap-cg}
  4.10: &cells
    title: Cells, strategy LG, small problems
    experiment: cells-cg
    sense: min
    columns:
      master_gap_percent:
        formula: {is: 100 * (1 - master_value / optimum), says: 100·(optimum − master)/optimum}
      feasible_gap_percent:
        formula: {is: 100 * (1 - feasible_value / optimum), says: 100·(optimum − feasible)/optimum}
  4.11: {<<: *cells, title: "Cells, strategy LG, medium problems"}
  4.12: {<<: *cells, title: "Cells, strategy LG, large problems"}
  4.13: {<<: *cells, title: "Cells, strategy GSR, small problems"}
  4.14: {<<: *cells, title: "Cells, strategy GSR, medium problems"}
  4.15: {<<: *cells, title: "Cells, strategy GSR, large problems"}
  4.16: {<<: *cells, title: "Cells, strategy GLR, small problems"}
  4.17: {<<: *cells, title: "Cells, strategy GLR, medium problems"}
  4.18: {<<: *cells, title: "Cells, strategy GLR, large problems"}
  # Tables 4.19, 4.20 and 5.2 average the rounded means of tables 4.10 to 4.18.
  4.19: &cell_means
    title: Cells, means over the strategies
    experiment: cells-cg
    columns:
      iterations: {formula: mean_of_means(iterations)}
      columns_final: {formula: mean_of_means(columns_final)}
      master_gap_percent: {formula: mean_of_means(master_gap_percent)}
      feasible_gap_percent: {formula: mean_of_means(feasible_gap_percent)}
      seconds: {formula: mean_of_means(seconds)}
  4.20: {<<: *cell_means, title: "Cells, means by strategy"}
  4.21: &tree
    title: Branch-and-price, class A
    experiment: gap-bp
    best_known: true
    columns:
      ramp_steps: {measured_by: surrogate}
      # The thesis counts the starting solution as found at node 1, where our runs say 0.
      best_node: {ours: &from_node_one "max(1, best_node)"}
  4.22: {<<: *tree, title: "Branch-and-price, class B"}
  4.23: {<<: *tree, title: "Branch-and-price, class C"}
  4.24: {<<: *tree, title: "Branch-and-price, class D"}
  4.25: {<<: *tree, title: "Branch-and-price, class E"}
  4.26:
    title: Branch-and-price, mean gains of the surrogate
    experiment: gap-bp
    columns:
      gain_best_node:
        formula:
          is: mean_of_means(100 * (1 - best_node[surrogate] / best_node[lagrangean]))
          says: &gain the mean over the classes of 100·(1 − surrogate mean/Lagrangean mean)
      gain_best_seconds:
        formula:
          is: mean_of_means(100 * (1 - best_seconds[surrogate] / best_seconds[lagrangean]))
          says: *gain
      gain_nodes:
        formula:
          is: mean_of_means(100 * (1 - nodes[surrogate] / nodes[lagrangean]))
          says: *gain
      gain_proof_seconds:
        formula:
          is: mean_of_means(100 * (1 - proof_seconds[surrogate] / proof_seconds[lagrangean]))
          says: *gain
  5.1: {title: Column generation against Narciso, experiment: gap-cg}
  5.2:
    title: Cells against Menon and Gupta
    experiment: cells-cg
    columns:
      gap_percent:
        formula:
          is: abs(mean_of_means(feasible_gap_percent))
          says: the mean feasible gap, without its sign
        stated:
          is: mean(100 * abs(1 - master_value / feasible_value))
          says: the mean of 100·|master − feasible|/feasible
      gap_percent[menon-gupta]: {ours: 100 * abs(1 - objective / master_value)}
      seconds: {formula: mean_of_means(seconds)}
    notes: >-
      A strategy's gap is its mean feasible gap, which is what the printed values are. Menon and
      Gupta's is from their own master's value, and so is that of our run of their method: it is
      near 0 when the master keeps the best solution. The table of the variants has its true gap.
  5.3:
    title: Branch-and-price against Nauss
    experiment: gap-bp
    best_known: true
    notes: Under Nauss's columns, ours is our reading of his method. It says nothing against his figures.

claims:
  - &less_time
    text: "Column generation: the surrogate is faster on classes A and B"
    section: "4.2"
    experiment: gap-cg
    statistic: mean_of_ratios
    of: seconds
    label: S/L, mean of the ratios
    methods: surrogate
    against: lagrangean
    instances: classes:A,B
    printed: "0.595"
    region: {below: 1}
  - <<: *less_time
    text: "Column generation: the surrogate is faster on classes C to E"
    instances: classes:C,D,E
    printed: "0.772"
  - <<: *less_time
    text: "Column generation: the surrogate is faster with 400 tasks"
    instances: class:Y
    printed: "0.858"
  - text: "Column generation: the surrogate makes more columns"
    section: "4.2"
    experiment: gap-cg
    statistic: ratio_of_means
    # The thesis quotes the removed columns as its evidence. They are 0 on both sides of a short run.
    of: columns_kept + columns_removed
    label: columns generated, S/L of the means
    methods: surrogate
    against: lagrangean
    comparisons:
      - {label: classes A and B, instances: "classes:A,B"}
      - {label: classes C to E, instances: "classes:C,D,E"}
      - {label: 400 tasks, instances: "class:Y"}
    region: {above: 1}

  - &cell_time
    text: "Cells: column generation is much faster than the MIP solver"
    section: "4.4"
    experiment: cells-cg
    statistic: ratio_of_means
    of: seconds
    label: ratio of the mean times
    methods: *surrogates
    against: cplex
    region: {below: 1}
  - &alike  # table 4.19 itself averages the three strategies
    <<: *cell_time
    text: "Cells: S and L take a similar time"
    label: S/L of the mean times
    methods: surrogate
    against: lagrangean
    region: {within_factor: 1.25}
  - <<: *alike
    text: "Cells: S and L need a similar number of iterations"
    of: iterations
    label: S/L of the mean iterations
  - <<: *alike
    text: "Cells: S and L end with a similar number of columns"
    of: columns_final
    ours: columns_added  # with 1,000 initial columns, any two counts would be similar
    label: S/L of the mean columns, ours without the initial ones
  - <<: *alike
    text: "Cells: the masters of S and L are similarly near the optimum"
    of: -master_gap_percent
    ours: &master_excess 100 * (master_value / optimum - 1)
    label: S/L of the mean master gaps
  - &cell_quality
    text: "Cells: the surrogate finds much better solutions"
    section: "4.4"
    experiment: cells-cg
    statistic: difference
    of: -feasible_gap_percent
    ours: gap_percent
    label: mean gap %, S − L
    methods: surrogate
    against: lagrangean
    region: {below: 0}
  - <<: *cell_time
    text: "Cells: LG is much faster than GSR and GLR"
    comparisons:
      - {methods: LG/surrogate, against: [GSR/surrogate, GLR/surrogate]}
      - {methods: LG/lagrangean, against: [GSR/lagrangean, GLR/lagrangean]}
  - &gsr
    <<: *cell_quality
    text: "Cells: GSR finds better solutions than LG and GLR"
    label: mean gap %, difference
    comparisons:
      - {methods: GSR/surrogate, against: [LG/surrogate, GLR/surrogate]}
      - {methods: GSR/lagrangean, against: [LG/lagrangean, GLR/lagrangean]}
  - <<: *gsr
    text: "Cells: GSR's master is nearer the optimum than LG's and GLR's"
    of: -master_gap_percent
    ours: *master_excess
    label: mean master gap %, difference

  # A gain of table 4.26 is the mean over the classes of 1 − S's mean/L's mean.
  - &tree_gain
    text: "Branch-and-price: the surrogate proves the optimum sooner"
    section: "4.6"
    experiment: gap-bp
    statistic: ratio_of_means
    of: proof_seconds
    label: S/L of the class means, averaged
    methods: surrogate
    against: lagrangean
    groups: {class A: "class:A", class B: "class:B", class C: "class:C", class D: "class:D", class E: "class:E"}
    in_every_group: true
    without: [b05200, d20100]  # the printed runs hit their limit
    printed: {is: 1 - 0.1434, says: a gain of 14.34%}
    region: {below: 1}
  - <<: *tree_gain
    text: "Branch-and-price: the surrogate needs fewer nodes"
    of: nodes
    printed: {is: 1 - 0.2297, says: a gain of 22.97%}
  - <<: *tree_gain
    text: "Branch-and-price: the surrogate finds its best solution sooner"
    of: best_seconds
    printed: {is: 1 - 0.2073, says: a gain of 20.73%}
  - <<: *tree_gain
    text: "Branch-and-price: the surrogate finds it at an earlier node"
    of: best_node
    ours: *from_node_one
    printed: {is: 1 - 0.3315, says: a gain of 33.15%}
  # The thesis's instances are too few and too costly for 80% power, so we also test smaller ones.
  - &on_small
    <<: *tree_gain
    text: "Branch-and-price on small generated instances: the surrogate ends its proof sooner"
    experiment: gap-bp-small
    groups: &small_classes
      class A: [gen-a05050]
      class B: [gen-b05050]
      class C: [gen-c05050, gen-c10060]
      class D: [gen-d05025, gen-d10030]
      class E: [gen-e05040, gen-e10040]
    in_every_group: false
    without: []
  - <<: *on_small
    text: "Branch-and-price on small generated instances: the surrogate's tree is smaller"
    of: nodes
    printed: {is: 1 - 0.2297, says: a gain of 22.97%}
  - <<: *on_small
    text: "Branch-and-price on small generated instances: the surrogate's best solution comes sooner"
    of: best_seconds
    printed: {is: 1 - 0.2073, says: a gain of 20.73%}
  - <<: *on_small
    text: "Branch-and-price on small generated instances: it comes at an earlier node"
    of: best_node
    ours: *from_node_one
    printed: {is: 1 - 0.3315, says: a gain of 33.15%}
  - &harder  # the thesis gives no figure, and names the classes A, B, C and E
    text: "Branch-and-price: more tasks are harder"
    section: "4.6"
    experiment: gap-bp
    statistic: ratio
    of: proof_seconds
    label: geometric mean of the time ratios
    methods: surrogate
    against: surrogate
    comparisons:
      - {label: 200 tasks against 100, instances: "[abce]??200", against_instances: "[abce]??100"}
    region: {above: 1}
  - <<: *harder
    text: "Branch-and-price: fewer agents are harder"
    comparisons:
      - {label: 5 agents against 10, instances: "[abce]05[12]00", against_instances: "[abce]10[12]00"}
      - {label: 10 agents against 20, instances: "[abce]10[12]00", against_instances: "[abce]20[12]00"}

  - text: "Column generation: the gaps are much smaller than Narciso's"
    section: "5"
    experiment: gap-cg
    statistic: difference
    of: gap_percent
    ours: 100 * abs(1 - master_value / optimum)
    label: mean gap %, less the quoted one
    methods: surrogate
    against: [narciso-a, narciso-b, narciso-c]
    instances: classes:A,B,C,D
    region: {below: 0}

untested_claims:
  - text: The surrogate's speed costs nothing in the master's gap
    section: "4.2"
    why: >-
      It holds by construction: both methods stop within 1 of the same master value. The audit checks
      each printed master value against the certified one.
  - text: Class D is the hardest
    section: "4.6"
    why: The thesis ran three of its instances, which are too few for an interval.
  - text: Narciso's subgradient methods are much faster than column generation
    section: "5"
    why: The printed times are from two machines, and the thesis does not say enough to rebuild them.
  - text: The gaps for cells are smaller than Menon and Gupta's
    section: "5"
    why: >-
      Their instances are not public, so we could only compare with our own reading of their method.
      The thesis also says that the two gaps are defined differently.
  - text: Nauss's method proves the optimum sooner than branch-and-price
    section: "5"
    why: &only_our_reading >-
      The printed times are from two machines, so we could only compare with our own reading of his
      method. Table 5.3 shows its times.
  - text: Nauss's method finds its best solution sooner than branch-and-price
    section: "5"
    why: *only_our_reading
  - text: Branch-and-price finds 14 of 15 optima, and Nauss's method 12
    section: "5"
    why: The two counts are for limits of 18,000 s and 3,600 s, on two machines.

claim_notes:
  - >-
    The thesis's cell instances are not public, so its claims on cells are tested on our own of the
    same sizes. The three articles on the thesis's runs repeat its conclusions.
  - >-
    We leave b05200 and d20100 out of all four gains of branch-and-price, because a count at a time
    limit depends on the machine. The thesis leaves them out only of the time to prove, so its other
    three printed gains differ from the recomputed ones.

# Every run on an instance starts from the same solution, whose columns are in the first master (4.3).
invariants:
  - says: >-
      the best solution is no worse than the starting one. That is not printed, but LG should still
      have it where it stops at once, or after ten iterations without a change
    experiment: cells-cg
    quantity: feasible_value
    at_most: feasible_value["LG/surrogate"]
    when: {'iterations["LG/surrogate"]': [1, 11]}
  - says: >-
      the first master depends on neither t nor the strategy, so the runs that stop there have the
      same value, unless their random columns differ
    experiment: cells-cg
    quantity: master_value
    at_least: master_value["LG/surrogate"]
    at_most: master_value["LG/surrogate"]
    when: {iterations: [1], 'iterations["LG/surrogate"]': [1]}

ratios:
  name: sl
  symbols: [S, L]
  titles: [surrogate, Lagrangean]
  meaning: >-
    Both are the same method. L prices its columns at the master's duals, and S at those duals scaled
    by a multiplier t, which is the Lagrangean/surrogate relaxation.
  notes: [The claims test the papers' own statistics., *not_public]
  pairs:
    gap-cg:
      title: GAP column generation
      experiment: gap-cg
      methods: [surrogate, lagrangean]
      figure: iterations
      groups: &gap_groups
        class A: class:A
        class B: class:B
        class C: class:C
        class D: class:D
        class E: class:E
        class Y: class:Y
        A and B: classes:A,B
        C to E: classes:C,D,E
    gap-cg-stabilized:
      title: Stabilized column generation
      experiment: gap-cg-stabilized
      variants: ["cg-stabilized[t=ten]", "cg-stabilized[t=one]"]
      groups: *gap_groups
    gap-bp:
      title: Branch-and-price, printed ramp lengths
      experiment: gap-bp
      methods: [surrogate, lagrangean]
      time: proof_seconds
      figure: nodes
      groups: *gap_groups
      without: &no_tree ["class:Y", "d??200"]  # the papers ran no branch-and-price on these
    gap-bp-default-ramp:
      title: Branch-and-price, one ramp length
      experiment: gap-bp-one-ramp
      variants: [bp-surrogate, bp-lagrangean]
      groups: *gap_groups
      without: *no_tree
    gap-bp-small:
      title: Branch-and-price, small instances
      experiment: gap-bp-small
      methods: [surrogate, lagrangean]
      time: proof_seconds
      groups: *small_classes
    gap-bp-stabilized:
      title: Stabilized branch-and-price
      experiment: gap-bp-stabilized
      variants: ["bp-stabilized[t=ramp]", "bp-stabilized[t=one]"]
      groups: *gap_groups
      without: *no_tree
    gap-subgradient:
      title: Subgradient method
      experiment: gap-subgradient
      variants: [subgradient-surrogate, subgradient-lagrangean]
      groups: *gap_groups
    cells-lg:
      <<: &cell_pair
        experiment: cells-cg
        groups: {class P: "class:P", class M: "class:M", class G: "class:G"}
        notes: *not_public
      title: Cells, LG
      methods: [LG/surrogate, LG/lagrangean]
    cells-gsr:
      <<: *cell_pair
      title: Cells, GSR
      methods: [GSR/surrogate, GSR/lagrangean]
    cells-glr:
      <<: *cell_pair
      title: Cells, GLR
      methods: [GLR/surrogate, GLR/lagrangean]
    cells-lg-free:
      <<: *cell_pair
      experiment: cells-cg-free
      title: Cells, LG, without the known optimum
      variants: [cells-lg-surrogate, cells-lg-lagrangean]
    cells-gsr-free:
      <<: *cell_pair
      experiment: cells-cg-free
      title: Cells, GSR, without the known optimum
      variants: ["cells-gsr-surrogate[sub=highs]", "cells-gsr-lagrangean[sub=highs]"]
    cells-glr-free:
      <<: *cell_pair
      experiment: cells-cg-free
      title: Cells, GLR, without the known optimum
      variants: ["cells-glr-surrogate[sub=highs]", "cells-glr-lagrangean[sub=highs]"]
    qp-cells-lg:
      <<: &qp_pair
        experiment: qp-cells-cg
        groups: {class P: "qp-class:P", class M: "qp-class:M", class G: "qp-class:G"}
        notes: *not_public
      title: Cells, qp- family, LG
      variants:
        - cells-lg-surrogate[initial_columns=0,known_optimum=@cells-exact]
        - cells-lg-lagrangean[initial_columns=0,known_optimum=@cells-exact]
    qp-cells-gsr:
      <<: *qp_pair
      title: Cells, qp- family, GSR
      variants:
        - cells-gsr-surrogate[initial_columns=0,known_optimum=@cells-exact,sub=highs]
        - cells-gsr-lagrangean[initial_columns=0,known_optimum=@cells-exact,sub=highs]
    qp-cells-glr:
      <<: *qp_pair
      title: Cells, qp- family, GLR
      variants:
        - cells-glr-surrogate[initial_columns=0,known_optimum=@cells-exact,sub=highs]
        - cells-glr-lagrangean[initial_columns=0,known_optimum=@cells-exact,sub=highs]
