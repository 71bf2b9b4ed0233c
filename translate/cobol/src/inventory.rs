//! The layouts of a program's records, and the files that hold them.

use std::collections::{BTreeSet, HashMap};

use rekindle_base::inventory::{DataFile, Encoding, Field, Inventory, Organization, Record};
use rekindle_base::source::{FileId as SourceId, Sources};

use crate::ast::{self, Assign, OpenMode};
use crate::checked::{DeclaredFile, Program};
use crate::data::{Data, FileId, ItemId, Kind, Number, ProgramId, Representation, Section, Symbol};
use crate::layout;

pub(super) fn of(data: &Data, programs: &[Program], sources: &Sources) -> Inventory {
    let uses = Uses {
        data,
        openings: programs.iter().flat_map(|program| &program.openings).copied().collect(),
        images: programs.iter().flat_map(|program| layout::images(data, program)).collect(),
    };
    let ids = || (0..programs.len()).map(ProgramId);
    let is_listed = |&&id: &&ItemId| {
        data[id].kind == Kind::Group || matches!(data[id].section, Section::File(_))
    };
    let mut records: Vec<ItemId> =
        ids().flat_map(|id| data[id].records.iter().filter(is_listed).copied()).collect();
    let inner: BTreeSet<ItemId> = uses
        .images
        .iter()
        .map(|&(_, image)| image)
        .filter(|&id| data[id].parent.is_some())
        .collect();
    records.extend(inner);
    let numbers: HashMap<ItemId, usize> = records.iter().copied().zip(0..).collect();
    let declared = programs.iter().flat_map(|program| &program.files);
    let files = declared.filter_map(|file| uses.file(file, &numbers)).collect();
    let record = |&id: &ItemId| Record {
        copybook: copybook_of(data, id, sources).map(|file| sources[file].path.clone()),
        root: field(data, id, data[id].offset),
    };
    Inventory { records: records.iter().map(record).collect(), files }
}

/// The copybook that holds a record, or all of its fields.
pub(super) fn copybook_of(data: &Data, record: ItemId, sources: &Sources) -> Option<SourceId> {
    let is_copied = |file: &SourceId| sources[*file].included_from.is_some();
    let named = data[record].children.iter().filter(|&&child| data[child].name.is_some());
    let mut files = named.map(|&child| data[child].span.file);
    let of_fields = files.next().filter(|first| files.all(|file| file == *first));
    Some(data[record].span.file).filter(is_copied).or(of_fields.filter(is_copied))
}

/// What the statements do with files.
struct Uses<'a> {
    data: &'a Data,
    openings: BTreeSet<(FileId, OpenMode)>,
    /// The groups that are moved to or from each file's record.
    images: BTreeSet<(FileId, ItemId)>,
}

impl Uses<'_> {
    fn file(&self, declared: &DeclaredFile, numbers: &HashMap<ItemId, usize>) -> Option<DataFile> {
        let data = self.data;
        let id = declared.id;
        let file = &data[id];
        let item = |reference: &ast::Reference| match data.candidates(
            file.program,
            &reference.name.text,
            &reference.qualifiers,
        )[..]
        {
            [Symbol::Item(item), ..] => Some(&data[item]),
            _ => None,
        };
        let (assigned, holder) = match (&file.description.file_id, &file.control.assign) {
            _ if file.description.is_sort => return None,
            (Some(ast::Expr::Text(name, _)), _) if data.conventions.files.file_id_names_file => {
                (data[file.program].letters_of(name), None)
            }
            (_, Assign::Path(name)) => (name.clone(), None),
            (_, Assign::Word { reference, written }) => match item(reference) {
                Some(holder) if let Some(ast::Expr::Text(name, _)) = &holder.value => {
                    (data[file.program].letters_of(name).trim().to_owned(), Some(holder))
                }
                holder => (written.clone(), holder),
            },
            _ => return None,
        };
        let is_opened =
            |modes: &[OpenMode]| modes.iter().any(|&mode| self.openings.contains(&(id, mode)));
        let images =
            self.images.range((id, ItemId(0))..=(id, ItemId(usize::MAX))).map(|(_, image)| image);
        let key = file.control.record_key.as_ref().and_then(|key| item(&key.name));
        Some(DataFile {
            assigned,
            is_named_by_data: holder.is_some(),
            organization: match file.control.organization {
                Some(ast::Organization::Indexed) => Organization::Indexed,
                Some(ast::Organization::Relative) => Organization::Relative,
                Some(ast::Organization::LineSequential) => Organization::Lines,
                _ if file.description.linage.is_some() || data.conventions.files.are_cpm => {
                    Organization::Lines
                }
                _ => Organization::Sequential,
            },
            length: file.records.iter().map(|&record| data[record].size as usize).max()?,
            varies: declared.varies,
            records: file
                .records
                .iter()
                .chain(images)
                .filter_map(|record| numbers.get(record).copied())
                .collect(),
            key: key.map(|key| (key.offset as usize, key.size as usize)),
            is_read: is_opened(&[OpenMode::Input, OpenMode::InputOutput]),
            is_written: is_opened(&[OpenMode::Output, OpenMode::Extend, OpenMode::InputOutput]),
        })
    }
}

