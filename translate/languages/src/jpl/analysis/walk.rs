//! Follows a procedure's control flow, again and again until what is known at its loops settles.

use std::collections::HashMap;
use std::ops::Range;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::content::{Content, State};
use super::ir::{
    Cell, Counted, Home, Local, Loop, Number, Op, Precision, Procedure, Stmt, Target, Test, Text,
    Value,
};
use super::library::Library;
use crate::jpl::syntax::ast::{Command, Header, Kind, Statement};
use crate::jpl::syntax::{Failure, Line, Parser};

/// After this many passes a copy is taken to be anything, so that long chains of them settle.
pub(super) const PATIENT_PASSES: usize = 8;
const MOST_LOCALS: usize = 1000;

/// What the last pass found.
#[derive(Debug, Default)]
pub(super) struct Findings {
    pub procedure: Procedure,
    pub uses: Vec<Use>,
    /// Each procedure that it calls, with what it passes if that is known.
    pub calls: Vec<(usize, Option<Vec<Content>>)>,
    /// The procedures whose value it uses.
    pub wants_values: Vec<usize>,
    pub loads: Vec<usize>,
    pub calls_by_name: bool,
    /// For `call` and for `atch`.
    pub functions: Vec<(usize, String)>,
    /// Each counted loop's index, and how many of its uses are in the loop.
    pub counted: Vec<(usize, usize)>,
    pub diagnostics: Vec<Diagnostic>,
}

/// One mention of a variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub local: usize,
    pub is_store: bool,
    pub may_be_blank: bool,
    pub needs: Needs,
}

/// What a use asks of a variable's type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Needs {
    /// Would rather it were a number.
    Number,
    Either,
    Text,
    /// Text, unless this variable is a number too.
    As(usize),
    /// Text, unless this procedure's parameter is a number too.
    AsParameter(usize, usize),
    /// That the runtime can find it by name.
    Name,
}

/// The states at a loop's two exits, gathered from its body.
#[derive(Debug)]
pub(super) struct Exits {
    pub next: State,
    pub end: State,
}

pub(super) struct Walk<'a, 'j> {
    pub library: &'a mut Library<'j>,
    pub found: Findings,
    pub state: State,
    pub names: HashMap<String, usize>,
    pub arguments: &'a dyn Fn(usize) -> Content,
    pub loops: Vec<Exits>,
    /// How many bodies enclose the statement.
    pub depth: usize,
    pub pass: usize,
    pub has_one_parms: bool,
    /// What is known at the head of each loop, from all passes so far.
    heads: HashMap<Span, State>,
    pub is_settled: bool,
}

pub(super) fn procedure(
    library: &mut Library,
    body: &[Statement],
    arguments: &dyn Fn(usize) -> Content,
) -> Findings {
    let mut walk = Walk {
        library,
        found: Findings::default(),
        state: State::default(),
        names: HashMap::new(),
        arguments,
        loops: Vec::new(),
        depth: 0,
        pass: 0,
        has_one_parms: count_parms(body) == 1,
        heads: HashMap::new(),
        is_settled: false,
    };
    while !std::mem::replace(&mut walk.is_settled, true) {
        let Procedure { locals, is_open, .. } = std::mem::take(&mut walk.found).procedure;
        walk.found.procedure = Procedure { locals, is_open, ..Procedure::default() };
        (walk.state, walk.pass) = (State::default(), walk.pass + 1);
        walk.found.procedure.body = walk.sequence(body);
    }
    walk.found
}

fn count_parms(body: &[Statement]) -> usize {
    let count = |statement: &Statement| match &statement.kind {
        Kind::Simple(command, _) => usize::from(*command == Command::Parms),
        Kind::Comment(_) => 0,
        Kind::If(_, then, otherwise) => count_parms(then) + count_parms(otherwise),
        Kind::While(_, body) | Kind::For(_, body) => count_parms(body),
    };
    body.iter().map(count).sum()
}

