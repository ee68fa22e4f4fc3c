//! GLPK's integer codes for the core's enums.

use std::fmt::Display;

use glprs_core::lp::Feasibility;
use glprs_core::model::Status;
use glprs_core::problem::{BasicSummary, BoundType, IntegerStatus, InteriorStatus, Sense};
use glprs_core::runtime::Ordering;
use pyo3::prelude::*;

use crate::arguments::{Arg, integer};
use crate::error::wrong_value;

/// An enum whose values GLPK numbers from one.
pub trait Coded: Copy + PartialEq + 'static {
    /// The values in the order of their codes, with the names of GLPK's constants.
    const CODES: &[(Self, &str)];

    #[inline]
    fn code(self) -> u8 {
        let place = Self::CODES.iter().position(|&(value, _)| value == self);
        place.expect("every value has a code") as u8 + 1
    }

    #[inline]
    fn decode(argument: &str, value: Arg) -> PyResult<Self> {
        Self::from_code(argument, integer(argument, value)?.into())
    }

    #[inline]
    fn from_code(argument: impl Display, code: i64) -> PyResult<Self> {
        let found =
            usize::try_from(code).ok().and_then(|code| Self::CODES.get(code.checked_sub(1)?));
        found.map(|&(value, _)| value).ok_or_else(|| {
            let names: Vec<_> = Self::CODES.iter().map(|&(_, name)| name).collect();
            wrong_value(argument, code, format_args!("must be one of {}", names.join(", ")))
        })
    }
}

impl Coded for Sense {
    const CODES: &[(Self, &str)] = &[(Self::Minimize, "GLP_MIN"), (Self::Maximize, "GLP_MAX")];
}

impl Coded for BoundType {
    const CODES: &[(Self, &str)] = &[
        (Self::Free, "GLP_FR"),
        (Self::Lower, "GLP_LO"),
        (Self::Upper, "GLP_UP"),
        (Self::Double, "GLP_DB"),
        (Self::Fixed, "GLP_FX"),
    ];
}

impl Coded for Status {
    const CODES: &[(Self, &str)] = &[
        (Self::Basic, "GLP_BS"),
        (Self::Lower, "GLP_NL"),
        (Self::Upper, "GLP_NU"),
        (Self::Free, "GLP_NF"),
        (Self::Fixed, "GLP_NS"),
    ];
}

impl Coded for Option<Feasibility> {
    const CODES: &[(Self, &str)] = &[
        (None, "GLP_UNDEF"),
        (Some(Feasibility::Feasible), "GLP_FEAS"),
        (Some(Feasibility::Infeasible), "GLP_INFEAS"),
        (Some(Feasibility::Impossible), "GLP_NOFEAS"),
    ];
}

/// The codes of `glp_ipt_status`.
pub const INTERIOR_STATUSES: [(InteriorStatus, u8); 4] = [
    (InteriorStatus::Undefined, 1),
    (InteriorStatus::Unfinished, 3),
    (InteriorStatus::Impossible, 4),
    (InteriorStatus::Optimal, 5),
];

/// The codes of `glp_mip_status`.
pub const INTEGER_STATUSES: [(IntegerStatus, u8); 4] = [
    (IntegerStatus::Undefined, 1),
    (IntegerStatus::Feasible, 2),
    (IntegerStatus::Impossible, 4),
    (IntegerStatus::Optimal, 5),
];

/// The code that `table` gives `value`.
pub fn encode<T: PartialEq>(table: &[(T, u8)], value: T) -> u8 {
    table.iter().find(|entry| entry.0 == value).expect("every value has a code").1
}

/// What `table` has for the code that was passed as `argument`.
pub fn decode<T: Copy>(table: &[(T, u8)], argument: &str, value: Arg) -> PyResult<T> {
    let code = integer(argument, value)?;
    let found = table.iter().find(|entry| i32::from(entry.1) == code);
    found.map(|entry| entry.0).ok_or_else(|| wrong_value(argument, code, "invalid constant"))
}

/// The orderings by their codes, from `GLP_ORD_NONE`, which is zero.
pub const ORDERINGS: [Ordering; 4] = [
    Ordering::Natural,
    Ordering::QuotientMinimumDegree,
    Ordering::ApproximateMinimumDegree,
    Ordering::SymmetricColumnMinimumDegree,
];

/// The kind of a column. The core knows a binary column only as an integer one with its bounds.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Continuous,
    Integer,
    Binary,
}

impl Coded for Kind {
    const CODES: &[(Self, &str)] =
        &[(Self::Continuous, "GLP_CV"), (Self::Integer, "GLP_IV"), (Self::Binary, "GLP_BV")];
}

/// The code of `glp_get_status`: that of the primal side, unless both sides together say more.
pub fn basic_status(basic: &BasicSummary) -> u8 {
    const GLP_OPT: u8 = 5;
    const GLP_UNBND: u8 = 6;
    match (basic.primal, basic.dual) {
        (Some(Feasibility::Feasible), Some(Feasibility::Feasible)) => GLP_OPT,
        (Some(Feasibility::Feasible), Some(Feasibility::Impossible)) => GLP_UNBND,
        (primal, _) => primal.code(),
    }
}