fn field(data: &Data, id: ItemId, origin: u64) -> Field {
    let item = &data[id];
    let members: Vec<ItemId> =
        item.children.iter().copied().filter(|&child| !data[child].is_renaming).collect();
    let child = |&child: &ItemId| Field {
        redefines: data[child]
            .overlays
            .and_then(|base| members.iter().position(|&other| other == base)),
        ..field(data, child, origin)
    };
    let (format, encoding) = match &item.kind {
        Kind::Group => (String::new(), Encoding::Text),
        Kind::Number(number) => numeric(*number),
        Kind::EditedText { picture } | Kind::EditedNumber { picture, .. } => {
            (picture.clone(), Encoding::Text)
        }
        Kind::Pointer | Kind::IndexName => {
            let name = if item.kind == Kind::Pointer { "POINTER" } else { "INDEX" };
            (name.to_owned(), Encoding::Binary { scale: 0, is_signed: false, is_native: true })
        }
        _ => (format!("X({})", item.size), Encoding::Text),
    };
    Field {
        name: item.title().to_owned(),
        offset: item.offset.saturating_sub(origin) as usize,
        size: item.size as usize,
        occurs: item.occurs.as_ref().map(|occurs| occurs.most as usize),
        redefines: None,
        format,
        encoding,
        children: members.iter().map(child).collect(),
    }
}

fn numeric(Number { digits, scale, is_signed, representation }: Number) -> (String, Encoding) {
    let run = |letter: char, count: i32| {
        if count > 0 { format!("{letter}({count})") } else { String::new() }
    };
    let (digits, point) = (digits as i32, if scale > 0 { "V" } else { "" });
    let whole = run('9', digits - scale.max(0)) + &run('P', -scale);
    let fraction = run('P', scale - digits) + &run('9', scale.min(digits));
    let picture = format!("{}{whole}{point}{fraction}", if is_signed { "S" } else { "" });
    let binary = |is_native| Encoding::Binary { scale, is_signed, is_native };
    let (usage, encoding) = match representation {
        Representation::Zoned { is_leading, is_separate } => {
            let sign = [["", " SEPARATE"], [" LEADING", " LEADING SEPARATE"]];
            (sign[usize::from(is_leading)][usize::from(is_separate)], Encoding::Zoned { scale })
        }
        Representation::Packed => (" COMP-3", Encoding::Packed { scale, has_sign: true }),
        Representation::UnsignedPacked => (" COMP-6", Encoding::Packed { scale, has_sign: false }),
        Representation::Binary => (" COMP", binary(false)),
        Representation::Compact => (" COMP-X", binary(false)),
        Representation::NativeBinary | Representation::Integer { .. } => (" COMP-5", binary(true)),
        Representation::Float { bytes } => return (format!("COMP-{}", bytes / 4), Encoding::Float),
    };
    (picture + usage, encoding)
}
