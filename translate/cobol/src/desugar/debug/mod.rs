//! The debug module. Wherever a debugging section would run, statements are put in that fill
//! DEBUG-ITEM and perform it, if the environment variable COB_SET_DEBUG is on.

mod items;
mod parts;
mod procedures;

use std::collections::{HashMap, HashSet};

use rekindle_base::diagnostic::Problem;
use rekindle_base::job::Job;
use rekindle_base::source::Span;

use super::build::{self, assign, field, group, holds, item, perform, spaces, text, when};
use super::{each_item, qualifies, width};
use crate::ast::{
    Accept, AcceptSource, ConditionName, DataEntry, Expr, Handlers, Name, Paragraph, Program,
    Reference, Section, SignClause, Statement, StatementKind, ValueRange,
};

const NAME_WIDTH: u32 = 30;
const SWITCH_VALUES: [&str; 12] =
    ["1", "Y", "y", "YES", "yes", "ON", "on", "T", "t", "TRUE", "true", "True"];

pub(crate) struct DebuggingSection {
    pub name: Name,
    pub watched: Vec<Watched>,
}

pub(crate) enum Watched {
    AllProcedures,
    /// A procedure, a file or a data item.
    Named {
        name: Name,
        qualifiers: Vec<Name>,
        all_references: bool,
    },
}

/// One procedure, file or data item that a debugging section watches.
struct Watch {
    /// The names of what holds it, innermost first.
    holders: Vec<String>,
    all_references: bool,
    section: String,
}

#[derive(Default)]
struct Watches {
    all_procedures: Option<String>,
    procedures: HashMap<String, Vec<Watch>>,
    items: HashMap<String, Vec<Watch>>,
    /// The section, and the file's longest record.
    files: HashMap<String, (String, Option<Reference>)>,
    indexes: HashSet<String>,
    widest: u32,
}

struct Debugger<'a> {
    job: &'a Job,
    watches: Watches,
    /// Paragraphs that the rewriting needs.
    helpers: Vec<Paragraph>,
    /// The names of the paragraphs that ALTER changes.
    altered: HashSet<String>,
}

/// Without WITH DEBUGGING MODE (`is_compiled`), debugging sections are left out.
pub(crate) fn debugging(
    job: &mut Job,
    program: &mut Program,
    sections: &[DebuggingSection],
    is_compiled: bool,
) {
    let Some(span) = sections.first().map(|section| section.name.span) else { return };
    let names: HashSet<&str> = sections.iter().map(|section| &*section.name.text).collect();
    let is_debugging =
        |section: &Section| section.name.as_ref().is_some_and(|name| names.contains(&*name.text));
    if !is_compiled {
        for section in program.procedure.sections.extract_if(.., |section| is_debugging(section)) {
            program.comments.extend(parts::comments_of(section));
        }
        return;
    }
    let watches = watches(job, program, sections);
    program.data.working_storage.extend(declarations(watches.widest, span));
    let altered = procedures::altered(program);
    let mut debugger = Debugger { job, watches, helpers: Vec::new(), altered };
    let ordinary = program.procedure.sections.iter_mut().filter(|section| !is_debugging(section));
    ordinary.for_each(|section| debugger.rewrite_section(section));

    let switch = Accept {
        target: Some(item("DEBUG-SWITCH", span)),
        source: AcceptSource::Environment(text("COB_SET_DEBUG", span)),
        screen: None,
        exception: Handlers::default(),
    };
    let mut start = vec![Statement { kind: StatementKind::Accept(switch.into()), span }];
    start.extend(
        debugger.cause("START PROGRAM", procedures::first_statement(program).unwrap_or(span)),
    );
    if !debugger.helpers.is_empty() {
        build::add_declarative(
            program,
            build::name("DEBUG-SORT-PROCEDURES", span),
            debugger.helpers,
        );
    }
    let sections = &mut program.procedure.sections;
    let first = sections.iter().take_while(|section| section.is_declarative).count();
    if sections.get(first).is_none_or(|section| section.name.is_some()) {
        sections.insert(first, Section::default());
    }
    sections[first].paragraphs.insert(0, build::paragraph("DEBUG-START", start, span));
}

