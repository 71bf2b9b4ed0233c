//! Resolves and checks each statement, reducing it to the operations of the checked program.
//!
//! A function here gives `None` after reporting an error, and checking goes on with the next
//! statement, so that one run finds every fault.

mod arithmetic;
mod call;
mod choice;
mod condition;
mod console;
mod copybook;
mod file_control;
mod file_io;
mod function;
mod initial;
mod lists;
mod locals;
mod moves;
mod operand;
mod perform;
mod pointer;
mod procedure;
mod routine;
mod screen;
mod shown;
mod sort;
#[cfg(test)]
mod tests;
mod text;

use std::collections::HashMap;
use std::sync::Arc;

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::job::Job;
use rekindle_base::source::Span;
use rekindle_rust::stages::Surroundings;

use crate::ast::{self, StatementKind};
use crate::builtins::files;
use crate::checked::{Op, Program};
use crate::conventions::Conventions;
use crate::data::{Data, ProgramId};
use crate::source::{Source, call_name};

pub(super) use copybook::copybook;

/// How many operands a program's moves and comparisons can have, once CORRESPONDING, INITIALIZE,
/// EVALUATE and the like are written out.
const MOST_OPERANDS: usize = 2_000_000;

pub(super) fn program(
    source: &mut Source,
    id: ProgramId,
    job: &mut Job,
    around: &mut dyn Surroundings,
) -> Program {
    let mut checker = Checker::new(source, id, job, around);
    checker.declarations();
    checker.procedure_division();
    checker.describe_layouts();
    checker.program
}

struct Checker<'a> {
    source: &'a mut Source,
    job: &'a mut Job,
    around: &'a mut dyn Surroundings,
    conventions: &'static Conventions,
    id: ProgramId,
    /// Whose names are in force: a containing program's, within its GLOBAL declaratives.
    scope: ProgramId,
    syntax: Arc<ast::Program>,
    program: Program,
    /// The sequence that is being written.
    out: Vec<Op>,
    outline: procedure::Outline,
    exits: procedure::Exits,
    /// The number of the static for each alphabet and class that has been used.
    statics: HashMap<String, usize>,
    /// How many numbered locals the current statement has.
    locals: usize,
    /// How much of `MOST_OPERANDS` is used.
    operands: usize,
}

impl<'a> Checker<'a> {
    fn new(
        source: &'a mut Source,
        id: ProgramId,
        job: &'a mut Job,
        around: &'a mut dyn Surroundings,
    ) -> Self {
        let syntax = source.programs[id.0].clone();
        let program = Program {
            name: call_name(&syntax).to_owned(),
            span: syntax.name.span,
            comments: syntax.comments.clone(),
            is_function: syntax.is_function,
            is_initial: syntax.is_initial,
            is_recursive: syntax.is_recursive || syntax.is_function,
            ..Program::default()
        };
        Self {
            conventions: source.data.conventions,
            source,
            job,
            around,
            id,
            scope: id,
            syntax,
            program,
            out: Vec::new(),
            outline: procedure::Outline::default(),
            exits: procedure::Exits::default(),
            statics: HashMap::new(),
            locals: 0,
            operands: 0,
        }
    }

    fn data(&self) -> &Data {
        &self.source.data
    }

