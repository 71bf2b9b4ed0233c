//! A program's page: its source beside its Rust, its findings, and its records.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::PathBuf;

use rekindle_base::inventory::Field;
use rekindle_base::options::Language;

use super::counterparts::{self, Line, Pairs};
use super::html::{self, Text, badge, section, table};
use super::{Site, overview};
use crate::application::{Member, Status, identity};

/// The files on the left of a member's page.
pub(super) fn sources(member: &Member) -> Vec<&PathBuf> {
    let together = member.calls.iter().filter(|_| member.language != Language::Cobol);
    std::iter::once(&member.path).chain(member.copies.values()).chain(together).collect()
}

pub(super) fn page(site: &Site<'_>, at: usize) -> String {
    let (member, role) = (&site.application.members[at], &site.application.roles[at]);
    let findings = member.messages.iter().map(|message| {
        let help = message
            .help
            .as_ref()
            .map(|help| format!(" <span class=\"hint\">({})</span>", Text(help)));
        let text = format!("{}{}", Text(&message.text), help.unwrap_or_default());
        vec![message.severity.name().to_owned(), overview::place(site, (at, message)), text]
    });
    let files = member.inventory.files.iter().map(|file| {
        let records: Vec<_> = file
            .records
            .iter()
            .map(|&at| {
                format!(
                    "<a href=\"#record-{at}\">{}</a>",
                    Text(&member.inventory.records[at].root.name)
                )
            })
            .collect();
        let (organization, usage) = (file.organization.name().to_owned(), file.usage().to_owned());
        vec![
            Text(&file.assigned).to_string(),
            organization,
            usage,
            file.length.to_string(),
            records.join(", "),
        ]
    });
    let mut layouts = String::new();
    for (number, record) in member.inventory.records.iter().enumerate() {
        let mut rows = Vec::new();
        layout_rows(&record.root, 0, None, &mut rows);
        let from = record
            .copybook
            .as_ref()
            .map(|path| format!(", from {}", Text(&site.shown(path))))
            .unwrap_or_default();
        let (name, size, rows) = (
            Text(&record.root.name),
            record.root.extent(),
            table(&["Field", "#Offset", "#Size", "#Occurs", "Format"], rows),
        );
        let _ = writeln!(
            layouts,
            "<details id=\"record-{number}\" open><summary><b>{name}</b>, {size} bytes{from}</summary>{rows}</details>"
        );
    }
    let sections = [
        ("findings", "Findings", table(&["Kind", "Place", "Finding"], findings)),
        (
            "files",
            "Files",
            table(&["Name", "Organization", "The program", "#Length", "Records"], files),
        ),
        ("records", "Records", layouts),
    ];
    let mut body = side_by_side(site, at);
    body.extend(sections.iter().map(|(id, title, content)| section(id, title, content)));
    let present = sections
        .iter()
        .filter(|(.., content)| !content.is_empty())
        .map(|(id, title, _)| (*id, *title));
    let anchors: Vec<_> = std::iter::once(("code", "Code")).chain(present).collect();
    let heading = format!(
        "<a href=\"index.html\">{}</a> / {} {}",
        Text(&site.application.name),
        Text(&member.name),
        badge(role.status)
    );
    html::page(&member.name, &heading, &anchors, &body)
}

fn layout_rows(field: &Field, depth: usize, redefines: Option<&str>, rows: &mut Vec<Vec<String>>) {
    let view = redefines
        .map(|base| format!(" <span class=\"hint\">redefines {}</span>", Text(base)))
        .unwrap_or_default();
    let name = format!("<code>{}{}</code>{view}", "  ".repeat(depth), Text(&field.name));
    let occurs = field.occurs.map(|count| count.to_string()).unwrap_or_default();
    rows.push(vec![
        name,
        field.offset.to_string(),
        field.size.to_string(),
        occurs,
        format!("<code>{}</code>", Text(&field.format)),
    ]);
    for child in &field.children {
        layout_rows(
            child,
            depth + 1,
            child.redefines.map(|base| field.children[base].name.as_str()),
            rows,
        );
    }
}

