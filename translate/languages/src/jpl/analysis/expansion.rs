//! Colon expansion. A line is tried in three ways, and takes the first that is sure to be right:
//! as it stands, with each expansion a number or within quotes; once for each value that an
//! expansion can have, if those are few; or as text for the runtime to evaluate.

use std::rc::Rc;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::content::{Content, State};
use super::ir::{Evaluation, Op, Stmt, Test, Text};
use super::values::Operand;
use super::walk::{Needs, Walk};
use crate::jpl::syntax::ast::Command;
use crate::jpl::syntax::{Failure, Hole, Line, Parsed, Parser, Piece};

/// The most readings of one line that are written out.
const MOST_READINGS: usize = 16;
/// Each line that the runtime evaluates lists the variables, so these must be bounded together.
const MOST_USES: usize = 500_000;

/// A line's meaning, perhaps for each value of a variable.
trait Reading: Sized {
    fn choice(local: usize, arms: Vec<(String, Self)>, span: Span) -> Self;
}

impl Reading for Test {
    fn choice(local: usize, arms: Vec<(String, Self)>, _: Span) -> Self {
        Self::Choice(local, arms)
    }
}

impl Reading for Vec<Stmt> {
    fn choice(local: usize, arms: Vec<(String, Self)>, span: Span) -> Self {
        vec![Stmt::Do(Op::Choice(local, arms), span)]
    }
}

impl Walk<'_, '_> {
    pub(super) fn command(&mut self, command: Command, line: &Line, span: Span) -> Vec<Stmt> {
        let placed =
            |ops: Vec<Op>| ops.into_iter().map(|op| Stmt::Do(op, span)).collect::<Vec<_>>();
        let is_words = matches!(command, Command::Jpl | Command::Call);
        let fixed = |walk: &mut Self, line: &Line| walk.fixed(command, line, span).map(placed);
        let statements = match self.resolve(line, is_words, MOST_READINGS, &fixed) {
            Err(Failure::Dynamic) => self.dynamic(command, line, span).map(placed),
            statements => statements,
        };
        statements.map_err(|failure| self.report(failure, span)).unwrap_or_default()
    }

    pub(super) fn condition(&mut self, line: &Line) -> Test {
        let fixed =
            |walk: &mut Self, line: &Line| walk.test(&Parser::whole(line, Parser::expression)?);
        let test = match self.resolve(line, false, MOST_READINGS, &fixed) {
            Err(Failure::Dynamic) => self.evaluation(line, false).map(Test::Evaluated),
            test => test,
        };
        test.map_err(|failure| self.report(failure, line.span)).unwrap_or(Test::Constant(false))
    }

