//! The screen section. Each field becomes an item, and each screen that the program shows or
//! accepts becomes a paragraph of positioned DISPLAYs and one ACCEPT.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use rekindle_base::source::Span;

use super::build::{self, number};
use super::{each_item, qualifies, symbols, width};
use crate::ast::{
    Coordinate, DataEntry, Display, DisplayDevice, Expr, Handlers, Name, Operator, Program,
    Reference, ScreenAttributes, ScreenEntry, ScreenField, ScreenFlag, Sign, Statement,
    StatementKind,
};

/// The most entries, with each occurrence counted.
const MOST_ENTRIES: usize = 5000;
/// The most words in the formula for a line or column that depends on items.
const LONGEST_PLACE: usize = 256;

#[derive(Default)]
pub(crate) struct Screens {
    /// Every entry in order, once for each occurrence, with its place worked out.
    entries: Vec<ScreenEntry>,
    named: Vec<Named>,
    /// Which of `named` are used, and whether in an ACCEPT.
    used: BTreeSet<(usize, bool)>,
}

struct Named {
    name: String,
    holders: Vec<String>,
    entries: Range<usize>,
}

/// Where the entry before lies: its line, and its last column.
struct Pen {
    line: Expr,
    column: Expr,
}

fn moved(from: &Expr, sign: Sign, by: &Expr) -> Expr {
    let whole = |e: &Expr| if let Expr::Number(number) = e { number.integer() } else { None };
    let Some(step) = whole(by) else {
        let operator = if sign == Sign::Minus { Operator::Subtract } else { Operator::Add };
        return Expr::Binary(from.clone().into(), operator, by.clone().into());
    };
    let (base, offset) = match from {
        _ if let Some(offset) = whole(from) => (None, offset),
        Expr::Binary(base, Operator::Add, offset) if let Some(offset) = whole(offset) => {
            (Some(&**base), offset)
        }
        Expr::Binary(base, Operator::Subtract, offset) if let Some(offset) = whole(offset) => {
            (Some(&**base), -offset)
        }
        _ => (Some(from), 0),
    };
    let offset = offset.saturating_add(if sign == Sign::Minus { -step } else { step });
    let operator = if offset < 0 { Operator::Subtract } else { Operator::Add };
    match base {
        None => number(offset, by.span()),
        Some(base) if offset == 0 => base.clone(),
        Some(base) => Expr::Binary(
            base.clone().into(),
            operator,
            number(offset.saturating_abs(), by.span()).into(),
        ),
    }
}

fn resolved(coordinate: &Coordinate, before: &Expr) -> Expr {
    let value = &coordinate.value;
    coordinate.relative.map_or_else(|| value.clone(), |sign| moved(before, sign, value))
}

/// A flag that does something once, rather than describing a field.
fn is_effect(flag: &ScreenFlag) -> bool {
    use ScreenFlag::{Bell, BlankLine, BlankScreen, EraseLine, EraseScreen};
    matches!(flag, Bell | BlankLine | BlankScreen | EraseLine | EraseScreen)
}

/// The item that holds an entry's characters, if it has a picture.
fn item_of(entry: &ScreenEntry) -> DataEntry {
    DataEntry {
        level: 1,
        picture: entry.picture.clone(),
        sign: entry.sign,
        value: entry.value.clone(),
        is_justified: entry.is_justified,
        is_blank_when_zero: entry.is_blank_when_zero,
        span: entry.span,
        ..DataEntry::default()
    }
}

/// What an entry with no picture shows.
fn content(entry: &ScreenEntry) -> Option<Expr> {
    entry.value.clone().or_else(|| entry.from.clone()).or(entry.to.clone().map(Expr::Reference))
}

fn columns(entry: &ScreenEntry) -> Option<Expr> {
    let span = entry.span;
    Some(match (&entry.attributes.size, &entry.picture) {
        (Some(size), _) => size.clone(),
        // A plain number is shown with its sign and its point.
        (_, Some(picture)) => {
            let symbols = symbols(&picture.text);
            let is_plain = symbols.iter().all(|(symbol, _)| "S9V".contains(*symbol));
            let marks = symbols.iter().filter(|(symbol, _)| is_plain && *symbol != '9').count();
            let stored = width(&DataEntry { sign: None, ..item_of(entry) });
            number(i64::from(stored) + marks as i64, span)
        }
        _ => match content(entry)? {
            Expr::Text(text, _) => {
                let letters = str::from_utf8(&text).map_or(text.len(), |text| text.chars().count());
                number(letters as i64, span)
            }
            Expr::Figurative(..) => number(1, span),
            other => Expr::LengthOf(other.into(), span),
        },
    })
}

