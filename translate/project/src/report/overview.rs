//! The first page: the stock-taking and the graph.

use std::collections::{BTreeMap, BTreeSet};

use super::html::{self, Text, badge, section, table};
use super::{Site, graph};
use crate::application::Message;
use crate::stock::Stock;

pub(super) fn page(site: &Site<'_>) -> String {
    let (application, stock) = (site.application, Stock::of(site.application));
    let figures = [
        (application.members.len(), "programs"),
        (stock.lines, "lines"),
        (stock.translating, "translate"),
        (application.members.len() - stock.translating, "do not translate"),
        (application.mains().count(), "main programs"),
    ];
    let figures: String =
        figures.iter().map(|(count, what)| format!("<li><b>{count}</b> {what}</li>")).collect();
    let causes = stock.causes.iter().map(|cause| {
        vec![
            cause.blocks.len().to_string(),
            Text(&cause.text).to_string(),
            place(site, cause.example),
            site.links(&cause.blocks),
        ]
    });
    let programs = application.programs().enumerate().map(|(at, (member, role))| {
        let kind = match role.binary {
            Some(_) => "main program",
            None if stock.uncalled.contains(&at) => "subprogram that nothing calls",
            None => "subprogram",
        };
        let file = Text(&site.shown(&member.path)).to_string();
        vec![
            site.link(at),
            badge(role.status),
            kind.to_owned(),
            file,
            member.lines.to_string(),
            site.links(&role.calls),
        ]
    });
    let programs = "<p><label>Filter <input id=\"filter\" type=\"search\"></label></p>".to_owned()
        + &table(&["Program", "Status", "Kind", "Source", "#Lines", "Calls"], programs);
    let missing = |names: &BTreeMap<&str, BTreeSet<usize>>| {
        table(
            &["Name", "Needed by"],
            names.iter().map(|(name, users)| vec![Text(name).to_string(), site.links(users)]),
        )
    };
    let remarks = |messages: &[(usize, &Message)]| {
        let row = |&(at, message): &(usize, &Message)| {
            vec![site.link(at), place(site, (at, message)), Text(&message.text).to_string()]
        };
        table(&["Program", "Place", "Finding"], messages.iter().map(row))
    };
    let sections = [
        ("causes", "Causes", table(&["#Blocks", "Cause", "First at", "Programs"], causes)),
        ("programs", "Programs", programs),
        ("copybooks", "Missing copybooks", missing(&stock.missing_copybooks)),
        ("callees", "Missing callees", missing(&stock.missing_callees)),
        ("unreachable", "Unreachable code", remarks(&stock.unreachable)),
        ("dispatchers", "Dispatchers", remarks(&stock.dispatchers)),
        ("warnings", "Warnings", remarks(&stock.warnings)),
        ("graph", "Graph", graph::draw(site)),
    ];
    let body: String =
        sections.iter().map(|(id, title, content)| section(id, title, content)).collect();
    let present: Vec<_> = sections
        .iter()
        .filter(|(.., content)| !content.is_empty())
        .map(|(id, title, _)| (*id, *title))
        .collect();
    let body = format!("<ul class=\"figures\">{figures}</ul>\n{body}");
    html::page(&application.name, &Text(&application.name).to_string(), &present, &body)
}

/// A link to the line of a message, on its program's page.
pub(super) fn place(site: &Site<'_>, (member, message): (usize, &Message)) -> String {
    let Some(place) = &message.place else { return String::new() };
    let files = super::program::sources(&site.application.members[member]);
    let number = files.iter().position(|path| {
        crate::application::identity(path) == crate::application::identity(&place.file)
    });
    let anchor = number.map(|number| format!("#s{number}-{}", place.line)).unwrap_or_default();
    format!(
        "<a href=\"{}{anchor}\">{}:{}</a>",
        site.pages[member],
        Text(&crate::application::file_name(&place.file)),
        place.line
    )
}