impl Walk<'_, '_> {
    pub(super) fn locals(&mut self) -> &mut Vec<Local> {
        &mut self.found.procedure.locals
    }

    /// The variable with this name, which is made if it is new.
    pub(super) fn local_named(&mut self, name: &str, span: Span) -> Result<usize, Failure> {
        if let Some(&local) = self.names.get(name) {
            return Ok(local);
        }
        if self.names.len() == MOST_LOCALS {
            return Err(Diagnostic::error(
                span,
                format!("a procedure can have at most {MOST_LOCALS} variables"),
            )
            .into());
        }
        let (is_hoisted, is_open) =
            (self.depth > 0 || self.state.is_dead, self.found.procedure.is_open);
        self.locals().push(Local {
            name: name.into(),
            is_hoisted,
            is_dynamic: is_open,
            is_array: is_open,
            ..Local::default()
        });
        self.names.insert(name.to_owned(), self.names.len());
        Ok(self.names.len() - 1)
    }

    /// Sets one of a variable's flags. What was worked out without it must be done again.
    pub(super) fn raise(&mut self, local: usize, flag: fn(&mut Local) -> &mut bool) {
        let local = &mut self.found.procedure.locals[local];
        // A capture is always plain. Each pass lowers its flags, so raising one would never settle.
        if !local.is_capture {
            self.is_settled &= std::mem::replace(flag(local), true);
        }
    }

    pub(super) fn report(&mut self, failure: Failure, span: Span) {
        self.found.diagnostics.push(match failure {
            Failure::Error(error) => *error,
            Failure::Dynamic => Diagnostic::error(
                span,
                "the names in this command must be known when it is translated",
            ),
        });
    }

    fn sequence(&mut self, statements: &[Statement]) -> Vec<Stmt> {
        let (mut out, mut is_noted) = (Vec::new(), self.state.is_dead);
        for statement in statements {
            if let Kind::Comment(text) = &statement.kind {
                out.push(Stmt::Comment(text.clone()));
            } else if !self.state.is_dead {
                self.statement(statement, &mut out);
            } else {
                if !std::mem::replace(&mut is_noted, true) {
                    self.found.diagnostics.push(Diagnostic::unreachable(statement.span));
                }
                self.statement(statement, &mut Vec::new());
            }
        }
        out
    }

    fn body(&mut self, statements: &[Statement]) -> Vec<Stmt> {
        self.depth += 1;
        let body = self.sequence(statements);
        self.depth -= 1;
        body
    }

    fn statement(&mut self, &Statement { ref kind, span }: &Statement, out: &mut Vec<Stmt>) {
        let op = match kind {
            Kind::Comment(_) => return,
            Kind::Simple(command, line) => return out.extend(self.command(*command, line, span)),
            Kind::If(test, then, otherwise) => {
                let (test, before) = (self.condition(test), self.state.clone());
                let then = self.body(then);
                let after = std::mem::replace(&mut self.state, before);
                let otherwise = self.body(otherwise);
                self.state.merge(&after);
                Op::If(test, then, otherwise)
            }
            Kind::While(test, body) => Op::Loop(Box::new(self.repeat(span, test, body, None).0)),
            Kind::For(header, body) => Op::Loop(Box::new(self.indexed(header, body, span, out))),
        };
        out.push(Stmt::Do(op, span));
    }

    /// A loop, and the uses of variables in its body.
    fn repeat(
        &mut self,
        span: Span,
        test: &Line,
        body: &[Statement],
        step: Option<&Line>,
    ) -> (Loop, Range<usize>) {
        self.heads.get(&span).into_iter().for_each(|head| self.state.merge(head));
        let (test, mut head) = (self.condition(test), self.state.clone());
        let mut end = head.clone();
        end.is_dead |= test == Test::Constant(true);
        self.loops.push(Exits { next: State::dead(), end });
        let first_use = self.found.uses.len();
        let body = self.body(body);
        let uses = first_use..self.found.uses.len();
        let Some(Exits { next, end }) = self.loops.pop() else {
            unreachable!("it was pushed above")
        };
        self.state.merge(&next);
        let mut step = step.map(|line| self.command(Command::Math, line, span)).unwrap_or_default();
        if self.state.is_dead {
            step.clear();
        } else {
            let before = head.clone();
            head.merge(&self.state);
            self.is_settled &= head == before;
            self.heads.insert(span, head);
        }
        self.state = end;
        (
            Loop { name: "outer".to_owned(), start: Vec::new(), test, step, body, counted: None },
            uses,
        )
    }

