//! The class `glp_tree`, and what a callback may ask of it.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use glprs_core::mip::{NodeId, Origin, Reason, Reply, Row, Side, Tree};
use glprs_core::model::Bounds;
use glprs_core::problem::{Axis, BoundType};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::arguments::{self, Arg, Ordinal, integer, position, real};
use crate::buffers::read;
use crate::codes::Coded;
use crate::error::{guarded, refusal, wrong_object, wrong_type, wrong_value};
use crate::handle::Handle;
use crate::matrix::{Terms, blame_coefficient};

crate::exports!(
    reason,
    tree_problem,
    terminate,
    tree_size,
    current_node,
    best_node,
    neighbour_node,
    parent_node,
    node_level,
    node_bound,
    node_data,
    select_node,
    row_attributes,
    offer_solution,
    can_branch,
    branch_upon,
    pool_size,
    add_to_pool,
    add_to_tree,
    remove_from_pool,
    clear_pool,
);

impl Coded for Reason {
    const CODES: &[(Self, &str)] = &[
        (Self::LazyRows, "GLP_IROWGEN"),
        (Self::Improved, "GLP_IBINGO"),
        (Self::Heuristic, "GLP_IHEUR"),
        (Self::Cuts, "GLP_ICUTGEN"),
        (Self::Branch, "GLP_IBRANCH"),
        (Self::Select, "GLP_ISELECT"),
        (Self::Preprocess, "GLP_IPREPRO"),
    ];
}

/// One call of the callback.
pub struct Call {
    pub tree: Tree,
    pub reply: Reply,
    reason: Reason,
    fractional: Vec<usize>,
    thread: ThreadId,
}

impl Call {
    pub fn new(reason: Reason, tree: Tree, fractional: Vec<usize>) -> Self {
        Self { tree, reply: Reply::default(), reason, fractional, thread: thread::current().id() }
    }

    fn require(&self, reason: Reason) -> PyResult<()> {
        if self.reason == reason {
            return Ok(());
        }
        let [wanted, found] =
            [reason, self.reason].map(|reason| Reason::CODES[usize::from(reason.code()) - 1].1);
        Err(refusal(format_args!("allowed only for {wanted}, and the reason is {found}")))
    }

    /// The node with the reference number `p`.
    fn node(&self, p: i32) -> PyResult<NodeId> {
        let node = NodeId::try_from(position(p)).ok().filter(|&node| self.tree.contains(node));
        node.ok_or_else(|| wrong_value("p", p, "the tree has no such node"))
    }

    fn active_node(&self, p: i32) -> PyResult<NodeId> {
        let node = Some(self.node(p)?).filter(|&node| self.tree.is_active(node));
        node.ok_or_else(|| wrong_value("p", p, "the node is not active"))
    }

    fn can_branch(&self, j: usize) -> bool {
        self.fractional.binary_search(&j).is_ok()
    }
}

/// The search of `glp_intopt`, as its callback sees it. Pass it to the `glp_ios_*` routines.
///
/// It can be used only during a call of the callback, and only by the thread that was called.
#[pyclass(frozen, module = "glprs", name = "glp_tree")]
pub struct TreeHandle {
    problem: Py<Handle>,
    data_size: usize,
    call: Mutex<Option<Call>>,
}

impl TreeHandle {
    pub fn new(problem: Py<Handle>, data_size: usize) -> Self {
        Self { problem, data_size, call: Mutex::new(None) }
    }

    pub fn problem(&self) -> &Handle {
        self.problem.get()
    }

    /// Answers from `call` while `work` runs, and then gives it back.
    pub fn lend<T>(&self, call: Call, work: impl FnOnce() -> T) -> (Call, T) {
        *self.lock() = Some(call);
        let done = work();
        (self.lock().take().expect("only the lender takes the call"), done)
    }

    /// No Python code may run under this lock: it could come back for it.
    fn lock(&self) -> MutexGuard<'_, Option<Call>> {
        self.call.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn of<'a>(value: Arg<'a, '_>) -> PyResult<&'a Self> {
        Ok(value.cast::<Self>().map_err(|_| wrong_type("T", value, "a glp_tree"))?.get())
    }

    fn with<T>(&self, work: impl FnOnce(&mut Call) -> PyResult<T>) -> PyResult<T> {
        // The call is taken out, because making an exception runs Python code.
        let here = thread::current().id();
        let taken = self.lock().take_if(|call| call.thread == here);
        let mut call = taken.ok_or_else(|| refusal("the tree is used outside its callback"))?;
        let done = guarded(|| work(&mut call));
        *self.lock() = Some(call);
        done
    }

    /// The problem, if a call is under way.
    fn subproblem(&self) -> PyResult<&Handle> {
        self.with(|_| Ok(self.problem()))
    }
}

