"""Every tuned number of the dispatch rules and the memetic solver.

None of them affects whether a plan is valid. They were tuned on kinds of shop, with the same values
for all. *Effort* is work that is counted, never timed, so that a search repeats: one unit is about
one step decoded or one position evaluated. `n` is the number of operations.
"""

# Construction

MAX_OPTIONS = 48  # an operation with more keeps these quickest, and the quickest on each machine
# In a large shop, only so many parts compete at a time that a plan evaluates this many options.
MAX_DISPATCH_EVALUATIONS = 3_000_000
MIN_COMPETING_PARTS = 8
MAX_WAITING_FOR_ROOM = 20  # without a store, since each may be refused in turn at every step
MAX_RULE_RETRIES = 50  # with random ranks, where each rule meets a deadlock in a re-planned shop
COPIES_PER_EVALUATION = 3  # in a kit, looking at so many copies counts as one option
# A hill climb over the allocation of parts and tools builds at most so many plans, and fewer
# where they would together have more variants than this.
MAX_ALLOCATION_TRIALS = 60
MAX_ALLOCATION_VARIANTS = 200_000
ATC_LOOKAHEAD = 4.0  # in mean processing times
ATC_LOOKAHEAD_RANGE = (2.0, 8.0)  # in the randomized rule
ATC_SHARE = 0.8  # of the randomized rules for tardiness and late parts; the others are EDD

# Population

POPULATION = 4
SMALL_SHOP = 50  # operations; below this, offspring are so quick that more members are affordable
SMALL_SHOP_POPULATION = 8
MAX_POPULATION = 32  # each restart doubles the size, up to this
START_RUNS = 2  # a given start that beats the rules gets these before any other plan is built
STAGNATION = 8  # offspring per member without a new best, after which the population restarts
MIN_DISTANCE = 0.2  # two members that are closer than this compete for one place

# Offspring

RANK_NOISE = (0.7, 1.3)  # the factor on each part's work left, in a randomized dispatch rule
DISPATCH_WORK_WEIGHT = (0.0, 3.0)  # the range of that rule's work weight
LARGE_SHOP, LARGE_TABU_SHOP = 100, 1000  # from so many operations on,
COST_RULE_DRAWS = 2  # so many rules by cost compete for each offspring without parents
COST_WORK_WEIGHT, COST_URGENCY = (0.3, 0.8), (0.012, 0.12)  # the ranges of their two weights
REALLOCATE = 0.5  # the probability that a plan gets another allocation, under a static policy
UNIFORM_RELINKING = 0.5  # the probability of a point on the path between the parents,
PARTWISE_RELINKING = 0.25  # and of another such point for each part; else one-point crossover
RELINKING_SHARE = (0.3, 0.7)  # how far along that path
CROSSOVER_TEMPERATURE = 0.55  # of the usual one, so that annealing keeps some of the parents

# The two search parameters that offspring inherit: their range, and the spread of their mutation.
INITIAL_WORK_WEIGHTS = (0.1, 0.5, 1.5, 3)
WORK_WEIGHT_RANGE, WORK_WEIGHT_SIGMA = (0.05, 10.0), 0.5
# Selection drives tenure and temperature down, which ends exploration, so their scale has a floor.
EXPLORATION_RANGE, EXPLORATION_SIGMA = (0.7, 2.0), 0.35

# Tabu search

# An iteration's effort: by n squared, but no more than by n or the plateau, whichever is larger.
TABU_EFFORT_PER_PAIR, TABU_EFFORT_PER_OPERATION = 2000, 20_000
TABU_EFFORT_PLATEAU, MAX_TABU_EFFORT = 10_000_000, 50_000_000
# In moves, for a job shop. Cycling is rarer the more machines an operation can choose from.
TENURE, MIN_TENURE, TENURE_FLEXIBILITY_EXPONENT = 5.5, 2, 0.6
# Under max-lateness it then tries to cut the makespan by each of these shares in turn, for as long
# as that succeeds within so much of an iteration's effort.
TIE_BREAK_STEPS, TIE_BREAK_EFFORT = (0.03, 0.01, 0), 0.1

# Moves of batches, between two runs of the tabu search in a shop with changeovers

