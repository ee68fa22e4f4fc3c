//! Going over the tuples of an indexing expression, and testing whether it has a given one.

use std::cmp::Ordering;
use std::ops::Range;

use smallvec::SmallVec;

use super::Evaluator;
use crate::error::{Result, tentative};
use crate::model::{Domain, Entry, Expr, Guide, Lookup, Op, Relation};
use crate::tuples::{ALL, Key, Mask, Tuples, has, project};
use crate::value::Value;

/// A smaller set is gone over as quickly as a guide is followed.
const LEAST_GUIDED: usize = 4;

/// A smaller span is gone over as quickly as it is bisected, which takes up to a dozen comparisons.
const LEAST_BISECTED: usize = 32;

type Positions = SmallVec<[u32; 8]>;

/// The members of an entry's set that are to be visited, in their order.
enum Selection {
    Span(Range<usize>),
    Listed(Positions),
}

impl Selection {
    fn len(&self) -> usize {
        match self {
            Self::Span(span) => span.len(),
            Self::Listed(positions) => positions.len(),
        }
    }

    #[inline]
    fn get(&self, k: usize) -> usize {
        match self {
            Self::Span(span) => span.start + k,
            Self::Listed(positions) => positions[k] as usize,
        }
    }
}

type Test<'t, E> = &'t mut dyn FnMut(&mut E) -> Result<bool>;

impl Evaluator<'_, '_> {
    /// Runs `action` with the dummy indices set to each tuple of `domain`.
    pub fn for_each(
        &mut self,
        domain: &Domain,
        action: &mut impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.all(domain, true, &mut |this| action(this).map(|()| true)).map(drop)
    }

    /// Whether `test` holds for each tuple of `domain`. It ends at the first for which it fails.
    /// With `skips_terms` it also follows the guides that pass over references to variables.
    pub fn all(&mut self, domain: &Domain, skips_terms: bool, test: Test<Self>) -> Result<bool> {
        if domain.entries.is_empty() {
            self.channel.ticks(domain.steps)?;
            test(self)
        } else {
            self.descend(domain, 0, skips_terms, test)
        }
    }

