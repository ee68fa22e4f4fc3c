//! The names of the techniques that are in no table, for the statistics and for
//! [`Options::disabled`](super::Options::disabled).

pub(crate) const PRESOLVE: &str = "presolve";
pub(crate) const IMPLIED_INTEGERS: &str = "implied_integers";
pub(crate) const PROBING: &str = "probing";
pub(crate) const SYMMETRY: &str = "symmetry";
pub(crate) const CLIQUE_MERGING: &str = "clique_merging";
pub(crate) const COMPONENTS: &str = "components";
pub(crate) const RESTARTS: &str = "restarts";
pub(crate) const PROPAGATION: &str = "propagation";
pub(crate) const CONFLICT_ANALYSIS: &str = "conflict_analysis";
pub(crate) const REDUCED_COST_FIXING: &str = "reduced_cost_fixing";
pub(crate) const LATTICE: &str = "lattice";
pub(crate) const KNOWN_ROWS: &str = "known_rows";

/// The techniques above, all of which can be switched off.
pub(crate) const OPTIONAL: [&str; 12] = [
    PRESOLVE,
    IMPLIED_INTEGERS,
    PROBING,
    SYMMETRY,
    CLIQUE_MERGING,
    COMPONENTS,
    RESTARTS,
    PROPAGATION,
    CONFLICT_ANALYSIS,
    REDUCED_COST_FIXING,
    LATTICE,
    KNOWN_ROWS,
];

/// Steps that a right answer needs. They have statistics, but no switch.
pub(crate) const RELAXATION: &str = "relaxation";
pub(crate) const CALLBACK: &str = "callback";
pub(crate) const START: &str = "start";
pub(crate) const SECOND_OPINION: &str = "second_opinion";

/// Figures of the search as a whole: the workers' waits for each other and for nodes, and the work
/// that the search would take if each of its threads had a core.
pub(crate) const WAITING: &str = "waiting";
pub(crate) const CRITICAL_PATH: &str = "critical_path";