fn get<T>(t: Arg, look: impl FnOnce(&mut Call) -> T) -> PyResult<T> {
    TreeHandle::of(t)?.with(|call| Ok(look(call)))
}

fn of_node<T>(t: Arg, p: Arg, look: impl FnOnce(&mut Tree, NodeId) -> T) -> PyResult<T> {
    let p = integer("p", p)?;
    TreeHandle::of(t)?.with(|call| call.node(p).map(|node| look(&mut call.tree, node)))
}

fn only_for<T>(t: Arg, reason: Reason, work: impl FnOnce(&mut Call) -> PyResult<T>) -> PyResult<T> {
    TreeHandle::of(t)?.with(|call| call.require(reason).and_then(|()| work(call)))
}

/// The reference number of a node; 0 for none.
fn number(node: Option<NodeId>) -> u32 {
    node.map_or(0, |node| node + 1)
}

/// The 0-based position of the row or column that the argument `k` names.
fn line(t: Arg, is_col: bool, k: Arg) -> PyResult<usize> {
    let k = Ordinal::new(is_col, k)?;
    TreeHandle::of(t)?.subproblem()?.read(|problem| k.within(problem))
}

#[pyfunction]
fn reason(t: Arg) -> PyResult<u8> {
    get(t, |call| call.reason.code())
}

#[pyfunction]
fn tree_problem(t: Arg) -> PyResult<Py<Handle>> {
    let tree = TreeHandle::of(t)?;
    tree.with(|_| Ok(tree.problem.clone_ref(t.py())))
}

#[pyfunction]
fn terminate(t: Arg) -> PyResult<()> {
    get(t, |call| call.reply.terminate = true)
}

#[pyfunction]
fn tree_size(t: Arg) -> PyResult<(usize, usize, u64)> {
    get(t, |Call { tree, .. }| (tree.active_count(), tree.node_count(), tree.created_count()))
}

#[pyfunction]
fn current_node(t: Arg) -> PyResult<u32> {
    get(t, |call| number(call.tree.current()))
}

#[pyfunction]
fn best_node(t: Arg) -> PyResult<u32> {
    get(t, |call| number(call.tree.best()))
}

#[pyfunction]
fn neighbour_node(t: Arg, p: Arg, newer: bool) -> PyResult<u32> {
    let p = integer("p", p)?;
    TreeHandle::of(t)?.with(|call| {
        let node = (p != 0).then(|| call.active_node(p)).transpose()?;
        Ok(number(if newer { call.tree.next(node) } else { call.tree.previous(node) }))
    })
}

#[pyfunction]
fn parent_node(t: Arg, p: Arg) -> PyResult<u32> {
    of_node(t, p, |tree, node| number(tree.parent(node)))
}

#[pyfunction]
fn node_level(t: Arg, p: Arg) -> PyResult<u32> {
    of_node(t, p, |tree, node| tree.level(node))
}

#[pyfunction]
fn node_bound(t: Arg, p: Arg) -> PyResult<f64> {
    let bound = of_node(t, p, |tree, node| tree.bound(node))?.clamp(f64::MIN, f64::MAX);
    TreeHandle::of(t)?.problem().read(|problem| Ok(problem.sense.orient(bound)))
}

#[pyfunction]
fn node_data(t: Arg, p: Arg) -> PyResult<Option<Py<PyByteArray>>> {
    let (py, size) = (t.py(), TreeHandle::of(t)?.data_size);
    of_node(t, p, |tree, node| {
        let zeros = || Box::new(PyByteArray::new(py, &vec![0; size]).unbind()) as _;
        let data = (size > 0).then(|| tree.data_mut(node).get_or_insert_with(zeros))?;
        data.downcast_ref::<Py<PyByteArray>>().map(|bytes| bytes.clone_ref(py))
    })
}

#[pyfunction]
fn select_node(t: Arg, p: Arg) -> PyResult<()> {
    let p = integer("p", p)?;
    only_for(t, Reason::Select, |call| {
        let node = call.active_node(p)?;
        if call.reply.node.is_some() {
            return Err(refusal("a node has been selected already"));
        }
        call.reply.node = Some(node);
        Ok(())
    })
}

/// The fields of `glp_attr`, in their order.
#[pyfunction]
fn row_attributes(t: Arg, i: Arg) -> PyResult<(u32, u8, u8)> {
    const GLP_RF_REG: u8 = 0;
    const GLP_RF_LAZY: u8 = 1;
    const GLP_RF_CUT: u8 = 2;
    let i = line(t, false, i)?;
    let level = get(t, |call| call.tree.current().map_or(0, |node| call.tree.level(node)))?;
    let handle = TreeHandle::of(t)?.problem();
    Ok(match handle.with_subproblem(|subproblem| subproblem.provenance(i, level))? {
        None => (0, GLP_RF_REG, 0),
        Some((Origin::Lazy, level)) => (level, GLP_RF_LAZY, 0),
        Some((Origin::UserCut(class), level)) => (level, GLP_RF_CUT, class),
        Some((Origin::Cut(kind), level)) => (level, GLP_RF_CUT, kind.code()),
    })
}

