//! The statements for files, with SORT and MERGE.

use super::special_names::Device;
use super::statement::{AT_END, END_OF_PAGE, INVALID_KEY};
use super::{Parsed, Parser};
use crate::ast::{
    Advancing, Close, CloseMode, Direction, Handlers, Name, Open, OpenMode, Read, Reference,
    Relation, Sort, SortEnd, SortKey, SortTable, Start, StartPosition, StatementKind, Write,
};
use crate::desugar::number;

const OPEN_MODES: [(&str, OpenMode); 4] = [
    ("INPUT", OpenMode::Input),
    ("OUTPUT", OpenMode::Output),
    ("I-O", OpenMode::InputOutput),
    ("EXTEND", OpenMode::Extend),
];

impl Parser<'_> {
    pub(super) fn open_mode(&mut self) -> Option<OpenMode> {
        self.choose(&OPEN_MODES)
    }

    pub(super) fn open(&mut self) -> Parsed<StatementKind> {
        self.eat("EXCLUSIVE");
        let more = |parser: &Self| OPEN_MODES.iter().any(|(word, _)| parser.is(word));
        let groups = self.list(more, |parser| {
            let mode = parser.expect_choice(&OPEN_MODES)?;
            parser.sharing();
            parser.retry_phrase()?;
            parser.list(Self::at_name, |parser| {
                let file = parser.name()?;
                let is_reversed = parser.eat("REVERSED");
                let no_rewind = parser.no_rewind();
                parser.lock_phrases()?;
                if !parser.at_name() && parser.eat("ALLOWING") {
                    parser.skip(&["NO", "OTHERS", "ALL", "READERS", "WRITERS", "UPDATERS"]);
                }
                Ok(Open { file, mode, no_rewind, is_reversed })
            })
        })?;
        Ok(StatementKind::Open(groups.concat()))
    }

    fn no_rewind(&mut self) -> bool {
        self.eat_phrase(&["NO", "REWIND"]) || self.eat_phrase(&["WITH", "NO", "REWIND"])
    }

    /// No record is ever locked, so these have no effect.
    fn lock_phrases(&mut self) -> Parsed<()> {
        self.retry_phrase()?;
        let _ = self.eat_after("WITH", "LOCK")
            || self.eat_phrase(&["ADVANCING", "ON", "LOCK"])
            || ["WAIT", "MASS-UPDATE", "BULK-ADDITION"]
                .into_iter()
                .any(|word| self.eat_phrase(&["WITH", word]))
            || ["NO", "KEPT", "IGNORE", "IGNORING"].into_iter().any(|word| {
                self.eat_phrase(&[word, "LOCK"]) || self.eat_phrase(&["WITH", word, "LOCK"])
            });
        Ok(())
    }

    fn retry_phrase(&mut self) -> Parsed<()> {
        if !self.at_name() && !self.at_header() && self.eat("RETRY") && !self.eat("FOREVER") {
            self.eat("FOR");
            self.expression()?;
            self.expect_choice(&[("TIMES", ()), ("SECONDS", ())])?;
        }
        Ok(())
    }

    pub(super) fn close(&mut self) -> Parsed<StatementKind> {
        let files = self.list(Self::at_name, |parser| {
            let file = parser.name()?;
            let mode = if !parser.at_name() && parser.eat_any(&["REEL", "UNIT"]) {
                let _ = parser.eat_after("FOR", "REMOVAL") || parser.no_rewind();
                CloseMode::Reel
            } else if parser.no_rewind() {
                CloseMode::NoRewind
            } else if parser.eat_after("WITH", "LOCK") {
                CloseMode::Lock
            } else {
                CloseMode::Normal
            };
            Ok(Close { file, mode })
        });
        files.map(StatementKind::Close)
    }

    fn read_into(&mut self) -> Parsed<Box<Read>> {
        let file = self.name()?;
        let is_next_sentence = self.is_phrase(&["NEXT", "SENTENCE"]);
        let directions = [("NEXT", Direction::Next), ("PREVIOUS", Direction::Previous)];
        let direction = if is_next_sentence { None } else { self.choose(&directions) };
        self.eat("RECORD");
        let into = self.after("INTO", Self::reference)?;
        let (at_end, invalid_key) = (Handlers::default(), Handlers::default());
        Ok(Read { file, direction, into, key: None, at_end, invalid_key }.into())
    }

    pub(super) fn read(&mut self) -> Parsed<StatementKind> {
        let mut read = self.read_into()?;
        self.lock_phrases()?;
        if self.eat("KEY") {
            self.eat("IS");
            read.key = Some(self.reference()?);
        }
        self.lock_phrases()?;
        read.at_end = self.handlers(AT_END)?;
        if !read.at_end.is_written() {
            read.invalid_key = self.handlers(INVALID_KEY)?;
        }
        self.eat("END-READ");
        Ok(StatementKind::Read(read))
    }

    pub(super) fn return_statement(&mut self) -> Parsed<StatementKind> {
        let mut read = self.read_into()?;
        read.at_end = self.handlers(AT_END)?;
        self.eat("END-RETURN");
        Ok(StatementKind::Return(read))
    }

    /// What WRITE, REWRITE and RELEASE start with.
    pub(super) fn record_from(&mut self) -> Parsed<Write> {
        let record = if !self.at_name() && self.eat("FILE") {
            let file = self.name()?;
            let Some(first) = self.scopes().find_map(|scope| scope.first_records.get(&file.text))
            else {
                return Err(
                    self.error(file.span, format!("`{}` is not a file with a record", file.text))
                );
            };
            let (name, span) = (Name { span: file.span, ..first.clone() }, file.span);
            Reference { name, qualifiers: vec![file], span, ..Reference::default() }
        } else {
            self.qualified_name()?
        };
        let from = self.after("FROM", Self::operand)?;
        let (end_of_page, invalid_key) = (Handlers::default(), Handlers::default());
        Ok(Write { record, from, advancing: None, end_of_page, invalid_key })
    }

    pub(super) fn write(&mut self) -> Parsed<StatementKind> {
        let mut write = Box::new(self.record_from()?);
        if let Some(is_before) = self.choose(&[("BEFORE", true), ("AFTER", false)]) {
            write.advancing = Some(self.advancing(is_before)?);
        }
        self.lock_phrases()?;
        write.end_of_page = self.handlers(END_OF_PAGE)?;
        write.invalid_key = self.handlers(INVALID_KEY)?;
        self.eat("END-WRITE");
        Ok(StatementKind::Write(write))
    }

    fn advancing(&mut self, is_before: bool) -> Parsed<Advancing> {
        self.eat("ADVANCING");
        let lines = match self.device() {
            _ if self.is("PAGE") => None,
            Some(Device::Channel) => None,
            Some(Device::SameLine) => Some(number(0, self.span())),
            _ => {
                let lines = Some(self.operand()?);
                self.eat_any(&["LINE", "LINES"]);
                return Ok(Advancing { is_before, lines });
            }
        };
        self.advance();
        Ok(Advancing { is_before, lines })
    }

    pub(super) fn rewrite(&mut self) -> Parsed<StatementKind> {
        let mut write = Box::new(self.record_from()?);
        self.lock_phrases()?;
        write.invalid_key = self.handlers(INVALID_KEY)?;
        self.eat("END-REWRITE");
        Ok(StatementKind::Rewrite(write))
    }

    pub(super) fn delete(&mut self) -> Parsed<StatementKind> {
        let statement = if !self.at_name() && self.eat("FILE") {
            StatementKind::DeleteFiles(self.names()?)
        } else {
            let file = self.name()?;
            self.eat("RECORD");
            self.retry_phrase()?;
            StatementKind::Delete { file, invalid_key: self.handlers(INVALID_KEY)? }
        };
        self.eat("END-DELETE");
        Ok(statement)
    }

    pub(super) fn unlock(&mut self) -> Parsed<StatementKind> {
        let file = self.name()?;
        self.eat_any(&["RECORD", "RECORDS"]);
        Ok(StatementKind::Unlock(file))
    }

    pub(super) fn start(&mut self) -> Parsed<StatementKind> {
        let file = self.name()?;
        let position = if self.eat("FIRST") {
            StartPosition::First
        } else if self.eat("LAST") {
            StartPosition::Last
        } else if self.eat("KEY") {
            self.eat("IS");
            let is_negated = self.eat("NOT");
            let relation = self.relation().unwrap_or(Relation::Equal);
            let relation = if is_negated { relation.opposite() } else { relation };
            if relation == Relation::NotEqual {
                return Err(self
                    .error(self.previous().span, "START cannot look for a key that is not equal"));
            }
            StartPosition::Key(relation, Some(self.reference()?))
        } else {
            StartPosition::Key(Relation::Equal, None)
        };
        let has_length = self.eat_after("WITH", "SIZE") || self.eat_after("WITH", "LENGTH");
        let length = self.parse_if(has_length, Self::expression)?;
        let invalid_key = self.handlers(INVALID_KEY)?;
        self.eat("END-START");
        Ok(StatementKind::Start(Start { file, position, length, invalid_key }.into()))
    }

    pub(super) fn sort(&mut self) -> Parsed<StatementKind> {
        let is_merge = self.previous().text == "MERGE";
        let table = self.reference()?;
        let mut keys = Vec::new();
        while self.is_any(&["ASCENDING", "DESCENDING"])
            || self.ahead(1).text.ends_with("SCENDING") && self.eat("ON")
        {
            let is_descending =
                self.direction().ok_or_else(|| self.expected("ASCENDING or DESCENDING"))?;
            self.skip(&["KEY", "IS"]);
            let items = if self.at_name() { self.references()? } else { vec![table.clone()] };
            keys.extend(items.into_iter().map(|item| SortKey { item, is_descending }));
        }
        // Every sort keeps duplicates in order.
        if self.eat_after("WITH", "DUPLICATES") {
            self.skip(&["IN", "ORDER"]);
        }
        let has_sequence = self.eat_after("COLLATING", "SEQUENCE");
        self.eat("IS");
        let collating_sequence = self.parse_if(has_sequence, Self::name)?;
        if !is_merge
            && !self.is_any(&["USING", "INPUT"])
            && !self.scope.first_records.contains_key(&table.name.text)
        {
            return Ok(StatementKind::SortTable(
                SortTable { table, keys, collating_sequence }.into(),
            ));
        }
        let (input, output) =
            (self.sort_end("USING", "INPUT")?, self.sort_end("GIVING", "OUTPUT")?);
        Ok(StatementKind::Sort(
            Sort { is_merge, file: table.name, keys, collating_sequence, input, output }.into(),
        ))
    }

    fn sort_end(&mut self, files: &str, procedure: &str) -> Parsed<SortEnd> {
        if self.expect_choice(&[(files, true), (procedure, false)])? {
            return self.names().map(SortEnd::Files);
        }
        self.expect("PROCEDURE")?;
        self.eat("IS");
        let (first, last) = self.procedure_range()?;
        Ok(SortEnd::Procedure { first, last })
    }
}
