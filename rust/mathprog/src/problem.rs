//! The rows and columns that a model generates, and the solution that comes back.

use crate::data::Store;
use crate::model::{Kind, Model, Sort, Suffix};
use crate::symbols::Symbols;

/// The language has no infinite numbers: its `Infinity` is the greatest finite one.
pub(crate) const FREE: [f64; 2] = [f64::MIN, f64::MAX];

/// Bounds that differ by less than this, relative to their size, are one, as in glpsol.
const EQUAL_BOUNDS: f64 = 1e-9;

/// A smaller value of the solution is shown to the model as zero, as in glpsol.
const NEGLIGIBLE_VALUE: f64 = 1e-9;

const NO_COLUMN: u32 = u32::MAX;

/// A member of a variable. It is a column if some row has a coefficient for it.
pub(crate) struct Element {
    pub bounds: [f64; 2],
    /// When it was first referred to, on the clock of `run::order`.
    pub first_reference: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub element: u32,
    pub coefficient: f64,
}

/// The first objective of the model.
pub(crate) struct Objective {
    pub row: usize,
    pub constant: f64,
    pub maximizes: bool,
}

#[derive(Default)]
pub(crate) struct Matrix {
    pub elements: Vec<Element>,
    /// For each element, where it last stood in a linear form that was merged.
    pub places: Vec<u32>,
    pub row_bounds: Vec<[f64; 2]>,
    pub objective: Option<Objective>,
    /// The rows' terms, and where each row ends.
    term_elements: Vec<u32>,
    coefficients: Vec<f64>,
    row_ends: Vec<u32>,
    /// The column of each element.
    columns: Vec<u32>,
    /// The object of each column, and the position in its store.
    origins: Vec<(u32, u32)>,
}

impl Matrix {
    pub fn add_row(&mut self, bounds: [f64; 2], terms: impl Iterator<Item = Term>) {
        for term in terms.filter(|term| term.coefficient != 0.0) {
            self.term_elements.push(term.element);
            self.coefficients.push(term.coefficient);
        }
        self.row_bounds.push(bounds);
        self.row_ends.push(self.nonzeros() as u32);
    }

    pub fn nonzeros(&self) -> usize {
        self.coefficients.len()
    }

    pub fn column_count(&self) -> usize {
        self.origins.len()
    }

    pub fn column(&self, element: u32) -> Option<usize> {
        self.columns.get(element as usize).filter(|&&j| j != NO_COLUMN).map(|&j| j as usize)
    }

    /// The columns stand in the order of their variables, and then of their first references.
    pub fn number_columns(&mut self, stores: &[Store]) {
        self.columns = vec![NO_COLUMN; self.elements.len()];
        self.term_elements.iter().for_each(|&element| self.columns[element as usize] = 0);
        for (id, store) in (0..).zip(stores) {
            let element = |position: u32| store.elements[position as usize] as usize;
            let first = self.origins.len();
            let used = (0..store.elements.len() as u32).filter(|&k| self.columns[element(k)] == 0);
            self.origins.extend(used.map(|position| (id, position)));
            self.origins[first..].sort_by_key(|it| self.elements[element(it.1)].first_reference);
            for (column, origin) in self.origins.iter().enumerate().skip(first) {
                self.columns[element(origin.1)] = column as u32;
            }
        }
    }
}

/// What a solution says of one row or column.
#[derive(Clone, Copy, Default)]
pub struct Outcome {
    /// The activity or the value.
    pub value: f64,
    /// The dual value, or 0 if the solution has none.
    pub dual: f64,
    /// The status in the basis as GLPK numbers it, or 0 if the solution has none.
    pub status: u8,
}

impl Outcome {
    pub(crate) fn get(&self, suffix: Suffix) -> f64 {
        let number = match suffix {
            Suffix::Status => self.status.into(),
            Suffix::Dual => self.dual,
            _ => self.value,
        };
        if number.abs() >= NEGLIGIBLE_VALUE { number.clamp(f64::MIN, f64::MAX) } else { 0.0 }
    }
}

/// A solution of the generated problem.
#[derive(Default)]
pub struct Solution {
    /// For each row.
    pub rows: Vec<Outcome>,
    /// For each column.
    pub columns: Vec<Outcome>,
}

/// The lower and the upper bounds of all rows, or of all columns. A missing one is infinite.
#[derive(Default)]
pub struct Bounds {
    /// The lower bounds.
    pub lower: Vec<f64>,
    /// The upper bounds.
    pub upper: Vec<f64>,
}

