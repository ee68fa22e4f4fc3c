//! The choices that a caller may leave to the solver: presolve, scale factors and the method.

use super::{BasisSource, Choice, Options, Strategy};
use crate::linalg::lu::Controls;
use crate::model::{Basis, Lp, Scaling};
use crate::runtime::{Event, Method, Watch};
use crate::simplex::{Settings, Simplex};

/// A matrix whose magnitudes all lie within this range is left as it is: its author's units are
/// likely to suit the pricing rules better than ours.
const WELL_SCALED: (f64, f64) = (0.2, 5.0);

/// More passes of geometric-mean scaling hardly change the factors.
const SCALING_PASSES: usize = 4;

/// With fewer rows, columns and nonzeros than this, a whole solve takes less than a presolve.
const WORTH_PRESOLVING: usize = 500;

/// Whether the solver, left to choose, presolves `lp`. A caller who allows no iteration only wants
/// its basis evaluated.
pub(super) fn chooses_presolve(lp: &Lp, options: &Options) -> bool {
    options.presolve == Choice::Auto && options.iteration_limit > 0 && lp.size() >= WORTH_PRESOLVING
}

/// Scale factors of the solver's own choosing. They are powers of two, so they add no error.
pub(crate) fn choose_scaling(lp: &Lp) -> Scaling {
    let identity = Scaling::identity(&lp.matrix);
    let (least, greatest) = identity.magnitudes(&lp.matrix);
    if least >= WELL_SCALED.0 && greatest <= WELL_SCALED.1 {
        return identity;
    }
    Scaling::balancing(&lp.matrix, SCALING_PASSES)
}

/// An engine whose factors follow `options`, and how many dependent columns it has replaced.
pub(super) fn engine(
    lp: &Lp,
    scaling: Scaling,
    basis: &Basis,
    options: &Options,
) -> (Simplex, usize) {
    let (mut engine, mut replaced) = Simplex::new(lp, scaling, basis);
    if options.factorization != Controls::default() {
        engine.set_controls(options.factorization);
        replaced += engine.refactorize();
    }
    (engine, replaced)
}

/// Tells the monitor of scale factors that the solver has chosen, unless they are all one.
pub(super) fn report_scaling(lp: &Lp, scaling: &Scaling, watch: &mut Watch) {
    if !scaling.is_identity() {
        let (least, greatest) = scaling.magnitudes(&lp.matrix);
        watch.report(Event::Scaled { least, greatest });
    }
}

/// Tells the monitor of the method, if the choice was the solver's.
pub(super) fn report_method(method: Method, options: &Options, watch: &mut Watch) {
    if options.strategy == Strategy::Auto {
        watch.report(Event::Chose(method));
    }
}

/// The method to start with from the engine's basis, which came from `source`.
pub(super) fn choose_method(engine: &Simplex, source: BasisSource, options: &Options) -> Method {
    match options.strategy {
        Strategy::Primal => Method::Primal,
        Strategy::Dual | Strategy::DualThenPrimal => Method::Dual,
        Strategy::Auto if source != BasisSource::Untouched && engine.has_few_costs() => {
            Method::Primal
        }
        Strategy::Auto if engine.is_dual_feasible(options.dual_tolerance) => Method::Dual,
        Strategy::Auto if engine.has_few_costs() => Method::Primal,
        Strategy::Auto => match source {
            BasisSource::Caller => Method::Primal,
            BasisSource::Solver if engine.is_primal_feasible(options.primal_tolerance) => {
                Method::Primal
            }
            _ => Method::Dual,
        },
    }
}

/// The method that suits a basis which is optimal but for some infeasible values.
pub(super) fn mending_method(engine: &Simplex, options: &Options) -> Method {
    if options.strategy == Strategy::Auto && engine.has_few_costs() {
        Method::Primal
    } else {
        Method::Dual
    }
}

/// The `suited` method, or `first_method` if the caller has asked for that one alone.
pub(super) fn method_to_continue(
    suited: Method,
    first_method: Method,
    options: &Options,
) -> Method {
    if matches!(options.strategy, Strategy::Primal | Strategy::Dual) {
        first_method
    } else {
        suited
    }
}

/// The engine's settings for `options`.
pub(crate) fn settings(options: &Options) -> Settings {
    Settings {
        pricing: options.pricing,
        ratio_test: options.ratio_test,
        primal_tolerance: options.primal_tolerance,
        dual_tolerance: options.dual_tolerance,
        pivot_tolerance: options.pivot_tolerance,
        objective_limit: options.objective_limit,
        trust_updates: false,
        keeps_perturbation: false,
        seed: options.seed,
        mix_methods: matches!(options.strategy, Strategy::Auto | Strategy::DualThenPrimal),
    }
}
