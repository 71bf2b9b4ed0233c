//! Data description entries, and the trees that their level numbers make.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;

use super::literal::Constant;
use super::{Failed, Parsed, Parser};
use crate::ast::{ConditionName, DataEntry, Name, Picture, Renames, ValueRange};
use crate::syntax::token::Kind;

/// Builds trees from entries that come in order, each with a level number.
pub(super) struct Levels<T> {
    roots: Vec<T>,
    /// The last entry and the groups that hold it, outermost first.
    open: Vec<(u8, T)>,
    children: fn(&mut T) -> &mut Vec<T>,
}

impl<T> Levels<T> {
    pub(super) fn new(children: fn(&mut T) -> &mut Vec<T>) -> Self {
        Self { roots: Vec::new(), open: Vec::new(), children }
    }

    pub(super) fn push(&mut self, level: u8, entry: T) {
        self.close(level);
        self.open.push((level, entry));
    }

    /// Ends the open entries whose level is `level` or deeper.
    fn close(&mut self, level: u8) {
        while let Some((_, entry)) = self.open.pop_if(|(open, _)| *open >= level) {
            match self.open.last_mut() {
                Some((_, group)) => (self.children)(group).push(entry),
                None => self.roots.push(entry),
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<T> {
        self.close(0);
        self.roots
    }
}

impl Parser<'_> {
    /// The entries up to the next header, FD or SD. `needs_record` if the first must be a record.
    pub(super) fn data_entries(&mut self, needs_record: bool) -> Vec<DataEntry> {
        let mut levels = Levels::new(|entry: &mut DataEntry| &mut entry.children);
        while !self.at_section() && !self.is_any(&["FD", "SD"]) {
            if !self.eat(".") && self.data_entry(&mut levels, needs_record).is_err() {
                self.skip_entry();
            }
            // They tell of the copybook, and not of the entry that happens to follow it.
            let file = self.previous().span.file;
            let mut open = levels.open.iter_mut().map(|(_, entry)| entry);
            if let Some(first) = open.find(|entry| entry.span.file == file) {
                first.comments.extend(self.closing_comments());
            }
        }
        let mut entries = levels.finish();
        self.copy_models(&mut entries, &mut Vec::new());
        entries
    }

    pub(super) fn at_level(&self) -> bool {
        self.token().kind == Kind::Number
            && matches!(self.word().parse(), Ok(1..=49 | 66 | 77 | 78 | 88))
    }

    /// At the start of an entry, though the one before has not ended.
    pub(super) fn at_next_entry(&self) -> bool {
        self.at_section()
            || self.token().layout.starts_line && (self.at_level() || self.is_any(&["FD", "SD"]))
    }

    pub(super) fn level(&mut self) -> Parsed<u8> {
        if !self.at_level() {
            self.scope.lacks_declarations = true;
            return Err(self.expected("a level number (1 to 49, 66, 77, 78 or 88)"));
        }
        Ok(self.advance().text.parse().unwrap_or_default())
    }

    fn data_entry(&mut self, levels: &mut Levels<DataEntry>, needs_record: bool) -> Parsed<()> {
        if self.is("EXEC") {
            return self.exec();
        }
        let start = self.span();
        let level = self.level()?;
        if level == 78 || self.ahead(1).text == "CONSTANT" {
            return self.constant_entry();
        }
        if matches!(level, 66 | 88) {
            let open = if level == 66 { levels.open.first_mut() } else { levels.open.last_mut() };
            let Some((_, owner)) = open else {
                return Err(self.orphan(start, level));
            };
            match level {
                66 => owner.renames.push(self.renames()?),
                _ => owner.conditions.push(self.condition_name()?),
            }
            return Ok(());
        }
        let depth = if level == 77 { 1 } else { level };
        let outermost = levels.open.first().map(|(_, record)| record.level);
        if depth > 1 && (outermost == Some(77) || needs_record && outermost.is_none()) {
            self.orphan(start, level);
        }
        let mut entry = DataEntry { level, ..DataEntry::default() };
        let result = self.data_name().and_then(|name| {
            entry.name = name;
            while !self.is(".") && !self.at_next_entry() {
                self.data_clause(&mut entry)?;
            }
            self.period()
        });
        if result.is_err() {
            self.skip_entry();
            let is_group = matches!(self.word().parse::<u8>(), Ok(next @ ..=49) if next > depth);
            if !is_group && entry.picture.is_none() && entry.usage.is_none() {
                // Some picture keeps later stages from repeating the error.
                (entry.picture, entry.value) = (Some(Picture::new("9", start)), None);
            }
        }
        (entry.span, entry.comments) = (self.since(start), self.comments_so_far());
        if depth > 1 && (entry.external.is_some() || entry.is_global || entry.is_based) {
            self.error(
                entry.span,
                "only a record of level 01 or 77 can be EXTERNAL, GLOBAL or BASED",
            );
        }
        levels.push(depth, entry);
        Ok(())
    }

    fn orphan(&mut self, span: Span, level: u8) -> Failed {
        if self.text.lacks_copybook || self.scope.lacks_declarations {
            return Failed;
        }
        let message = format!("a level {level:02} entry must be part of a level 01 record");
        self.report(Problem::LevelNumber.error(span, message))
    }

    /// An entry's name, or None for a filler.
    fn data_name(&mut self) -> Parsed<Option<Name>> {
        if self.eat("FILLER") || self.is(".") || self.at_data_clause() {
            return Ok(None);
        }
        self.declare().map(Some).inspect_err(|_| self.scope.lacks_declarations = true)
    }

    /// A level 78 or CONSTANT entry. Its comments go to the entry after it.
    pub(super) fn constant_entry(&mut self) -> Parsed<()> {
        let word = self.word();
        self.declare()?;
        let is_standard = self.eat("CONSTANT");
        self.eat_after("IS", "GLOBAL");
        self.eat_any(&["VALUE", "VALUES", "AS", "FROM"]);
        self.eat_any(&["IS", "ARE"]);
        let value = if is_standard { self.expression() } else { self.level_78_expression() };
        let value = value.inspect_err(|_| self.scope.lacks_declarations = true)?;
        let constant = Constant::of(value).map_err(|span| {
            self.scope.lacks_declarations = true;
            self.error(
                span,
                "a constant can be made only of literals, earlier constants and LENGTH OF",
            )
        })?;
        self.scope.constants.insert(word, constant);
        self.period()
    }

    fn renames(&mut self) -> Parsed<Renames> {
        let name = self.declare()?;
        self.expect("RENAMES")?;
        let first = self.qualified_name()?;
        let has_last = self.eat_any(&["THRU", "THROUGH"]);
        let last = self.parse_if(has_last, Self::qualified_name)?;
        self.period()?;
        Ok(Renames { name, first, last, comments: self.comments_so_far() })
    }

    fn condition_name(&mut self) -> Parsed<ConditionName> {
        let name = match self.eat("FILLER") {
            true => Name { text: format!("FILLER-{}", self.at), span: self.previous().span },
            false => self.declare()?,
        };
        if !self.eat("VALUES") {
            self.expect("VALUE")?;
        }
        self.eat_any(&["IS", "ARE"]);
        let more = |parser: &Self| {
            let next = parser.ahead(1);
            let names_entry =
                (next.text == "FILLER" || parser.is_name(next)) && !parser.is_constant(next.text);
            parser.at_literal() && !(parser.at_next_entry() && names_entry)
        };
        let values = self.list(more, |parser| {
            let first = parser.literal()?;
            let has_last = parser.eat_any(&["THRU", "THROUGH"]);
            Ok(ValueRange { first, last: parser.parse_if(has_last, Self::literal)? })
        })?;
        self.skip(&["WHEN", "SET", "TO"]);
        let has_false = self.eat("FALSE");
        self.eat("IS");
        let when_false = self.parse_if(has_false, Self::literal)?;
        self.period()?;
        Ok(ConditionName { name, values, when_false, comments: self.comments_so_far() })
    }
}
