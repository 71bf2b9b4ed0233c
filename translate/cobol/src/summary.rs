//! What the rest of an application must know of a checked source.

use std::collections::{BTreeMap, HashSet};

use rekindle_middle::summary::{Call, Callee, RecordId, Reference, Routine, Summary};

use crate::ast;
use crate::checked::{Access, CallSite, Program};
use crate::data::{Data, ItemId, ProgramId, Section, UNBOUNDED_BYTES};
use crate::source::Source;
use crate::storage::{LARGEST_INLINE, Usage};

/// More parameters than this would make every method's signature too long to read.
const MOST_PARAMETERS: usize = 6;

pub(crate) fn of(source: &Source, programs: &[Program], usage: &Usage) -> Summary {
    let data = &source.data;
    let mut summary = Summary {
        shared: usage.reached_from_afar.iter().map(|record| record.0).collect(),
        addressed: usage.addressed.iter().map(|record| record.0).collect(),
        storage: storage(data),
        literals: source.literals.clone(),
        ..Summary::default()
    };
    for (program, id) in programs.iter().zip((0..).map(ProgramId)) {
        let routine = routine(data, id, program, &mut summary);
        if routine.calls.iter().any(|call| !matches!(call.callee, Callee::Known(_))) {
            add_pieces_of_names(source, id, &mut summary);
        }
        summary.routines.push(routine);
    }
    summary
}

fn storage(data: &Data) -> BTreeMap<Option<String>, u64> {
    let mut storage = BTreeMap::new();
    for record in data.stored_records() {
        let bytes: &mut u64 = storage.entry(record.external.clone()).or_default();
        *bytes = if record.external.is_some() {
            record.extent()
        } else {
            bytes.saturating_add(record.extent())
        };
    }
    storage
}

fn routine(data: &Data, id: ProgramId, program: &Program, summary: &mut Summary) -> Routine {
    let parameters: Vec<Vec<RecordId>> = program
        .entries
        .iter()
        .map(|entry| entry.parameters.iter().map(|item| item.0).collect())
        .collect();
    let all_parameters = parameters.concat();
    let takes_handles = parameters.len() > 1 || all_parameters.len() > MOST_PARAMETERS;
    let mut lasting = Vec::new();
    for &record in data[id].records.iter().filter(|&&record| data[record].overlays.is_none()) {
        let is_shared = match data[record].section {
            // A short argument for a vast parameter must not be padded on each call.
            Section::Linkage => {
                takes_handles
                    || data[record].extent() > UNBOUNDED_BYTES / 2
                    || !all_parameters.contains(&record.0)
            }
            Section::Working | Section::File(_) => {
                lasting.push(record.0);
                data[record].external.is_some()
            }
            Section::Local | Section::Temporary | Section::ReturnCode => false,
        };
        if is_shared {
            summary.shared.insert(record.0);
        }
    }
    Routine {
        may_recur: program.is_recursive,
        can_start: !program.is_function
            && (program.takes_parm || parameters.first().is_none_or(Vec::is_empty)),
        parameters,
        lasting,
        calls: program.calls.iter().filter_map(|site| call(data, site, summary)).collect(),
    }
}

/// Arguments that cannot be borrowed apart go by address, and so their record is shared.
fn call(data: &Data, site: &CallSite, summary: &mut Summary) -> Option<Call> {
    let passed: Vec<ItemId> = site.references.iter().flatten().map(|access| access.item).collect();
    let mut overlaps = false;
    for (at, &item) in passed.iter().enumerate() {
        for &earlier in
            passed[..at].iter().filter(|&&earlier| data.root(earlier) == data.root(item))
        {
            overlaps |= data.overlap(item, earlier);
            if data.overlap(item, earlier) || !are_separate_fields(data, item, earlier) {
                summary.shared.insert(data.root(item).0);
            }
        }
    }
    let reference = |access: &Access| {
        let record = data.root(access.item);
        Reference { record: record.0, is_temporary: data[record].section == Section::Temporary }
    };
    Some(Call {
        callee: site.callee?,
        references: site.references.iter().map(|access| access.as_ref().map(reference)).collect(),
        overlaps,
        omits_argument: site.omits_argument,
    })
}

/// Whether two items of one record are reached through plain fields all the way.
fn are_separate_fields(data: &Data, a: ItemId, b: ItemId) -> bool {
    let is_plain = |item| {
        data.ancestry(item).all(|step| data[step].has_storage() && data[step].occurs.is_none())
    };
    is_plain(a) && is_plain(b) && data[data.root(a)].extent() <= LARGEST_INLINE
}

/// Names that a program has, though not as whole literals: within the values of a table, or as a
/// stem that a STRING statement or the next field completes.
fn add_pieces_of_names(source: &Source, program: ProgramId, summary: &mut Summary) {
    let data = &source.data;
    let upper = |text: &[u8]| String::from_utf8_lossy(text).trim_end().to_uppercase();
    let value = |item: ItemId| match &data[item].value {
        Some(ast::Expr::Text(text, _)) => Some(upper(text)),
        _ => None,
    };
    let items: Vec<ItemId> =
        data[program].records.iter().flat_map(|&record| data.family(record)).collect();
    let tables = items.iter().filter(|&&item| data[item].occurs.is_some());
    let with_tables: HashSet<ItemId> = tables.map(|&table| data.root(table)).collect();
    for &item in &items {
        if let Some(text) = value(item).filter(|_| with_tables.contains(&data.root(item))) {
            summary.tables += &text;
            summary.tables.push('\n');
        }
        if let [first, second] = data[item].children[..]
            && data[second].name.is_some()
        {
            summary.stems.extend(value(first));
        }
    }
    summary.stems.extend(source.programs[program.0].stems.iter().map(|stem| upper(stem)));
}
