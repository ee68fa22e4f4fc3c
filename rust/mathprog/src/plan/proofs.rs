//! Proving that a subscript lies in its domain: it is a dummy index that runs over the same set,
//! or over a part of that set.

use hashbrown::HashMap;

use super::is_closed;
use crate::model::{Domain, Expr, Kind, Object, Op, Operator, Role};
use crate::tuples::{ALL, Mask};

/// The number of a closed set of single components. Sets that are spelled alike share one.
type SetId = usize;

/// A chain of subsets is followed this far, which keeps planning linear in the length of a model.
const MOST_SUPERSETS: usize = 8;

#[derive(Default)]
pub struct Proofs {
    /// By the spelling of each set: its nodes in prefix order.
    set_ids: HashMap<Vec<(Op, Operator, usize)>, SetId>,
    /// For each dummy index, sets that hold all its values.
    of_slots: Vec<Vec<SetId>>,
    /// For each declared set and each component of its members, sets that hold all its values.
    of_sets: Vec<Vec<Vec<SetId>>>,
    /// For each object whose domain is a product, the factors.
    axes: Vec<Option<Vec<Option<SetId>>>>,
}

impl Proofs {
    pub fn new(slots: usize) -> Self {
        Self { of_slots: vec![Vec::new(); slots], ..Self::default() }
    }

    /// Marks the references in the next object's declaration, and takes note of the object.
    pub fn declare(&mut self, object: &mut Object) {
        self.mark_domain(&mut object.domain);
        let entries = &object.domain.entries;
        object.is_product = object.domain.conditions.is_empty()
            && entries.iter().all(|entry| entry.parts.len() == 1 && is_closed(&entry.set));
        let axes = entries.iter().map(|entry| self.set_id(&entry.set)).collect();
        self.axes.push(object.is_product.then_some(axes));
        object.attributes.iter_mut().for_each(|(_, expr)| self.mark(expr));
        let width = if let Kind::Set(width) = object.kind { width } else { 0 };
        let declared = object.attributes.iter();
        let declared = declared.filter(|it| matches!(it.0, Role::Superset | Role::Body));
        let of_component =
            |k| declared.clone().flat_map(|it| self.supersets_of(&it.1, k)).collect();
        let supersets = (0..width).map(of_component).collect();
        self.of_sets.push(supersets);
    }

    pub fn mark_domain(&mut self, domain: &mut Domain) {
        for entry in &mut domain.entries {
            entry.parts.iter_mut().chain([&mut entry.set]).for_each(|expr| self.mark(expr));
            for (component, slot) in entry.indices() {
                self.of_slots[slot] = self.supersets_of(&entry.set, component);
            }
        }
        domain.conditions.iter_mut().for_each(|condition| self.mark(condition));
    }

    pub fn mark(&mut self, expr: &mut Expr) {
        if let Some(domain) = &mut expr.domain {
            self.mark_domain(domain);
        }
        expr.args.iter_mut().for_each(|arg| self.mark(arg));
        if let Op::Member(reference) | Op::Suffixed(reference, _) = &mut expr.op {
            let axes = self.axes[reference.object].as_ref();
            reference.unproven = axes.map_or(ALL, |axes| self.unproven(axes, &expr.args));
        }
    }

    fn unproven(&self, axes: &[Option<SetId>], subscripts: &[Expr]) -> Mask {
        let is_proven = |k: usize| match (subscripts[k].op, axes[k]) {
            (Op::Dummy(slot), Some(axis)) => self.of_slots[slot].contains(&axis),
            _ => false,
        };
        (0..axes.len()).filter(|&k| !is_proven(k)).fold(0, |mask, k| mask | 1 << k)
    }

    fn set_id(&mut self, set: &Expr) -> Option<SetId> {
        let mut spelling = Vec::new();
        let has_indices = set.any(&mut |part| {
            spelling.push((part.op, part.link, part.args.len()));
            matches!(part.op, Op::Dummy(_) | Op::Bind(_))
        });
        if has_indices || set.width() != 1 || !is_closed(set) {
            return None;
        }
        // The operator before the set is no part of its spelling.
        spelling[0].1 = Operator::Add;
        let next = self.set_ids.len();
        Some(*self.set_ids.entry(spelling).or_insert(next))
    }

    /// Sets that hold this component of every member of `set`.
    fn supersets_of(&mut self, set: &Expr, mut component: usize) -> Vec<SetId> {
        let mut supersets = Vec::from_iter(self.set_id(set));
        let only_removes = |it: &Expr| matches!(it.link, Operator::Inter | Operator::Diff);
        if let Op::Member(reference) = set.op {
            // A set that refers to itself has no entry yet.
            supersets.extend(
                self.of_sets.get(reference.object).into_iter().flat_map(|it| &it[component]),
            );
        } else if set.op == Op::Build {
            supersets.extend(
                set.domain().slots().nth(component).into_iter().flat_map(|k| &self.of_slots[k]),
            );
        } else if let Some(factors) = set.chain_of(Operator::Cross) {
            for factor in factors {
                if component < factor.width() {
                    return self.supersets_of(factor, component);
                }
                component -= factor.width();
            }
        } else if set.op == Op::Chain && set.args[1..].iter().all(only_removes) {
            supersets.extend(self.supersets_of(&set.args[0], component));
        }
        supersets.truncate(MOST_SUPERSETS);
        supersets
    }
}
