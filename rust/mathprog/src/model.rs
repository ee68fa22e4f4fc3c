//! A model as the parser makes it, with its names resolved and its types checked.

use std::cmp::Ordering;
use std::ops::Range;

use hashbrown::HashMap;

use crate::error::{Place, Result, fault};
use crate::tuples::Mask;
use crate::value::Value;

/// The place of an object in [`Model::objects`].
pub(crate) type ObjectId = usize;

/// The number of a dummy index. No two of a model share one.
pub(crate) type Slot = usize;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Type {
    /// A number or a string.
    Scalar,
    Logical,
    Linear,
    Tuple(usize),
    Set(usize),
}

/// What joins an operand of a chain to those before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Less,
    Multiply,
    Divide,
    Quotient,
    Modulo,
    Power,
    Concatenate,
    Cross,
    Inter,
    Union,
    Diff,
    Symdiff,
    And,
    Or,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Below,
    AtMost,
    Equal,
    AtLeast,
    Above,
    Unequal,
}

impl Relation {
    #[inline]
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Below => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::AtLeast => order.is_ge(),
            Self::Above => order.is_gt(),
            Self::Unequal => order.is_ne(),
        }
    }

    /// The relation that holds with the operands swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Below => Self::Above,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Above => Self::Below,
            Self::Equal | Self::Unequal => self,
        }
    }

    pub fn sign(self) -> &'static str {
        ["<", "<=", "=", ">=", ">", "<>"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Abs,
    Atan,
    Card,
    Ceil,
    Cos,
    Exp,
    Floor,
    Gmtime,
    Irand224,
    Length,
    Log,
    Log10,
    Max,
    Min,
    Normal,
    Round,
    Sin,
    Sqrt,
    Str2time,
    Substr,
    Tan,
    Time2str,
    Trunc,
    Uniform,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Iteration {
    Sum,
    Prod,
    Min,
    Max,
    Forall,
    Exists,
    Setof,
}

/// What is asked of a variable, a constraint or an objective.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Suffix {
    /// The lower bound.
    Lower,
    /// The upper bound.
    Upper,
    /// The value in the solution.
    Value,
    /// The dual value in the solution.
    Dual,
    /// The status in the basis.
    Status,
}

impl Suffix {
    /// The suffix that is spelled so after the point.
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Lower, Self::Upper, Self::Value, Self::Dual, Self::Status];
        all.into_iter().find(|suffix| suffix.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        ["lb", "ub", "val", "dual", "status"][self as usize]
    }

    /// Whether it is a part of the solution.
    pub fn needs_solution(self) -> bool {
        !matches!(self, Self::Lower | Self::Upper)
    }
}

/// The object of a subscripted name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Reference {
    pub object: ObjectId,
    /// The subscripts that are not known beforehand to lie in the object's domain.
    pub unproven: Mask,
}

/// What an expression does with its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Constant(Value),
    Dummy(Slot),
    /// The dummy index that a part of an [`Entry`] introduces.
    Bind(Slot),
    /// A member of a set, a parameter or a variable. The arguments are its subscripts.
    Member(Reference),
    Suffixed(Reference, Suffix),
    /// An item of a `display` statement: all members of an object, or an index with its name.
    WholeObject(ObjectId),
    NamedDummy(Slot),
    Plus,
    Minus,
    Not,
    /// Operands of one precedence, each joined by its [`Expr::link`]. A linear product has the
    /// linear form first.
    Chain,
    Compare(Relation),
    In,
    Within,
    Call(Function),
    Iterated(Iteration),
    /// Conditions and their values in turn, and last the value of `else`, if there is one.
    If,
    Tuple,
    Literal,
    Range,
    /// The set of all the tuples of an indexing expression.
    Build,
    /// The first argument, kept for as long as the others, its dummy indices, stay as they are.
    Cached(usize),
}

#[derive(Clone)]
pub(crate) struct Expr {
    pub op: Op,
    pub args: Vec<Expr>,
    pub domain: Option<Box<Domain>>,
    pub ty: Type,
    pub link: Operator,
    /// The offset in the model's text.
    pub at: u32,
    /// How deep the evaluator's calls nest for this expression.
    pub depth: u32,
}

impl Expr {
    pub fn new(op: Op, ty: Type, at: u32, args: Vec<Self>) -> Self {
        let depth = 1 + args.iter().map(|arg| arg.depth).max().unwrap_or(0);
        Self { op, args, domain: None, ty, link: Operator::Add, at, depth }
    }

    pub fn over(mut self, domain: Domain) -> Self {
        self.depth = (self.depth + domain.entries.len() as u32).max(1 + domain.depth());
        self.domain = Some(Box::new(domain));
        self
    }