MIN_BATCHED = 0.5  # they are tried if this share of the operations follow one that is alike
BATCH_EFFORT = 0.5  # as a share of an iteration's
BATCH_TEMPERATURE, BATCH_COOLING = 1.0, 0.2  # in mean changeovers; and the factor over the run
CRITICAL_BATCH = 0.7  # the probability that the batch is drawn from a critical path
PART_OF_BATCH = 0.25  # only its beginning or its end moves
JOIN_BATCH, BATCH_STOP = 0.25, 0.55  # it goes on to one that is alike, or else stops after each
EXCHANGE_BATCHES = 0.3  # the last batch that it passes takes its place

# Simulated annealing

# An iteration's effort: the least of these by n squared, by n, and the maximum.
ANNEALING_EFFORT_PER_PAIR, ANNEALING_EFFORT_PER_OPERATION = 1000, 15_000
MAX_ANNEALING_EFFORT = 6_000_000
# One long run beats many short ones, so each run takes this share of all iterations before it,
RUN_GROWTH = 0.3
MAX_RUN_EFFORT = 2  # until its effort is this many times n to the fourth.
GROWING_RUNS_AT_ONCE = 2
# Full runs hardly depend on those before them, so they grow faster and more may run at once.
FULL_RUN_GROWTH, FULL_RUNS_AT_ONCE = 0.55, 8
# A long list is swept in segments of at least so many steps. Their ends vary by a share of that.
SEGMENT_STEPS, MAX_SEGMENTS, SEGMENT_JITTER = 500, 16, 0.1
MAX_WINDOW_LOSS = 0.01  # windows that lengthen a plan by less are left out of the smoothed stages
TICKS_PER_STEP = 1024  # time is rescaled so that a hundredth of a mean step is still many ticks
INITIAL_TEMPERATURE = 0.6  # in what one step adds to the objective
SUM_PER_STEP = 2  # to a sum over parts it adds so many mean steps, since it delays several parts
FINAL_TEMPERATURE = 0.16  # as a share of the initial one
WORK_WEIGHT = 0.04  # of all work in the cost, so that gains off the critical path count too
STUCK_PENALTY = 100  # for an operation that fits no gap, in the length of all steps together
# Short runs start cooler and smooth less, since they have no time to recover, and give total work
# more weight.
# A run is short below this effort per squared number of steps.
FULL_RUN_EFFORT = 300
SHORT_RUN_TEMPERATURE_EXPONENT, SHORT_RUN_WIDTH_EXPONENT = 0.6, 0.4
SHORT_RUN_WORK_EXPONENT, MIN_RUN_SHARE = 0.4, 0.01
INHERITED_EXPONENT = 0.5  # weakens the effect of both inherited parameters
MIN_MOVES_PER_POSITION, MIN_MOVES_PER_SWEEP = 12, 1600
MOVE_EFFORT, FAILED_MOVE_EFFORT = 10, 2
# The width of the smooth maximum, in mean steps, shrinks from the first to the second in stages.
SMOOTHING_WIDTHS, SMOOTHING_STAGES = (1.3, 0.12), 9

# The probabilities of the annealing's moves, tuned on cells with transport.

OPERATOR_GAPS = 2  # idle times of each operator into which the decoder may put later work
PASS_ANY_STEP = 0.4  # of changes of order, where steps also compete for operators or places

REASSIGN = 0.28
RESEQUENCE_OPERATIONS = 0.12  # the rest goes to trips, where a vehicle makes one
SWAP_PARTS = 0.15  # of those, at a part's first operation
SWAP_PARTS_OFTEN = 0.6  # where parts wait for pallets or kits, or each one's completion counts
EXCHANGE_TRIPS = 0.4  # of the moves on trips
CHANGE_VEHICLE = 0.1  # of the others
# With a new option:
NEXT_OPERATION_FOLLOWS = 0.4  # to the same machine, which saves a trip
CHAIN_NEXT_TRIP = 0.3  # behind a trip that ends near the new machine
DISPLACE = 0.15  # another operation gets a new option too
RESEQUENCE_TOO = 0.4
RESEQUENCE_ITS_TRIP = 0.7  # instead of the operation

# How a move chooses. It scans the choices in order, and stops at each with a probability.

OPTION_STOP_RANGE = (0.1, 0.6)  # quickest first; the upper one where the machine is given
OPTION_STOPS = 3  # within that range, it is this divided by the number of variants
ANY_STEP_STOP = 0.25  # among the next steps of other parts
COMPETITOR_STOP = 0.6  # among the next operations on the same machine or copy
TRIP_STOP = (0.6, 0.25, 0.08)  # with no empty leg, one under half the trip, and a longer one
PART_STOP_ODDS = 3  # one in so many, among the next parts to start
MAX_DISTANCE = 200  # positions between a step and the one that it passes
TYPICAL_DISTANCE = 6  # beyond this, an operation twice as far off is tried half as often
CHAIN_DISTANCE = 20  # positions by which a chained trip may move forward
MAX_TRIPS_SWAPPED = 4  # between two vehicles, unless they swap all the rest
WHOLE_ROUTE_STEPS = 100  # they do that half of the time in a plan of so many steps; less in longer