    /// Runs `work`, and forgets what it found if it fails.
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let found = &self.found;
        let lengths =
            [found.uses.len(), found.calls.len(), found.functions.len(), found.diagnostics.len()];
        work(self).inspect_err(|_| {
            self.found.uses.truncate(lengths[0]);
            self.found.calls.truncate(lengths[1]);
            self.found.functions.truncate(lengths[2]);
            self.found.diagnostics.truncate(lengths[3]);
        })
    }

    /// Runs `work` only to see what it gives.
    pub(super) fn peek<T>(&mut self, work: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let (uses, diagnostics) = (self.found.uses.len(), self.found.diagnostics.len());
        let outcome = work(self);
        self.found.uses.truncate(uses);
        self.found.diagnostics.truncate(diagnostics);
        outcome
    }

    fn resolve<T: Reading>(
        &mut self,
        line: &Line,
        is_words: bool,
        readings: usize,
        fixed: &impl Fn(&mut Self, &Line) -> Parsed<T>,
    ) -> Parsed<T> {
        match self.attempt(|walk| fixed(walk, line)) {
            Err(Failure::Dynamic) => {}
            outcome => return outcome,
        }
        let (hole, local, values) = self.known_hole(line, is_words).ok_or(Failure::Dynamic)?;
        let readings =
            Some(readings / values.len()).filter(|&left| left > 0).ok_or(Failure::Dynamic)?;
        let reading = |walk: &mut Self, value: &str| {
            walk.resolve(&line.substituted(&hole, value, is_words), is_words, readings, fixed)
        };
        if let [only] = &values[..] {
            return reading(self, only);
        }
        let (before, mut after) = (self.state.clone(), State::dead());
        self.depth += 1;
        let arms = self.attempt(|walk| {
            let arm = |value: &Rc<str>| {
                walk.state.clone_from(&before);
                let arm = reading(walk, value).map_err(|_| Failure::Dynamic)?;
                after.merge(&walk.state);
                Ok((value.to_string(), arm))
            };
            values.iter().map(arm).collect::<Parsed<Vec<_>>>()
        });
        self.depth -= 1;
        self.state = if arms.is_ok() { after } else { before };
        let arms = arms?;
        self.note_use(local, false, Needs::Text);
        Ok(T::choice(local, arms, line.span))
    }

    /// An expansion outside quotes whose values are known: one that is not a number, if any is.
    fn known_hole(
        &mut self,
        line: &Line,
        is_words: bool,
    ) -> Option<(Rc<Hole>, usize, Vec<Rc<str>>)> {
        let known = line.bare_holes(is_words).filter_map(|hole| {
            let Operand { text, content } = self.peek(|walk| walk.expansion(hole)).ok()?;
            let values = content
                .constants()
                .filter(|values| values.iter().all(|value| value.len() < 200))?;
            Some((content.is_number(), (hole.clone(), text.local()?, values.to_vec())))
        });
        known.min_by_key(|(is_number, _)| *is_number).map(|(_, known)| known)
    }

    /// What an expansion gives.
    pub(super) fn expansion(&mut self, hole: &Hole) -> Parsed<Operand> {
        self.expansion_within(hole, MOST_READINGS)
    }

    fn expansion_within(&mut self, hole: &Hole, steps: usize) -> Parsed<Operand> {
        let direct = self.attempt(|walk| {
            let operand = walk.read(&Parser::whole(&hole.reference, Parser::reference)?, true)?;
            match operand.content.constants() {
                _ if !hole.is_recursive || operand.content.is_number_or_blank() => Ok(operand),
                Some(values) if values.iter().all(|value| !value.starts_with(':')) => Ok(operand),
                Some([only]) if steps > 0 => {
                    match &Line::plain(only, hole.reference.span).expanded().units[..] {
                        [unit] if let Some(next) = unit.hole() => walk.expansion_within(
                            &Hole { reference: next.reference.clone(), is_recursive: true },
                            steps - 1,
                        ),
                        _ => Err(Failure::Dynamic),
                    }
                }
                _ => Err(Failure::Dynamic),
            }
        });
        let Err(Failure::Dynamic) = direct else { return direct };
        let colon = Line::plain(if hole.is_recursive { ":*" } else { ":" }, hole.reference.span);
        let evaluation =
            self.evaluation(&Line::joined(&[&colon, &hole.reference], colon.span), false)?;
        Ok(Operand::of(Text::Evaluated("expand", evaluation)))
    }

    /// A line after expansion. If it will be parsed, as words or else as an expression, a value
    /// within quotes is escaped so that it cannot close them.
    pub(super) fn template(&mut self, line: &Line, is_words: Option<bool>) -> Parsed<Text> {
        let mut texts = Vec::new();
        for (unit, is_quoted) in line.quoting(is_words == Some(true)) {
            match (&unit.piece, texts.last_mut()) {
                (Piece::Letter(letter), Some(Text::Constant(text))) => text.push(*letter),
                (Piece::Letter(letter), _) => texts.push(Text::Constant(letter.to_string())),
                (Piece::Hole(hole), _) => {
                    let operand = self.expansion(hole)?;
                    let needs_escapes =
                        is_quoted && is_words.is_some() && !operand.content.is_number_or_blank();
                    let text = self.written(operand);
                    texts.push(if needs_escapes { Text::Escaped(Box::new(text)) } else { text });
                }
            }
        }
        Ok(Text::concatenation(texts))
    }

    /// A line for the runtime to evaluate, which may store in any variable if `stores`.
    pub(super) fn evaluation(&mut self, line: &Line, stores: bool) -> Parsed<Evaluation> {
        let text = Box::new(self.template(line, Some(false))?);
        Ok(Evaluation { text, locals: self.exposed(line.span, stores)? })
    }

    /// The variables that a name from data could mean here.
    pub(super) fn exposed(&mut self, span: Span, stores: bool) -> Parsed<Vec<usize>> {
        if self.found.uses.len() > MOST_USES {
            let message = "this procedure has too many variables for so many lines that are evaluated at run time";
            return Err(Diagnostic::error(span, message).help("split it").into());
        }
        let note = Diagnostic::note(
            span,
            "this is evaluated at run time, as data can decide what it names",
        );
        self.found.diagnostics.push(note.code("evaluated"));
        let mut exposed = Vec::new();
        for local in 0..self.locals().len() {
            let content = self.state.get(local);
            if self.locals()[local].is_capture
                || !(content.may_be_declared() || self.found.procedure.is_open)
            {
                continue;
            }
            if content.may_be_undeclared {
                self.raise(local, |local| &mut local.is_dynamic);
            }
            if stores && content.may_be_declared() {
                self.state.set(local, content.or(&Content::anything()));
            }
            self.note_use(local, stores, Needs::Name);
            exposed.push(local);
        }
        Ok(exposed)
    }
}
