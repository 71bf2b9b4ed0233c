//! The graph: copybooks on the left, programs in the middle, files on the right.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::Site;
use super::html::Text;
use crate::application::file_name;

const ROW: usize = 26;
const NODE_HEIGHT: usize = 22;
const NODE_WIDTH: usize = 190;
/// Where the columns of copybooks, programs and files start.
const COLUMNS: [usize; 3] = [2, 420, 838];
const MOST_LETTERS: usize = 22;

/// A copybook or a file, with the programs that use it and how.
type Resource = (String, Vec<(usize, &'static str)>);

pub(super) fn draw(site: &Site<'_>) -> String {
    let application = site.application;
    let (mut copybooks, mut files) =
        (BTreeMap::<_, Resource>::new(), BTreeMap::<_, Resource>::new());
    for (at, member) in application.members.iter().enumerate() {
        for path in member.copies.keys() {
            copybooks
                .entry(path)
                .or_insert_with(|| (file_name(path), Vec::new()))
                .1
                .push((at, "copies"));
        }
        for file in &member.inventory.files {
            files
                .entry(&file.assigned)
                .or_insert_with(|| (file.assigned.clone(), Vec::new()))
                .1
                .push((at, file.usage()));
        }
    }
    let rows = application.members.len().max(copybooks.len()).max(files.len());
    // The middle of a node. Each column is spread over the whole height.
    let height_of = |at: usize, count: usize| ROW + (2 * at + 1) * rows * ROW / (2 * count);
    let program_height = |at| height_of(at, application.members.len());
    let (mut edges, mut nodes) = (String::new(), String::new());
    for (at, (member, role)) in application.programs().enumerate() {
        let label = format!(
            "{}, which {}",
            member.name,
            role.status.name().replace("blocked", "is blocked")
        );
        let attributes =
            format!("href=\"{}\" class=\"node {}\"", site.pages[at], role.status.name());
        node(
            &mut nodes,
            &format!("p{at}"),
            &attributes,
            (COLUMNS[1], program_height(at)),
            &member.name,
            &label,
        );
        for &callee in role.calls.iter().chain(role.mentions.iter().filter(|_| role.calls_by_name))
        {
            let (x, from, to) =
                (COLUMNS[1] + NODE_WIDTH, program_height(at), program_height(callee));
            let bulge = x + 30 + (from.abs_diff(to) / 6).min(90);
            let _ = writeln!(
                edges,
                "<path class=\"calls\" data-ends=\"p{at} p{callee}\" d=\"M{x} {from}C{bulge} {from} {bulge} {to} {x} {to}\"/>"
            );
        }
    }
    for (column, resources) in
        [(0, Vec::from_iter(copybooks.into_values())), (2, Vec::from_iter(files.into_values()))]
    {
        let (count, mut resources) = (resources.len(), resources);
        // Near the programs that use them, their lines cross less.
        resources.sort_by_key(|(_, users)| {
            users.iter().map(|(at, _)| at * ROW).sum::<usize>() / users.len()
        });
        for (at, (name, users)) in resources.iter().enumerate() {
            let (id, y) = (format!("r{column}-{at}"), height_of(at, count));
            let uses: Vec<String> = users
                .iter()
                .map(|(user, how)| format!("{} {how} it", application.members[*user].name))
                .collect();
            let label = format!("{name}: {}", uses.join(", "));
            node(
                &mut nodes,
                &id,
                "tabindex=\"0\" role=\"img\" class=\"node\"",
                (COLUMNS[column], y),
                name,
                &label,
            );
            for &(user, how) in users {
                let (from, to) = if column == 0 {
                    (COLUMNS[0] + NODE_WIDTH, COLUMNS[1])
                } else {
                    (COLUMNS[2], COLUMNS[1] + NODE_WIDTH)
                };
                let (middle, end) = (from.midpoint(to), program_height(user));
                let _ = writeln!(
                    edges,
                    "<path class=\"{how}\" data-ends=\"{id} p{user}\" d=\"M{from} {y}C{middle} {y} {middle} {end} {to} {end}\"/>"
                );
            }
        }
    }
    let titles = ["Copybooks", "Programs", "Files"].into_iter().zip(COLUMNS);
    let titles: String = titles
        .map(|(title, x)| format!("<text class=\"title\" x=\"{x}\" y=\"16\">{title}</text>"))
        .collect();
    format!(
        "<p class=\"hint\">Point at a box, or reach it with Tab, to see what it is joined to. Lines: <span class=\"copies\">copies</span>, \
         <span class=\"calls\">calls</span>, <span class=\"reads\">reads</span>, <span class=\"writes\">writes or updates</span>.</p>\n\
         <div class=\"wide\"><svg width=\"{}\" height=\"{}\" role=\"group\" aria-label=\"Programs, copybooks and files\">\n\
         <defs><marker id=\"arrow\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"8\" markerHeight=\"8\" markerUnits=\"userSpaceOnUse\" orient=\"auto\">\
         <polygon points=\"0,0 8,4 0,8\"/></marker></defs>\n{titles}\n{edges}{nodes}</svg></div>\n",
        COLUMNS[2] + NODE_WIDTH + 2,
        (rows + 1) * ROW + 2,
    )
}

fn node(
    svg: &mut String,
    id: &str,
    attributes: &str,
    (x, y): (usize, usize),
    name: &str,
    label: &str,
) {
    let mut shown: String = name.chars().take(MOST_LETTERS).collect();
    shown.extend((shown.len() < name.len()).then_some('…'));
    let _ = writeln!(
        svg,
        "<a id=\"{id}\" {attributes}><title>{}</title><rect x=\"{x}\" y=\"{}\" width=\"{NODE_WIDTH}\" height=\"{NODE_HEIGHT}\" rx=\"4\"/>\
         <text x=\"{}\" y=\"{}\">{}</text></a>",
        Text(label),
        y - NODE_HEIGHT / 2,
        x + 8,
        y + 4,
        Text(&shown),
    );
}