impl FromIterator<[f64; 2]> for Bounds {
    fn from_iter<I: IntoIterator<Item = [f64; 2]>>(pairs: I) -> Self {
        let (lower, upper) = pairs.into_iter().map(finish_bounds).unzip();
        Self { lower, upper }
    }
}

fn finish_bounds([lower, upper]: [f64; 2]) -> (f64, f64) {
    let lower = if lower == FREE[0] { f64::NEG_INFINITY } else { lower + 0.0 };
    let upper = if upper == FREE[1] { f64::INFINITY } else { upper + 0.0 };
    if (lower - upper).abs() < EQUAL_BOUNDS * (1.0 + lower.abs()) {
        let value = if lower.abs() <= upper.abs() { lower } else { upper };
        return (value, value);
    }
    (lower, upper)
}

/// The generated problem. Each objective is a free row too, without its constant.
pub struct Problem {
    /// The row of the objective, if there is one.
    pub objective_row: Option<usize>,
    /// The sense of the objective.
    pub maximizes: bool,
    /// The constant of the objective.
    pub constant: f64,
    /// The objective's coefficient for each column.
    pub costs: Vec<f64>,
    /// Whether each column is integer.
    pub integer: Vec<bool>,
    /// The bounds of the rows.
    pub rows: Bounds,
    /// The bounds of the columns.
    pub columns: Bounds,
    /// Where each column's coefficients start, and where the last ends.
    pub starts: Vec<usize>,
    /// The row of each coefficient.
    pub indices: Vec<u32>,
    /// The coefficients, by columns.
    pub values: Vec<f64>,
}

impl Matrix {
    pub fn problem(&self, model: &Model, stores: &[Store]) -> Problem {
        let column = |element: u32| self.columns[element as usize] as usize;
        let mut starts = vec![0; self.origins.len() + 1];
        self.term_elements.iter().for_each(|&element| starts[column(element)] += 1);
        (1..starts.len()).for_each(|j| starts[j] += starts[j - 1]);
        let (mut indices, mut values) = (vec![0; self.nonzeros()], vec![0.0; self.nonzeros()]);
        let mut costs = vec![0.0; self.origins.len()];
        let objective = self.objective.as_ref();
        // Each column is filled backwards, so its entry of `starts` moves from its end to its
        // start.
        for row in (0..self.row_ends.len()).rev() {
            for k in row.checked_sub(1).map_or(0, |it| self.row_ends[it])..self.row_ends[row] {
                let (j, value) =
                    (column(self.term_elements[k as usize]), self.coefficients[k as usize]);
                starts[j] -= 1;
                (indices[starts[j]], values[starts[j]]) = (row as u32, value);
                if objective.is_some_and(|it| it.row == row) {
                    costs[j] = value;
                }
            }
        }
        let kind = |id: u32| model.objects[id as usize].kind;
        let bounds = |&(id, position): &(u32, u32)| {
            let element = stores[id as usize].elements[position as usize];
            let [lower, upper] = self.elements[element as usize].bounds;
            let is_binary = kind(id) == Kind::Variable(Sort::Binary);
            if is_binary { [lower.max(0.0), upper.min(1.0)] } else { [lower, upper] }
        };
        Problem {
            objective_row: objective.map(|it| it.row),
            maximizes: objective.is_some_and(|it| it.maximizes),
            constant: objective.map_or(0.0, |it| it.constant),
            costs,
            integer: self
                .origins
                .iter()
                .map(|it| kind(it.0) != Kind::Variable(Sort::Real))
                .collect(),
            rows: self.row_bounds.iter().copied().collect(),
            columns: self.origins.iter().map(bounds).collect(),
            starts,
            indices,
            values,
        }
    }

    /// Gives `take` the name of each row and then of each column, until it fails.
    pub fn names<E>(
        &self,
        model: &Model,
        stores: &[Store],
        symbols: &Symbols,
        mut take: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        let rows = (0..stores.len()).filter(|&id| model.objects[id].kind.makes_rows());
        let rows = rows.flat_map(|id| (0..stores[id].keys.len()).map(move |k| (id, k)));
        let columns = self.origins.iter().map(|&(id, position)| (id as usize, position as usize));
        let mut name = String::new();
        rows.chain(columns).try_for_each(|(id, position)| {
            name.clear();
            symbols.write_member(&model.objects[id].name, stores[id].keys.get(position), &mut name);
            take(&name)
        })
    }
}