#[pyfunction]
fn offer_solution(t: Arg, x: Arg) -> PyResult<bool> {
    let handle = TreeHandle::of(t)?.subproblem()?;
    let x: Vec<f64> = read("x", x, handle.read(|problem| Ok(problem.count(Axis::Col)))?)?;
    if let Some(j) = x.iter().position(|value| !value.is_finite()) {
        return Err(blame_coefficient("x", &x, j));
    }
    only_for(t, Reason::Heuristic, |call| {
        let is_taken = handle.with_subproblem(|subproblem| subproblem.submit(&x))?;
        if is_taken {
            call.reply.solution = Some(x);
        }
        Ok(is_taken)
    })
}

#[pyfunction]
fn can_branch(t: Arg, j: Arg) -> PyResult<bool> {
    let j = line(t, true, j)?;
    get(t, |call| call.can_branch(j))
}

#[pyfunction]
fn branch_upon(t: Arg, j: Arg, sel: Arg) -> PyResult<()> {
    let j = line(t, true, j)?;
    let side = match integer("sel", sel)? {
        0 => None,
        1 => Some(Side::Down),
        2 => Some(Side::Up),
        code => {
            let cause = "must be one of GLP_NO_BRNCH, GLP_DN_BRNCH, GLP_UP_BRNCH";
            return Err(wrong_value("sel", code, cause));
        }
    };
    only_for(t, Reason::Branch, |call| {
        if !call.can_branch(j) {
            return Err(wrong_value("j", j + 1, "the column cannot be branched on"));
        }
        if call.reply.branch.is_some() {
            return Err(refusal("a column has been chosen already"));
        }
        call.reply.branch = Some((j, side));
        Ok(())
    })
}

#[pyfunction]
fn pool_size(t: Arg) -> PyResult<usize> {
    only_for(t, Reason::Cuts, |call| Ok(call.reply.pool.len()))
}

/// A row that a callback gives. `terms` are the arguments `len`, `ind` and `val`.
fn row(
    t: Arg,
    name: Arg,
    origin: Origin,
    terms: [Bound<'_, PyAny>; 3],
    code: Arg,
    rhs: Arg,
) -> PyResult<Row> {
    let [len, ind, val] = &terms;
    let handle = TreeHandle::of(t)?.subproblem()?;
    let given = Terms::read(handle, Axis::Row, len, ind, val)?;
    let entries = handle.read(|problem| given.entries(problem))?;
    let name = arguments::name(name)?.map(|name| name.as_str().into());
    let side = real("rhs", rhs)?;
    if side.is_nan() || side.abs() >= f64::MAX {
        return Err(wrong_object("rhs", rhs, "not a finite number"));
    }
    let bounds = match BoundType::decode("type", code)? {
        BoundType::Lower => Bounds::new(side, f64::INFINITY),
        BoundType::Upper => Bounds::new(f64::NEG_INFINITY, side),
        BoundType::Fixed => Bounds::new(side, side),
        _ => return Err(wrong_object("type", code, "must be one of GLP_LO, GLP_UP, GLP_FX")),
    };
    Ok(Row { entries, bounds, origin, level: 0, name })
}

/// Returns the new size of the pool.
#[pyfunction]
fn add_to_pool(
    t: Arg,
    name: Arg,
    klass: u8,
    terms: [Bound<'_, PyAny>; 3],
    code: Arg,
    rhs: Arg,
) -> PyResult<usize> {
    let row = row(t, name, Origin::UserCut(klass), terms, code, rhs)?;
    only_for(t, Reason::Cuts, |Call { reply, .. }| {
        reply.pool.push(row);
        Ok(reply.pool.len())
    })
}

#[pyfunction]
fn add_to_tree(
    t: Arg,
    name: Arg,
    terms: [Bound<'_, PyAny>; 3],
    code: Arg,
    rhs: Arg,
) -> PyResult<()> {
    let row = row(t, name, Origin::Lazy, terms, code, rhs)?;
    get(t, |call| call.reply.tree_rows.push(row))
}

#[pyfunction]
fn remove_from_pool(t: Arg, i: Arg) -> PyResult<()> {
    let i = integer("i", i)?;
    only_for(t, Reason::Cuts, |Call { reply, .. }| {
        let size = reply.pool.len();
        if position(i) >= size {
            return Err(wrong_value("i", i, format_args!("out of range (the pool has {size})")));
        }
        reply.pool.remove(position(i));
        Ok(())
    })
}

#[pyfunction]
fn clear_pool(t: Arg) -> PyResult<()> {
    only_for(t, Reason::Cuts, |call| {
        call.reply.pool.clear();
        Ok(())
    })
}
