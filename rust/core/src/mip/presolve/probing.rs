//! Probing (Savelsbergh, 1994): each binary column is tried at both its values. One that fails is
//! ruled out, and what follows from both holds anyway.

use crate::mip::domain::{Conflict, Domain};
use crate::mip::model::Model;
use crate::mip::model::cliques::Literal;
use crate::mip::model::technique::PROBING;
use crate::model::Bounds;
use crate::runtime::{HasWatch, Watch};
use crate::sparse::Entry;

/// Probing may visit `VISITS_PER_NONZERO` entries for each nonzero of the problem. Each probe that
/// tightens a bound or finds an equivalence adds that allowance divided by `REWARD_DIVISOR`.
const VISITS_PER_NONZERO: usize = 30;
const REWARD_DIVISOR: usize = 10;

/// The most visits before the first successful probe. More seldom pay, even in a large problem.
const MAX_VISITS: usize = 1_000_000;

/// Successful probes can raise the allowance to at most this multiple.
const MAX_REWARD: usize = 10;

/// What probing has learned besides tighter bounds.
#[derive(Default)]
pub(crate) struct Findings {
    /// Pairs of literals that cannot both be true.
    pub conflicts: Vec<[Literal; 2]>,
    /// Bounds of columns that are not binary, each of which holds if its literal is true.
    pub implications: Vec<(Literal, usize, Bounds)>,
    /// Equations that tie a column to a probed one.
    pub equivalences: Vec<([Entry; 2], Bounds)>,
}

/// Tightens `domain`, which must be at the root.
pub(crate) fn probe(
    model: &Model,
    domain: &mut Domain,
    watch: &mut Watch,
) -> Result<Findings, Conflict> {
    let findings = watch.measure(PROBING, |watch| {
        let findings = probe_binaries(model, domain, watch);
        domain.charge(watch);
        findings
    });
    let is_tightened = |&&j: &&usize| domain.bounds()[j] != model.lp.cols[j];
    watch.count(PROBING, |record| {
        record.bounds += model.integers.iter().filter(is_tightened).count() as u64
    });
    findings
}

fn probe_binaries(
    model: &Model,
    domain: &mut Domain,
    watch: &mut Watch,
) -> Result<Findings, Conflict> {
    domain.propagate()?;
    let mut findings = Findings::default();
    let mut order: Vec<usize> = model.integers.clone();
    order.sort_by_key(|&j| std::cmp::Reverse(model.lp.matrix.line(j).len()));
    let allowance = (VISITS_PER_NONZERO * model.rows.entries().len()).min(MAX_VISITS);
    let (start, mut budget) = (domain.visits, allowance);
    let mut is_tied = vec![false; model.lp.cols.len()];
    let mut if_low: Vec<Option<Bounds>> = vec![None; model.lp.cols.len()];
    for j in order {
        domain.make_global();
        if domain.visits - start > budget.min(MAX_REWARD * allowance) || watch.check().is_err() {
            break;
        }
        let own = domain.bounds()[j];
        if !model.is_binary(j, own) || is_tied[j] {
            continue;
        }
        let before = (domain.mark(), findings.equivalences.len());
        let [low, high] = [false, true]
            .map(|high| consequences(model, domain, Literal::new(j, high), &mut findings));
        let certain = match (low, high) {
            (Some(low), Some(high)) => {
                low.iter().for_each(|&(k, bounds)| if_low[k] = Some(bounds));
                let both: Vec<_> =
                    high.iter().filter_map(|&(k, high)| Some((k, if_low[k]?, high))).collect();
                low.iter().for_each(|&(k, _)| if_low[k] = None);
                for &(k, low, high) in &both {
                    if k != j
                        && low.is_fixed()
                        && high.is_fixed()
                        && low != high
                        && !std::mem::replace(&mut is_tied[k], true)
                    {
                        let slope = high.lower - low.lower;
                        let value = low.lower - slope * own.lower;
                        findings.equivalences.push((
                            [Entry::new(k, 1.0), Entry::new(j, -slope)],
                            Bounds::new(value, value),
                        ));
                    }
                }
                both.into_iter()
                    .map(|(k, a, b)| (k, Bounds::new(a.lower.min(b.lower), a.upper.max(b.upper))))
                    .collect()
            }
            (low, high) => low.or(high).ok_or(Conflict)?,
        };
        certain.into_iter().try_for_each(|(k, bounds)| domain.restrict(k, bounds))?;
        domain.propagate()?;
        if (domain.mark(), findings.equivalences.len()) != before {
            budget += allowance / REWARD_DIVISOR;
        }
    }
    domain.make_global();
    Ok(findings)
}

/// The bounds of integer columns that follow from `literal`; `None` if it fails.
fn consequences(
    model: &Model,
    domain: &mut Domain,
    literal: Literal,
    findings: &mut Findings,
) -> Option<Vec<(usize, Bounds)>> {
    let mark = domain.mark();
    let value = literal.value(domain.bounds()[literal.col()]);
    let holds = domain.assume(literal.col(), Bounds::new(value, value)).is_ok();
    let mut changed: Vec<_> = domain.changed_since(mark).filter(|_| holds).collect();
    changed.sort_unstable();
    changed.dedup();
    let mut implied: Vec<_> = changed.into_iter().map(|k| (k, domain.bounds()[k])).collect();
    domain.backtrack(mark);
    let is_binary = |k: usize| model.is_binary(k, model.lp.cols[k]);
    for &(k, bounds) in implied.iter().filter(|&&(k, _)| k != literal.col()) {
        if is_binary(literal.col()) && is_binary(k) {
            let denied = Literal::new(k, bounds.lower == model.lp.cols[k].lower);
            findings.conflicts.push([literal, denied]);
        } else if is_binary(literal.col()) {
            findings.implications.push((literal, k, bounds));
        }
    }
    implied.retain(|&(k, _)| model.is_integer(k));
    holds.then_some(implied)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{BINARY, INF, mip, model, with_counter};

    /// The third column must be at least the first, and at least one minus the first.
    #[test]
    fn fixes_what_follows_from_both_values_and_ties_equivalent_columns() {
        let rows = [
            (0.0, [-1.0, 0.0, 1.0], INF),
            (1.0, [1.0, 0.0, 1.0], INF),
            (1.0, [1.0, 1.0, 0.0], 1.0),
        ];
        let model = model(&mip([0.0; 3], &rows, [BINARY; 3]));
        let mut domain = Domain::new(&model);
        let findings =
            with_counter(|counter| probe(&model, &mut domain, &mut counter.watch)).unwrap();
        assert_eq!(domain.global()[2], Bounds::new(1.0, 1.0));
        assert_eq!(
            findings.equivalences,
            [([Entry::new(1, 1.0), Entry::new(0, 1.0)], Bounds::new(1.0, 1.0))]
        );
    }
}
