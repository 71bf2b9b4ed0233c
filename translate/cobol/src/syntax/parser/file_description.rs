//! FD and SD entries.

use super::{Parsed, Parser};
use crate::ast::{FileDescription, Linage, Name, RecordSize};
use crate::syntax::token::Kind;

/// What a record with no name is called, where a statement needs to name it.
fn record_name(file: &Name) -> Name {
    Name { text: format!("{}-RECORD", file.text), span: file.span }
}

impl Parser<'_> {
    pub(super) fn file_descriptions(&mut self, files: &mut Vec<FileDescription>) {
        while !self.at_section() {
            let Some(is_sort) = self.choose(&[("FD", false), ("SD", true)]) else {
                if self.at_level() {
                    let start = self.span();
                    if !self.data_entries(true).is_empty() && !self.text.lacks_copybook {
                        self.error(
                            start,
                            "a record in the file section needs an FD or SD before it",
                        );
                    }
                } else {
                    self.expected("`FD` or `SD`");
                    self.skip_entry();
                }
                continue;
            };
            let mut file = FileDescription { is_sort, ..FileDescription::default() };
            if self.file_description(&mut file).is_err() {
                self.skip_entry();
            }
            file.comments = self.comments_so_far();
            file.records = self.data_entries(true);
            if let Some(record) = file.records.first() {
                let name = record.name.clone().unwrap_or_else(|| record_name(&file.name));
                self.scope.first_records.insert(file.name.text.clone(), name.clone());
                file.records[0].name = Some(name);
            }
            files.extend((!file.name.text.is_empty()).then_some(file));
        }
    }

    fn file_description(&mut self, file: &mut FileDescription) -> Parsed<()> {
        file.name = self.declare()?;
        while !self.is(".") && !self.at_next_entry() {
            self.file_clause(file)?;
        }
        self.period()
    }

    fn file_clause(&mut self, file: &mut FileDescription) -> Parsed<()> {
        if self.eat_after("IS", "EXTERNAL") {
            file.is_external = true;
            if let Some(other) = self.after("AS", Self::program_name)? {
                self.warn(
                    other.span,
                    "this name has no effect: programs share a file by the name in its FD",
                );
            }
        } else if self.eat_after("IS", "GLOBAL") {
            file.is_global = true;
        } else if self.eat("BLOCK") {
            self.eat("CONTAINS");
            self.integer()?;
            self.after("TO", Self::integer)?;
            self.eat_any(&["RECORDS", "CHARACTERS"]);
        } else if self.eat("RECORD") {
            file.record_size = Some(self.record_size()?);
        } else if self.eat("RECORDING") {
            self.skip(&["MODE", "IS"]);
            let modes = [
                ("F", false),
                ("FIXED", false),
                ("V", true),
                ("VARIABLE", true),
                ("U", true),
                ("S", true),
            ];
            file.variable_recording = Some(self.expect_choice(&modes)?);
        } else if self.eat_any(&["LABEL", "DATA"]) {
            self.eat_any(&["RECORD", "RECORDS"]);
            self.eat_any(&["IS", "ARE"]);
            if !self.eat_any(&["STANDARD", "OMITTED"]) {
                self.names()?;
            }
        } else if self.eat_phrase(&["VALUE", "OF"]) {
            let needs_name = !self.scope.assigned_files.contains(&file.name.text);
            self.list(Self::at_name, |parser| {
                let is_name = matches!(&*parser.name()?.text, "FILE-ID" | "ID") && needs_name;
                parser.eat("IS");
                let value = parser.operand()?;
                file.file_id = is_name.then_some(value).or(file.file_id.take());
                Ok(())
            })?;
        } else if self.eat("LINAGE") {
            file.linage = Some(Box::new(self.linage()?));
        } else if self.eat("CODE-SET") {
            self.eat("IS");
            file.code_set = Some(self.name()?);
        } else if self.eat_any(&["REPORT", "REPORTS"]) {
            self.eat_any(&["IS", "ARE"]);
            let reports = self.list(Self::at_name, Self::declare)?;
            self.scope
                .report_files
                .extend(reports.into_iter().map(|report| (report, file.name.clone())));
        } else {
            return Err(self.expected("a clause of a file description"));
        }
        Ok(())
    }

    fn record_size(&mut self) -> Parsed<RecordSize> {
        self.skip(&["CONTAINS", "IS"]);
        let mut is_varying = self.eat("VARYING");
        self.skip(&["IN", "SIZE", "FROM"]);
        let has_number =
            !is_varying || self.token().kind == Kind::Number || self.constant().is_some();
        let first = self.parse_if(has_number, Self::integer)?;
        let last = self.after("TO", Self::integer)?;
        is_varying |= last.is_some();
        self.eat("CHARACTERS");
        let depending = self.after("DEPENDING", Self::depending_on)?;
        let (least, most) = if is_varying { (first, last) } else { (None, first) };
        Ok(RecordSize { is_varying, least, most, depending })
    }

    fn linage(&mut self) -> Parsed<Linage> {
        self.eat("IS");
        let mut linage = Linage { lines: self.operand()?, footing: None, top: None, bottom: None };
        loop {
            self.skip(&["LINES", "WITH", "LINES", "AT"]);
            let part = match self.word() {
                "FOOTING" => &mut linage.footing,
                "TOP" => &mut linage.top,
                "BOTTOM" => &mut linage.bottom,
                _ => return Ok(linage),
            };
            self.advance();
            self.eat("AT");
            *part = Some(self.operand()?);
        }
    }
}