fn side_by_side(site: &Site<'_>, at: usize) -> String {
    let (member, role) = (&site.application.members[at], &site.application.roles[at]);
    let holder = &site.application.members[role.host.unwrap_or(at)];
    let paths = sources(member);
    let texts: Vec<_> =
        paths.iter().map(|path| site.application.text_of(path).unwrap_or_default()).collect();
    let texts: Vec<&str> = texts.iter().map(|text| &**text).collect();
    let identities: Vec<PathBuf> = paths.iter().map(|path| identity(path)).collect();
    let on_page = |path: &PathBuf| {
        let path = identity(path);
        identities.iter().position(|own| *own == path)
    };
    let numbers: Vec<Option<usize>> = holder.files.iter().map(on_page).collect();
    let parts = holder
        .parts
        .iter()
        .filter(|part| role.status == Status::Translates && part.module != "source_map");
    let (mut rust, mut pairs) = (Vec::<(String, &str)>::new(), Pairs::new());
    for part in parts.clone() {
        counterparts::statements(
            &mut pairs,
            (rust.len(), &part.printed.text),
            &part.printed.places,
            |file| numbers[file as usize],
        );
        rust.push((format!("{}.rs", part.module), &part.printed.text));
    }
    for home in parts.flat_map(|part| &part.homes) {
        let shared = (format!("copybooks/{home}.rs"), site.copybooks[home].as_str());
        if !rust.contains(&shared) {
            rust.push(shared);
        }
    }
    if member.language == Language::Cobol {
        counterparts::continuations(&mut pairs, &texts);
        counterparts::declarations(
            &mut pairs,
            &texts,
            &Vec::from_iter(rust.iter().map(|(_, text)| *text)),
        );
    }
    let mut attributes: HashMap<Line, String> = HashMap::new();
    for (source, (file, line)) in pairs {
        let _ = write!(
            attributes.entry(source).or_insert_with(|| " data-to=\"".to_owned()),
            "r{file}-{line} "
        );
    }
    attributes.values_mut().for_each(|list| list.replace_range(list.len() - 1.., "\""));
    let mut remarks: HashMap<Line, (&str, Vec<&str>)> = HashMap::new();
    for (message, place) in
        member.messages.iter().filter_map(|message| Some((message, message.place.as_ref()?)))
    {
        let Some(file) = on_page(&place.file) else { continue };
        remarks
            .entry((file, place.line as usize))
            .or_insert((message.severity.name(), Vec::new()))
            .1
            .push(&message.text);
    }
    for (line, (severity, texts)) in remarks {
        let _ = write!(
            attributes.entry(line).or_default(),
            " class=\"{severity}\" data-remark=\"{}\"",
            Text(&texts.join("; "))
        );
    }
    let left: Vec<_> = paths.iter().map(|path| site.shown(path)).zip(texts).collect();
    let right = match role.status {
        Status::Translates => pane('r', "Rust", &rust, &HashMap::new()),
        Status::Fails => "<p class=\"absent\">This program does not translate. See its <a href=\"#findings\">findings</a>.</p>".to_owned(),
        Status::Blocked => format!("<p class=\"absent\">This program needs {}, which must translate first.</p>", site.links(&role.blockers)),
    };
    format!(
        "<section id=\"code\"><p class=\"hint\">Choose a line to mark its counterpart. <kbd>↑</kbd> <kbd>↓</kbd> move, \
         <kbd>Enter</kbd> crosses to the other side.</p>\n<div class=\"panes\">{}{right}</div></section>\n",
        pane('s', "Source", &left, &attributes),
    )
}

/// Each line's id is `side`, its file's number, a dash and its own number.
fn pane(
    side: char,
    label: &str,
    files: &[(String, &str)],
    attributes: &HashMap<Line, String>,
) -> String {
    let mut pane = format!(
        "<div class=\"pane\" id=\"{side}\" tabindex=\"0\" role=\"listbox\" aria-label=\"{label}\">\n"
    );
    for (file, (name, text)) in files.iter().enumerate() {
        let _ = writeln!(
            pane,
            "<div role=\"group\" aria-label=\"{0}\"><h3 aria-hidden=\"true\">{0}</h3>",
            Text(name)
        );
        for (line, text) in (1..).zip(text.lines()) {
            let more = attributes.get(&(file, line)).map_or("", String::as_str);
            let _ = writeln!(
                pane,
                "<p id=\"{side}{file}-{line}\" role=\"option\"{more}>{}</p>",
                Text(text.trim_end())
            );
        }
        pane.push_str("</div>\n");
    }
    pane + "</div>\n"
}
