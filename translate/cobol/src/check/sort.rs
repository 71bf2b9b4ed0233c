//! SORT and MERGE of files, and SORT of a table.

use rekindle_base::diagnostic::Problem;

use super::Checker;
use super::choice::then_by;
use super::locals::{FIRST_OF_PAIR, SECOND_OF_PAIR};
use super::operand::Operand;
use crate::ast::{self, SortEnd};
use crate::builtins::{files, texts};
use crate::checked::{Access, Base, Constant, Num, Op, Term, Use};
use crate::data::{FileId, Kind, Representation, Section, Symbol};

impl Checker<'_> {
    pub(super) fn sort_file(&mut self, name: &ast::Name) -> Option<FileId> {
        let file = self.file_named(name, Problem::FileKind)?;
        let is_sort = self.data()[file].description.is_sort;
        if is_sort {
            Some(file)
        } else {
            self.error(Problem::FileKind, name.span, format!("`{}` has no SD entry", name.text))
        }
    }

    fn chosen_collation(&mut self, alphabet: Option<&ast::Name>) -> Option<Option<Term>> {
        match alphabet {
            Some(name) => self.collation(name),
            None => Some(self.program_collation()),
        }
    }

    /// A merge gives what a stable sort of its files, one after another, gives.
    pub(super) fn sort(&mut self, sort: &ast::Sort) -> Option<()> {
        let (file, collation) =
            (self.sort_file(&sort.file)?, self.chosen_collation(sort.collating_sequence.as_ref())?);
        let keys =
            self.each(&sort.keys, |this, key| this.sort_key(file, key, collation.as_ref()))?;
        let keys = Term::Borrow(Box::new(Term::Array(keys)));
        self.out.push(Op::Run(Term::File(file).dot(files::BEGIN, [Term::host(), keys])));
        let inputs = self.sort_end(&sort.input)?.into_iter();
        self.out.extend(
            inputs.map(|input| Op::Run(Term::File(file).dot(files::USING, [input]).attempt())),
        );
        let outputs = self.sort_end(&sort.output)?;
        if !outputs.is_empty() {
            self.out.push(Op::Run(
                Term::File(file).dot(files::GIVING, [Term::Array(outputs)]).attempt(),
            ));
        }
        let status = self.file_item(file, self.data()[file].control.status.clone());
        if let Some(status) = status.filter(|item| self.has_bytes(item)) {
            let success = Term::Constant(Constant::Text(b"00".to_vec()));
            self.out.push(Op::Run(Term::Data(status, Use::BytesMut).dot(texts::SET, [success])));
        }
        self.emit(Op::Run(Term::File(file).dot(files::END, [])))
    }

    /// Performs an input or output procedure, or gives the files that stand in its place.
    fn sort_end(&mut self, end: &SortEnd) -> Option<Vec<Term>> {
        match end {
            SortEnd::Procedure { first, last } => {
                let range = self.range(first, last.as_ref())?;
                self.out.extend(self.entering(range.first, Op::Perform(range)));
                Some(Vec::new())
            }
            SortEnd::Files(names) => {
                let mut files = Vec::new();
                for name in names {
                    let file = self.plain_file(name, Problem::FileKind)?;
                    if files.contains(&file) {
                        return self.error(
                            Problem::Duplicate,
                            name.span,
                            format!("`{}` is named twice", name.text),
                        );
                    }
                    self.prepare(file);
                    files.push(file);
                }
                Some(
                    files
                        .into_iter()
                        .map(|file| Term::BorrowMut(Box::new(Term::File(file))))
                        .collect(),
                )
            }
        }
    }

    fn sort_key(
        &mut self,
        file: FileId,
        key: &ast::SortKey,
        collation: Option<&Term>,
    ) -> Option<Term> {
        // A key in another file's record stands for the same place in this one's.
        let room = self.data()[file].records.iter().map(|&record| self.data()[record].size).max();
        let item =
            match self.data().candidates(self.scope, &key.item.name.text, &key.item.qualifiers)[..]
            {
                [Symbol::Item(item)]
                    if matches!(self.data()[item].section, Section::File(_))
                        && Some(self.data()[item].offset + self.data()[item].size) <= room =>
                {
                    item
                }
                _ => self.record_member(file, &key.item)?,
            };
        let item = &self.data()[item];
        let (kind, options) = match item.kind {
            Kind::Number(number) => {
                let signed = (files::SIGNED, number.is_signed);
                match number.representation {
                    Representation::Zoned { is_leading, is_separate } => (
                        files::ZONED_KEY,
                        vec![signed, (files::LEADING, is_leading), (files::SEPARATE, is_separate)],
                    ),
                    Representation::Packed => (files::PACKED_KEY, Vec::new()),
                    Representation::Float { .. } => (files::FLOAT_KEY, Vec::new()),
                    Representation::NativeBinary | Representation::Integer { .. } => {
                        (files::BINARY_KEY, vec![signed, (files::LITTLE_ENDIAN, true)])
                    }
                    Representation::Binary
                    | Representation::Compact
                    | Representation::UnsignedPacked => (files::BINARY_KEY, vec![signed]),
                }
            }
            _ => (files::TEXT_KEY, Vec::new()),
        };
        let mut term = Term::call(kind, [item.offset, item.size].map(Term::Int));
        if let Some(order) = collation.filter(|_| kind == files::TEXT_KEY) {
            term = term.dot(files::COLLATED, [order.clone().dot(texts::WEIGHTS, [])]);
        }
        let options = options
            .into_iter()
            .chain([(files::DESCENDING, key.is_descending)])
            .filter(|(_, is_on)| *is_on);
        Some(options.fold(term, |term, (option, _)| term.dot(option, [])))
    }

    pub(super) fn sort_table(&mut self, sort: &ast::SortTable) -> Option<()> {
        let (table, span) = (self.item(&sort.table)?, sort.table.span);
        let outer = self.data().dimensions(table);
        let Some((occurs, outer)) =
            self.data()[table].occurs.clone().zip(outer.split_last().map(|(_, outer)| outer))
        else {
            return self.error(
                Problem::Subscript,
                span,
                format!("`{}` is neither a table nor a sort file", sort.table.name.text),
            );
        };
        if sort.table.subscripts.len() < outer.len() {
            return self.error(
                Problem::Subscript,
                span,
                "this table needs a subscript for each table that it is in",
            );
        }
        let subscripts = self.subscripts(outer, &sort.table.subscripts)?;
        let mut keys = self.each(&sort.keys, |this, key| {
            let item = this.item(&key.item)?;
            let is_member = this.data().dimensions(item).last() == Some(&table);
            if is_member {
                Some((item, key.is_descending))
            } else {
                this.error(Problem::Operand, key.item.span, "a key must be in each entry")
            }
        })?;
        if keys.is_empty() {
            keys = if occurs.keys.is_empty() { vec![(table, false)] } else { occurs.keys };
        }
        let (collation, mut order) =
            (self.chosen_collation(sort.collating_sequence.as_ref())?, None);
        for (key, descends) in keys {
            let [a, b] = [FIRST_OF_PAIR, SECOND_OF_PAIR].map(|entry| {
                let access = Access { base: Some((table, Base::Lent(entry))), ..Access::of(key) };
                match self.kind(&access) {
                    // Floats that are close compare as equal, which gives no order to sort by.
                    Kind::Number(number) if number.is_float() => {
                        Operand::Number(Num::Widened(Box::new(Num::Item(access))))
                    }
                    _ => Operand::Data(access),
                }
            });
            order = Some(then_by(order, self.ordering(a, b, collation.clone(), span)?, descends));
        }
        let entries = Term::Data(Access { subscripts, ..Access::of(table) }, Use::FieldMut);
        self.emit(Op::Run(entries.dot(
            texts::SORT_BY,
            [
                Term::Number(self.entries(table)),
                Term::Closure(vec![FIRST_OF_PAIR, SECOND_OF_PAIR], Box::new(order?)),
            ],
        )))
    }
}
