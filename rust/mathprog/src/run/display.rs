//! The text of the `display` statement.

use hashbrown::HashMap;

use super::Evaluator;
use super::scalars::apply;
use crate::error::Result;
use crate::model::{Expr, Kind, ObjectId, Op, Operator, Role, Suffix, Type};
use crate::text::numerals::plain;
use crate::tuples::{Key, Tuples};
use crate::value::Value;

/// The terms of a linear form as they are shown, with `None` for the constant.
type Form = Vec<(Option<u32>, f64)>;

impl Evaluator<'_, '_> {
    pub fn write_line(&mut self, line: &str) -> Result<()> {
        self.channel.text.extend([line, "\n"]);
        self.channel.flush_if_full()
    }

    pub fn display(&mut self, item: &Expr) -> Result<()> {
        let mut key = Key::new();
        let line = match (item.op, item.ty) {
            (Op::WholeObject(id), _) => return self.display_object(id),
            (Op::NamedDummy(slot), _) => {
                let value = self.state.symbols.quoted(self.slots[slot]);
                format!("{} = {value}", self.model.slot_names[slot])
            }
            (Op::Member(reference), _) => {
                self.fill(&mut key, &item.args)?;
                let position = self.position_of(reference, &key, item.at)?;
                return self.display_member(reference.object, &key, position);
            }
            (_, Type::Linear) => return self.display_form(item),
            (Op::Suffixed(reference, suffix), _) => {
                self.fill(&mut key, &item.args)?;
                let value = plain(self.suffix_of(reference, &key, suffix, item.at)?);
                format!("{}.{} = {value}", self.member_name(reference.object, &key), suffix.name())
            }
            (_, Type::Set(_)) => {
                let set = self.set(item)?;
                return if set.len() == 0 {
                    self.write_line("set is empty")
                } else {
                    self.display_tuples(&set)
                };
            }
            (_, Type::Logical) => self.holds(item)?.to_string(),
            _ => self.fill(&mut key, item.components()).map(|()| self.state.symbols.tuple(&key))?,
        };
        self.write_line(&line)
    }

    fn display_tuples(&mut self, set: &Tuples) -> Result<()> {
        set.iter()
            .try_for_each(|it| self.write_line(&format!("   {}", self.state.symbols.tuple(it))))
    }

    /// Shows all members of a computed object, and of any other those that there are so far.
    fn display_object(&mut self, id: ObjectId) -> Result<()> {
        let object = &self.model.objects[id];
        self.make_ready(id)?;
        if object.kind.takes_data() && object.attribute(Role::Body).is_some() {
            self.complete(id)?;
        }
        let count = self.state.stores[id].keys.len();
        if count == 0 {
            return self.write_line(&format!("{} has empty content", object.name));
        }
        (0..count).try_for_each(|position| {
            let key: Key = self.state.stores[id].keys.get(position).iter().copied().collect();
            self.display_member(id, &key, position)
        })
    }

    fn display_member(&mut self, id: ObjectId, key: &[Value], position: usize) -> Result<()> {
        let (name, store) = (self.member_name(id, key), &self.state.stores[id]);
        let line = match self.model.objects[id].kind {
            Kind::Set(_) if store.sets[position].len() == 0 => format!("{name} is empty"),
            Kind::Set(_) => {
                let set = store.sets[position].clone();
                self.write_line(&format!("{name}:"))?;
                return self.display_tuples(&set);
            }
            Kind::Parameter(_) => {
                format!("{name} = {}", self.state.symbols.quoted(store.values[position]))
            }
            _ => format!("{name}.val = {}", plain(self.suffix_at(id, position, Suffix::Value))),
        };
        self.write_line(&line)
    }

    fn display_form(&mut self, expr: &Expr) -> Result<()> {
        let form = self.form(expr)?;
        if form.is_empty() {
            return self.write_line("linear form is empty");
        }
        form.into_iter().try_for_each(|(element, coefficient)| {
            let name = element.and_then(|element| self.element_name(element));
            let name = name.map_or(String::new(), |name| format!(" {name}"));
            self.write_line(&format!("   {}{name}", plain(coefficient)))
        })
    }

    fn element_name(&self, element: u32) -> Option<String> {
        self.state.stores.iter().enumerate().find_map(|(id, store)| {
            let position = store.elements.binary_search(&element).ok()?;
            Some(self.member_name(id, store.keys.get(position)))
        })
    }

    /// A linear form with its terms in glpsol's order, which each operator reverses.
    fn form(&mut self, expr: &Expr) -> Result<Form> {
        let args = &expr.args[..];
        match expr.op {
            _ if expr.ty != Type::Linear => {
                Ok(Vec::from_iter(Some((None, self.number(expr)?)).filter(|it| it.1 != 0.0)))
            }
            Op::Member(_) => Ok(vec![(Some(self.element(expr)?), 1.0)]),
            Op::If => self.chosen(expr)?.map_or(Ok(Form::new()), |arm| self.form(arm)),
            Op::Plus | Op::Minus => {
                let (form, sign) =
                    (self.form(&args[0])?, if expr.op == Op::Plus { 1.0 } else { -1.0 });
                self.combined(&[(sign, form)], expr.at)
            }
            Op::Iterated(_) => {
                let mut terms = Form::new();
                let mut add = |this: &mut Self| this.form(&args[0]).map(|it| terms.extend(it));
                self.all(expr.domain(), false, &mut |this| add(this).map(|()| true))?;
                self.added_up(terms.into_iter(), expr.at)
            }
            _ if matches!(args[1].link, Operator::Add | Operator::Subtract) => {
                let forms = args.iter().rev().map(|operand| self.form(operand));
                let mut forms = forms.collect::<Result<Vec<_>>>()?.into_iter().rev();
                let first = forms.next().unwrap_or_default();
                args[1..].iter().zip(forms).try_fold(first, |left, (operand, right)| {
                    let sign = if operand.link == Operator::Add { 1.0 } else { -1.0 };
                    self.combined(&[(1.0, left), (sign, right)], operand.at)
                })
            }
            _ => args[1..].iter().try_fold(self.form(&args[0])?, |form, operand| {
                let factor = self.factor(operand)?;
                self.combined(&[(factor, form)], operand.at)
            }),
        }
    }

    /// The sum of these multiples of forms: the constant, and then the terms from the last.
    fn combined(&mut self, multiples: &[(f64, Form)], at: u32) -> Result<Form> {
        let terms =
            multiples.iter().flat_map(|(by, form)| form.iter().map(move |it| (it.0, by * it.1)));
        let mut form = self.added_up(terms, at)?;
        form.sort_by_key(|term| term.0.is_some());
        Ok(form)
    }

    /// One term for each variable, in the reverse order of their first ones.
    fn added_up(
        &mut self,
        terms: impl Iterator<Item = (Option<u32>, f64)>,
        at: u32,
    ) -> Result<Form> {
        let (mut form, mut places) = (Form::new(), HashMap::new());
        for (element, coefficient) in terms {
            self.channel.tick()?;
            let place = *places.entry(element).or_insert(form.len());
            if place == form.len() {
                form.push((element, 0.0));
            }
            form[place].1 = apply(Operator::Add, form[place].1, coefficient, at)?;
        }
        form.retain(|term| term.1 != 0.0);
        form.reverse();
        Ok(form)
    }
}
