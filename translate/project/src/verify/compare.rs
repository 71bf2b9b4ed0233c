//! Says how two outcomes differ.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::Path;

use rekindle_base::inventory::{DataFile, Field, Inventory, Organization};

use super::case::{Case, Outcome, same_bytes};
use super::fields::Record;
use super::flat::Format;
use super::{berkeley, fields, indexed};
use crate::application::{counted, file_name};

/// The most records that are shown of one file, and fields of one record.
const MOST_SHOWN: usize = 10;
const SIDES: [&str; 2] = ["original", "translation"];

/// A file as a program declares it.
#[derive(Clone, Copy)]
struct Declared<'a> {
    file: &'a DataFile,
    inventory: &'a Inventory,
}

/// The lines that describe the differences; none if the outcomes agree.
pub(super) fn outcomes(
    case: &Case,
    inventories: &[&Inventory],
    [original, translation]: [&Outcome; 2],
) -> io::Result<Vec<String>> {
    let mut lines = Vec::new();
    for (at, (step, (a, b))) in
        case.steps.iter().zip(original.statuses.iter().zip(&translation.statuses)).enumerate()
    {
        if a != b {
            lines.push(format!(
                "exit status of step {} ({}): original {a}, translation {b}",
                at + 1,
                step.program
            ));
        }
    }
    if original.statuses.len() != translation.statuses.len() {
        lines.push(format!(
            "{} recorded for {}",
            counted(original.statuses.len(), "status line"),
            counted(case.steps.len(), "step")
        ));
    }
    if !same_bytes(&original.stdout, &translation.stdout)? {
        lines.extend(file(
            "standard output",
            [&original.stdout, &translation.stdout],
            &[],
            &Format::default(),
        )?);
    }
    for name in BTreeSet::from_iter(original.files.keys().chain(translation.files.keys())) {
        match (original.files.get(name), translation.files.get(name)) {
            (Some(a), Some(b)) if same_bytes(a, b)? => {}
            (Some(a), Some(b)) => {
                let (declared, format) = declarations(name, case, inventories);
                lines.extend(file(name, [a, b], &declared, &format)?);
            }
            (Some(path), None) if is_alternate_index(name, path, original)? => {}
            (Some(_), None) => lines.push(format!("{name}: only the original leaves this file")),
            (None, _) => lines.push(format!("{name}: only the translation leaves this file")),
        }
    }
    Ok(lines)
}

/// GnuCOBOL keeps each alternate key in a further file, with the key's number after the name.
fn is_alternate_index(name: &str, path: &Path, outcome: &Outcome) -> io::Result<bool> {
    let mut start = Vec::new();
    std::fs::File::open(path)?.take(32).read_to_end(&mut start)?;
    let is_beside = |(base, number): (&str, &str)| {
        number.parse::<u8>().is_ok() && outcome.files.contains_key(base)
    };
    Ok(name.rsplit_once('.').is_some_and(is_beside) && berkeley::is_btree(&start))
}

/// The declarations of the file that has this name on the disk, those that write it first, and its
/// format.
fn declarations<'a>(
    name: &str,
    case: &Case,
    inventories: &[&'a Inventory],
) -> (Vec<Declared<'a>>, Format) {
    let settings = || case.settings.iter().chain(case.steps.iter().flat_map(|step| &step.settings));
    let plain = |name: &str| {
        file_name(Path::new(name)).replace(|c: char| !c.is_ascii_alphanumeric(), "_").to_uppercase()
    };
    let is_it = |declared: &Declared<'_>| {
        let assigned = plain(declared.file.assigned.trim_start_matches('$'));
        let redirections = settings()
            .filter(|(variable, _)| plain(variable).trim_start_matches("DD_") == assigned);
        redirections
            .map(|(_, value)| plain(value))
            .chain([assigned.clone()])
            .any(|own| own == plain(name))
    };
    let all = || {
        inventories.iter().flat_map(|&inventory| {
            inventory.files.iter().map(move |file| Declared { file, inventory })
        })
    };
    let mut found: Vec<Declared<'_>> = all().filter(is_it).collect();
    if found.is_empty() {
        let unnamed: Vec<_> =
            all().filter(|one| one.file.is_named_by_data && one.file.is_written).collect();
        found.extend(unnamed.first().filter(|_| unnamed.len() == 1));
    }
    found.sort_by_key(|declared| !declared.file.is_written);
    let value = |wanted: &str| settings().find(|(variable, _)| variable == wanted);
    let format = found.first().and_then(|first| {
        let own = format!("REKINDLE_FORMAT_{}", plain(&first.file.assigned));
        let (_, words) = value(&own).or_else(|| value("REKINDLE_FORMAT"))?;
        Some(Format::of(words, first.file.organization))
    });
    (found, format.unwrap_or_default())
}

