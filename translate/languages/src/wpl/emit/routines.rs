//! One program as methods, with its comments in their places.

use std::collections::{BTreeSet, HashMap};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::source::Span;
use rekindle_rust::flow::{self, Findings, Label};
use rekindle_rust::methods::Method;
use rekindle_rust::{Mentions, Names, marker};
use syn::visit::Visit;
use syn::{Ident, parse_quote};

use super::Plan;
use super::body::Writer;
use crate::wpl::analysis::{Link, Routine};
use crate::wpl::syntax::{Command, Statement};

/// A program's methods, the main one first, and the comments that head it.
pub(super) fn methods(
    link: &Link,
    name: &Ident,
    plan: &Plan,
    names: &mut Names,
    job: &mut Job,
) -> (Vec<Method>, Vec<String>) {
    let (statements, routines) = (&link.program.statements, &link.routines);
    let live = routines.live();
    let line = |statement: &Statement| format!("line {}", job.sources.place(statement.span).line);
    let label_names: Vec<String> =
        statements.iter().map(|s| s.label.clone().unwrap_or_else(|| line(s))).collect();
    let labels = label_names.iter().map(String::as_str).chain(["end"]).map(Label::fresh).collect();
    let entries = routines.subroutines.iter().map(|routine| routine.entry);
    let subroutines: HashMap<_, _> =
        entries.map(|entry| (entry, names.method(&label_names[entry]))).collect();
    let all: Vec<&Routine> = std::iter::once(&routines.main).chain(&routines.subroutines).collect();
    let heading_of: Vec<_> = all.iter().map(|r| heading(statements, r.entry, &live)).collect();
    let headings = heading_of.iter().flatten().copied().collect();
    let comments = |number: usize| -> Vec<String> {
        heading_of[number].iter().filter_map(|&i| comment(&statements[i])).map(Into::into).collect()
    };
    let jumps = link.live().filter(|(_, statement)| matches!(statement.command, Command::Go(_)));
    let backward =
        |(index, _)| link.program.targets(index).into_iter().filter(move |to| *to < index);
    let loop_heads = jumps.flat_map(backward).collect();
    let sources = &job.sources;
    let writer = Writer { plan, link, sources, labels, subroutines, headings, loop_heads };

    let dead = (0..statements.len()).filter(|index| !live.contains(index));
    let strays = dead.filter(|&index| comment(&statements[index]).is_some()).collect();
    let mut notes = unreachable(statements, &live);
    let mut methods = Vec::new();
    for (number, routine) in all.into_iter().enumerate() {
        let (name, strays) = match number {
            0 => (name, &strays),
            _ => (&writer.subroutines[&routine.entry], &BTreeSet::new()),
        };
        let mut body = flow::structure(writer.body(routine, strays));
        notes.extend(findings(&writer, &body.findings, number == 0));
        if Mentions::of(&body.statements, Visit::visit_stmt).has("calls") {
            body.statements.insert(0, parse_quote!(let mut calls = Calls::default();));
        }
        let mut method = Method::new(name.clone(), body);
        method.is_entry = number == 0;
        if number > 0 {
            method.attributes = marker::documentation(&comments(number));
        }
        methods.push(method);
    }
    let first_call =
        link.live().find(|(_, statement)| matches!(statement.command, Command::Call(_)));
    if let (Some(why), Some((_, call))) = (routines.stack_because, first_call) {
        notes.push(Diagnostic::dispatcher(call.span, why));
    }
    notes.into_iter().for_each(|note| job.report(note));
    (methods, comments(0))
}

fn comment(statement: &Statement) -> Option<&str> {
    match &statement.command {
        Command::Comment(text) => Some(text),
        _ => None,
    }
}

/// The comments that open a routine, and those just above it that nothing reaches.
fn heading(statements: &[Statement], entry: usize, live: &BTreeSet<usize>) -> Vec<usize> {
    let is_comment = |index: &usize| comment(&statements[*index]).is_some();
    let above = (0..entry).rev().take_while(|index| is_comment(index) && !live.contains(index));
    let is_own = |index: &usize| *index == entry || statements[*index].label.is_none();
    let below = (entry..statements.len()).take_while(|index| is_comment(index) && is_own(index));
    (entry - above.count()..entry + below.count()).collect()
}

/// A note for the first statement of each stretch that cannot run.
fn unreachable(statements: &[Statement], live: &BTreeSet<usize>) -> Vec<Diagnostic> {
    let (mut notes, mut is_in_stretch) = (Vec::new(), false);
    for (index, statement) in statements.iter().enumerate() {
        if live.contains(&index) {
            is_in_stretch = false;
        } else if !statement.command.is_idle() && !std::mem::replace(&mut is_in_stretch, true) {
            notes.push(Diagnostic::unreachable(statement.span));
        }
    }
    notes
}

/// What a subroutine cannot reach may be a copy of statements that run elsewhere.
fn findings(writer: &Writer, findings: &Findings, is_main: bool) -> Vec<Diagnostic> {
    let statements = &writer.link.program.statements;
    let span_of = |label: &Label| -> Option<Span> {
        Some(statements.get(writer.labels.iter().position(|known| known == label)?)?.span)
    };
    let dispatchers = findings.dispatchers.iter().filter_map(|dispatcher| {
        let span =
            dispatcher.entries.iter().find_map(span_of).or(statements.first().map(|s| s.span));
        Some(Diagnostic::dispatcher(span?, dispatcher.why))
    });
    let dead = findings.unreachable.iter().filter(|_| is_main).filter_map(|place| {
        let line = |statement: &Statement| writer.sources.place(statement.span).line;
        let index = statements.binary_search_by_key(&place.line, line).ok()?;
        // A `DO` after a test runs as its copy within that test.
        let is_dead = !matches!(statements[index].command, Command::Do(_));
        is_dead.then(|| Diagnostic::unreachable(statements[index].span))
    });
    dispatchers.chain(dead).collect()
}
