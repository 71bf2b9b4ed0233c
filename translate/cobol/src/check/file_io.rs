//! The statements that work on files, and what follows from each one's status.

use rekindle_base::diagnostic::Problem;
use rekindle_middle::ir::Builtin;
use rekindle_rust::prelude;

use super::Checker;
use super::locals::STATUS;
use super::operand::Operand;
use crate::ast::{
    self, CloseMode, Direction, Handlers, OpenMode, Organization, Relation, StartPosition,
};
use crate::builtins::{files, texts};
use crate::checked::{Access, Num, Op, Term, Use};
use crate::data::{FileId, Kind, Section};

/// A statement's AT END or INVALID KEY phrases.
#[derive(Clone, Copy)]
enum Phrases<'a> {
    None,
    /// DELETE FILE has none, and a file that is not there is no error to it.
    Absent,
    AtEnd(&'a Handlers),
    InvalidKey(&'a Handlers),
}

fn mode_name(mode: OpenMode) -> Term {
    Term::constant(match mode {
        OpenMode::Input => files::INPUT,
        OpenMode::Output => files::OUTPUT,
        OpenMode::InputOutput => files::INPUT_OUTPUT,
        OpenMode::Extend => files::EXTEND,
    })
}

fn start_relation(relation: Relation) -> Builtin {
    match relation {
        Relation::Equal => files::EQUAL,
        Relation::NotEqual => files::NOT_EQUAL,
        Relation::Less => files::LESS,
        Relation::LessOrEqual => files::LESS_OR_EQUAL,
        Relation::Greater => files::GREATER,
        Relation::GreaterOrEqual => files::GREATER_OR_EQUAL,
    }
}

impl Checker<'_> {
    /// Makes `call` on a file, records its status, and runs what the status asks for. `on_success`
    /// comes before the statement's own NOT phrase.
    fn finish(
        &mut self,
        file: FileId,
        call: Term,
        phrases: Phrases<'_>,
        mut on_success: Vec<Op>,
    ) -> Option<()> {
        let (handlers, caught, test) = match phrases {
            Phrases::None | Phrases::Absent => {
                (&Handlers::default(), files::AT_END, files::IS_AT_END)
            }
            Phrases::AtEnd(handlers) => (handlers, files::AT_END, files::IS_AT_END),
            Phrases::InvalidKey(handlers) => (handlers, files::INVALID_KEY, files::IS_INVALID_KEY),
        };
        let on = self.block(&handlers.on);
        on_success.extend(self.block(&handlers.not_on));
        let status = self
            .file_item(file, self.data()[file].control.status.clone())
            .filter(|item| self.has_bytes(item));
        let mut on_error = self.declaratives(file, status.is_some());
        if matches!(phrases, Phrases::Absent) && !on_error.is_empty() {
            on_error = vec![Op::If(STATUS.term().dot(files::IS_ABSENT, []), Vec::new(), on_error)];
        }
        if status.is_none() && on_error.is_empty() {
            if on.is_empty() {
                self.out.extend([Op::Run(call.attempt())].into_iter().chain(on_success));
                return Some(());
            }
            return self.emit(Op::If(call.dot(caught, []).attempt(), on, on_success));
        }
        let is_tested = !(on.is_empty() && on_success.is_empty() && on_error.is_empty());
        let mut value = call.dot(files::STATUS, []);
        // A READ changes the record, which may share a borrow with the status item.
        if is_tested || value.changes_data() {
            self.out.push(Op::bind(STATUS, std::mem::replace(&mut value, STATUS.term())));
        }
        self.out.extend(
            status
                .map(|status| Op::Run(Term::Data(status, Use::BytesMut).dot(texts::SET, [value]))),
        );
        let is = |test| STATUS.term().dot(test, []);
        let mut ops = Vec::new();
        if !on_success.is_empty() || !on_error.is_empty() {
            ops.push(Op::If(is(files::IS_SUCCESS), on_success, on_error));
        }
        self.out.extend(if on.is_empty() { ops } else { vec![Op::If(is(test), on, ops)] });
        Some(())
    }

    /// What USE AFTER ERROR does for a file: the nearest program's procedure for the file itself,
    /// else for the mode that it is open in.
    fn declaratives(&mut self, file: FileId, has_status: bool) -> Vec<Op> {
        if self.data()[file].description.is_sort {
            return Vec::new();
        }
        let (mut by_mode, mut by_name): (Vec<(_, OpenMode, _)>, _) = (Vec::new(), None);
        for (scope, used, range) in self.outline.declaratives.clone() {
            let outer = std::mem::replace(&mut self.scope, scope);
            let files: Vec<_> = used
                .files
                .iter()
                .filter_map(|name| self.file_named(name, Problem::FileKind))
                .collect();
            self.scope = outer;
            if files.contains(&file) && by_name.is_none() {
                by_mode.retain(|(owner, ..)| *owner != scope);
                by_name = Some(range);
            } else if let Some(mode) = used
                .mode
                .filter(|mode| by_name.is_none() && by_mode.iter().all(|known| known.1 != *mode))
            {
                by_mode.push((scope, mode, range));
            }
        }
        let otherwise = match by_name {
            Some(range) => vec![Op::Perform(range)],
            None if has_status || by_mode.is_empty() => Vec::new(),
            None => vec![Op::Fail(format!(
                "{} failed, and no USE procedure covers it",
                self.data()[file].control.name.text
            ))],
        };
        by_mode.into_iter().rev().fold(otherwise, |otherwise, (_, mode, range)| {
            let is_mode = Term::File(file)
                .dot(files::MODE, [])
                .compare(Relation::Equal, Term::call(prelude::SOME, [mode_name(mode)]));
            vec![Op::If(is_mode, vec![Op::Perform(range)], otherwise)]
        })
    }

    /// A file that is not a sort file.
    pub(super) fn plain_file(&mut self, name: &ast::Name, kind: Problem) -> Option<FileId> {
        let file = self.file_named(name, kind)?;
        let is_sort = self.data()[file].description.is_sort;
        if is_sort {
            self.error(kind, name.span, format!("`{}` is a sort file", name.text))
        } else {
            Some(file)
        }
    }

    /// Gives a file what it takes from data when it is opened.
    pub(super) fn prepare(&mut self, file: FileId) {
        if let Some(name) = self.name_holder(file).filter(|name| self.has_bytes(name)) {
            self.out
                .push(Op::Run(Term::File(file).dot(files::ASSIGN, [self.bytes(name, Use::Lent)])));
        }
        self.refresh_linage(file);
    }

    fn refresh_linage(&mut self, file: FileId) {
        if let Some((linage, false)) = self.linage(file) {
            self.out.push(Op::Run(Term::File(file).dot(files::SET_LINAGE, [linage])));
        }
    }

    /// Copies one of the file's counts to the item that shows it.
    fn copy_count(file: FileId, getter: Builtin, target: Option<Access>) -> Option<Op> {
        Some(Op::Set { target: target?, value: Term::File(file).dot(getter, []).counted() })
    }

    fn copy_linage_counter(&self, file: FileId) -> Vec<Op> {
        Self::copy_count(
            file,
            files::LINAGE_COUNTER,
            self.data()[file].linage_counter.map(Access::of),
        )
        .into_iter()
        .collect()
    }

    fn relative_key(&mut self, file: FileId) -> Option<Access> {
        self.file_item(file, self.data()[file].control.relative_key.clone())
            .filter(|key| self.kind(key).is_numeric())
    }

    fn send_relative_key(&mut self, file: FileId) {
        let key = self.relative_key(file).map(|key| Term::Whole(Num::Item(key)));
        self.out
            .extend(key.map(|key| Op::Run(Term::File(file).dot(files::SET_RELATIVE_KEY, [key]))));
    }

    /// The same, for a statement that can name an item other than the RELATIVE KEY.
    fn send_given_key(&mut self, file: FileId, key: Option<&ast::Reference>) -> Option<()> {
        let Some(key) = key.filter(|_| self.organization(file) == Organization::Relative) else {
            self.send_relative_key(file);
            return Some(());
        };
        let key = Term::Whole(self.whole(&ast::Expr::Reference(key.clone()))?);
        self.emit(Op::Run(Term::File(file).dot(files::SET_RELATIVE_KEY, [key])))
    }

    fn length_item(&mut self, file: FileId) -> Option<Access> {
        let clause = self.data()[file].description.record_size.clone();
        self.file_item(file, clause.and_then(|size| size.depending))
            .filter(|length| self.kind(length).is_numeric())
    }

    pub(super) fn open(&mut self, open: &ast::Open) -> Option<()> {
        let file = self.plain_file(&open.file, Problem::Opening)?;
        self.prepare(file);
        let method = if open.no_rewind { files::OPEN_NO_REWIND } else { files::OPEN };
        self.program.openings.insert((file, open.mode));
        let is_sequential = self.organization(file) == ast::Organization::Sequential;
        let call = match open.is_reversed {
            false => Term::File(file).dot(method, [Term::host(), mode_name(open.mode)]),
            true if is_sequential && open.mode == ast::OpenMode::Input => {
                Term::File(file).dot(files::OPEN_REVERSED, [Term::host()])
            }
            true => {
                let message = "REVERSED is for OPEN INPUT of a sequential file";
                return self.error(Problem::Opening, open.file.span, message);
            }
        };
        self.finish(file, call, Phrases::None, self.copy_linage_counter(file))
    }

    fn simply(&mut self, file: FileId, method: Builtin) -> Option<()> {
        self.finish(file, Term::File(file).dot(method, []), Phrases::None, Vec::new())
    }

    pub(super) fn close(&mut self, close: &ast::Close) -> Option<()> {
        let file = self.plain_file(&close.file, Problem::Closing)?;
        let method = match close.mode {
            CloseMode::Normal => files::CLOSE,
            CloseMode::Lock => files::CLOSE_WITH_LOCK,
            CloseMode::NoRewind => files::CLOSE_NO_REWIND,
            CloseMode::Reel => files::CLOSE_REEL,
        };
        self.simply(file, method)
    }

    pub(super) fn unlock(&mut self, name: &ast::Name) -> Option<()> {
        let file = self.plain_file(name, Problem::FileKind)?;
        self.simply(file, files::UNLOCK)
    }

    pub(super) fn commit(&mut self) -> Option<()> {
        let mut files = self.data()[self.id].files.clone();
        files.retain(|&file| !self.data()[file].description.is_sort);
        let commit = |file| {
            Op::when(
                Term::File(file).dot(files::IS_OPEN, []),
                vec![Op::Run(Term::File(file).dot(files::COMMIT, []).attempt())],
            )
        };
        self.out.extend(files.into_iter().map(commit));
        Some(())
    }

    pub(super) fn delete_file(&mut self, name: &ast::Name) -> Option<()> {
        let file = self.plain_file(name, Problem::FileKind)?;
        self.prepare(file);
        self.finish(
            file,
            Term::File(file).dot(files::DELETE_FILE, [Term::host()]),
            Phrases::Absent,
            Vec::new(),
        )
    }

    pub(super) fn read(&mut self, read: &ast::Read, is_return: bool) -> Option<()> {
        let file = if is_return {
            self.sort_file(&read.file)
        } else {
            self.plain_file(&read.file, Problem::FileKind)
        }?;
        let is_keyed = match self.data()[file].control.access {
            ast::Access::Sequential => false,
            _ if is_return || read.direction.is_some() => false,
            ast::Access::Random => true,
            ast::Access::Dynamic => !read.at_end.is_written(),
        };
        let area = self.area(file, Use::LentMut);
        let mut on_success = Vec::new();
        let call = if !is_keyed {
            on_success.extend(Self::copy_count(
                file,
                files::RELATIVE_KEY,
                self.relative_key(file).filter(|_| !is_return),
            ));
            let is_back = read.direction == Some(Direction::Previous) && !is_return;
            Term::File(file).dot(if is_back { files::READ_PREVIOUS } else { files::READ }, [area])
        } else if self.organization(file) == Organization::Indexed
            && let (number @ 1.., _) = self.key_number(file, read.key.as_ref())?
        {
            Term::File(file).dot(files::READ_ALTERNATE, [Term::Int(number), area])
        } else {
            self.send_given_key(file, read.key.as_ref())?;
            Term::File(file).dot(files::READ_KEY, [area])
        };
        on_success.extend(Self::copy_count(file, files::RECORD_LENGTH, self.length_item(file)));
        if let Some(into) = &read.into {
            let (moves, lowered) = self.capture(|this| this.read_into(file, into));
            lowered?;
            on_success.extend(moves);
        }
        // A sequential READ with INVALID KEY, as NPS and GnuCOBOL allow, ends the same way.
        let written = if read.at_end.is_written() { &read.at_end } else { &read.invalid_key };
        self.finish(
            file,
            call,
            if is_keyed { Phrases::InvalidKey(written) } else { Phrases::AtEnd(written) },
            on_success,
        )
    }

    fn read_into(&mut self, file: FileId, into: &ast::Reference) -> Option<()> {
        let (area, target) = (self.record_area(file), self.access(into)?);
        let is_elementary =
            self.data()[file].records.len() == 1 && *self.kind(&area) != Kind::Group;
        if (is_elementary && self.shortest_record(file).is_none()) || !self.has_bytes(&target) {
            return self.store(Operand::Data(area), target, into.span);
        }
        let record = match self.shortest_record(file) {
            Some(_) => Term::call(
                texts::FIRST_BYTES,
                [self.area(file, Use::Lent), Term::File(file).dot(files::RECORD_LENGTH, [])],
            ),
            None => self.area(file, Use::Source),
        };
        let set = if matches!(self.kind(&target), Kind::Text { is_justified: true, .. }) {
            texts::SET_RIGHT
        } else {
            texts::SET
        };
        self.emit(Op::Run(self.receiver(target).dot(set, [record])))
    }

    /// WRITE, REWRITE or RELEASE.
    pub(super) fn write(&mut self, write: &ast::Write, verb: Builtin) -> Option<()> {
        let (from, span) = (write.from.as_ref().map(|from| self.operand(from)), write.record.span);
        let record = self.access(&write.record)?;
        let file = match self.data()[record.item].section {
            Section::File(file)
                if self.data()[file].records.contains(&record.item) && record.part.is_none() =>
            {
                file
            }
            Section::File(_) => {
                return self.error(
                    Problem::PartialRecord,
                    span,
                    "only a whole record, of level 01, can be written",
                );
            }
            _ => {
                return self.error(
                    Problem::FileKind,
                    span,
                    format!("`{}` is not a record of a file", write.record.name.text),
                );
            }
        };
        if self.data()[file].description.is_sort != (verb == files::RELEASE) {
            return self.error(
                Problem::FileKind,
                span,
                "RELEASE is for the records of a sort file, and nothing else is",
            );
        }
        if let Some(from) = from {
            self.store(from?, record.clone(), span)?;
        }
        let bytes = match self.length_item(file) {
            // WRITE cuts a length to that of the record named; to REWRITE, it is a change of size.
            Some(length) if verb == files::REWRITE => Term::call(
                texts::FIRST_BYTES,
                [self.area(file, Use::Lent), Term::Number(Num::Item(length))],
            ),
            Some(length) => Term::call(
                texts::FIRST_BYTES,
                [Term::Data(record, Use::Lent), Term::Number(Num::Item(length))],
            ),
            None if self.shortest_record(file).is_some()
                || self.organization(file) == Organization::LineSequential =>
            {
                self.bytes(record, Use::Lent)
            }
            None => Term::Data(record, Use::Lent),
        };
        let mut on_success = Vec::new();
        if verb != files::RELEASE {
            let is_sequential = self.data()[file].control.access == ast::Access::Sequential;
            let is_keyed = if self.conventions.files.rewrites_last_read {
                verb == files::WRITE
            } else {
                !is_sequential
            };
            if is_keyed {
                self.send_relative_key(file);
            }
            let key = self.relative_key(file).filter(|_| is_sequential && verb == files::WRITE);
            on_success.extend(Self::copy_count(file, files::RELATIVE_KEY, key));
            self.refresh_linage(file);
            on_success.extend(self.copy_linage_counter(file));
        }
        let call = match &write.advancing {
            None => Term::File(file).dot(verb, [bytes]),
            Some(advancing) => self.advancing(file, advancing, bytes, span)?,
        };
        if write.end_of_page.is_written() {
            let is_page_full = Term::File(file).dot(files::END_OF_PAGE, []);
            on_success.extend(self.capture(|this| this.handle(is_page_full, &write.end_of_page)).0);
        }
        self.finish(file, call, Phrases::InvalidKey(&write.invalid_key), on_success)
    }

    fn advancing(
        &mut self,
        file: FileId,
        advancing: &ast::Advancing,
        record: Term,
        span: rekindle_base::source::Span,
    ) -> Option<Term> {
        if matches!(self.organization(file), Organization::Relative | Organization::Indexed)
            || self.data()[file].description.is_sort
        {
            return self.error(Problem::FileKind, span, "ADVANCING is only for sequential files");
        }
        let advance = match &advancing.lines {
            Some(lines) => Term::call(files::ADVANCE_LINES, [Term::Whole(self.whole(lines)?)]),
            None => Term::constant(files::ADVANCE_PAGE),
        };
        Some(Term::File(file).dot(
            if advancing.is_before { files::WRITE_BEFORE } else { files::WRITE_AFTER },
            [record, advance],
        ))
    }

    pub(super) fn delete(&mut self, name: &ast::Name, invalid_key: &Handlers) -> Option<()> {
        let file = self.plain_file(name, Problem::FileKind)?;
        let call = match (self.data()[file].control.access, self.organization(file)) {
            (ast::Access::Sequential, _) => Term::File(file).dot(files::DELETE, []),
            (_, Organization::Indexed) => {
                Term::File(file).dot(files::DELETE_KEY, [self.area(file, Use::Lent)])
            }
            _ => {
                self.send_relative_key(file);
                Term::File(file).dot(files::DELETE, [])
            }
        };
        self.finish(file, call, Phrases::InvalidKey(invalid_key), Vec::new())
    }

    pub(super) fn start(&mut self, start: &ast::Start) -> Option<()> {
        let file = self.plain_file(&start.file, Problem::FileKind)?;
        let (relation, key) = match &start.position {
            StartPosition::First => (files::FIRST, None),
            StartPosition::Last => (files::LAST, None),
            StartPosition::Key(relation, key) => (start_relation(*relation), key.as_ref()),
        };
        let relation = Term::constant(relation);
        let call = match self.organization(file) {
            Organization::Indexed => {
                let (number, mut length) = self.key_number(file, key)?;
                if let Some(given) = &start.length {
                    let count = self.whole(given)?.integer().and_then(|n| u64::try_from(n).ok());
                    let Some(count) = count.filter(|count| (1..=length).contains(count)) else {
                        let message = format!("this length must be a constant from 1 to {length}");
                        return self.error(Problem::Operand, given.span(), message);
                    };
                    length = count;
                }
                Term::File(file).dot(
                    files::START,
                    [relation, Term::Int(number), Term::Int(length), self.area(file, Use::Lent)],
                )
            }
            Organization::Relative => {
                self.send_given_key(file, key)?;
                Term::File(file).dot(files::START_RELATIVE, [relation])
            }
            _ => {
                return self.error(
                    Problem::FileAccess,
                    start.file.span,
                    "START needs a relative or an indexed file",
                );
            }
        };
        self.finish(file, call, Phrases::InvalidKey(&start.invalid_key), Vec::new())
    }
}