/// The differences between two files whose bytes differ. Indexed files may have none.
fn file(
    name: &str,
    paths: [&Path; 2],
    declared: &[Declared<'_>],
    format: &Format,
) -> io::Result<Vec<String>> {
    let read = |path: &Path| if path.exists() { std::fs::read(path) } else { Ok(Vec::new()) };
    let (bytes, file) =
        ([read(paths[0])?, read(paths[1])?], declared.first().map(|first| first.file));
    let keyed = |side: usize| match paths[side].exists() {
        true if berkeley::is_btree(&bytes[side]) => {
            berkeley::records(&bytes[side]).map(Some).ok_or_else(|| {
                io::Error::other(format!("{name} is a Berkeley DB file that cannot be read"))
            })
        }
        true => indexed::records(paths[side]),
        false => Ok(None),
    };
    let keyed = [keyed(0)?, keyed(1)?];
    let is_indexed = keyed.iter().any(Option::is_some);
    let records = [0, 1].map(|side| match &keyed[side] {
        Some(records) => records.iter().map(Vec::as_slice).collect(),
        None => format.records(&bytes[side], file),
    });
    let layouts: Vec<&Field> = declared
        .iter()
        .flat_map(|one| one.file.records.iter().map(|&at| &one.inventory.records[at].root))
        .collect();
    let key = file.and_then(|file| file.key).filter(|_| is_indexed);
    let is_lines = !is_indexed && file.is_none_or(|file| file.organization == Organization::Lines);
    let pairs = paired(&records, key, if is_lines { "line" } else { "record" });
    let mut lines = Vec::new();
    for (place, pair) in pairs.iter().take(MOST_SHOWN) {
        let differences = match *pair {
            [Some(a), Some(b)] if layouts.is_empty() => {
                vec![(String::new(), fields::texts([&format.text(a), &format.text(b)]))]
            }
            [Some(a), Some(b)] => {
                let [a, b] = [a, b].map(|stored| Record { stored, text: format.text(stored) });
                fields::differences(&layouts, [&a, &b])
            }
            [a, b] => {
                let side = SIDES[usize::from(a.is_none())];
                let [text, _] = fields::texts([&format.text(a.or(b).unwrap_or_default()), b""]);
                lines.push(format!("{name}, {place}: only the {side} has {text}"));
                continue;
            }
        };
        for (field, [a, b]) in differences.iter().take(MOST_SHOWN) {
            let comma = if field.is_empty() { "" } else { ", " };
            lines.push(format!("{name}, {place}{comma}{field}: original {a}, translation {b}"));
        }
        if differences.len() > MOST_SHOWN {
            lines.push(format!(
                "{name}, {place}: and {}",
                counted(differences.len() - MOST_SHOWN, "more field")
            ));
        }
    }
    if pairs.len() > MOST_SHOWN {
        let [a, b] = records.each_ref().map(Vec::len);
        lines.push(format!(
            "{name}: and {} more; the original has {a} in all, the translation {b}",
            pairs.len() - MOST_SHOWN
        ));
    }
    if lines.is_empty() && !is_indexed {
        let same = bytes[0].iter().zip(&bytes[1]).take_while(|(a, b)| a == b).count();
        let [a, b] = fields::texts([&bytes[0], &bytes[1]]);
        lines.push(format!("{name}, offset {same}: original {a}, translation {b}"));
    }
    Ok(lines)
}

type Pair<'a> = (String, [Option<&'a [u8]>; 2]);

/// The records that differ, matched by key or else by position, each with the words for its place.
fn paired<'a>(
    records: &[Vec<&'a [u8]>; 2],
    key: Option<(usize, usize)>,
    noun: &str,
) -> Vec<Pair<'a>> {
    if let Some((offset, size)) = key {
        // A key that comes twice, as it can in a flat file, is told apart by a count.
        let mut by_key = BTreeMap::<(&[u8], usize), [Option<&[u8]>; 2]>::new();
        for (side, records) in records.iter().enumerate() {
            let mut counts = BTreeMap::new();
            for &record in records {
                let key = record.get(offset..offset + size).unwrap_or(record);
                let count = *counts.entry(key).and_modify(|count| *count += 1).or_insert(0);
                by_key.entry((key, count)).or_default()[side] = Some(record);
            }
        }
        let differing = by_key.into_iter().filter(|(_, [a, b])| a != b);
        return differing
            .map(|((key, _), pair)| (format!("key \"{}\"", key.escape_ascii()), pair))
            .collect();
    }
    let [a, b] = records;
    // Leaving out a common end keeps one extra record from putting all later ones out of step.
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let end =
        a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[..a.len() - end], &b[..b.len() - end]);
    let pairs =
        (start..a.len().max(b.len())).map(|at| (at, [a.get(at).copied(), b.get(at).copied()]));
    pairs
        .filter(|(_, [a, b])| a != b)
        .map(|(at, pair)| (format!("{noun} {}", at + 1), pair))
        .collect()
}
