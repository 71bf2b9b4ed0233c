//! The simple commands, other than calls.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::content::{Content, Retvar};
use super::fold::not;
use super::ir::{Cell, Format, Home, Number, Op, Precision, Stmt, Target, Test, Text, Value};
use super::values::Operand;
use super::walk::{Needs, PATIENT_PASSES, Walk};
use crate::jpl::syntax::ast::{Base, Command, Declaration, Expr, Reference};
use crate::jpl::syntax::{Failure, Hole, Line, Parsed, Parser};

const MOST_OCCURRENCES: f64 = 10_000_000.0;

fn whole(local: usize) -> Target {
    Target { cell: Cell { home: Home::Local(local), subscript: None }, part: None }
}

fn return_unless(test: Test, span: Span) -> Op {
    Op::If(not(test), vec![Stmt::Do(Op::Return(Number::Constant(0.0)), span)], Vec::new())
}

impl Walk<'_, '_> {
    /// A command whose meaning is the same whatever its expansions give.
    pub(super) fn fixed(&mut self, command: Command, line: &Line, span: Span) -> Parsed<Vec<Op>> {
        let is_bare = line.units.is_empty();
        Ok(vec![match command {
            Command::Cat => {
                let (target, items) =
                    Parser::whole(line, |p| Ok((p.reference()?, p.list(Parser::item)?)))?;
                self.cat(&target, &items)?
            }
            Command::Math => {
                let ((target, precision), value) =
                    Parser::whole(line, |p| Ok((p.math_target()?, p.expression()?)))?;
                let (target, value) = (self.target(&target)?, self.number(&value)?);
                self.store_math(target, value, precision)
            }
            Command::Msg => self.message(line, span)?,
            Command::Vars | Command::Parms | Command::Load | Command::Unload if is_bare => {
                return Err(Diagnostic::error(span, "this command needs at least one name").into());
            }
            Command::Vars => {
                return self.declarations(&Parser::whole(line, |p| p.list(Parser::declaration))?);
            }
            Command::Parms => {
                return self.parameters(&Parser::whole(line, |p| p.list(Parser::name))?);
            }
            Command::Retvar => self.retvar(line)?,
            Command::Return if is_bare => self.give(Number::Constant(0.0)),
            Command::Return => {
                let value = self.number(&Parser::whole(line, Parser::expression)?)?;
                self.found.procedure.gives_value = true;
                self.give(value)
            }
            Command::Break if is_bare => self.leave(Number::Constant(1.0), span)?,
            Command::Break => {
                let count = self.number(&Parser::whole(line, Parser::expression)?)?;
                self.leave(count, span)?
            }
            Command::Next => {
                Parser::whole(line, |_| Ok(()))?;
                let outside = || Diagnostic::error(span, "`next` must be within a loop");
                self.loops.last_mut().ok_or_else(outside)?.next.merge(&self.state);
                self.state.is_dead = true;
                Op::Next
            }
            Command::Load | Command::Unload => return self.load(line).map(|()| Vec::new()),
            Command::Jpl | Command::Call | Command::Atch | Command::System => {
                self.call(command, line, span, false)?
            }
        }])
    }

    /// A command that is left, wholly or in part, to the runtime.
    pub(super) fn dynamic(&mut self, command: Command, line: &Line, span: Span) -> Parsed<Vec<Op>> {
        let mut parser = Parser::new(line);
        Ok(vec![match command {
            Command::Cat => match self.attempt(|walk| walk.target(&parser.reference()?)) {
                Ok(target) => {
                    let text = Text::Evaluated("text", self.evaluation(&parser.rest(), false)?);
                    self.store_text(target, Operand::of(text))
                }
                Err(Failure::Dynamic) => Op::Execute("cat", self.evaluation(line, true)?),
                Err(error) => return Err(error),
            },
            Command::Math => match parser
                .math_target()
                .and_then(|(to, kept)| Ok((self.attempt(|walk| walk.target(&to))?, kept)))
            {
                Ok((target, precision)) => {
                    let value = Number::Evaluated(self.evaluation(&parser.rest(), false)?);
                    self.store_math(target, value, precision)
                }
                Err(Failure::Dynamic) => Op::Execute("math", self.evaluation(line, true)?),
                Err(error) => return Err(error),
            },
            Command::Msg => match parser.mode() {
                Ok("query") | Err(_) => {
                    return_unless(Test::Message(self.evaluation(line, true)?), span)
                }
                Ok(mode) => Op::Message(
                    mode,
                    Text::Evaluated("text", self.evaluation(&parser.rest(), false)?),
                ),
            },
            Command::Vars => self.open_declarations(line)?,
            Command::Retvar => {
                let text = self.template(line, Some(false))?;
                (self.state.retvar, self.found.procedure.tracks_retvar) = (Retvar::Varies, true);
                Op::Retvar(text)
            }
            Command::Return => {
                let value = Number::Evaluated(self.evaluation(line, false)?);
                self.found.procedure.gives_value = true;
                self.give(value)
            }
            Command::Break => {
                let count = Number::Evaluated(self.evaluation(line, false)?);
                self.leave(count, span)?
            }
            Command::Jpl | Command::Call => self.call(command, line, span, true)?,
            Command::Load | Command::Unload => return Ok(Vec::new()),
            Command::Parms | Command::Next | Command::Atch | Command::System => {
                return Err(Failure::Dynamic);
            }
        }])
    }