    pub fn domain(&self) -> &Domain {
        self.domain.as_deref().expect("the parser has given it a domain")
    }

    /// The count of components: of a set's members, of a tuple, or 1.
    pub fn width(&self) -> usize {
        match self.ty {
            Type::Tuple(width) | Type::Set(width) => width,
            _ => 1,
        }
    }

    /// The components of a tuple, or the scalar itself.
    pub fn components(&self) -> &[Self] {
        if self.op == Op::Tuple { &self.args } else { std::slice::from_ref(self) }
    }

    /// The expression without the cache around it.
    pub fn uncached(&self) -> &Self {
        if matches!(self.op, Op::Cached(_)) { &self.args[0] } else { self }
    }

    /// The operands, if this is a chain whose first link is `operator`.
    pub fn chain_of(&self, operator: Operator) -> Option<&[Self]> {
        (self.op == Op::Chain && self.args[1].link == operator).then_some(&self.args)
    }

    /// The steps of work that an evaluation counts for. Loops within it count their repetitions
    /// themselves, and so does a literal set its members.
    pub fn steps(&self) -> usize {
        const NODES_IN_A_STEP: usize = 4;
        self.nodes() / NODES_IN_A_STEP
    }

    fn nodes(&self) -> usize {
        let of_domain = self.domain.iter().flat_map(|domain| domain.expressions());
        let children = of_domain.chain(&self.args).map(Self::nodes);
        1 + if self.op == Op::Literal { children.max().unwrap_or(0) } else { children.sum() }
    }

    /// Whether `test` holds for this expression or any within it.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        let of_domain = self.domain.iter().flat_map(|domain| domain.expressions());
        test(self) || of_domain.chain(&self.args).any(|child| child.any(test))
    }
}

/// An indexing expression. One without entries has a single, empty tuple.
#[derive(Clone, Default)]
pub(crate) struct Domain {
    pub entries: Vec<Entry>,
    /// The predicate, split at each `and`.
    pub conditions: Vec<Expr>,
    /// The variables whose references a sum's guides would skip.
    pub skipped: Vec<ObjectId>,
    /// If the sum is a sparse sum of `run::order`: its number, and its one reference to a variable.
    pub sparse_sum: Option<(usize, Expr)>,
    /// The steps of work that one tuple counts for: those of all that is evaluated for it.
    pub steps: usize,
}

impl Domain {
    /// Its dummy indices, in order.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.entries.iter().flat_map(Entry::slots)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let entries = self.entries.iter().flat_map(|it| [&it.set].into_iter().chain(&it.parts));
        entries.chain(&self.conditions)
    }

    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let entries = self.entries.iter_mut();
        let entries = entries.flat_map(|it| [&mut it.set].into_iter().chain(&mut it.parts));
        entries.chain(&mut self.conditions)
    }

    /// Sets [`Self::steps`], given the expressions that are evaluated for each tuple.
    pub fn count_steps<'e>(&mut self, body: impl Iterator<Item = &'e Expr>) {
        let steps = |expr: &Expr| 1 + expr.steps();
        self.steps = self.expressions().map(steps).chain(body.map(steps)).sum();
    }

    pub fn depth(&self) -> u32 {
        self.entries.len() as u32 + self.expressions().map(|it| it.depth).max().unwrap_or(0)
    }
}

/// `(i, j + 1) in S`.
#[derive(Clone)]
pub(crate) struct Entry {
    pub set: Expr,
    /// For each component an [`Op::Bind`], or the value that it must have.
    pub parts: Vec<Expr>,
    /// The components that must have a value.
    pub fixed: Mask,
    /// The conditions that can be tried before the later entries are.
    pub early: Vec<usize>,
    pub guides: Vec<Guide>,
    /// The count of the guides, at the start of the list, that skip references to variables.
    pub term_guides: usize,
}

impl Entry {
    /// Each component that introduces a dummy index, with that index.
    pub fn indices(&self) -> impl Iterator<Item = (usize, Slot)> {
        self.parts.iter().enumerate().filter_map(|(component, part)| match part.op {
            Op::Bind(slot) => Some((component, slot)),
            _ => None,
        })
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.indices().map(|(_, slot)| slot)
    }
}

/// A way to the members of an entry's set that can matter, without going over the others.
#[derive(Clone)]
pub(crate) enum Guide {
    /// The component with this number must have this value.
    Equal(usize, Expr),
    /// A comparison whose left side rises with the entry's one index, against a right side that
    /// does not.
    Monotone(Relation, [Expr; 2]),
    Lookup(Lookup),
}

