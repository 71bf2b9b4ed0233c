//! What a file's records hold: the groups that describe them, and the bytes that are not text.

use std::collections::BTreeSet;

use rekindle_middle::ir::Builtin;

use super::checked::{Access, Op, Program, Term, Use};
use super::data::{Data, FileId, ItemId, Kind, Representation, Section};
use crate::builtins::files;

/// The groups that statements move to or from each file's record, as READ INTO and WRITE FROM do.
pub(super) fn images(data: &Data, program: &Program) -> BTreeSet<(FileId, ItemId)> {
    let mut images = BTreeSet::new();
    let mut whole = Vec::new();
    program.walk(&mut |op: &Op| {
        whole.clear();
        op.accept(&mut |access: &Access, _: Use| {
            whole.extend(access.part.is_none().then_some(access.item))
        });
        let [a, b] = whole[..] else { return };
        for (record, image) in [(&data[a], b), (&data[b], a)] {
            if let (Section::File(file), None) = (record.section, record.parent)
                && data[image].kind == Kind::Group
            {
                images.insert((file, image));
            }
        }
    });
    images
}

/// Some bytes that need care in an EBCDIC file, as the runtime's `Span` has them.
#[derive(Clone, PartialEq)]
enum Span {
    Field(Builtin, Vec<u64>),
    Table(Box<Span>, [u64; 2]),
    AnyOf(Vec<Vec<Span>>),
}

/// The spans of one record.
pub(super) fn of_record(data: &Data, record: ItemId) -> Vec<Term> {
    spans(data, record, data[record].offset).into_iter().map(term).collect()
}

/// The spans of a file's records. Where groups are moved to or from them, a record that is all text
/// is taken to be a mere carrier of those. With `only_if_signed`, there are none unless one is a sign.
pub(super) fn of_file(
    data: &Data,
    file: FileId,
    images: &BTreeSet<(FileId, ItemId)>,
    only_if_signed: bool,
) -> Vec<Term> {
    let images = images.range((file, ItemId(0))..=(file, ItemId(usize::MAX)));
    let images: Vec<_> =
        images.map(|&(_, image)| one_occurrence(data, image, data[image].offset)).collect();
    let records = data[file].records.iter();
    let mut layouts: Vec<_> = records.map(|&record| spans(data, record, 0)).collect();
    layouts.retain(|layout| !layout.is_empty() || images.is_empty());
    let spans = any_of(layouts.into_iter().chain(images));
    if only_if_signed && !spans.iter().any(has_sign) {
        return Vec::new();
    }
    spans.into_iter().map(term).collect()
}

fn has_sign(span: &Span) -> bool {
    match span {
        Span::Field(kind, _) => [files::SPAN_SIGN, files::SPAN_SIGNED].contains(kind),
        Span::Table(span, _) => has_sign(span),
        Span::AnyOf(layouts) => layouts.iter().flatten().any(has_sign),
    }
}

fn spans(data: &Data, id: ItemId, origin: u64) -> Vec<Span> {
    let once = one_occurrence(data, id, origin);
    let Some(occurs) = &data[id].occurs else { return once };
    once.into_iter().map(|span| Span::Table(Box::new(span), [occurs.most, data[id].size])).collect()
}

fn one_occurrence(data: &Data, id: ItemId, origin: u64) -> Vec<Span> {
    let item = &data[id];
    let stretch = vec![item.offset - origin, item.size];
    if let Kind::Number(number) = &item.kind {
        return vec![match number.representation {
            Representation::Zoned { is_separate, .. } if is_separate || !number.is_signed => {
                return Vec::new();
            }
            Representation::Zoned { is_leading: true, .. } => {
                Span::Field(files::SPAN_SIGN, vec![stretch[0]])
            }
            Representation::Zoned { .. } => Span::Field(files::SPAN_SIGNED, stretch),
            Representation::Packed => Span::Field(files::SPAN_PACKED, stretch),
            _ => Span::Field(files::SPAN_BINARY, stretch),
        }];
    }
    let members: Vec<ItemId> =
        item.children.iter().copied().filter(|&id| !data[id].is_renaming).collect();
    let views = members.chunk_by(|_, &next| data[next].overlays.is_some());
    let stretch = |views: &[ItemId]| {
        let layouts: Vec<_> = views.iter().map(|&view| spans(data, view, origin)).collect();
        // No record shows whether bytes are binary, so plain text over them is only a way to reach them.
        let has_binary = layouts.iter().any(
            |layout| matches!(layout[..], [Span::Field(kind, _)] if kind == files::SPAN_BINARY),
        );
        let is_layout = |&(ref layout, &view): &(Vec<Span>, &ItemId)| {
            !(has_binary && layout.is_empty() && data[view].children.is_empty())
        };
        any_of(layouts.into_iter().zip(views).filter(is_layout).map(|(layout, _)| layout))
    };
    views.flat_map(stretch).collect()
}

fn any_of(layouts: impl Iterator<Item = Vec<Span>>) -> Vec<Span> {
    let mut distinct = Vec::new();
    for layout in layouts {
        if !distinct.contains(&layout) {
            distinct.push(layout);
        }
    }
    if distinct.len() > 1 { vec![Span::AnyOf(distinct)] } else { distinct.concat() }
}

fn term(span: Span) -> Term {
    match span {
        Span::Field(kind, arguments) => {
            Term::Call(kind, arguments.into_iter().map(Term::Int).collect())
        }
        Span::Table(span, shape) => term(*span).dot(files::TIMES, shape.map(Term::Int)),
        Span::AnyOf(layouts) => {
            let layout = |spans: Vec<Span>| borrowed(spans.into_iter().map(term).collect());
            Term::call(files::SPAN_ANY_OF, [borrowed(layouts.into_iter().map(layout).collect())])
        }
    }
}

pub(super) fn borrowed(terms: Vec<Term>) -> Term {
    Term::Borrow(Box::new(Term::Array(terms)))
}