    fn descend(
        &mut self,
        domain: &Domain,
        level: usize,
        skips_terms: bool,
        test: Test<Self>,
    ) -> Result<bool> {
        let entry = &domain.entries[level];
        let set = self.set(&entry.set)?;
        let guides = match set.len() {
            ..LEAST_GUIDED => &[],
            _ => &entry.guides[if skips_terms { 0 } else { entry.term_guides }..],
        };
        let selection = match entry.fixed {
            0 if guides.is_empty() => Selection::Span(0..set.len()),
            _ => self.select(entry, &set, guides)?,
        };
        for k in 0..selection.len() {
            self.channel.ticks(domain.steps)?;
            for (part, &value) in entry.parts.iter().zip(set.get(selection.get(k))) {
                if let Op::Bind(slot) = part.op {
                    self.slots[slot] = value;
                }
            }
            let goes_on = if level + 1 == domain.entries.len() {
                !self.all_hold(&domain.conditions)? || test(self)?
            } else {
                self.fails_early(domain, entry)?
                    || self.descend(domain, level + 1, skips_terms, test)?
            };
            if !goes_on {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn all_hold(&mut self, conditions: &[Expr]) -> Result<bool> {
        for condition in conditions {
            if !self.holds(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// An earlier condition may be there to guard one that is tried early, so a fault tells
    /// nothing.
    fn fails_early(&mut self, domain: &Domain, entry: &Entry) -> Result<bool> {
        for &number in &entry.early {
            if tentative(self.holds(&domain.conditions[number]))? == Some(false) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The fewest members that the entry's fixed components or one of `guides` leave.
    #[inline(never)]
    fn select(&mut self, entry: &Entry, set: &Tuples, guides: &[Guide]) -> Result<Selection> {
        let (mut pattern, mut known) = (Key::new(), entry.fixed);
        for (k, part) in entry.parts.iter().enumerate() {
            pattern.push(if has(known, k) { self.value(part)? } else { Value::ZERO });
        }
        let mut span = 0..set.len();
        for guide in guides {
            match guide {
                Guide::Equal(k, expr) => {
                    if let Some(value) = tentative(self.value(expr))? {
                        (pattern[*k], known) = (value, known | 1 << k);
                    }
                }
                Guide::Monotone(relation, sides)
                    if span.len() >= LEAST_BISECTED && set.is_ascending() =>
                {
                    let narrowed = self.bisect(entry, set, span.clone(), *relation, sides);
                    span = tentative(narrowed)?.unwrap_or(span);
                }
                _ => {}
            }
        }
        let mut best = match known.count_ones() as usize {
            0 => Selection::Span(span),
            count if count == set.width() => {
                Selection::Listed(set.find(&pattern).map(|k| k as u32).into_iter().collect())
            }
            _ => Selection::Listed(set.groups(known, ALL).get(&project(&pattern, known)).into()),
        };
        for guide in guides {
            if let Guide::Lookup(lookup) = guide {
                // Finding a member costs about as much as trying two.
                let found = self.look_up(lookup, entry, set, &mut pattern, best.len() / 2);
                best = tentative(found)?.flatten().map_or(best, Selection::Listed);
            }
        }
        Ok(best)
    }

    /// The part of `span` in which the monotone comparison of `sides` holds.
    fn bisect(
        &mut self,
        entry: &Entry,
        set: &Tuples,
        span: Range<usize>,
        relation: Relation,
        sides: &[Expr; 2],
    ) -> Result<Range<usize>> {
        let slot = entry.slots().next().expect("an entry has a dummy index");
        let mut first_with = |least: Ordering| -> Result<usize> {
            let Range { mut start, mut end } = span;
            while start < end {
                let middle = start.midpoint(end);
                self.slots[slot] = set.get(middle)[0];
                let (left, right) = (self.value(&sides[0])?, self.value(&sides[1])?);
                if self.state.symbols.compare(left, right) >= least {
                    end = middle;
                } else {
                    start = middle + 1;
                }
            }
            Ok(start)
        };
        Ok(match relation {
            Relation::Below => span.start..first_with(Ordering::Equal)?,
            Relation::AtMost => span.start..first_with(Ordering::Greater)?,
            Relation::Equal => first_with(Ordering::Equal)?..first_with(Ordering::Greater)?,
            Relation::AtLeast => first_with(Ordering::Equal)?..span.end,
            Relation::Above => first_with(Ordering::Greater)?..span.end,
            Relation::Unequal => span.clone(),
        })
    }

    /// The members of `set` that the lookup's table allows, unless it lists more than `most`.
    fn look_up(
        &mut self,
        lookup: &Lookup,
        entry: &Entry,
        set: &Tuples,
        pattern: &mut [Value],
        most: usize,
    ) -> Result<Option<Positions>> {
        let mut key = Key::new();
        self.fill(&mut key, &lookup.values)?;
        let Some(table) = self.lookup_table(lookup, &key)? else { return Ok(None) };
        let wanted = lookup.wanted.iter().fold(0, |mask, k| mask | 1 << k);
        let groups = table.groups(lookup.known, wanted);
        let rows = groups.get(&key);
        if rows.len() > most {
            return Ok(None);
        }
        let position = |&row: &u32| {
            let row = table.get(row as usize);
            entry.indices().zip(&lookup.wanted).for_each(|((k, _), &from)| pattern[k] = row[from]);
            set.find(pattern).map(|position| position as u32)
        };
        let mut positions: Positions = rows.iter().filter_map(position).collect();
        positions.sort_unstable();
        self.channel.ticks(rows.len()).map(|()| Some(positions))
    }

    /// Sets the dummy indices of `domain` to `key`, and returns whether the domain has that tuple.
    /// Only the entries in `unproven` are tested, or all with [`ALL`].
    pub fn enter(&mut self, domain: &Domain, key: &[Value], unproven: Mask) -> Result<bool> {
        self.channel.ticks(domain.steps)?;
        let mut values = key.iter();
        for (level, entry) in domain.entries.iter().enumerate() {
            let mut tuple = Key::new();
            for part in &entry.parts {
                tuple.push(match part.op {
                    Op::Bind(slot) => {
                        self.slots[slot] = *values.next().expect("the key has the dimension");
                        self.slots[slot]
                    }
                    _ => self.value(part)?,
                });
            }
            if has(unproven, level) && !self.contains(&entry.set, &tuple)? {
                return Ok(false);
            }
        }
        self.all_hold(&domain.conditions)
    }
}