impl Screens {
    /// Adds a level 1 entry. The error tells of the limit that it passes.
    pub(crate) fn add(&mut self, screen: &ScreenEntry) -> Result<(), String> {
        let mut pen = Pen { line: number(1, screen.span), column: number(0, screen.span) };
        self.repeat(screen, &ScreenAttributes::default(), &[], &[], &mut pen)
    }

    fn repeat(
        &mut self,
        entry: &ScreenEntry,
        outer: &ScreenAttributes,
        holders: &[String],
        subscripts: &[Expr],
        pen: &mut Pen,
    ) -> Result<(), String> {
        let first = self.entries.len();
        let name = entry.name.iter().map(|name| name.text.clone());
        let inner: Vec<String> = name.chain(holders.iter().cloned()).collect();
        for occurrence in 1..=entry.occurs.unwrap_or(1) {
            if self.entries.len() == MOST_ENTRIES {
                return Err(format!("the screens pass the limit of {MOST_ENTRIES} entries"));
            }
            if pen.line.words().max(pen.column.words()) > LONGEST_PLACE {
                return Err(format!(
                    "a place in this screen passes the limit of {LONGEST_PLACE} terms; give some entries a LINE and a COLUMN"
                ));
            }
            let own = entry.occurs.map(|_| number(occurrence, entry.span));
            let subscripts: Vec<Expr> = subscripts.iter().cloned().chain(own).collect();
            let attributes = self.place(entry, outer, &subscripts, pen);
            for child in &entry.children {
                self.repeat(child, &attributes, &inner, &subscripts, pen)?;
            }
        }
        if let Some(name) = &entry.name {
            let (name, entries) = (name.text.clone(), first..self.entries.len());
            self.named.push(Named { name, holders: holders.to_vec(), entries });
        }
        Ok(())
    }

    /// Adds one occurrence of an entry, and gives the attributes that it passes down.
    fn place(
        &mut self,
        entry: &ScreenEntry,
        outer: &ScreenAttributes,
        subscripts: &[Expr],
        pen: &mut Pen,
    ) -> ScreenAttributes {
        let mut entry = ScreenEntry { children: Vec::new(), ..entry.clone() };
        let (one, size, own) = (number(1, entry.span), columns(&entry), &mut entry.attributes);
        let column = match (&own.column, &own.line) {
            (Some(column), _) => resolved(column, &pen.column),
            (None, Some(_)) => one.clone(),
            (None, None) => moved(&pen.column, Sign::Plus, &one),
        };
        pen.line = own.line.as_ref().map_or(pen.line.clone(), |line| resolved(line, &pen.line));
        pen.column = moved(&column, Sign::Minus, &one);
        if let Some(size) = size {
            pen.column = moved(&pen.column, Sign::Plus, &size);
        }
        let absolute = |value| Some(Coordinate { relative: None, value });
        (own.line, own.column) = (absolute(pen.line.clone()), absolute(column));
        own.foreground = own.foreground.take().or(outer.foreground.clone());
        own.background = own.background.take().or(outer.background.clone());
        own.prompt = own.prompt.take().or(outer.prompt.clone());
        own.flags.extend(outer.flags.iter().filter(|flag| !is_effect(flag)));
        let from = entry.from.iter_mut().filter_map(|from| match from {
            Expr::Reference(from) => Some(from),
            _ => None,
        });
        for item in from.chain(&mut entry.to).filter(|item| item.subscripts.is_empty()) {
            item.subscripts = subscripts.to_vec();
        }
        let attributes = entry.attributes.clone();
        self.entries.push(entry);
        attributes
    }

    pub(crate) fn find(&self, reference: &Reference) -> Option<usize> {
        self.named.iter().position(|named| {
            named.name == reference.name.text && qualifies(&reference.qualifiers, &named.holders)
        })
    }

    /// The spaces keep it from being any name of the program's own.
    fn title(&self, screen: usize, accepts: bool) -> String {
        let (verb, name) = (if accepts { "ACCEPT" } else { "DISPLAY" }, &self.named[screen].name);
        match self.named[..screen].iter().filter(|named| named.name == *name).count() {
            0 => format!("{verb} {name}"),
            earlier => format!("{verb} {name} {}", earlier + 1),
        }
    }

    /// The statement that displays a screen, or accepts it.
    pub(crate) fn perform(&mut self, screen: usize, accepts: bool, span: Span) -> Statement {
        self.used.extend([(screen, false), (screen, accepts)]);
        build::perform(&self.title(screen, accepts), span)
    }

