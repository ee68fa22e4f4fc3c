//! Shows the search of a formulation to a callback that knows only the caller's rows and columns.

use crate::mip::constraints::Formulation;
use crate::mip::model::{Incumbent, Mip};
use crate::mip::search::{Callback, NodeSolution, Reason, Reply, Visit};

pub(super) struct ExtendedCallback<'a> {
    callback: &'a mut dyn Callback,
    own: &'a Mip,
    formulation: &'a Formulation,
}

impl<'a> ExtendedCallback<'a> {
    pub fn new(callback: &'a mut dyn Callback, own: &'a Mip, formulation: &'a Formulation) -> Self {
        Self { callback, own, formulation }
    }
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut marks = is_kept.iter();
    items.retain(|_| marks.next() == Some(&true));
}

impl Callback for ExtendedCallback<'_> {
    fn visit(&mut self, visit: Visit<'_>) -> Reply {
        let Visit { reason, tree, cols, rows, mut solution, fractional, incumbent } = visit;
        let count = self.own.integer.len();
        let fractional = &fractional[..fractional.partition_point(|&j| j < count)];
        if reason == Reason::Branch && fractional.is_empty() {
            return Reply::default();
        }
        // The solver's cuts may have entries in the new columns.
        let is_added_shown = rows.iter().map(|row| row.entries.iter().all(|e| e.index() < count));
        let model_rows = self.formulation.mip.lp.rows.len();
        let is_shown: Vec<bool> =
            (0..model_rows).map(|i| i < self.own.lp.rows.len()).chain(is_added_shown).collect();
        let mut rows = rows.to_vec();
        keep(&mut rows, &is_shown[model_rows..]);
        if let Some(NodeSolution { basis, values, .. }) = &mut solution {
            keep(&mut basis.rows, &is_shown);
            keep(&mut values.row_value, &is_shown);
            keep(&mut values.row_dual, &is_shown);
            basis.cols.truncate(count);
            values.col_value.truncate(count);
            values.col_dual.truncate(count);
        }
        let incumbent =
            incumbent.map(|it| Incumbent { values: it.values[..count].to_vec(), ..*it });
        let (cols, rows, incumbent) = (&cols[..count], &rows[..], incumbent.as_ref());
        let visit = Visit { reason, tree, cols, rows, solution, fractional, incumbent };
        let mut reply = self.callback.visit(visit);
        reply.solution = reply.solution.map(|x| self.formulation.extend(self.own.rounded(&x)));
        reply
    }
}