# Exchanges of blocks of trips

ROUTE_AHEAD, MAX_BLOCK = 14, 4  # the trips of a route that are looked at, and of a block
BLOCK_DRAWS = 6  # at most so many pairs of lengths are screened for one move
DETOUR = 3.0  # the mean added driving that passes the screening, in temperatures
OTHER_ROUTE = 0.35  # the second block is another vehicle's
OPERATIONS_FOLLOW = 0.8  # a block that moves ahead takes its operations along

# Moves of a batch

MOVE_BATCH, MAX_MOVE_BATCH = 1.5, 0.9  # their probability, by the share of tool changes in the work
# Where batches are easiest to form, so much is added to the first of these and to the work weight.
BATCHING_MOVE_BATCH, BATCHING_WORK_WEIGHT = 6.5, 0.7
SAME_TOOL = 0.4  # the other batch has the same copy, on another machine
BATCH_END = 0.3  # the other batch is taken from an operation inside it on, not from its first
SHORT_BATCH, MAX_SHORT_BATCH = 0.4, 3  # only so few operations are taken, not all the rest
SPLIT_BATCH = 0.2  # a move goes ahead although it splits the batch at the sweep's position

# The annealing under tooling rules

CHANGE_COPIES = 0.15  # the probability of a move that chooses copies, where there is a choice
MAX_USES_CHANGED = 4  # uses of two copies that such a move swaps, unless it swaps all the rest
MAGAZINE_MOVE_BATCH = 0.3  # the most that moves of a batch get, since a magazine saves most changes
NEEDS_PER_EFFORT = 4  # a step of an option with so many needs is one unit of effort

# Simulated annealing on the graph

GRAPH_EFFORT_PER_PAIR, MAX_GRAPH_EFFORT = 2000, 10_000_000  # an iteration's, by n squared
MAX_GRAPH_RUN_EFFORT = 0.04  # runs grow until their effort is this many times n to the fourth
GRAPH_TEMPERATURE = 3  # in mean processing times of a part of mean weight
GRAPH_FINAL_TEMPERATURE = 0.12  # as a share of the initial one
GRAPH_WORK_WEIGHT = 1.5  # of the change in processing and travel
GRAPH_REASSIGN = 0.6  # the probability of another mode, if every operation has several
PASS_ANOTHER = 0.35  # an operation that has passed one goes on past the next
TIE_BREAK = 1e-4  # the weight of the makespan,
ON_TIME_MAKESPAN_WEIGHT = 8  # and its weight once no part is late
# A late part costs so many mean processing times. A little tardiness rewards being less late.
LATE_PART_PENALTY, LATE_PART_TARDINESS = 8, 0.05

# The genetic algorithm on the graph

MEMBERS_PER_ROOT, MIN_MEMBERS, MAX_MEMBERS = 0.4, 6, 100  # by the root of the number of children
# The first members shift each part by up to so much of twice the makespan: in a job shop, and if
# every operation has several modes.
SCATTER = (0.8, 0.2)
MIN_MEMBER_DISTANCE = 0.4  # at first, as a share of the distance between those members
INTERPOLATE = 0.5  # the probability that a child's starts lie between its parents'
MUTATION, MUTATION_SHIFT = 0.3, 6  # its probability, and the longest shift in mean processing times
LONG_ANNEALING = 0.5  # the probability of that instead, if every operation has several modes
JUSTIFICATIONS = 3
GENERATION_EFFORT, CHILD_PASSES = 12, 5  # for each operation of a pass, and a child's usual passes
FULL_MEMBERS = 10  # a run with so many hardly depends on its start
CHILD_EFFORT_PER_PAIR = 2  # of a child's annealing, by n squared
CHILD_TEMPERATURE, CHILD_FINAL_TEMPERATURE = 0.8, 0.15

# The genetic algorithm for operators