    pub(super) fn target(&mut self, reference: &Reference) -> Parsed<Target> {
        Ok(Target { cell: self.cell(reference)?, part: self.part(reference)? })
    }

    /// Records what a store leaves in a variable.
    pub(super) fn store(
        &mut self,
        target: Target,
        value: Value,
        content: Content,
        needs: Needs,
    ) -> Op {
        if let Home::Local(index) = target.cell.home {
            let local = &self.locals()[index];
            let is_cut = local.is_dynamic || local.shape.is_some_and(|(_, size)| size.is_some());
            let content =
                if is_cut || target.part.is_some() { Content::anything() } else { content };
            let content = if local.is_array {
                self.state.get(index).declared().or(&content)
            } else {
                content
            };
            self.state.set(index, content);
            self.note_use(index, true, if target.part.is_some() { Needs::Text } else { needs });
        }
        Op::Store(target, value)
    }

    fn store_text(&mut self, target: Target, operand: Operand) -> Op {
        let is_patient = self.pass <= PATIENT_PASSES || matches!(operand.text, Text::Constant(_));
        let content = if is_patient { operand.content.clone() } else { Content::anything() };
        let text = match target.cell.home {
            Home::Local(local) => self.copied(operand, Needs::As(local)),
            _ => self.written(operand),
        };
        self.store(target, Value::Text(text), content, Needs::Either)
    }

    fn store_math(&mut self, target: Target, value: Number, precision: Option<Precision>) -> Op {
        let content = Content::number(Some(Format::Fixed(precision.unwrap_or(Precision::USUAL))));
        self.store(target, Value::Math(value, precision), content, Needs::Number)
    }

    fn cat(&mut self, target: &Reference, items: &[Expr]) -> Parsed<Op> {
        let target = self.target(target)?;
        let operand = match items {
            [only] => self.item(only)?,
            _ => {
                let texts =
                    items.iter().map(|item| self.item(item).map(|operand| self.written(operand)));
                Operand::of(Text::concatenation(texts.collect::<Parsed<Vec<_>>>()?))
            }
        };
        Ok(self.store_text(target, operand))
    }

    /// Keeps an expansion of a `for` in a variable of its own.
    pub(super) fn capture(&mut self, name: &str, hole: &Hole, span: Span) -> Parsed<Op> {
        let (operand, index) = (self.expansion(hole)?, self.local_named(name, span)?);
        let local = &mut self.locals()[index];
        (local.is_capture, local.is_hoisted, local.is_dynamic, local.is_array) =
            (true, true, false, false);
        Ok(self.store_text(whole(index), operand))
    }

    fn message(&mut self, line: &Line, span: Span) -> Parsed<Op> {
        let (mode, text, (is_reversed, response)) =
            Parser::whole(line, |p| Ok((p.mode()?, p.item()?, p.response()?)))?;
        let text = self.item(&text).map(|operand| self.written(operand))?;
        if mode != "query" {
            let error = || {
                Diagnostic::error(span, "a message is one string or name; only `query` takes more")
            };
            return if is_reversed || response.is_some() {
                Err(error().into())
            } else {
                Ok(Op::Message(mode, text))
            };
        }
        let answer = if is_reversed { not(Test::Query(text)) } else { Test::Query(text) };
        let Some(response) = response else { return Ok(return_unless(answer, span)) };
        let (target, content) =
            (self.target(&response)?, Content::constant("0").or(&Content::constant("1")));
        Ok(self.store(
            target,
            Value::Exact(Number::Truth(Box::new(answer))),
            content,
            Needs::Number,
        ))
    }