/// The entry's indices must, with others, form a tuple of some table.
#[derive(Clone)]
pub(crate) struct Lookup {
    pub table: LookupTable,
    /// The table's components that are known before the entry, and their values.
    pub known: Mask,
    pub values: Vec<Expr>,
    /// For each dummy index of the entry, its component in the table.
    pub wanted: Vec<usize>,
}

#[derive(Clone)]
pub(crate) enum LookupTable {
    Set(Expr),
    /// The members of a parameter that differ from its default, provided that the default does not
    /// stand in this relation to this value.
    Exceptions(Reference, Relation, Expr),
    /// The members of a parameter, each with its value as a last component.
    Values(Reference),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    Real,
    Integer,
    Binary,
    Symbolic,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// With the width of its members.
    Set(usize),
    Parameter(Sort),
    Variable(Sort),
    Constraint,
    Objective {
        maximizes: bool,
    },
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Set(_) => "set",
            Self::Parameter(_) => "parameter",
            Self::Variable(_) => "variable",
            Self::Constraint => "constraint",
            Self::Objective { .. } => "objective",
        }
    }

    pub fn takes_data(self) -> bool {
        matches!(self, Self::Set(_) | Self::Parameter(_))
    }

    pub fn makes_rows(self) -> bool {
        matches!(self, Self::Constraint | Self::Objective { .. })
    }
}

/// What an expression means in a declaration.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// After `:=`, or the linear form of a row.
    Body,
    Default,
    Superset,
    /// A parameter's condition, a variable's bound, or a side of a double inequality.
    Bound(Relation),
    /// The right side of a constraint with one relation.
    Side(Relation),
    /// The set whose tuples are distributed over an array of sets, by [`Object::grouping`].
    Grouped,
}

pub(crate) struct Object {
    pub name: String,
    pub at: u32,
    pub kind: Kind,
    pub domain: Domain,
    pub dimension: usize,
    pub attributes: Vec<(Role, Expr)>,
    /// The components of the [`Role::Grouped`] set: first the subscripts, then the members'.
    pub grouping: Vec<usize>,
    /// All dummy indices of the declaration.
    pub slots: Range<Slot>,
    /// The levels of calls that working out a member takes, without the members that it needs.
    pub depth: u32,
    pub is_recursive: bool,
    pub follows_solve: bool,
    /// Some statement displays it as a whole, which shows what has been referred to, and when.
    pub is_displayed: bool,
    /// Referring to a member shows in no display, nor does anything that it refers to in turn.
    pub is_quiet: bool,
    /// The domain is a product of sets of single components that depend on no index.
    pub is_product: bool,
    /// A default would be the same, and pass the same checks, for all members.
    pub is_uniform: bool,
}

impl Object {
    pub fn attribute(&self, role: Role) -> Option<&Expr> {
        self.attributes.iter().find(|it| it.0 == role).map(|it| &it.1)
    }

    /// The expression for a member that is given no data.
    pub fn formula(&self) -> Option<&Expr> {
        self.attribute(Role::Body).or(self.attribute(Role::Default))
    }

    /// Fails unless this is a set without subscripts whose members have `width` components.
    pub fn require_simple_set(&self, width: usize, place: impl Into<Place>) -> Result<()> {
        if self.kind == Kind::Set(width) && self.dimension == 0 {
            return Ok(());
        }
        Err(fault(place, format!("{} is no simple set of dimension {width}", self.name)))
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.domain.expressions().chain(self.attributes.iter().map(|it| &it.1))
    }
}

pub(crate) enum Action {
    Generate(ObjectId),
    Check,
    Display,
    Printf {
        appends: bool,
    },
    For(Vec<Statement>),
    /// The fields are those of the key, and then one for each parameter.
    Read {
        name: String,
        fields: Vec<String>,
        set: Option<ObjectId>,
        parameters: Vec<ObjectId>,
    },
    Write {
        name: String,
        fields: Vec<String>,
    },
}

pub(crate) struct Statement {
    pub action: Action,
    pub at: u32,
    pub line: usize,
    pub domain: Domain,
    /// What is evaluated for each tuple of the domain.
    pub items: Vec<Expr>,
    /// What is evaluated once: the name of a file, or a table's driver and its arguments.
    pub settings: Vec<Expr>,
}

#[derive(Default)]
pub(crate) struct Model {
    pub objects: Vec<Object>,
    pub by_name: HashMap<String, ObjectId>,
    pub statements: Vec<Statement>,
    /// How many of the statements precede `solve`, if there is one.
    pub solve: Option<usize>,
    /// The name of each dummy index.
    pub slot_names: Vec<String>,
    pub caches: usize,
    pub sparse_sums: usize,
}
