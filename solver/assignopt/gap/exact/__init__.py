"""An exact method for the GAP: Lagrangean branch-and-bound with variable fixing.

Relaxing the assignment rows, with a multiplier u_j for each task, leaves a knapsack for each agent:

    L(u) = Σ_j u_j − Σ_i max {Σ_j (u_j − c_ij)·x_ij : Σ_j w_ij·x_ij ≤ b_i, x binary}

Every u gives a lower bound. A *pair* (i, j) is the variable x_ij. Its *fixing penalty* is how much
L(u) rises if task j must go to agent i. A search looks only for solutions that cost at most a
*cutoff*, so it fixes to zero each pair whose penalty lifts the bound above the cutoff.
docs/methods/exact.md has the method as pseudocode. The modules, from the top down:

    solver                  the entry, and the checks of its arguments
    run                     one run, which divides its time between `search` and `improvement`
    subtrees                a certified search in pieces, for the jobs of a long proof
    identical_agents        a relaxation without their symmetry
    highs_partner           HiGHS in turns with the search, where knapsack bounds are weak
    search                  depth-first searches under a rising cutoff
    improvement, repair     primal heuristics; the proof needs neither
    beam, beliefs           beam search by belief propagation, the heuristic of a long run
    root                    the multipliers at the root
    capacity_multipliers    the LP relaxation's duals: first multipliers, and a test of feasibility
    listed_subtree, column_*        the bottom of a search, on lists of the columns within the gap
    node                    one node: propagate, ascend, fix pairs, choose the branch
    branching               pseudo-costs
    volume                  the dual ascent
    relaxation              L(u), and the safe bound and penalties by which `node` prunes
    residual                propagation, and the problem that it leaves
    knapsack_*              the knapsack solvers: small tables, core reduction, tables, and lists
    model, workspace        the scaled instance, and the work arrays
    compiled, vectors       the compiler's settings, and vector instructions
    portable                exp and log with the same bits on every processor

`gap.knapsack` and `shared.volume` also have knapsacks, fixing penalties and a volume algorithm. The
copies here are deliberate. Those follow the papers, take whole m × n arrays and return to Python
after each step, so that their parts can be replaced. Here a node takes under a millisecond for
hundreds of knapsacks, which needs one compiled call, on the free pairs only, with no allocation in
a knapsack.
"""