MAX_SAVED_LOADS = 0.3  # in a large shop, it runs although this share of part loads might be saved
MAX_OPERATOR_RUN_EFFORT = 300  # runs grow until their effort is this many times n cubed
FULL_OPERATOR_MEMBERS, MAX_OPERATOR_MEMBERS = 40, 300  # a run with the first number is full
BY_RULE = 0.5  # of the first members; the others are the given plan with its parts shifted
TWO_POINT_CROSSOVER = 0.33
OPERATOR_MUTATION, OPERATOR_SHIFT = 0.2, 3  # its probability, and the longest shift in mean times
SERIAL_CHILDREN = 0.1  # the others get their first schedule from the parallel scheme
OPERATOR_PASSES = 5  # at most, for each child
LOOK_BACK = 30  # the serial scheme tries so many of the latest gaps of each resource
# In the parallel scheme, the larger of these numbers of parts compete at a time.
COMPETING_PARTS, COMPETING_PARTS_PER_MACHINE, CANDIDATES_PER_EFFORT = 64, 4, 4
# The ranges of its two weights, which children inherit, and the spread of their logarithms.
FIRST_KEY_WEIGHTS, KEY_WEIGHTS, WASTE_WEIGHTS = (0.002, 0.3), (0.002, 1.0), (0.2, 5.0)
WEIGHT_SPREAD = 1.0
OTHER_MODE = 4  # a mode that is not inherited counts as a key that is so many mean times later
OPERATORS_EVEN_LOSS = 0.01  # at this loss, it gets as many iterations as the tabu search

# The relaxed shop. The loss is the share by which the best real plan differs from the best relaxed.

EVEN_LOSS = 0.07  # at this loss, both shops get equally many iterations
LOSS_EXPONENT = 1.5  # real iterations for each relaxed one grow by this power of the loss,
# and by this factor with each restart of the relaxed population, which has little left to find.
RELAXED_RESTART_PENALTY, MAX_PENALIZED_RESTARTS = 4, 4
SETUP_SAVINGS = 0.3  # the loss counts as at least this part of the share of setups in the work
FULL_TEMPERATURE_LOSS = 0.2  # below this loss, the annealing runs cooler in proportion
# A relaxed plan that loses more than this in the real shop gets a short, cool annealing there.
MIN_REPAIRED_LOSS, REPAIR_ITERATIONS, REPAIR_TEMPERATURE = 0.002, 2, 0.2

# Branch and bound beside the search of a very small shop. Its effort counts the branches tried.

MAX_PROOF_OPERATIONS, MAX_PROOF_OPTIONS = 16, 100
PROOF_DELAY = 4  # iterations, in which the search often meets the quick bound or finds the optimum
PROOF_EFFORT_PER_PAIR = 400  # for each later iteration, by n squared
MAX_PROOF_EFFORT = 10_000_000

# Dispatching by the old plan's order, at a re-plan

NEW_PART_SPANS = (0.05, 0.6)  # a new part's operations are spread over this share of that order
REPAIR_WORK_WEIGHTS = (0.5, 4.0)

# Tabu search in time segments, with which a re-plan of a large shop begins

MIN_SEGMENTED_SHOP = 500  # operations
SEGMENT_OPERATIONS, SEGMENT_EFFORT_PER_PAIR = (120, 300), 15  # the effort is by their square
UNSEGMENTED_SHARE = 0.15  # of an iteration, for the whole graph first
DESCENT_STAGNATION = 3  # after this many runs in a row without a gain, the population takes over

# Path relinking towards the old plan, after a re-plan

RELINKING_EFFORT, RELINKING_TRIALS = 5_000_000, (200, 3000)  # the trials stay within this range
MIN_RELINKED_STEPS = 4  # in a stretch of the list that is put back in its old order

# Annealing by insertion. A pair is for machines without places, and for those with some.

MAX_INSERTION_SHOP = 20_000  # operations; a move takes time in proportion to them
INSERTION_EFFORT_PER_PAIR, MAX_INSERTION_EFFORT = 300, 6_000_000  # an iteration's, by n squared
MAX_INSERTION_RUN_EFFORT = 0.5  # runs grow until their effort is this many times n to the fourth
MAX_REPAIR_EFFORT = 200_000  # the most n times deadlocked parts for which a plan is repaired
# In mean processing times, and so many times more for a sum over parts.
INSERTION_TEMPERATURE, INSERTION_FINAL_TEMPERATURE, SUM_TEMPERATURE = (1.0, 0.3), (0.25, 0.05), 12
INSERTION_WORK_WEIGHT = 0.1  # of the time lost on slower options
INSERTION_TIE_BREAK = 0.01  # the weight of the makespan beside the value
ON_TIME_WEIGHT = 2  # and of the value beside the makespan, once a plan has no late part
RELOCATION_SHARE = (0.0, 0.3)  # of the effort, for moves of one operation
MAX_DEFERRED = 40  # such a move counts as a deadlock once so many operations wait in the list
PARTS_OUT, NEARBY_PARTS = (3, 2), 8  # a move takes out up to so many of about so many parts
# A part is inserted anywhere with this probability, and else within this share of a part's work
# from where one was taken out.
ANYWHERE, INSERTION_WINDOW = 0.5, 0.3
SKIP_GAP = 0.01  # the probability that an insertion passes a gap over
MODES_TRIED = 4  # of an operation, besides the one that it had
INSERTION_STEP = 0.03  # in mean processing times; an insertion must beat the last by so much
MAX_PART_EFFORT = 50  # of one insertion, by n
DELAY_WEIGHTS = (0.7, 6.0)  # under a sum, the range of what an insertion pays for delaying others