    /// Adds the fields and the paragraphs to `program`.
    pub(crate) fn restate(mut self, program: &mut Program) {
        let fields = self.declare_fields(program);
        let mut paragraphs = Vec::new();
        for &(screen, accepts) in &self.used {
            let range = self.named[screen].entries.clone();
            let Some(span) = self.entries.get(range.start).map(|entry| entry.span) else {
                continue;
            };
            let entries = self.entries[range.clone()].iter().zip(&fields[range]);
            let statements = if accepts {
                let kind = StatementKind::AcceptFields(entries.filter_map(input).collect());
                vec![build::perform(&self.title(screen, false), span), Statement { kind, span }]
            } else {
                output(entries)
            };
            paragraphs.push(build::paragraph(&self.title(screen, accepts), statements, span));
        }
        for &(screen, _) in &self.used {
            let shown = &mut self.entries[self.named[screen].entries.clone()];
            shown.iter_mut().for_each(|entry| entry.comments.clear());
        }
        program.comments.extend(self.entries.into_iter().flat_map(|entry| entry.comments));
        if !paragraphs.is_empty() {
            let title = build::name("SCREEN SECTION", program.name.span);
            build::add_declarative(program, title, paragraphs);
        }
    }

    /// Declares an item for each entry that has a picture. It has the entry's name, if nothing
    /// else does.
    fn declare_fields(&self, program: &mut Program) -> Vec<Option<Reference>> {
        let mut counts: HashMap<String, usize> = HashMap::new();
        let mut count = |name: &Option<Name>| {
            name.iter().for_each(|name| *counts.entry(name.text.clone()).or_default() += 1);
        };
        each_item(&program.data, &mut |item, _| count(&item.name));
        self.entries.iter().for_each(|entry| count(&entry.name));
        let declare = |entry: &ScreenEntry| {
            entry.picture.as_ref()?;
            let subject = match (&entry.to, &entry.from) {
                (Some(item), _) | (_, Some(Expr::Reference(item))) => &item.name.text,
                _ => "SCREEN",
            };
            let title = match entry.name.as_ref().filter(|name| counts[&name.text] == 1) {
                Some(name) => name.text.clone(),
                None => match counts.entry(format!("{subject} FIELD")).or_default() {
                    count @ 0 => (*count += 1, format!("{subject} FIELD")).1,
                    count => (*count += 1, format!("{subject} FIELD {count}")).1,
                },
            };
            let field = build::item(&title, entry.span);
            let item = DataEntry { name: Some(field.name.clone()), ..item_of(entry) };
            program.data.working_storage.push(item);
            Some(field)
        };
        self.entries.iter().map(declare).collect()
    }
}

fn input((entry, field): (&ScreenEntry, &Option<Reference>)) -> Option<ScreenField> {
    let (to, mut attributes) = (entry.to.clone()?, entry.attributes.clone());
    attributes.flags.retain(|flag| !is_effect(flag));
    attributes.flags.push(ScreenFlag::Prompt);
    attributes.flags.extend(entry.from.iter().chain(&entry.value).map(|_| ScreenFlag::Update));
    Some(match field {
        Some(field) => ScreenField { item: field.clone(), to: Some(to), attributes },
        None => ScreenField { item: to, to: None, attributes },
    })
}

fn output<'e>(
    entries: impl Iterator<Item = (&'e ScreenEntry, &'e Option<Reference>)>,
) -> Vec<Statement> {
    let mut statements = Vec::new();
    for (entry, field) in entries {
        let (span, flags) = (entry.span, &entry.attributes.flags);
        if !entry.comments.is_empty() {
            statements
                .push(Statement { kind: StatementKind::Comment(entry.comments.clone()), span });
        }
        if let (Some(field), Some(from)) = (field, &entry.from) {
            statements.push(build::assign(field, from.clone()));
        }
        let is_secret = flags.iter().any(|f| matches!(f, ScreenFlag::Secure | ScreenFlag::NoEcho));
        let is_hidden =
            entry.to.is_some() && (is_secret || entry.from.is_none() && entry.value.is_none());
        let shown = field.as_ref().map(build::value).or_else(|| content(entry));
        let items = Vec::from_iter(shown.filter(|_| !is_hidden));
        if !items.is_empty() || flags.iter().any(is_effect) {
            let display = Display {
                items,
                upon: DisplayDevice::UnfinishedScreen,
                no_advancing: false,
                screen: Some(entry.attributes.clone().into()),
                exception: Handlers::default(),
            };
            statements.push(Statement { kind: StatementKind::Display(display.into()), span });
        }
    }
    let last = statements.iter_mut().rev().find_map(|statement| match &mut statement.kind {
        StatementKind::Display(display) => Some(display),
        _ => None,
    });
    last.into_iter().for_each(|display| display.upon = DisplayDevice::Output);
    statements
}