    fn indexed(
        &mut self,
        header: &Header,
        body: &[Statement],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Loop {
        let Header { index, start, test, step, captures } = header;
        for (name, hole) in captures {
            match self.capture(name, hole, span) {
                Ok(op) => out.push(Stmt::Do(op, span)),
                Err(failure) => self.report(failure, span),
            }
        }
        let first_use = self.found.uses.len();
        let [blank, equals, plus, close] =
            [" ", " = ", " + (", ")"].map(|text| Line::plain(text, span));
        let start = match Parser::whole(start, Parser::item) {
            Ok(_) => self.command(Command::Cat, &Line::joined(&[index, &blank, start], span), span),
            Err(_) => {
                self.command(Command::Math, &Line::joined(&[index, &equals, start], span), span)
            }
        };
        let step = Line::joined(&[index, &equals, index, &plus, step, &close], span);
        let (mut repeat, body_uses) = self.repeat(span, test, body, Some(&step));
        if let [Stmt::Do(Op::Store(target, _), _)] = &start[..]
            && !matches!(target.cell.home, Home::Local(_))
        {
            let message = "the index of a `for` must be a variable, not a field";
            self.found.diagnostics.push(Diagnostic::error(index.span, message));
        }
        (repeat.name, repeat.start) = (format!("{} loop", index.source()), start);
        repeat.counted = counted(&repeat, &self.found.uses[body_uses]);
        if let Some(Counted { index, .. }) = repeat.counted {
            let uses = self.found.uses[first_use..].iter().filter(|used| used.local == index);
            self.found.counted.push((index, uses.count()));
        }
        repeat
    }
}

fn counted(repeat: &Loop, body_uses: &[Use]) -> Option<Counted> {
    let ([Stmt::Do(Op::Store(target, Value::Text(first)), _)], [Stmt::Do(Op::Store(_, step), _)]) =
        (&repeat.start[..], &repeat.step[..])
    else {
        return None;
    };
    let Target { cell: Cell { home: Home::Local(index), subscript: None }, part: None } = *target
    else {
        return None;
    };
    let Value::Math(Number::Arithmetic("+", _, step), None | Some(Precision::USUAL)) = step else {
        return None;
    };
    let (Number::Constant(step), Test::Numbers(operator @ ("<" | "<="), Number::Of(tested), limit)) =
        (&**step, &repeat.test)
    else {
        return None;
    };
    let is_stored = |local| body_uses.iter().any(|used| used.is_store && used.local == local);
    let is_steady = |local| local != index && !is_stored(local);
    let is_first_plain = matches!(first, Text::Constant(_))
        || bare(first).local().is_some_and(|local| local != index);
    (*step > 0.0
        && tested.local() == Some(index)
        && !is_stored(index)
        && is_first_plain
        && is_fixed(limit, &is_steady))
    .then(|| Counted {
        index,
        first: first.clone(),
        limit: limit.clone(),
        is_inclusive: *operator == "<=",
        step: *step,
    })
}

fn bare(text: &Text) -> &Text {
    if let Text::Trimmed(inner) = text { inner } else { text }
}

fn is_fixed(number: &Number, is_steady: &impl Fn(usize) -> bool) -> bool {
    match number {
        Number::Constant(_) => true,
        Number::Of(text) => bare(text).local().is_some_and(is_steady),
        Number::Negative(inner) => is_fixed(inner, is_steady),
        Number::Arithmetic(_, left, right) => {
            is_fixed(left, is_steady) && is_fixed(right, is_steady)
        }
        _ => false,
    }
}
