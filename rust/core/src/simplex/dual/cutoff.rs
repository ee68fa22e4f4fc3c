//! The early end of the dual method, when its objective passes a limit.

use crate::model::Status;
use crate::simplex::Settings;
use crate::simplex::tableau::Tableau;

/// Follows the objective. Perturbed costs prove nothing, so a passed limit is checked again with
/// the true ones.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cutoff {
    /// The scaled objective under the costs in force.
    pub objective: f64,
    limit: f64,
    /// The iterations until the next check, and the wait after it if it fails too.
    wait: usize,
    next_wait: usize,
}

impl Cutoff {
    /// Watches for the unscaled `limit`.
    pub fn new(limit: f64) -> Self {
        Self { objective: 0.0, limit, wait: 0, next_wait: 1 }
    }

    /// Takes the objective from freshly computed values.
    pub fn restart(&mut self, tableau: &Tableau) {
        if self.limit < f64::INFINITY {
            self.objective = tableau.objective(&tableau.cost);
        }
    }

    /// Whether the minimum is proved to lie above the limit. If so, the tableau is left dual
    /// feasible under the true costs; if not, it is left as it was.
    #[inline]
    pub fn is_reached(&mut self, tableau: &mut Tableau, settings: &Settings) -> bool {
        if tableau.lp.unscaled_objective(self.objective) <= self.limit {
            return false;
        }
        if self.wait > 0 {
            self.wait -= 1;
            return false;
        }
        self.wait = self.next_wait;
        self.next_wait *= 2;
        (settings.trust_updates && !tableau.costs_differ)
            || self.is_proved(tableau, settings.dual_tolerance)
    }

    fn is_proved(&self, tableau: &mut Tableau, tolerance: f64) -> bool {
        std::mem::swap(&mut tableau.cost, &mut tableau.lp.cost);
        tableau.compute_duals();
        std::mem::swap(&mut tableau.cost, &mut tableau.lp.cost);
        tableau.compute_values();
        let wrong: Vec<_> = tableau.dual_infeasibilities(tolerance).collect();
        let loss =
            |&(j, gain): &(usize, f64)| gain * (tableau.bounds[j].upper - tableau.bounds[j].lower);
        let bound = tableau.objective(&tableau.lp.cost) - wrong.iter().map(loss).sum::<f64>();
        let is_proved = tableau.lp.unscaled_objective(bound) > self.limit;
        if is_proved {
            for (j, _) in wrong {
                debug_assert_ne!(tableau.status[j], Status::Free);
                tableau.flip(j);
            }
            tableau.restore_costs();
            tableau.compute_values();
        } else {
            tableau.compute_duals();
        }
        is_proved
    }
}