# Annealing on sequences. Here `n` is the number of jobs.

# It supplies plans only up to this share of tools that machines compete for, among all uses,
MAX_SHARED_TOOLS = 0.25
MAX_RELEASE_SHARE = 0.25  # and up to this latest release, as a share of a machine's mean work.
# Parts of several operations stay on one machine if there are so many parts for each machine, and
# if that adds at most this share to the least work. With the larger number, no other search runs.
MIN_PARTS_PER_MACHINE, SOLE_PARTS_PER_MACHINE, MAX_TOGETHER_LOSS = 4, 20, 0.01
MIN_SEQUENCE_LOSS = 0.02  # where it only supplies plans, the loss counts as at least this
MAX_SINGLE_PARTS = 200  # with more, parts that are alike form batches,
JOBS_PER_MACHINE = 10  # so large that a machine has room for this many.
SPLIT_GROUPS_PER_MACHINE = 2  # so many groups of such parts also get small batches

SEQUENCE_EFFORT_PER_PAIR, MAX_SEQUENCE_EFFORT = 10_000, 30_000_000  # an iteration's, by n squared
# Several runs do as well as one long one, and lose less to the time limit. So runs grow slowly,
SEQUENCE_RUN_GROWTH = 0.1
MAX_SEQUENCE_RUN_EFFORT = 100  # until their effort is this many times n to the fourth.
PROPOSAL_EFFORT, POSITION_EFFORT = 20, 6
MOVES_PER_TEMPERATURE = 200

# A step is a tool change, plus this share of the mean time that a job loses on a slower machine.
SLOWER_MACHINE_STEP = 0.3
BALANCING_STEP = 0.02  # where both are 0, it is this share of a job's time
# A run saves changes, and then balances the loads for this share of its effort.
BALANCING_SHARE = 0.2
SEQUENCE_TEMPERATURES = (0.5, 0.2, 0.1)  # in steps: at the start, between the two, and at the end
# The cost's width at those times: twice in a job's length squared over a step, and last in steps.
WIDE, NARROW = (5.0, 2.5), 0.3
DISTANCE_WEIGHT = 0.1  # in temperatures, of each tool by which neighbouring kits differ
# A move is dropped unseen if it adds so many times more to that distance than accepted moves change
# it. Their mean starts high, and is taken over about so many moves.
MAX_SPREADS, INITIAL_SPREAD, SPREAD_MEMORY = 2.5, 100, 200

# A move brings a job behind the most similar of so many others or, with this probability, anywhere.
SIMILAR_CANDIDATES, MOVE_ANYWHERE = 3, 0.1
REVERSE_BLOCK = 0.4  # on one machine, it reverses all between the two
SWAP_ENDS = 0.1  # between two machines, it swaps the rest of their sequences
SWAP_BLOCKS = 0.4  # else it moves a block, and with this probability another takes its place
SINGLE_JOB = 0.5  # a block is one job
# Where all jobs share their kit with others; else less in proportion:
SAME_KIT, MAX_ALIKE_PASSED = 0.1, 6  # it goes behind one of the next so many jobs with its kit
WHOLE_BATCHES = 0.95  # the move parts no neighbours that have the same kit

# Annealing on sequences in time, where setups need operators

# What a wait of one night, or else of one job, costs in steps: at the start of a run, and when it
# begins to balance the loads. At its end, waiting counts in full.
WAITING_COSTS = (0.2, 20.0)
SHIFT_BALANCING_SHARE = 0.3
SHIFT_RUN_GROWTH = 0.3  # each run loses the nights' order at its start, so long runs are best
TASK_EFFORT = 6
