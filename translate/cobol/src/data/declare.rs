//! Lays out a program's data division and enters its names.

use rekindle_base::diagnostic::{Diagnostics, Problem};
use rekindle_base::source::Span;

use super::format::{self, Context};
use super::{
    ConditionId, ConditionName, Data, File, FileId, Item, ItemId, Kind, MOST_RECORD_BYTES, Number,
    Occurs, ProgramId, Representation, Scope, Section, Symbol, UNBOUNDED_BYTES,
};
use crate::ast;

/// Adds a program to `data`, taking the entries out of its syntax tree.
pub(crate) fn declare(
    data: &mut Data,
    program: &mut ast::Program,
    mut scope: Scope,
    diagnostics: &mut Diagnostics,
) -> ProgramId {
    let environment = &program.environment;
    let separate = ast::SignClause { is_leading: false, is_separate: true };
    let context = Context {
        usage: None,
        sign: environment.separate_signs.then_some(separate),
        currency: environment.currency.as_ref().map_or('$', |currency| currency.symbol),
        decimal_comma: environment.decimal_comma,
        binary_is_display: data.conventions.data.binary_is_display,
    };
    scope.decimal_comma = environment.decimal_comma;
    scope.charset = program.charset;
    data.encoded.extend(std::mem::take(&mut program.encoded));
    (scope.lacks_declarations, scope.has_exec) = (program.lacks_declarations, program.has_exec);
    match environment.currency.as_ref().map(|currency| &currency.text[..]) {
        None | Some(b"$") => {}
        Some(&[sign]) => scope.currency = Some(sign),
        Some(_) => diagnostics.push(
            Problem::Declaration.error(program.name.span, "a CURRENCY SIGN must be a single byte"),
        ),
    }
    data.scopes.push(scope);
    let id = ProgramId(data.scopes.len() - 1);
    let mut declarer = Declarer { data, diagnostics, program: id, context, tables: Vec::new() };
    declarer.files(std::mem::take(&mut program.data.files), environment);
    declarer.records(std::mem::take(&mut program.data.working_storage), Section::Working);
    declarer.records(std::mem::take(&mut program.data.local_storage), Section::Local);
    declarer.records(std::mem::take(&mut program.data.linkage), Section::Linkage);
    declarer.finish_tables();
    id
}

struct Declarer<'a> {
    data: &'a mut Data,
    diagnostics: &'a mut Diagnostics,
    program: ProgramId,
    context: Context,
    /// OCCURS clauses, whose names can be resolved only once everything is declared.
    tables: Vec<(ItemId, ast::Occurs)>,
}

/// Where the next entry goes.
#[derive(Clone, Copy)]
struct Position {
    parent: Option<ItemId>,
    offset: u64,
    section: Section,
    context: Context,
}

