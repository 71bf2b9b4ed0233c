//! The input-output section.

use super::{Parsed, Parser};
use crate::ast::{
    Access, Assign, DataEntry, Environment, Expr, FileControl, Organization, Program, RecordKey,
};
use crate::desugar::field;
use crate::syntax::token::Kind;

/// Words after ASSIGN that say what kind of device it is. A name may follow.
const DEVICES: [&str; 12] = [
    "DISK",
    "DISC",
    "TAPE",
    "RANDOM",
    "CARD-READER",
    "CARD-PUNCH",
    "CASSETTE",
    "MAGNETIC-TAPE",
    "PRINTER",
    "PRINTER-1",
    "PRINT",
    "KEYBOARD",
];

impl Parser<'_> {
    pub(super) fn file_control_entries(&mut self, environment: &mut Environment) {
        while self.is("SELECT") || !self.at_environment_header() && !self.is("FD") {
            if self.file_control_entry(environment).is_err() {
                self.skip_entry();
            }
        }
    }

    fn file_control_entry(&mut self, environment: &mut Environment) -> Parsed<()> {
        let start = self.span();
        self.expect("SELECT")?;
        let is_optional = !self.eat_phrase(&["NOT", "OPTIONAL"]) && self.eat("OPTIONAL");
        let written = self.token().written.to_owned();
        let mut file = FileControl {
            name: self.declare()?,
            is_optional,
            assign: Assign::Path(written),
            organization: None,
            access: Access::Sequential,
            relative_key: None,
            record_key: None,
            alternate_keys: Vec::new(),
            status: None,
            collating_sequence: None,
            comments: Vec::new(),
            span: start,
        };
        let mut result = Ok(());
        while result.is_ok() && !self.is(".") && !self.at_environment_header() {
            result = self.file_control_clause(&mut file);
        }
        result = result.and_then(|()| self.period());
        (file.span, file.comments) = (self.since(start), self.comments_so_far());
        environment.files.push(file);
        result
    }

    fn file_control_clause(&mut self, file: &mut FileControl) -> Parsed<()> {
        if self.eat("ASSIGN") {
            self.assign(file)?;
        } else if self.eat_any(&["ORGANIZATION", "ORGANISATION"]) {
            self.eat("IS");
            let organization = self.organization();
            file.organization = Some(organization.ok_or_else(|| self.expected("an organization"))?);
        } else if self.eat("ACCESS") {
            self.skip(&["MODE", "IS"]);
            file.access = self.expect_choice(&[
                ("SEQUENTIAL", Access::Sequential),
                ("RANDOM", Access::Random),
                ("DYNAMIC", Access::Dynamic),
            ])?;
        } else if self.at_relative_key() {
            self.advance();
            if self.ahead(1).kind != Kind::Period {
                self.skip(&["KEY", "IS"]);
            }
            file.relative_key = Some(self.qualified_name()?);
        } else if let Some(organization) = self.organization() {
            file.organization = Some(organization);
        } else if self.eat_phrase(&["RECORD", "DELIMITER"]) {
            self.eat("IS");
            if self.advance().text == "LINE-SEQUENTIAL" {
                file.organization = Some(Organization::LineSequential);
            }
        } else if self.eat("RECORD") {
            file.record_key = Some(self.record_key()?);
        } else if self.eat("ALTERNATE") {
            self.eat("RECORD");
            file.alternate_keys.push(self.record_key()?);
        } else if self.eat_after("FILE", "STATUS") || self.eat_phrase(&["SORT", "STATUS"]) {
            self.eat("IS");
            file.status = Some(self.qualified_name()?);
            // IBM's second item is for VSAM's own codes.
            self.parse_if(self.at_name(), Self::qualified_name)?;
        } else if self.eat_after("COLLATING", "SEQUENCE") {
            self.eat("IS");
            file.collating_sequence = Some(self.name()?);
        } else {
            self.clause_without_effect()?;
        }
        Ok(())
    }

    fn at_relative_key(&self) -> bool {
        let next = self.ahead(1);
        self.is_any(&["RELATIVE", "ACTUAL"])
            && (matches!(next.text, "KEY" | "IS")
                || self.is_name(next)
                || !self.conventions.source.reserves_standard_words
                    && self.ahead(2).kind == Kind::Period)
    }

    fn organization(&mut self) -> Option<Organization> {
        if self.eat_phrase(&["LINE", "SEQUENTIAL"]) {
            return Some(Organization::LineSequential);
        }
        let is_sequential = self.eat_after("RECORD", "SEQUENTIAL")
            || self.eat_phrase(&["BINARY", "SEQUENTIAL"])
            || self.eat_phrase(&["RECORD", "BINARY", "SEQUENTIAL"]);
        if is_sequential {
            return Some(Organization::Sequential);
        }
        self.choose(&[("RELATIVE", Organization::Relative), ("INDEXED", Organization::Indexed)])
    }

    fn assign(&mut self, file: &mut FileControl) -> Parsed<()> {
        self.eat_any(&["TO", "USING"]);
        let is_bare = self.conventions.source.assigns_bare_names;
        let is_external = !is_bare && self.eat("EXTERNAL");
        self.skip(&["DYNAMIC", "VARYING"]);
        if self.eat_phrase(&["LINE", "ADVANCING"]) {
            self.eat("FILE");
            file.organization = Some(Organization::LineSequential);
        }
        if !is_bare
            && (self.is_any(&DEVICES)
                || self.is_any(&["DISPLAY", "INPUT", "OUTPUT", "INPUT-OUTPUT"]))
        {
            let device = match self.advance().text {
                "KEYBOARD" => Some(Assign::Keyboard),
                "DISPLAY" => Some(Assign::Display),
                "PRINT" => Some(Assign::Path("LPT1".to_owned())),
                name @ ("PRINTER" | "PRINTER-1") => Some(Assign::Path(name.to_owned())),
                _ => None,
            };
            // Before a name, the device means nothing.
            if !self.eat("FROM") && !self.at_name() && !matches!(self.token().kind, Kind::Literal) {
                if let Some(device) = device {
                    file.assign = device;
                    file.organization.get_or_insert(Organization::LineSequential);
                }
                return Ok(());
            }
        }
        self.scope.assigned_files.insert(file.name.text.clone());
        let token = self.token();
        file.assign = match token.kind {
            Kind::Literal => Assign::Path(self.name_literal()?),
            Kind::FileName => Assign::Path(self.advance().written.to_owned()),
            Kind::Word | Kind::Number if is_bare => Assign::Path(self.advance().written.to_owned()),
            // IBM's `UT-S-NAME` has the name last.
            Kind::Word if is_external => Assign::Path(
                self.advance().written.rsplit('-').next().unwrap_or_default().to_owned(),
            ),
            _ => Assign::Word {
                reference: self.qualified_name()?,
                written: token.written.to_owned(),
            },
        };
        // Further names are for further reels.
        while self.token().kind == Kind::Literal {
            self.advance();
        }
        Ok(())
    }

    /// Declares each word after ASSIGN that has no entry, but which the procedure division that
    /// starts here sets. As in GnuCOBOL, it holds its own name at first.
    pub(super) fn declare_file_names(&mut self, program: &mut Program) {
        for file in &program.environment.files {
            let Assign::Word { reference, written } = &file.assign else { continue };
            if self.is_declared(&reference.name.text) || self.text.lacks_copybook {
                continue;
            }
            let pairs = self.tokens[self.at..].windows(2);
            let setting = pairs.take_while(|pair| pair[0].text != "PROGRAM-ID").find(|pair| {
                matches!(pair[0].text, "TO" | "INTO" | "ACCEPT")
                    && pair[1].text == reference.name.text
            });
            let Some([_, word]) = setting else { continue };
            self.scope.names.insert(word.text);
            let value = Some(Expr::Text(written.clone().into(), reference.span));
            let holder = DataEntry { value, ..field(word.text, "X(4095)", reference.span) };
            program.data.working_storage.push(holder);
        }
    }

    fn record_key(&mut self) -> Parsed<RecordKey> {
        self.skip(&["KEY", "IS"]);
        let name = self.qualified_name()?;
        let mut key = RecordKey { name, parts: Vec::new(), duplicates: false, suppress: None };
        if self.eat_any(&["SOURCE", "="]) {
            self.eat("IS");
            key.parts = self.list(Self::at_name, Self::qualified_name)?;
        }
        key.duplicates = self.eat_after("WITH", "DUPLICATES");
        let _ = self.eat_phrase(&["WITH", "NO", "DUPLICATES"]);
        if self.eat("SUPPRESS") {
            self.eat("WHEN");
            key.suppress = Some(self.literal()?);
        }
        Ok(key)
    }

    fn clause_without_effect(&mut self) -> Parsed<()> {
        if self.eat("RESERVE") {
            self.advance();
            let _ = self.eat_after("ALTERNATE", "AREA") || self.eat_after("ALTERNATE", "AREAS");
        } else if self.eat("PADDING") || self.eat("PASSWORD") {
            self.skip(&["CHARACTER", "IS"]);
            self.operand()?;
        } else if self.eat_any(&["NOMINAL", "TRACK-AREA", "TRACK-LIMIT"]) {
            self.skip(&["KEY", "IS"]);
            self.operand()?;
            self.eat_any(&["CHARACTERS", "TRACK", "TRACKS"]);
        } else if self.eat_any(&["FILE-LIMIT", "FILE-LIMITS"]) {
            self.eat_any(&["IS", "ARE"]);
            self.operands()?;
            while self.eat_any(&["THRU", "THROUGH"]) {
                self.operands()?;
            }
        } else if self.eat("LOCK") {
            self.skip(&["MODE", "IS", "MANUAL", "AUTOMATIC", "EXCLUSIVE"]);
            if self.eat_phrase(&["WITH", "LOCK"]) {
                self.skip(&["ON", "MULTIPLE", "RECORD", "RECORDS"]);
            }
            let _ = self.eat_after("WITH", "ROLLBACK") || self.eat_after("WITH", "MASS-UPDATE");
        } else if !self.sharing() {
            return Err(self.expected("a clause of SELECT"));
        }
        Ok(())
    }

    pub(super) fn sharing(&mut self) -> bool {
        let is_here = self.eat("SHARING");
        if is_here {
            self.eat("WITH");
            self.eat_any(&["ALL", "NO", "READ"]);
            self.eat_any(&["OTHER", "ONLY"]);
        }
        is_here
    }

    pub(super) fn io_control_clause(&mut self, environment: &mut Environment) -> Parsed<()> {
        const CLAUSES: [&str; 4] = ["SAME", "RERUN", "MULTIPLE", "APPLY"];
        if self.eat("SAME") {
            let shares_record = self.eat("RECORD");
            self.skip(&["SORT", "SORT-MERGE", "AREA", "FOR"]);
            let files = self.names()?;
            environment.same_record_areas.extend(shares_record.then_some(files));
        } else if self.eat_any(&CLAUSES) {
            // These are about checkpoints and tapes.
            while !self.is(".") && !self.is_any(&CLAUSES) && !self.at_environment_header() {
                self.advance();
            }
        } else {
            return Err(self.expected("SAME, RERUN or MULTIPLE FILE"));
        }
        Ok(())
    }
}