fn watches(job: &mut Job, program: &Program, sections: &[DebuggingSection]) -> Watches {
    let mut watches = Watches { widest: NAME_WIDTH, ..Watches::default() };
    let mut items: HashMap<&str, Vec<_>> = HashMap::new();
    each_item(&program.data, &mut |entry, holders| {
        let indexes = entry.occurs.iter().flat_map(|occurs| &occurs.indexes);
        watches.indexes.extend(indexes.map(|index| index.text.clone()));
        if let Some(name) = &entry.name {
            items.entry(&name.text).or_default().push((entry, holders.to_vec()));
        }
    });
    let procedures = procedures::by_name(program);
    for (section, watched) in sections
        .iter()
        .flat_map(|section| section.watched.iter().map(|watched| (&section.name.text, watched)))
    {
        let &Watched::Named { ref name, ref qualifiers, all_references } = watched else {
            watches.all_procedures = Some(section.clone());
            continue;
        };
        let watch = |holders: &[&str]| Watch {
            holders: holders.iter().map(|&holder| holder.to_owned()).collect(),
            all_references,
            section: section.clone(),
        };
        let key = name.text.clone();
        if let Some((entry, holders)) = items
            .get(&*key)
            .into_iter()
            .flatten()
            .find(|(_, holders)| qualifies(qualifiers, holders))
        {
            watches.widest = watches.widest.max(width(entry));
            watches.items.entry(key).or_default().push(watch(holders));
        } else if let Some(holders) = procedures
            .get(&*key)
            .into_iter()
            .flatten()
            .find(|holders| qualifies(qualifiers, holders))
        {
            watches.procedures.entry(key).or_default().push(watch(holders));
        } else if let Some(file) = program.data.files.iter().find(|file| file.name.text == key) {
            let record = file
                .records
                .iter()
                .filter(|record| record.name.is_some())
                .max_by_key(|record| width(record));
            watches.widest = watches.widest.max(record.map_or(0, width));
            let record = record.and_then(|record| record.name.as_ref());
            let record = record.map(|record| Reference {
                qualifiers: vec![name.clone()],
                ..item(&record.text, name.span)
            });
            watches.files.insert(key, (section.clone(), record));
        } else if !program.lacks_declarations {
            job.report(
                Problem::Undeclared
                    .error(name.span, format!("`{key}` is not a procedure, a file or a data item")),
            );
        }
    }
    watches
}

fn declarations(widest: u32, span: Span) -> [DataEntry; 4] {
    let subscript = |title| DataEntry {
        sign: Some(SignClause { is_leading: true, is_separate: true }),
        ..field(title, "S9(4)", span)
    };
    // As a group it takes any item's bytes unconverted.
    let contents = group("DEBUG-CONTENTS", vec![field("", &format!("X({widest})"), span)], span);
    let parts = [
        field("DEBUG-LINE", "X(6)", span),
        field("DEBUG-NAME", &format!("X({NAME_WIDTH})"), span),
        subscript("DEBUG-SUB-1"),
        subscript("DEBUG-SUB-2"),
        subscript("DEBUG-SUB-3"),
    ];
    let parts = parts.into_iter().flat_map(|part| [part, field("", "X", span)]).chain([contents]);
    let mut switch = field("DEBUG-SWITCH", "X(5)", span);
    switch.conditions.push(ConditionName {
        name: build::name("DEBUG-IS-ON", span),
        values: SWITCH_VALUES
            .map(|value| ValueRange { first: text(value, span), last: None })
            .to_vec(),
        when_false: None,
        comments: Vec::new(),
    });
    [
        group("DEBUG-ITEM", parts.collect(), span),
        switch,
        field("DEBUG-CAUSE", "X(13)", span),
        field("DEBUG-CAUSE-LINE", "X(6)", span),
    ]
}

impl Debugger<'_> {
    /// The number of the line that `span` is on, as DEBUG-LINE shows it.
    fn line(&self, span: Span) -> Expr {
        text(&format!("{:>6}", self.job.sources.place(span).line), span)
    }

    /// Runs `section` for `name`, once `details` have filled in the rest of DEBUG-ITEM.
    fn trigger(&self, section: &str, name: &str, details: Vec<Statement>, span: Span) -> Statement {
        let mut statements = vec![
            assign(&item("DEBUG-ITEM", span), spaces(span)),
            assign(&item("DEBUG-NAME", span), text(name, span)),
        ];
        statements.extend(details);
        statements.push(perform(section, span));
        when(holds(&item("DEBUG-IS-ON", span)), statements, span)
    }

    fn set_line(&self, span: Span) -> Statement {
        assign(&item("DEBUG-LINE", span), self.line(span))
    }

    fn rewrite_list(&mut self, statements: &mut Vec<Statement>) {
        for mut statement in std::mem::take(statements) {
            parts::bodies(&mut statement.kind).into_iter().for_each(|body| self.rewrite_list(body));
            let (before, after) = self.watch_transfers(&mut statement);
            statements.extend(before);
            statements.extend(self.watch_items(statement));
            statements.extend(after);
        }
    }
}