impl Declarer<'_> {
    fn error(&mut self, kind: Problem, span: Span, message: impl Into<String>) {
        self.diagnostics.push(kind.error(span, message));
    }

    fn files(&mut self, descriptions: Vec<ast::FileDescription>, environment: &ast::Environment) {
        for mut description in descriptions {
            let name = description.name.clone();
            let Some(control) = environment.files.iter().find(|file| file.name.text == name.text)
            else {
                self.error(
                    Problem::FileDescription,
                    name.span,
                    format!("`{}` has no SELECT entry", name.text),
                );
                self.records(description.records, Section::Working);
                continue;
            };
            let file = FileId(self.data.files.len());
            let mut entries = std::mem::take(&mut description.records);
            if entries.is_empty() {
                self.error(Problem::FileKind, name.span, format!("`{}` has no record", name.text));
                entries.push(ast::DataEntry {
                    value: Some(ast::Expr::Text(vec![b' '], name.span)),
                    ..Default::default()
                });
            }
            let top = Position {
                parent: None,
                offset: 0,
                section: Section::File(file),
                context: self.context,
            };
            let mut records: Vec<ItemId> =
                entries.into_iter().map(|entry| self.entry(entry, top).0).collect();
            let longest = records.iter().map(|&record| self.data[record].size).max().unwrap_or(0);
            let stated =
                description.record_size.as_ref().and_then(|size| size.most).map_or(0, u64::from);
            if stated > longest && stated <= MOST_RECORD_BYTES {
                let mut area = Item::new(
                    self.program,
                    Some(&format!("{}-AREA", name.text)),
                    Kind::TEXT,
                    stated,
                    name.span,
                );
                area.section = Section::File(file);
                records.push(self.data.add(area));
            }
            for &record in &records {
                self.data[record].is_global |= description.is_global;
                self.data[record].external =
                    description.is_external.then(|| format!("{} record", name.text));
            }
            self.data[self.program].records.extend(&records);
            self.share_area(&records);
            let linage_counter =
                description.linage.is_some().then(|| self.linage_counter(&description));
            let (program, control) = (self.program, control.clone());
            self.data.files.push(File { program, control, description, records, linage_counter });
            self.data[program].files.push(file);
            self.data[program].define(&name.text, Symbol::File(file));
        }
        let file_named = |data: &Data, program, name: &ast::Name| match data.candidates(
            program,
            &name.text,
            &[],
        )[..]
        {
            [Symbol::File(file), ..] => Some(file),
            _ => None,
        };
        for name in environment.files.iter().map(|file| &file.name) {
            if file_named(self.data, self.program, name).is_none() {
                self.error(
                    Problem::FileDescription,
                    name.span,
                    format!("`{}` has no FD or SD entry", name.text),
                );
            }
        }
        for names in &environment.same_record_areas {
            let files = names.iter().filter_map(|name| file_named(self.data, self.program, name));
            let records: Vec<ItemId> =
                files.flat_map(|file| self.data[file].records.clone()).collect();
            self.share_area(&records);
        }
    }

    fn linage_counter(&mut self, description: &ast::FileDescription) -> ItemId {
        let number = Number {
            digits: 10,
            scale: 0,
            is_signed: false,
            representation: Representation::Binary,
        };
        let mut counter = Item::new(
            self.program,
            Some("LINAGE-COUNTER"),
            Kind::Number(number),
            8,
            description.name.span,
        );
        counter.is_global = description.is_global;
        let counter = self.data.add_record(counter);
        self.data[self.program].define("LINAGE-COUNTER", Symbol::Item(counter));
        counter
    }

    /// Makes the longest of `records` hold the bytes, and the others views of it.
    fn share_area(&mut self, records: &[ItemId]) {
        let Some(&area) = records.iter().rev().max_by_key(|&&record| self.data[record].size) else {
            return;
        };
        records
            .iter()
            .for_each(|&record| self.data[record].overlays = (record != area).then_some(area));
    }

    fn records(&mut self, entries: Vec<ast::DataEntry>, section: Section) {
        let mut siblings = Vec::new();
        for entry in entries {
            let base = self.redefined(&entry, &siblings);
            let section = match base {
                Some(base) => self.data[base].section,
                None if entry.is_based => Section::Linkage,
                None => section,
            };
            let (record, _) = self
                .entry(entry, Position { parent: None, offset: 0, section, context: self.context });
            self.data[record].overlays = base.map(|base| self.data.root(base));
            self.data[self.program].records.push(record);
            siblings.push(record);
            if base.is_some() {
                self.make_room_for(record);
            }
        }
    }

    /// A record may be longer than the one it redefines.
    fn make_room_for(&mut self, record: ItemId) {
        let (area, needed) = (self.data.root(record), self.data[record].extent());
        if needed > self.data[area].extent() && self.data[area].kind != Kind::AnyLength {
            self.widen(area, needed);
        }
    }

    /// Moves an item into a group with room to spare, where it still gives the initial value.
    fn widen(&mut self, area: ItemId, needed: u64) -> ItemId {
        let old = self.data[area].clone();
        let name = format!("{}-AREA", old.title());
        let mut group = Item::new(self.program, Some(&name), Kind::Group, needed, old.span);
        (group.parent, group.offset, group.only_gives_room) = (old.parent, old.offset, true);
        (group.section, group.external, group.children) =
            (old.section, old.external.clone(), vec![area]);
        let group = self.data.add(group);
        self.data[area].parent = Some(group);
        self.pad(group, old.offset + old.extent(), needed - old.extent());
        let siblings = match old.parent {
            Some(parent) => &mut self.data[parent].children,
            None => &mut self.data[self.program].records,
        };
        siblings
            .iter_mut()
            .filter(|sibling| **sibling == area)
            .for_each(|sibling| *sibling = group);
        for sibling in siblings.clone() {
            if self.data[sibling].overlays == Some(area) {
                self.data[sibling].overlays = Some(group);
            }
        }
        group
    }

    fn pad(&mut self, group: ItemId, offset: u64, size: u64) {
        let mut slack = Item::new(self.program, None, Kind::TEXT, size, self.data[group].span);
        (slack.parent, slack.offset, slack.section) =
            (Some(group), offset, self.data[group].section);
        let slack = self.data.add(slack);
        self.data[group].children.push(slack);
    }

    fn redefined(&mut self, entry: &ast::DataEntry, siblings: &[ItemId]) -> Option<ItemId> {
        let name = entry.redefines.as_ref()?;
        let is_named =
            |&&sibling: &&ItemId| self.data[self.data.as_written(sibling)].title() == name.text;
        let base = siblings.iter().rfind(is_named);
        if base.is_none() {
            let message =
                format!("`{}` is not an earlier item of the same level and group", name.text);
            self.error(Problem::RedefinitionTarget, name.span, message);
        }
        base.map(|&base| self.data[base].overlays.unwrap_or(base))
    }

    /// Declares an entry and all under it. Also gives the boundary that it must start on.
    fn entry(&mut self, mut entry: ast::DataEntry, at: Position) -> (ItemId, u64) {
        let name = entry.name.take();
        let span = name.as_ref().map_or(entry.span, |name| name.span);
        let id = self.data.add(Item::new(
            self.program,
            name.as_ref().map(|n| n.text.as_str()),
            Kind::Group,
            0,
            span,
        ));
        name.iter().for_each(|name| self.data[self.program].define(&name.text, Symbol::Item(id)));
        let item = &mut self.data[id];
        (item.parent, item.offset, item.section) = (at.parent, at.offset, at.section);
        (item.is_global, item.external) = (entry.is_global, entry.external.take());
        item.comments = std::mem::take(&mut entry.comments);
        let context = Context {
            usage: entry.usage.or(at.context.usage),
            sign: entry.sign.or(at.context.sign),
            ..at.context
        };
        let alignment = if entry.children.is_empty() {
            self.elementary(id, &mut entry, context)
        } else {
            if let Some(picture) = &entry.picture {
                self.error(
                    Problem::Picture,
                    picture.span,
                    "a group takes no PICTURE; check the level numbers after it",
                );
            }
            self.group(
                id,
                std::mem::take(&mut entry.children),
                Position { parent: Some(id), context, ..at },
            )
        };
        self.data[id].value = entry.value;
        if let Some(occurs) = entry.occurs {
            self.table(id, *occurs, alignment);
        }
        if self.data[id].extent() > MOST_RECORD_BYTES {
            self.error(
                Problem::Storage,
                span,
                format!("this item is over the limit of {} MB", MOST_RECORD_BYTES >> 20),
            );
            self.data[id].size = 0;
        }
        for syntax in entry.conditions {
            let condition = ConditionId(self.data.conditions.len());
            self.data[self.program].define(&syntax.name.text, Symbol::Condition(condition));
            self.data.conditions.push(ConditionName { item: id, syntax });
            self.data[id].conditions.push(condition);
        }
        entry.renames.into_iter().for_each(|renames| _ = self.renames(id, renames));
        (id, alignment)
    }

    fn elementary(&mut self, id: ItemId, entry: &mut ast::DataEntry, context: Context) -> u64 {
        // Its fields may be in a copybook that is missing.
        if self.data[self.program].lacks_declarations
            && entry.picture.is_none()
            && context.usage.is_none()
        {
            entry.picture = Some(ast::Picture::new("X", entry.span));
        }
        entry.picture.iter_mut().for_each(|picture| self.fill_in_counts(picture));
        // GnuCOBOL lets this slip pass.
        if let Some(picture) = entry.picture.as_mut().filter(|picture| picture.text == "P") {
            self.diagnostics.push(
                Problem::Picture
                    .warning(picture.span, "this picture has no digit, so it is taken as 9"),
            );
            picture.text = "9".to_owned();
        }
        let (kind, size) = format::elementary(entry, context).unwrap_or_else(|(code, cause)| {
            self.error(
                code,
                entry.picture.as_ref().map_or(entry.span, |picture| picture.span),
                cause,
            );
            format::integer(1, true)
        });
        let item = &self.data[id];
        if kind == Kind::AnyLength
            && (item.parent.is_some() || item.section != Section::Linkage || entry.occurs.is_some())
        {
            self.error(
                Problem::Unsupported,
                entry.span,
                "ANY LENGTH is only for a parameter that stands alone",
            );
        }
        let alignment = if entry.is_synchronized { format::alignment(&kind, size) } else { 1 };
        (self.data[id].kind, self.data[id].size) = (kind, size);
        alignment
    }

    fn fill_in_counts(&mut self, picture: &mut ast::Picture) {
        for count in &picture.counts {
            let count = self.data.constant(self.program, count).filter(|&count| count > 0);
            if count.is_none() {
                let message = "a constant in a picture must be a whole number above zero";
                self.error(Problem::PictureCount, picture.span, message);
            }
            picture.text = picture.text.replacen("()", &format!("({})", count.unwrap_or(1)), 1);
        }
    }

    fn group(&mut self, id: ItemId, entries: Vec<ast::DataEntry>, at: Position) -> u64 {
        let (mut end, mut alignment) = (at.offset, 1);
        for entry in entries {
            let siblings = std::mem::take(&mut self.data[id].children);
            let base = self.redefined(&entry, &siblings);
            self.data[id].children = siblings;
            let offset = base.map_or(end, |base| self.data[base].offset);
            let is_last = base.is_none_or(|base| offset + self.data[base].extent() == end);
            let (child, boundary) = self.entry(entry, Position { offset, ..at });
            alignment = alignment.max(boundary);
            self.data[child].overlays = base;
            if let Some(base) = base {
                let (length, room) = (self.data[child].extent(), self.data[base].extent());
                if length > room {
                    let message = format!(
                        "this takes {length} bytes, but `{}` has only {room}",
                        self.data[self.data.as_written(base)].title()
                    );
                    if !self.data.conventions.data.makes_room_for_redefinitions || !is_last {
                        self.error(Problem::RedefinitionSize, self.data[child].span, message);
                    } else {
                        let warning =
                            Problem::RedefinitionSize.warning(self.data[child].span, message);
                        self.diagnostics
                            .push(warning.help("the longer one is given room, as on a mainframe"));
                        let area = self.widen(base, length);
                        self.data[child].overlays = Some(area);
                        end = end.max(offset + length);
                    }
                }
            } else {
                if self.data[child].kind != Kind::Group && !end.is_multiple_of(boundary) {
                    self.data[child].offset = end.next_multiple_of(boundary);
                    self.pad(id, end, self.data[child].offset - end);
                }
                end = self.data[child].offset + self.data[child].extent();
            }
            self.data[id].children.push(child);
        }
        self.data[id].size = end - at.offset;
        alignment
    }

    fn table(&mut self, id: ItemId, occurs: ast::Occurs, alignment: u64) {
        let Item { size, offset, .. } = self.data[id];
        if self.data[id].kind == Kind::Group && !size.is_multiple_of(alignment) {
            self.data[id].size = size.next_multiple_of(alignment);
            self.pad(id, offset + size, self.data[id].size - size);
        }
        let most = match &occurs.most {
            Some(most) => self.data.constant(self.program, most),
            None if self.data[id].section == Section::Linkage => {
                i64::try_from(UNBOUNDED_BYTES / size.max(1)).ok()
            }
            None => None,
        };
        let most = most
            .and_then(|most| u64::try_from(most).ok())
            .filter(|&most| most > 0)
            .unwrap_or_else(|| {
                self.error(
                    Problem::TableSize,
                    occurs.span,
                    "OCCURS needs a fixed upper limit above zero",
                );
                1
            });
        let index = |name: &ast::Name| {
            let mut index =
                Item::new(self.program, Some(&name.text), Kind::IndexName, 4, name.span);
            index.is_global = self.data.ancestry(id).any(|group| self.data[group].is_global);
            if self.data[id].section == Section::Local {
                index.section = Section::Local;
            }
            let index = self.data.add_record(index);
            self.data[self.program].define(&name.text, Symbol::Item(index));
            index
        };
        let indexes = occurs.indexes.iter().map(index).collect();
        self.data[id].occurs = Some(Occurs { most, depending: None, keys: Vec::new(), indexes });
        self.tables.push((id, occurs));
    }

    /// The item that `reference` names, looked for first among those under `group`.
    fn member(&mut self, group: ItemId, reference: &ast::Reference) -> Option<ItemId> {
        let named = self.data.candidates(self.program, &reference.name.text, &reference.qualifiers);
        let is_excused = named.is_empty() && self.data[self.program].excuses(&reference.name.text);
        if is_excused || self.diagnostics.is_full() {
            return None;
        }
        let inside = named.into_iter().find(|symbol| {
            matches!(*symbol, Symbol::Item(item) if self.data.ancestry(item).any(|above| above == group))
        });
        match inside.map_or_else(|| self.data.resolve(self.program, reference), Ok) {
            Ok(Symbol::Item(item)) => return Some(item),
            Ok(_) => self.error(
                Problem::Operand,
                reference.span,
                format!("`{}` is not a data item", reference.name.text),
            ),
            Err(diagnostic) => self.diagnostics.push(*diagnostic),
        }
        None
    }

    fn finish_tables(&mut self) {
        for (table, occurs) in std::mem::take(&mut self.tables) {
            let record = self.data.ancestry(table).last().unwrap_or(table);
            let mut depending =
                occurs.depending.as_ref().and_then(|count| self.member(record, count));
            if depending.is_some_and(|count| {
                !self.data[count].kind.is_integer() || !self.data.dimensions(count).is_empty()
            }) {
                self.error(
                    Problem::Fraction,
                    occurs.span,
                    "DEPENDING ON needs a whole number that is in no table",
                );
                depending = None;
            }
            if depending.is_some() && !self.ends_record(table) {
                let message = "more data follows this table, and stays put as the table shrinks";
                let help = "on a mainframe that data moves up, so such records are laid out differently there";
                self.diagnostics.push(Problem::Doubtful.warning(occurs.span, message).help(help));
            }
            let mut keys = Vec::new();
            for key in &occurs.keys {
                match self.member(table, &key.item) {
                    Some(item) if self.data.dimensions(item).last() == Some(&table) => {
                        keys.push((item, key.is_descending))
                    }
                    Some(_) => self.error(
                        Problem::Operand,
                        key.item.span,
                        "a key must occur once in each entry of its table",
                    ),
                    None => {}
                }
            }
            if let Some(occurs) = &mut self.data[table].occurs {
                (occurs.depending, occurs.keys) = (depending, keys);
            }
        }
    }

    /// Whether nothing is stored after `table` in its record, or in the redefinition that holds it.
    fn ends_record(&self, table: ItemId) -> bool {
        let end = |item: ItemId| self.data[item].offset + self.data[item].extent();
        let mut holders =
            self.data.ancestry(table).filter(|&group| !self.data[group].only_gives_room);
        let view = self.data.ancestry(table).find(|&group| self.data[group].overlays.is_some());
        holders
            .find(|&group| Some(group) == view || end(group) != end(table))
            .is_none_or(|group| end(group) == end(table))
    }

    fn renames(&mut self, record: ItemId, renames: ast::Renames) -> Option<()> {
        let first = self.member(record, &renames.first)?;
        let last = renames.last.as_ref().map_or(Some(first), |last| self.member(record, last))?;
        let (start, end) = (self.data[first].offset, self.data[last].offset + self.data[last].size);
        let is_inside = |item| {
            self.data.ancestry(item).last() == Some(record) && self.data.dimensions(item).is_empty()
        };
        if end <= start || !is_inside(first) || !is_inside(last) {
            self.error(
                Problem::Operand,
                renames.name.span,
                "RENAMES needs a stretch of the record before it, outside any table",
            );
            return None;
        }
        let kind = if first == last { self.data[first].kind.clone() } else { Kind::Group };
        let mut item =
            Item::new(self.program, Some(&renames.name.text), kind, end - start, renames.name.span);
        (item.parent, item.offset, item.section) = (Some(record), start, self.data[record].section);
        (item.is_renaming, item.comments) = (true, renames.comments);
        let id = self.data.add(item);
        self.data[record].children.push(id);
        self.data[self.program].define(&renames.name.text, Symbol::Item(id));
        Some(())
    }
}

impl Data {
    /// The value of an expression made of whole numbers and `LENGTH OF` items already declared.
    pub(crate) fn constant(&self, program: ProgramId, expression: &ast::Expr) -> Option<i64> {
        match expression {
            ast::Expr::Number(number) => number.integer(),
            ast::Expr::Negate(operand, _) => self.constant(program, operand)?.checked_neg(),
            ast::Expr::LengthOf(operand, _) => match &**operand {
                ast::Expr::Text(text, _) => i64::try_from(text.len()).ok(),
                ast::Expr::Reference(reference) => match self.resolve(program, reference) {
                    Ok(Symbol::Item(item)) => i64::try_from(self[item].size).ok(),
                    _ => None,
                },
                _ => None,
            },
            ast::Expr::Binary(left, operator, right) => {
                let (left, right) = (self.constant(program, left)?, self.constant(program, right)?);
                match operator {
                    ast::Operator::Add => left.checked_add(right),
                    ast::Operator::Subtract => left.checked_sub(right),
                    ast::Operator::Multiply => left.checked_mul(right),
                    ast::Operator::Divide => left.checked_div(right),
                    ast::Operator::Power => left.checked_pow(u32::try_from(right).ok()?),
                }
            }
            _ => None,
        }
    }
}
