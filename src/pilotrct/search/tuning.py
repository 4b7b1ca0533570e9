"""The searches' constants. Each trades time against thoroughness; none changes what is being maximised.

`make bench ONLY=optima` measures the effect of a change against a slow search.
"""

# Starts

WIDE = 128
"""Up to this many types, every single-type design is a start. Beyond it, starts are shortlisted."""
WIDE_SINGLES, WIDE_SCATTERED = 12, 4
"""The single types and the scattered mixes that a wide problem starts from."""
WIDE_ROUNDS = 2
"""Rounds of ascent that rank a wide problem's starts."""
SHORTLIST = 3
"""Distinct designs that go on from a cheap search to the full one."""
THINNED = 2**12
"""Draws that stand in for a table over twice as long while its starts are ranked."""
CONTENDERS = 0.01
"""A stand-in's optimum is climbed under the real prior if it is within this fraction of the best there."""

SCATTERED_BASE, SCATTERED_PER_TYPE, SCATTERED_MOST = 8, 2, 32
"""How many pseudo-random mixes a rugged problem adds."""
SCATTERED_EVENNESS = 0.5
"""Their Dirichlet parameter. Below 1, most lie near a face, as most optima do."""
SCATTERED_DECADES = 2.5
"""Half of them spend less than the budget, by up to this many powers of ten."""

RAISED = (0.03, 0.25)
"""The parts of the best sample that a second round of starts hands to each type in turn."""
SHRUNK = (4, 30)
"""The factors by which that round scales the best sample down."""
FEW_DRAWS = 512
"""So short a table has many narrow peaks, and that round starts around each design of the shortlist."""

# Ascent

ROUNDS = 300
"""A safeguard: an ascent nearly always settles in under twenty."""
RESOLUTION = 1e-14
"""A gain below this fraction of the value is rounding error."""
SAME_OPTIMUM = 1e-9
"""Two ascents whose values agree to this fraction have found the same optimum."""
STEP_FACTOR, BACKTRACKS = 4, 30
"""A step that fails is divided by the factor, so many times at most. After one that works, the next is multiplied."""
LONGEST_STRIDE = 1e3
"""In sample sizes. Any longer step projects to the same corner."""
SUFFICIENT_GAIN = 0.05
"""Armijo's condition: the part of the gain promised by the slope that a step must deliver."""
CAP_PRESSURE = 100
"""How hard a Newton step leans on the types at their caps, as a multiple of its largest entry."""
CONJUGATE_STEPS, CONJUGATE_TOLERANCE = 60, 1e-7
"""Conjugate gradients stop after so many steps, or when the squared residual has shrunk by this factor."""
NUDGE = 1e-7
"""The relative step of the differences that give curvature: about the square root of rounding error."""
BATCH = 2**15
"""Numbers in one batch of starts: few enough to stay in cache."""

# Sets of types

EXACT_SETS = 12
"""Up to this many types with a set-up cost, no set of them is passed over without a reason."""
FIRST_SETS = 6
"""The types that do best alone, each of which is a set to start from."""
ADDED, SWAPPED = 24, 4
"""The most promising types that are tried as an addition to the best set, and in place of each of its members."""
SET_ROUNDS = 100
"""A safeguard on how often the best set may change."""

# Whole plans

WORK = 3e6
"""Evaluations of a small normal prior that the search may use: about a second."""
FEWEST_PLANS, MOST_WORK = 2000, 2e7
"""A costly prior may use more, up to this much, so that a neighbourhood can still be searched."""
PLAN_CELLS = 1.2e7
"""Counts held at once: about 100 MB."""
ROUNDED_STARTS = 3
"""The best rounded optima, each of which is then improved."""
MOVABLE, MOVABLE_IF_COSTLY, COSTLY_BELOW = 8, 3, 20_000
"""Types that a sweep may raise, and as many that it may lower; fewer if the allowance is under so many plans."""
BOXES_PER_ALLOWANCE = 40
"""A box, or all the boxes of one size, may use this fraction of the allowance, which leaves room for several sweeps."""
SMALL_GROUPS, MOST_GROUPS, SMALL_BOX = (1, 2, 3), 120, 4000
"""Every group of movable types of these sizes gets a box of at most so many plans, unless the groups are too many."""

RUNNERS_UP = 24
"""Designs that did well as assumed, from which the search under another prior starts."""
HASTE = 25
"""How much less work a whole plan gets if it is only a point on a plot, or a yardstick for an efficiency."""

# Decisions

RUNGS = 28
"""Spends, in geometric steps, at which the best mix is found before any is refined."""
SCREEN_ALPHA = 0.3
"""The alpha at which those mixes are found if it is to be chosen. The best is seldom far from it."""
PEAKS = 2
"""The local maxima over those spends, or the best sets of types, that are refined."""
TURNS, SETTLED = 60, 1e-8
"""Counts and settings are improved in turn so many times at most, until a turn gains under this fraction."""
QUICK_TURNS = 4
"""Turns in a search that only locates where the choice changes."""
HEADROOM = 3
"""Sets of types are compared under a budget this many times the spend, which keeps their starts near their optima."""
SIZES = 25
"""Follow-up sizes, in geometric steps, that bracket the best."""
DECISION_HASTE = 40
"""Without sites, rounding loses so little that the search for a whole plan gets this much less work."""
REMEMBERED, FINALISTS = 2000, 8
"""At most so many whole plans are ranked at three alphas, and the best few of them get an alpha of their own."""
ALPHA_STEP, ALPHA_STEPS = 0.3, 3
"""The distance between those three, in normal scores, and how many such steps away their parabola is trusted."""
HEATS = 3
"""How often the plans that could still win are ranked in that way."""
ALIKE = 0.1
"""A search is not repeated for an alpha or a follow-up size that has moved by less than this fraction."""

# Thresholds

THRESHOLD_RANGE = (1e-9, 1e8)
"""In natural budgets: from a pilot that tells nothing to one that is free of noise."""
PER_DECADE = 12
"""Budgets at which two designs are compared, to bracket a crossing."""
SCAN_DECADES, SCAN_PER_DECADE = 2, 6
"""How often a global search looks for a rival in the decades just below the threshold. Further down, once a decade."""
COSTLY, COSTLY_PER_DECADE = 4000, 2
"""If one value takes more evaluations than this, the grid is coarser, and rivals are mostly sought under a stand-in."""
RIVALS = 40
"""A safeguard on how often one rival may give way to an earlier one."""
TIE = 1e-12
"""A lead below this fraction of the value is no lead."""