    fn error<T>(&mut self, kind: Problem, span: Span, message: impl Into<String>) -> Option<T> {
        self.refuse(kind.error(span, message))
    }

    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.job.report(error);
        None
    }

    fn warn(&mut self, kind: Problem, span: Span, message: impl Into<String>) {
        self.job.report(kind.warning(span, message));
    }

    fn unsupported<T>(&mut self, span: Span, what: &str) -> Option<T> {
        self.refuse(
            Problem::Unsupported.error(span, format!("{what} is not supported")).about(what),
        )
    }

    /// Counts operands against the limit, and gives `None` from there on.
    fn spend(&mut self, operands: usize, span: Span) -> Option<()> {
        let had_room = self.operands <= MOST_OPERANDS;
        self.operands += operands;
        if had_room && self.operands > MOST_OPERANDS {
            let message =
                format!("written out, this program passes the limit of {MOST_OPERANDS} operands");
            return self.error(Problem::Limit, span, message);
        }
        had_room.then_some(())
    }

    /// Whether a limit has been passed, so that no more will be reported.
    fn has_given_up(&self) -> bool {
        self.job.diagnostics.is_full() || self.operands > MOST_OPERANDS
    }

    /// The first thing that `find` gives for this program's environment or a containing one's.
    fn inherited<T>(&self, find: impl Fn(&ast::Environment) -> Option<T>) -> Option<T> {
        self.data().nesting(self.scope).find_map(|id| find(&self.source.programs[id.0].environment))
    }

    /// The operations that `write` adds, and what it gives.
    fn capture<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Op>, T) {
        let outer = std::mem::take(&mut self.out);
        let result = write(self);
        (std::mem::replace(&mut self.out, outer), result)
    }

    fn block(&mut self, statements: &[ast::Statement]) -> Vec<Op> {
        let outer = std::mem::take(&mut self.out);
        for statement in statements {
            self.statement(statement);
        }
        std::mem::replace(&mut self.out, outer)
    }

    /// Lowers every one of `items`, so that each one's faults are reported.
    fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut lower: impl FnMut(&mut Self, I) -> Option<T>,
    ) -> Option<Vec<T>> {
        let lower = |item| if self.has_given_up() { None } else { lower(self, item) };
        let lowered: Vec<Option<T>> = items.into_iter().map(lower).collect();
        lowered.into_iter().collect()
    }

    fn emit(&mut self, op: Op) -> Option<()> {
        self.out.push(op);
        Some(())
    }

    fn statement(&mut self, statement: &ast::Statement) {
        if !self.has_given_up() {
            self.out.push(Op::At(statement.span));
            self.lower(&statement.kind, statement.span);
        }
    }

    fn lower(&mut self, kind: &StatementKind, span: Span) -> Option<()> {
        match kind {
            StatementKind::Comment(lines) => {
                let has_words = lines.iter().any(|line| !line.is_empty());
                self.out.extend(lines.iter().filter(|_| has_words).cloned().map(Op::Comment));
                Some(())
            }
            StatementKind::Continue => Some(()),

            StatementKind::Move { source, targets } => self.move_statement(source, targets),
            StatementKind::Corresponding(statement) => self.corresponding(statement),
            StatementKind::Arithmetic(statement) => self.arithmetic(statement),
            StatementKind::Initialize(statement) => self.initialize(statement),
            StatementKind::Inspect(statement) => self.inspect(statement),
            StatementKind::String(statement) => self.string(statement),
            StatementKind::Unstring(statement) => self.unstring(statement),
            StatementKind::Set { targets, value } => self.set(targets, value),
            StatementKind::SetBy { targets, amount, is_down } => {
                self.set_by(targets, amount, *is_down)
            }
            StatementKind::SetCondition { names, value } => {
                self.each(names, |this, name| this.set_condition(name, *value)).map(drop)
            }
            StatementKind::SetSwitches(switches) => self.set_switches(switches),
            StatementKind::SetEnvironment(pairs) => self.set_environment(pairs),
            StatementKind::Allocate(statement) => self.allocate(statement, span),
            StatementKind::Free(operands) => self.each(operands, Self::free).map(drop),

            StatementKind::If { condition, then, otherwise } => {
                let test = self.condition(condition);
                let then = self.block(then);
                let otherwise = self.block(otherwise);
                self.emit(Op::If(test?, then, otherwise))
            }
            StatementKind::Evaluate(statement) => self.evaluate(statement),
            StatementKind::Search(statement) => self.search(statement),
            StatementKind::Perform(statement) => self.perform(statement),
            StatementKind::GoTo(target) => self.go_to(target.as_ref()),
            StatementKind::GoToDepending { targets, selector } => {
                self.go_to_depending(targets, selector)
            }
            StatementKind::Alter(pairs) => {
                self.each(pairs, |this, (from, to)| this.alter(from, to)).map(drop)
            }
            StatementKind::NextSentence => self.next_sentence(),
            StatementKind::Exit(exit) => self.exit(*exit, span),
            StatementKind::ExitProgram(status) => self.exit_program(status.as_ref()),
            StatementKind::GoBack(status) => self.leave(status.as_ref(), Op::ExitProgram),
            StatementKind::StopRun(status) => self.leave(status.as_ref(), Op::StopRun),
            StatementKind::StopLiteral(message) => self.stop_literal(message),
            StatementKind::Sleep(seconds) => self.sleep(seconds),
            StatementKind::Call(statement) => self.call(statement),
            StatementKind::Cancel(programs) => self.each(programs, Self::cancel).map(drop),
            StatementKind::Entry { .. } => self.unsupported(span, "ENTRY inside another statement"),

            StatementKind::Accept(statement) => self.accept(statement, span),
            StatementKind::AcceptFields(fields) => self.accept_fields(fields),
            StatementKind::PrepareScreen(attributes) => self.prepare_screen(attributes),
            StatementKind::Display(statement) => self.display(statement),
            StatementKind::Open(files) => self.each(files, Self::open).map(drop),
            StatementKind::Close(files) => self.each(files, Self::close).map(drop),
            StatementKind::Read(statement) => self.read(statement, false),
            StatementKind::Return(statement) => self.read(statement, true),
            StatementKind::Write(statement) => self.write(statement, files::WRITE),
            StatementKind::Rewrite(statement) => self.write(statement, files::REWRITE),
            StatementKind::Release(statement) => self.write(statement, files::RELEASE),
            StatementKind::Delete { file, invalid_key } => self.delete(file, invalid_key),
            StatementKind::DeleteFiles(files) => self.each(files, Self::delete_file).map(drop),
            StatementKind::Start(statement) => self.start(statement),
            StatementKind::Sort(statement) => self.sort(statement),
            StatementKind::SortTable(statement) => self.sort_table(statement),
            StatementKind::Unlock(file) => self.unlock(file),
            StatementKind::Commit => self.commit(),
            StatementKind::Rollback => self.unsupported(span, "ROLLBACK"),
        }
    }
}
