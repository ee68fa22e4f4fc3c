//! Indexing expressions, literal sets, and the scope of dummy indices.

use super::cursor::Token;
use super::expressions::Level;
use super::{Parser, require, require_member, too_deep};
use crate::error::{Result, fault};
use crate::limits::{MAX_DIMENSION, MAX_NESTING};
use crate::model::{Domain, Entry, Expr, Op, Operator, Type};

impl<'t> Parser<'_, 't, '_> {
    /// An indexing expression, whose dummy indices can be named until [`Self::close`].
    pub fn domain(&mut self) -> Result<Domain> {
        let at = self.cursor.at();
        self.cursor.expect("{")?;
        let mut domain = Domain { entries: self.list(Self::entry)?, ..Domain::default() };
        if self.cursor.take(":")? {
            let predicate = self.logical()?;
            let is_split = predicate.chain_of(Operator::And).is_some();
            domain.conditions = if is_split { predicate.args } else { vec![predicate] };
        }
        self.cursor.expect("}")?;
        if domain.depth() > MAX_NESTING { Err(too_deep(at)) } else { Ok(domain) }
    }

    pub fn optional_domain(&mut self) -> Result<Domain> {
        if self.cursor.word == "{" { self.domain() } else { Ok(Domain::default()) }
    }

    pub fn close(&mut self, domain: &Domain) {
        for slot in domain.slots() {
            self.scope.remove(self.model.slot_names[slot].as_str());
        }
    }

    /// The count of the dummy indices, where they are to form a tuple.
    pub fn dimension(domain: &Domain, at: u32) -> Result<usize> {
        let dimension = Some(domain.slots().count()).filter(|&count| count <= MAX_DIMENSION);
        dimension.ok_or_else(|| fault(at, format!("there are more than {MAX_DIMENSION} indices")))
    }

    /// A set that begins with a brace.
    pub fn braced_set(&mut self) -> Result<Expr> {
        let at = self.cursor.at();
        if self.cursor.peek() == "}" {
            self.cursor.advance()?;
            self.cursor.advance()?;
            return Ok(Expr::new(Op::Literal, Type::Set(1), at, Vec::new()));
        }
        let mut domain = self.domain()?;
        self.close(&domain);
        if let ([entry], []) = (&domain.entries[..], &domain.conditions[..])
            && entry.fixed == 0
            && matches!(entry.set.op, Op::Literal | Op::Range)
        {
            return Ok(domain.entries.remove(0).set);
        }
        let ty = Type::Set(Self::dimension(&domain, at)?);
        Ok(Expr::new(Op::Build, ty, at, Vec::new()).over(domain))
    }

    fn bind(&mut self, name: &str, at: u32) -> Expr {
        self.model.slot_names.push(name.into());
        Expr::new(Op::Bind(self.model.slot_names.len() - 1), Type::Scalar, at, Vec::new())
    }

    fn entry(&mut self) -> Result<Entry> {
        let mut names = Vec::new();
        let (parts, set) = if self.cursor.is_name() && self.cursor.peek() == "in" {
            if self.is_declared(self.cursor.word) {
                let cause = format!("{} is in use, so it cannot name an index", self.cursor.word);
                return Err(self.cursor.fault(cause));
            }
            (vec![self.new_index(&mut names)?], None)
        } else if self.cursor.word == "(" && self.is_at_pattern() {
            self.cursor.advance()?;
            let parts = self.list(|this| match this.cursor.peek() {
                "," | ")" if this.cursor.is_name() && this.is_new(this.cursor.word) => {
                    this.new_index(&mut names)
                }
                _ => this.scalar(),
            })?;
            self.cursor.expect(")")?;
            (parts, None)
        } else {
            let set = self.set_or_literal()?;
            ((0..set.width()).map(|_| self.bind("", set.at)).collect(), Some(set))
        };
        let set = match set {
            Some(set) => set,
            None => self.cursor.expect("in").and_then(|()| self.set())?,
        };
        let set = require(set, Type::Set(parts.len()))?;
        let is_fixed = |k: &usize| !matches!(parts[*k].op, Op::Bind(_));
        let fixed = (0..parts.len()).filter(is_fixed).fold(0, |mask, k| mask | 1 << k);
        let entry =
            Entry { set, parts, fixed, early: Vec::new(), guides: Vec::new(), term_guides: 0 };
        self.scope.extend(names.into_iter().zip(entry.slots()));
        Ok(entry)
    }

    fn is_new(&self, name: &str) -> bool {
        name != "Infinity" && !self.is_declared(name)
    }

    fn new_index(&mut self, names: &mut Vec<&'t str>) -> Result<Expr> {
        let (name, at) = (self.cursor.word, self.cursor.at());
        if names.contains(&name) {
            return Err(fault(at, format!("the tuple names the index {name} twice")));
        }
        if names.len() == MAX_DIMENSION {
            return Err(fault(at, format!("the tuple has more than {MAX_DIMENSION} components")));
        }
        names.push(name);
        self.cursor.advance().map(|()| self.bind(name, at))
    }

    /// Whether the parenthesis at the cursor holds a new name as one of its items.
    fn is_at_pattern(&self) -> bool {
        let (mut ahead, mut depth, mut last) = (self.cursor.clone(), 1, "(");
        while depth > 0 && ahead.advance().is_ok() && ahead.token != Token::End {
            match ahead.word {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                word if depth == 1
                    && matches!(last, "(" | ",")
                    && ahead.is_name()
                    && self.is_new(word)
                    && matches!(ahead.peek(), "," | ")") =>
                {
                    return true;
                }
                _ => {}
            }
            last = ahead.word;
        }
        false
    }

    /// An entry without indices. If it is no set, it and all later entries are the members of one.
    fn set_or_literal(&mut self) -> Result<Expr> {
        let first = self.expression(Level::Union)?;
        if matches!(first.ty, Type::Set(_)) {
            return Ok(first);
        }
        if self.cursor.word == "in" {
            let cause = "no index here is new; a test of membership belongs after the colon";
            return Err(fault(first.at, cause));
        }
        let (at, ty, width) = (first.at, first.ty, first.width());
        let mut members = vec![require_member(first)?];
        while self.cursor.take(",")? {
            members.push(require(self.expression(Level::Concatenation)?, ty)?);
        }
        Ok(Expr::new(Op::Literal, Type::Set(width), at, members))
    }
}
