//! The statements that declare sets, parameters, variables, constraints and objectives.

use super::cursor::Token;
use super::expressions::relation;
use super::{Parser, require};
use crate::error::{Result, fault};
use crate::limits::MAX_DIMENSION;
use crate::model::{Expr, Kind, Object, ObjectId, Relation, Role, Sort, Type};

impl Parser<'_, '_, '_> {
    /// All of a declaration after its keyword. A set's width is 0 until something tells it.
    pub fn declaration(&mut self, kind: Kind) -> Result<ObjectId> {
        let (at, first_slot) = (self.cursor.at(), self.model.slot_names.len());
        if self.model.solve.is_some() && !kind.takes_data() {
            return Err(fault(at, format!("each {} must be declared before solve", kind.noun())));
        }
        let name = self.title(&format!("the name of the {}", kind.noun()))?;
        let domain = self.optional_domain()?;
        let id = self.model.objects.len();
        if self.is_declared(name) {
            return Err(fault(at, format!("{name} is declared already")));
        }
        self.model.by_name.insert(name.into(), id);
        self.model.objects.push(Object {
            name: name.into(),
            at,
            kind,
            dimension: Self::dimension(&domain, at)?,
            domain,
            attributes: Vec::new(),
            grouping: Vec::new(),
            slots: 0..0,
            depth: 0,
            is_recursive: false,
            follows_solve: self.model.solve.is_some(),
            is_displayed: false,
            is_quiet: false,
            is_product: false,
            is_uniform: false,
        });
        match kind {
            Kind::Set(_) => self.attributes(Self::set_attribute),
            Kind::Parameter(_) => self.attributes(Self::parameter_attribute),
            Kind::Variable(_) => self.attributes(Self::variable_attribute),
            Kind::Constraint | Kind::Objective { .. } => self.row(),
        }?;
        self.scope.clear();
        let slots = first_slot..self.model.slot_names.len();
        let object = self.latest();
        if object.kind == Kind::Set(0) {
            object.kind = Kind::Set(1);
        }
        let deepest = object.attributes.iter().map(|it| it.1.depth).max().unwrap_or(0);
        (object.slots, object.depth) = (slots, 1 + deepest.max(object.domain.depth()));
        self.cursor.expect(";").map(|()| id)
    }

    fn latest(&mut self) -> &mut Object {
        self.model.objects.last_mut().expect("a declaration is being read")
    }

    fn attributes(&mut self, attribute: fn(&mut Self) -> Result<()>) -> Result<()> {
        while self.cursor.take(",")? || self.cursor.word != ";" {
            attribute(self)?;
        }
        Ok(())
    }

    /// Passes the keyword of an attribute, and reads its expression.
    fn attribute(&mut self, role: Role, parse: fn(&mut Self) -> Result<Expr>) -> Result<()> {
        let is_value = |role| matches!(role, Role::Body | Role::Default | Role::Grouped);
        let clashes =
            |other| is_value(other) && (role == other || [role, other].contains(&Role::Body));
        if is_value(role) && self.latest().attributes.iter().any(|it| clashes(it.0)) {
            return Err(self.cursor.fault("a declaration has only one := or default"));
        }
        self.cursor.advance()?;
        let expr = parse(self)?;
        self.latest().attributes.push((role, expr));
        Ok(())
    }

    fn set_width(&mut self, width: usize, at: u32) -> Result<()> {
        let object = self.latest();
        match std::mem::replace(&mut object.kind, Kind::Set(width)) {
            Kind::Set(known) if known != 0 && known != width => {
                Err(fault(at, format!("{} has the dimension {known}, not {width}", object.name)))
            }
            _ => Ok(()),
        }
    }

    fn set_of_same_width(&mut self) -> Result<Expr> {
        let set = self.set()?;
        self.set_width(set.width(), set.at).map(|()| set)
    }

    fn count_up_to(&mut self, most: usize) -> Result<usize> {
        let count = self.cursor.word.parse().ok().filter(|count| (1..=most).contains(count));
        let count =
            count.ok_or_else(|| self.cursor.expected(&format!("a count from 1 to {most}")))?;
        self.cursor.advance().map(|()| count)
    }

    fn set_attribute(&mut self) -> Result<()> {
        let role = match self.cursor.word {
            "dimen" => {
                self.cursor.advance()?;
                let at = self.cursor.at();
                return self.count_up_to(MAX_DIMENSION).and_then(|width| self.set_width(width, at));
            }
            "data" => return self.attribute(Role::Grouped, Self::grouped_set),
            "within" | "in" => Role::Superset,
            ":=" => Role::Body,
            "default" => Role::Default,
            _ => return Err(self.cursor.expected("dimen, within, :=, default or ';'")),
        };
        self.attribute(role, Self::set_of_same_width)
    }

    /// `S(2, 1)`: the second component of each tuple of `S` is the subscript, the first the member.
    fn grouped_set(&mut self) -> Result<Expr> {
        let set = super::require_set(self.reference()?)?;
        self.cursor.expect("(")?;
        let order = self.list(|this| Ok(this.count_up_to(set.width())? - 1))?;
        self.cursor.expect(")")?;
        let is_permutation = (0..set.width()).all(|k| order.contains(&k));
        let object = self.latest();
        if !is_permutation || order.len() != set.width() || order.len() <= object.dimension {
            let cause = "each component must be named once, and not all can be subscripts";
            return Err(fault(set.at, cause));
        }
        let width = order.len() - object.dimension;
        object.grouping = order;
        self.set_width(width, set.at).map(|()| set)
    }

    /// Passes `integer`, `binary` or `symbolic`, of which the first two may stand together.
    fn sort(&mut self, sort: Sort) -> Result<()> {
        let at = self.cursor.at();
        if let Kind::Parameter(known) | Kind::Variable(known) = &mut self.latest().kind {
            if *known != Sort::Real && (*known == Sort::Symbolic) != (sort == Sort::Symbolic) {
                return Err(fault(at, "a symbolic parameter cannot be integer or binary"));
            }
            if *known != Sort::Binary {
                *known = sort;
            }
        }
        self.cursor.advance()
    }

    fn parameter_attribute(&mut self) -> Result<()> {
        match (self.cursor.word, relation(self.cursor.word)) {
            ("integer", _) => self.sort(Sort::Integer),
            ("binary" | "logical", _) => self.sort(Sort::Binary),
            ("symbolic", _) => self.sort(Sort::Symbolic),
            (":=", _) => self.attribute(Role::Body, Self::scalar),
            ("default", _) => self.attribute(Role::Default, Self::scalar),
            ("in" | "within", _) => {
                self.attribute(Role::Superset, |this| require(this.set()?, Type::Set(1)))
            }
            (_, Some(relation)) => self.attribute(Role::Bound(relation), Self::scalar),
            _ => Err(self.cursor.expected("an attribute of a parameter or ';'")),
        }
    }

    fn variable_attribute(&mut self) -> Result<()> {
        match (self.cursor.word, relation(self.cursor.word)) {
            ("integer", _) => self.sort(Sort::Integer),
            ("binary" | "logical", _) => self.sort(Sort::Binary),
            (_, Some(_)) => {
                let relation = self.weak_relation()?;
                let clashes =
                    |role| relation == Relation::Equal || role != Role::Bound(relation.mirrored());
                if self.latest().attributes.iter().any(|it| clashes(it.0)) {
                    return Err(self.cursor.fault("the variable has this bound already"));
                }
                self.attribute(Role::Bound(relation), Self::scalar)
            }
            _ => Err(self.cursor.expected("integer, binary, a bound or ';'")),
        }
    }

    /// The relation at the cursor, which must be one that a linear program can have.
    fn weak_relation(&self) -> Result<Relation> {
        let is_weak = |it: &_| matches!(it, Relation::AtMost | Relation::Equal | Relation::AtLeast);
        let found = relation(self.cursor.word).filter(is_weak);
        found.ok_or_else(|| self.cursor.expected("<=, >= or ="))
    }

    fn row(&mut self) -> Result<()> {
        self.cursor.expect(":")?;
        let first = self.linear()?;
        if self.latest().kind != Kind::Constraint {
            self.latest().attributes = vec![(Role::Body, first)];
            return Ok(());
        }
        self.cursor.take(",")?;
        let sense = self.weak_relation()?;
        self.cursor.advance()?;
        let second = self.linear()?;
        if !self.cursor.take(",")? && relation(self.cursor.word).is_none() {
            self.latest().attributes = vec![(Role::Body, first), (Role::Side(sense), second)];
            return Ok(());
        }
        if self.weak_relation()? != sense || sense == Relation::Equal {
            return Err(self.cursor.fault("a double inequality has <= twice, or >= twice"));
        }
        self.cursor.advance()?;
        let (first, third) = (require(first, Type::Scalar)?, self.scalar()?);
        let (lower, upper) =
            if sense == Relation::AtMost { (first, third) } else { (third, first) };
        self.latest().attributes = vec![
            (Role::Body, second),
            (Role::Bound(Relation::AtLeast), lower),
            (Role::Bound(Relation::AtMost), upper),
        ];
        Ok(())
    }
}

impl<'t> Parser<'_, 't, '_> {
    /// Passes the name of a new object or a table, and its alias, which nothing shows.
    pub fn title(&mut self, what: &str) -> Result<&'t str> {
        let name = self.name(what)?;
        if self.cursor.token == Token::Quoted {
            self.cursor.advance()?;
        }
        Ok(name)
    }
}
