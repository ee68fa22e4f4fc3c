//! The symbolic factorization: where the factor has nonzeros, and which panel updates which.

use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::SymbolicSupernodalParams;
use faer::sparse::linalg::cholesky::{simplicial, supernodal};

use crate::linalg::ordering::{Graph, group};
use crate::runtime::memory::has_room;

/// A wider supernode is cut into panels: wide enough for dense products at full speed, and narrow
/// enough that little is spent on the unused half of the diagonal block.
pub(super) const PANEL_WIDTH: usize = 96;

/// Neighbouring supernodes are merged up to each width if that stores at most this share of zeros.
const RELAXATION: [(usize, f64); 3] = [(4, 0.25), (24, 0.15), (usize::MAX, 0.05)];

/// The bytes for a row of a supernode: its index, and its share of the updates while they are being
/// sorted.
const BYTES_FOR_A_ROW: usize = 24;

/// Consecutive columns of the factor with one pattern, stored as a dense block by column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Panel {
    pub first: u32,
    pub width: u32,
    /// The number of rows, of which the first are the panel's own columns.
    pub height: u32,
    rows: u32,
    pub values: usize,
}

impl Panel {
    #[inline(always)]
    pub fn columns(&self) -> Range<usize> {
        self.first as usize..(self.first + self.width) as usize
    }

    #[inline(always)]
    pub fn block(&self) -> Range<usize> {
        self.values..self.values + self.width as usize * self.height as usize
    }
}

/// The rows `from..to` of the panel `source` are columns of a later panel.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Update {
    pub source: u32,
    pub from: u32,
    pub to: u32,
}

/// The pattern of a factor.
#[derive(Debug, Default)]
pub struct Structure {
    pub(super) panels: Vec<Panel>,
    rows: Vec<u32>,
    update_starts: Vec<u32>,
    updates: Vec<Update>,
    /// The nonzeros of the factor, without the zeros that panels store.
    pub nonzeros: usize,
    /// The multiplications of a factorization.
    pub products: f64,
}

impl Structure {
    /// The factor of a matrix with the pattern `graph`, or `None` if it is too large.
    pub fn new(graph: &Graph) -> Option<Self> {
        let (size, pattern) = (graph.num_nodes(), graph.upper_triangle());
        let mut memory = MemBuffer::try_new(StackReq::any_of(&[
            simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(size, graph.num_edges()),
            supernodal::factorize_supernodal_symbolic_cholesky_scratch::<u32>(size),
        ]))
        .ok()?;
        let stack = MemStack::new(&mut memory);
        let (mut parents, mut counts) = (vec![0; size], vec![0u32; size]);
        let tree =
            simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, pattern, stack);
        let params = SymbolicSupernodalParams { relax: Some(&RELAXATION) };
        let supernodes = supernodal::factorize_supernodal_symbolic_cholesky(
            pattern, tree, &counts, stack, params,
        )
        .ok()?;
        let below = (0..supernodes.n_supernodes()).map(|s| supernodes.supernode(s).pattern().len());
        if !has_room(size + below.sum::<usize>(), BYTES_FOR_A_ROW) {
            return None;
        }

        let mut structure = Self {
            nonzeros: counts.iter().map(|&count| count as usize).sum(),
            products: counts.iter().map(|&count| f64::from(count).powi(2) / 2.0).sum(),
            ..Self::default()
        };
        for (s, &end) in supernodes.supernode_end().iter().enumerate() {
            let supernode = supernodes.supernode(s);
            structure.push_supernode(supernode.start() as u32..end, supernode.pattern());
        }
        structure.list_updates();
        Some(structure)
    }

    fn push_supernode(&mut self, columns: Range<u32>, below: &[u32]) {
        let start = self.rows.len() as u32;
        self.rows.extend(columns.clone().chain(below.iter().copied()));
        let width = columns.len().div_ceil(columns.len().div_ceil(PANEL_WIDTH));
        for first in columns.clone().step_by(width) {
            let rows = start + first - columns.start;
            self.panels.push(Panel {
                first,
                width: (columns.end - first).min(width as u32),
                height: self.rows.len() as u32 - rows,
                rows,
                values: self.num_values(),
            });
        }
    }

    fn list_updates(&mut self) {
        let owners: Vec<u32> =
            self.panels.iter().zip(0..).flat_map(|(p, k)| p.columns().map(move |_| k)).collect();
        let mut found = Vec::new();
        for (panel, source) in self.panels.iter().zip(0..) {
            let mut from = panel.width;
            let below = &self.rows(panel)[from as usize..];
            for run in below.chunk_by(|&a, &b| owners[a as usize] == owners[b as usize]) {
                let to = from + run.len() as u32;
                found.push((owners[run[0] as usize], Update { source, from, to }));
                from = to;
            }
        }
        (self.update_starts, self.updates) = group(self.panels.len(), || found.iter().copied());
    }

    pub(super) fn num_columns(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.columns().end)
    }

    pub(super) fn num_values(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.block().end)
    }

    /// The rows of `panel`, in ascending order.
    #[inline(always)]
    pub(super) fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows as usize..][..panel.height as usize]
    }

    /// The entries of its target that `update` changes.
    #[inline]
    pub(super) fn entries(&self, update: &Update) -> usize {
        let height = self.panels[update.source as usize].height;
        (height - update.from) as usize * (update.to - update.from) as usize
    }

    /// The columns of a range of `panels`, and where their values are.
    pub(super) fn extent(&self, panels: &Range<usize>) -> (Range<usize>, Range<usize>) {
        let [from, to] = [panels.start, panels.end].map(|k| {
            let end = || (self.num_columns(), self.num_values());
            self.panels.get(k).map_or_else(end, |panel| (panel.first as usize, panel.values))
        });
        (from.0..to.0, from.1..to.1)
    }

    /// What panel number `target` gets from earlier ones.
    #[inline(always)]
    pub(super) fn updates(&self, target: usize) -> &[Update] {
        &self.updates[self.update_starts[target] as usize..self.update_starts[target + 1] as usize]
    }
}