    fn declarations(&mut self, declarations: &[Declaration]) -> Parsed<Vec<Op>> {
        let mut ops = Vec::new();
        for Declaration { name, occurrences, size, span } in declarations {
            let mut extent =
                |written: &Option<Expr>| written.as_ref().map(|size| self.number(size)).transpose();
            let (count, size) =
                (extent(occurrences)?.unwrap_or(Number::Constant(1.0)), extent(size)?);
            let is_bad = |extent: &Number| matches!(extent, Number::Constant(n) if !(1.0..=MOST_OCCURRENCES).contains(n));
            if is_bad(&count) || size.iter().any(is_bad) {
                let message = format!("occurrences and sizes must be from 1 to {MOST_OCCURRENCES}");
                return Err(Diagnostic::error(*span, message).into());
            }
            let index = self.local_named(name, *span)?;
            let shape = match (&count, &size) {
                (Number::Constant(count), None) => Some((*count as usize, None)),
                (Number::Constant(count), Some(Number::Constant(size))) => {
                    Some((*count as usize, Some(*size as usize)))
                }
                _ => None,
            };
            let is_nested = self.depth > 0;
            let local = &mut self.locals()[index];
            local.shape = local.shape.or(shape);
            local.is_hoisted |= is_nested;
            if shape.is_none() || local.shape != shape {
                self.raise(index, |local| &mut local.is_dynamic);
            }
            if count != Number::Constant(1.0) {
                self.raise(index, |local| &mut local.is_array);
            }
            let before = self.state.get(index);
            if before.may_be_undeclared || self.locals()[index].is_dynamic {
                self.state.set(index, before.declared().or(&Content::constant("")));
            }
            ops.push(Op::Declare(index, count, size));
        }
        Ok(ops)
    }

    /// A `vars` that may declare any name, and so any variable again.
    fn open_declarations(&mut self, line: &Line) -> Parsed<Op> {
        self.is_settled &= std::mem::replace(&mut self.found.procedure.is_open, true);
        let evaluation = self.evaluation(line, true)?;
        for &local in &evaluation.locals {
            self.raise(local, |local| &mut local.is_dynamic);
            self.raise(local, |local| &mut local.is_array);
            self.state.set(local, self.state.get(local).or(&Content::anything()));
        }
        self.state.is_open = true;
        Ok(Op::Execute("vars", evaluation))
    }

    fn parameters(&mut self, names: &[(String, Span)]) -> Parsed<Vec<Op>> {
        let mut ops = Vec::new();
        for (position, (name, span)) in names.iter().enumerate() {
            let reference = Reference {
                base: Base::Name(name.clone()),
                subscript: None,
                part: None,
                span: *span,
            };
            let Ok(Home::Local(index)) = self.home(&reference) else {
                return Err(Diagnostic::error(
                    *span,
                    format!("`{name}` must be declared with `vars` before `parms`"),
                )
                .into());
            };
            let local = &self.found.procedure.locals[index];
            let is_plain = self.has_one_parms
                && self.depth == 0
                && !(local.is_array || local.is_dynamic || self.state.is_dead);
            let is_same = is_plain && self.found.uses.iter().all(|used| used.local != index);
            let content = (self.arguments)(position);
            let needs = if content.is_number() { Needs::Number } else { Needs::Either };
            let op =
                self.store(whole(index), Value::Text(Text::Parameter(position)), content, needs);
            ops.extend((!is_same).then_some(op));
            if self.found.procedure.parameters.len() == position {
                self.found.procedure.parameters.push((index, is_same));
            }
        }
        Ok(ops)
    }

    fn retvar(&mut self, line: &Line) -> Parsed<Op> {
        let name = line.constant().ok_or(Failure::Dynamic)?;
        if !name.trim().is_empty() {
            self.peek(|walk| walk.target(&Parser::whole(line, Parser::reference)?))?;
        }
        self.state.retvar = if name.trim().is_empty() {
            Retvar::Nowhere
        } else {
            Retvar::Named(name.as_str().into())
        };
        Ok(Op::Retvar(Text::Constant(name)))
    }

    fn give(&mut self, value: Number) -> Op {
        self.state.is_dead = true;
        Op::Return(value)
    }

    fn leave(&mut self, count: Number, span: Span) -> Parsed<Op> {
        let depth = self.loops.len();
        let (left, op) = match count {
            _ if depth == 0 => {
                return Err(Diagnostic::error(span, "`break` must be within a loop").into());
            }
            Number::Constant(count) if (1..=depth).contains(&(count as usize)) => {
                (depth - count as usize..depth - count as usize + 1, Op::Break(count as usize))
            }
            Number::Constant(count) => {
                return Err(Diagnostic::error(
                    span,
                    format!("cannot break out of {count} loops from within {depth}"),
                )
                .into());
            }
            count => (0..depth, Op::BreakBy(count)),
        };
        self.loops[left].iter_mut().for_each(|exits| exits.end.merge(&self.state));
        self.state.is_dead = true;
        Ok(op)
    }
}
