//! Declaring files to the runtime, from their SELECT and FD entries.

use rekindle_base::diagnostic::Problem;

use super::Checker;
use super::operand::Operand;
use crate::ast::{self, Assign, Expr, Organization};
use crate::builtins::files;
use crate::checked::{Access, Constant, DeclaredFile, Term, Use};
use crate::data::{FileId, ItemId, Kind, Symbol};
use crate::layout;

/// A stretch of a record: its offset and its length.
pub(super) type Stretch = (u64, u64);

impl Checker<'_> {
    pub(super) fn file_named(&mut self, name: &ast::Name, kind: Problem) -> Option<FileId> {
        match self.symbol(&name.into())? {
            Symbol::File(file) => Some(file),
            _ => self.error(kind, name.span, format!("`{}` is not a file", name.text)),
        }
    }

    /// Runs `lower` with the names of the program that declares `file`.
    pub(super) fn in_scope_of<T>(&mut self, file: FileId, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, self.source.data[file].program);
        let result = lower(self);
        self.scope = outer;
        result
    }

    /// An item that a file's own entries name.
    pub(super) fn file_item(
        &mut self,
        file: FileId,
        reference: Option<ast::Reference>,
    ) -> Option<Access> {
        self.in_scope_of(file, |this| this.access(&reference?))
    }

    pub(super) fn organization(&self, file: FileId) -> Organization {
        self.data()[file].control.organization.unwrap_or(Organization::Sequential)
    }

    /// The longest of a file's records.
    pub(super) fn record_area(&self, file: FileId) -> Access {
        let records = self.data()[file].records.iter().rev().copied();
        Access::of(records.max_by_key(|&record| self.data()[record].size).unwrap_or(ItemId(0)))
    }

    /// The least length of a record, if they vary.
    pub(super) fn shortest_record(&self, id: FileId) -> Option<u64> {
        let (data, file) = (self.data(), &self.data()[id]);
        let shortest = |&record: &ItemId| {
            data.variable_tail(record).map_or(data[record].size, |(table, _)| data[table].offset)
        };
        let clause = file.description.record_size.as_ref();
        let least = file.records.iter().map(shortest).min().unwrap_or(0);
        let is_stated = clause.is_some_and(|size| size.is_varying)
            || file.description.variable_recording == Some(true);
        let is_fixed = clause.is_some_and(|size| !size.is_varying)
            || file.description.variable_recording == Some(false);
        let differ = least < data[self.record_area(id).item].size
            && !is_fixed
            && self.conventions.files.sizes_imply_varying;
        if self.organization(id) == Organization::LineSequential {
            // A line can be empty, whatever the clause says.
            return clause.is_some_and(|size| size.depending.is_some()).then_some(0);
        }
        (is_stated || differ).then(|| clause.and_then(|size| size.least).map_or(least, u64::from))
    }

    /// The item that holds a file's name, if it is not fixed.
    pub(super) fn name_holder(&mut self, file: FileId) -> Option<Access> {
        let reference =
            match (&self.data()[file].description.file_id, &self.data()[file].control.assign) {
                (Some(Expr::Reference(reference)), _) | (None, Assign::Word { reference, .. }) => {
                    reference.clone()
                }
                _ => return None,
            };
        let named = self.data().candidates(
            self.data()[file].program,
            &reference.name.text,
            &reference.qualifiers,
        );
        named
            .iter()
            .any(|symbol| matches!(symbol, Symbol::Item(_)))
            .then(|| self.file_item(file, Some(reference)))?
    }

    pub(super) fn declare_file(&mut self, id: FileId) -> Option<()> {
        let (control, description) =
            (self.data()[id].control.clone(), self.data()[id].description.clone());
        self.warn_of_alphabet(
            description.code_set.as_ref(),
            "CODE-SET has no effect: REKINDLE_FORMAT chooses a file's code page at run time",
        );
        self.warn_of_alphabet(
            control.collating_sequence.as_ref(),
            "a file's COLLATING SEQUENCE has no effect: its keys are in the order of their bytes",
        );
        let most = self.data()[self.record_area(id).item].size;
        let longest = Term::Int(most);
        let name = Term::Str(match (&description.file_id, &control.assign) {
            _ if description.is_sort => control.name.text.clone(),
            (Some(Expr::Text(name, _)), _) if self.conventions.files.file_id_names_file => {
                self.data()[self.id].letters_of(name)
            }
            (_, Assign::Path(name) | Assign::Word { written: name, .. }) => name.clone(),
            (_, Assign::Keyboard | Assign::Display) => String::new(),
        });
        let organization = self.organization(id);
        let mut file = match (organization, &control.assign) {
            _ if description.is_sort => Term::call(files::SORT_FILE, [name, longest]),
            (_, Assign::Keyboard) => Term::call(files::KEYBOARD, [longest]),
            (_, Assign::Display) => Term::call(files::DISPLAY, [longest]),
            (Organization::Sequential, _) => Term::call(files::SEQUENTIAL, [name, longest]),
            (Organization::LineSequential, _) => {
                Term::call(files::LINE_SEQUENTIAL, [name, longest])
            }
            (Organization::Relative, _) => Term::call(files::RELATIVE, [name, longest]),
            (Organization::Indexed, _) => self.indexed_file(id, &control, [name, longest])?,
        };
        let depending = description.record_size.and_then(|size| size.depending);
        // Records that cannot differ are stored without their lengths, as in GnuCOBOL.
        let is_stored =
            |&least: &u64| least < most || depending.is_some() || self.conventions.files.are_cpm;
        let least = self.shortest_record(id).filter(is_stored);
        if let Some(least) = least {
            file = file.dot(files::VARYING, [Term::Int(least)]);
        }
        if !description.is_sort {
            file = self.file_options(id, file)?;
        }
        self.program.files.push(DeclaredFile { id, declaration: file, varies: least.is_some() });
        for count in [control.relative_key, depending].iter().flatten() {
            self.result_field(count, ast::Combine::Add);
        }
        self.file_item(id, control.status).map(drop)
    }

    /// Warns of a clause that would matter, as it names an alphabet other than the native one.
    fn warn_of_alphabet(&mut self, name: Option<&ast::Name>, message: &str) {
        if let Some(name) = name
            && !matches!(self.alphabet(name), Some(ast::AlphabetOrder::Native))
        {
            self.warn(Problem::NoEffect, name.span, message);
        }
    }

    fn file_options(&mut self, id: FileId, mut file: Term) -> Option<Term> {
        let control = self.data()[id].control.clone();
        let organization = self.organization(id);
        let is_keyed = matches!(organization, Organization::Relative | Organization::Indexed);
        if control.access != ast::Access::Sequential
            && (!is_keyed
                || (organization == Organization::Relative && control.relative_key.is_none()))
        {
            return self.error(
                Problem::FileAccess,
                control.span,
                "random access needs an indexed file, or a relative one with a key",
            );
        }
        let options = [
            (files::OPTIONAL, control.is_optional),
            (files::RANDOM, control.access == ast::Access::Random),
            (files::DYNAMIC, control.access == ast::Access::Dynamic),
            (files::NPS, self.conventions.files.are_cpm),
        ];
        for (option, _) in options.into_iter().filter(|(_, is_on)| *is_on) {
            file = file.dot(option, []);
        }
        if let Some(key) = self.file_item(id, control.relative_key)
            && let Kind::Number(number) = self.kind(&key)
        {
            file = file.dot(files::KEY_DIGITS, [Term::Int(number.digits.into())]);
        }
        if let Some((linage, is_fixed)) = self.linage(id) {
            // One that depends on data is set again before the file is opened.
            file = file.dot(
                files::LINAGE,
                [if is_fixed { linage } else { Term::call(files::PAGE, [Term::Int(1)]) }],
            );
        }
        Some(file)
    }

    /// Tells each file which bytes of its records are not text. A keyed file is never converted, and
    /// needs that only to notice a mainframe's signs.
    pub(super) fn describe_layouts(&mut self) {
        let mut files = std::mem::take(&mut self.program.files);
        let mut images = None;
        for DeclaredFile { id, declaration: file, .. } in &mut files {
            let is_keyed =
                matches!(self.organization(*id), Organization::Relative | Organization::Indexed);
            if self.conventions.files.are_cpm || self.data()[*id].description.is_sort {
                continue;
            }
            let images = images.get_or_insert_with(|| layout::images(self.data(), &self.program));
            let spans = layout::of_file(self.data(), *id, images, is_keyed);
            if !spans.is_empty() {
                *file = file.clone().dot(files::LAYOUT, [layout::borrowed(spans)]);
            }
        }
        self.program.files = files;
    }

    /// The page's shape, and whether it is made of literals alone.
    pub(super) fn linage(&mut self, file: FileId) -> Option<(Term, bool)> {
        let ast::Linage { lines, footing, top, bottom } =
            *self.data()[file].description.linage.clone()?;
        let mut is_fixed = true;
        let mut count = |this: &mut Self, lines: &Expr| {
            let lines = this.in_scope_of(file, |this| this.whole(lines))?;
            is_fixed &= lines.integer().is_some();
            Some(Term::Whole(lines))
        };
        let mut linage = Term::call(files::PAGE, [count(self, &lines)?]);
        for (method, lines) in
            [(files::FOOTING, footing), (files::TOP, top), (files::BOTTOM, bottom)]
        {
            if let Some(lines) = lines {
                linage = linage.dot(method, [count(self, &lines)?]);
            }
        }
        Some((linage, is_fixed))
    }

    fn indexed_file(
        &mut self,
        id: FileId,
        control: &ast::FileControl,
        [name, longest]: [Term; 2],
    ) -> Option<Term> {
        if control.record_key.is_none() {
            return self.error(
                Problem::Unsupported,
                control.span,
                "an indexed file needs a RECORD KEY",
            );
        }
        self.program.features.push("indexed");
        let mut keys =
            self.each(control.record_key.iter().chain(&control.alternate_keys), |this, key| {
                let mut parts = this
                    .key_parts(id, key)?
                    .into_iter()
                    .map(|(offset, length)| [offset, length].map(Term::Int));
                let mut term = parts.next().map(|first| Term::call(files::KEY, first))?;
                term = parts.fold(term, |term, part| term.dot(files::AND, part));
                if key.duplicates {
                    term = term.dot(files::DUPLICATES, []);
                }
                match key.suppress.as_ref().map(|value| (this.operand(value), value.span())) {
                    None => Some(term),
                    Some((Some(Operand::Constant(value)), _)) => Some(
                        term.dot(files::SUPPRESS, [Term::Byte(Constant::filling(&value, 1)[0])]),
                    ),
                    Some((_, span)) => {
                        this.error(Problem::Operand, span, "SUPPRESS WHEN takes a literal")
                    }
                }
            })?;
        let file = Term::call(files::INDEXED, [name, longest, keys.remove(0)]);
        Some(keys.into_iter().fold(file, |file, key| file.dot(files::ALTERNATE, [key])))
    }

    fn key_parts(&mut self, file: FileId, key: &ast::RecordKey) -> Option<Vec<Stretch>> {
        let parts = if key.parts.is_empty() { std::slice::from_ref(&key.name) } else { &key.parts };
        self.each(parts, |this, part| {
            let item = this.in_scope_of(file, |this| this.record_member(file, part))?;
            Some((this.data()[item].offset, this.data()[item].size))
        })
    }

    /// The item in one of a file's records that `reference` names.
    pub(super) fn record_member(
        &mut self,
        file: FileId,
        reference: &ast::Reference,
    ) -> Option<ItemId> {
        let data = self.data();
        let is_member =
            |item| data.ancestry(item).any(|record| data[file].records.contains(&record));
        let named = data.candidates(self.scope, &reference.name.text, &reference.qualifiers);
        let member = named.into_iter().find_map(|symbol| match symbol {
            Symbol::Item(item) if is_member(item) => Some(item),
            _ => None,
        });
        member.or_else(|| {
            self.item(reference)?;
            let message = format!(
                "`{}` is not in a record of `{}`",
                reference.name.text,
                self.data()[file].control.name.text
            );
            self.error(Problem::Operand, reference.span, message)
        })
    }

    /// Which of an indexed file's keys `reference` is, or starts with, and how many bytes of it.
    pub(super) fn key_number(
        &mut self,
        file: FileId,
        reference: Option<&ast::Reference>,
    ) -> Option<(u64, u64)> {
        let control = self.data()[file].control.clone();
        let keys: Vec<&ast::RecordKey> =
            control.record_key.iter().chain(&control.alternate_keys).collect();
        let parts = self.each(&keys, |this, key| this.key_parts(file, key))?;
        let whole = |number: usize| {
            Some((number as u64, parts.get(number)?.iter().map(|(_, length)| length).sum()))
        };
        let Some(reference) = reference else { return whole(0) };
        if let Some(split) = keys
            .iter()
            .position(|key| !key.parts.is_empty() && key.name.name.text == reference.name.text)
        {
            return whole(split);
        }
        let item = self.record_member(file, reference)?;
        let (offset, length) = (self.data()[item].offset, self.data()[item].size);
        let exact = parts.iter().position(|key| key[..] == [(offset, length)]);
        let number = exact
            .or_else(|| parts.iter().position(|key| key[0].0 == offset && key[0].1 >= length))
            .or_else(|| parts.iter().position(|key| matches!(key[..], [(at, _)] if at == offset)));
        let message = format!(
            "`{}` is not a key of `{}`, nor the start of one",
            reference.name.text, control.name.text
        );
        number
            .map(|number| (number as u64, length.min(parts[number][0].1)))
            .or_else(|| self.error(Problem::Operand, reference.span, message))
    }

    pub(super) fn area(&self, file: FileId, usage: Use) -> Term {
        Term::Data(self.record_area(file), usage)
    }
}
