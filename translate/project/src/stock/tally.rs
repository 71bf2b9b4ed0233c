//! What a survey found, summed up over the application.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::diagnostic::Severity;

use crate::application::{Application, Message, Status};

/// Begins the one error that lists the languages embedded in a program.
pub(crate) const EMBEDDED: &str = "this program uses EXEC ";
const NO_COPYBOOK: &str = "cannot find the copybook ";
/// How the front ends begin to say that a callee has no source.
const NO_CALLEE: [&str; 6] = [
    "no program ",
    "no function ",
    "cannot find the routine ",
    "cannot find the program ",
    "there is no program ",
    "there is no procedure ",
];

/// Members are named here by their numbers.
pub(crate) struct Stock<'a> {
    pub lines: usize,
    pub translating: usize,
    /// Those that block the most programs first.
    pub causes: Vec<Cause<'a>>,
    /// Each name, with the members that ask for it.
    pub missing_copybooks: BTreeMap<&'a str, BTreeSet<usize>>,
    pub missing_callees: BTreeMap<&'a str, BTreeSet<usize>>,
    pub unreachable: Vec<(usize, &'a Message)>,
    pub dispatchers: Vec<(usize, &'a Message)>,
    /// Those that are not about a missing callee.
    pub warnings: Vec<(usize, &'a Message)>,
    /// Subprograms that nothing calls.
    pub uncalled: Vec<usize>,
}

pub(crate) struct Cause<'a> {
    pub text: String,
    /// The first error of this kind, and its member.
    pub example: (usize, &'a Message),
    /// The members that have such an error, or need one that has.
    pub blocks: BTreeSet<usize>,
}

impl<'a> Stock<'a> {
    pub(crate) fn of(application: &'a Application) -> Self {
        let Application { members, roles, .. } = application;
        let messages = || {
            members
                .iter()
                .enumerate()
                .flat_map(|(at, member)| member.messages.iter().map(move |m| (at, m)))
        };
        let coded = |code| messages().filter(|(_, message)| message.code == Some(code)).collect();
        let missing = |openings: &[&str]| {
            let mut names = BTreeMap::<_, BTreeSet<_>>::new();
            for (at, message) in messages() {
                if let Some(name) = name_after(openings, &message.text) {
                    names.entry(name).or_default().insert(at);
                }
            }
            names
        };
        let reached: BTreeSet<usize> = roles
            .iter()
            .flat_map(|role| {
                role.calls.iter().chain(role.mentions.iter().filter(|_| role.calls_by_name))
            })
            .copied()
            .collect();
        Self {
            lines: members.iter().map(|member| member.lines).sum(),
            translating: roles.iter().filter(|role| role.status == Status::Translates).count(),
            causes: causes(application),
            missing_copybooks: missing(&[NO_COPYBOOK]),
            missing_callees: missing(&NO_CALLEE),
            unreachable: coded("unreachable"),
            dispatchers: coded("dispatcher"),
            warnings: messages()
                .filter(|(_, message)| {
                    message.severity == Severity::Warning
                        && name_after(&NO_CALLEE, &message.text).is_none()
                })
                .collect(),
            uncalled: (0..members.len())
                .filter(|at| !members[*at].can_start && !reached.contains(at))
                .collect(),
        }
    }
}

fn causes(application: &Application) -> Vec<Cause<'_>> {
    let mut blocked = vec![Vec::new(); application.members.len()];
    for (at, role) in application.roles.iter().enumerate() {
        role.blockers.iter().for_each(|&blocker| blocked[blocker].push(at));
    }
    let mut causes: BTreeMap<String, Cause<'_>> = BTreeMap::new();
    for (at, member) in application.members.iter().enumerate() {
        let errors = member.messages.iter().filter(|message| message.is_error());
        for message in errors.filter(|message| !message.text.starts_with("stopped after")) {
            for (kind, text) in kinds(&message.text) {
                let (example, blocks) = ((at, message), BTreeSet::new());
                let cause = causes.entry(kind.clone()).or_insert_with(|| Cause {
                    text: text.clone(),
                    example,
                    blocks,
                });
                if cause.text != text {
                    cause.text = kind;
                }
                cause.blocks.extend(&blocked[at]);
            }
        }
    }
    let mut causes: Vec<_> = causes.into_values().collect();
    causes.sort_by_key(|cause| Reverse(cause.blocks.len()));
    causes
}

/// The causes in an error: what each has in common with others of its kind, and its own words.
fn kinds(text: &str) -> Vec<(String, String)> {
    if !text.starts_with(EMBEDDED) {
        return vec![(kind(text), text.to_owned())];
    }
    let languages = text.split("EXEC ").skip(1).filter_map(|rest| rest.split([' ', ',']).next());
    languages
        .map(|language| format!("EXEC {language} is not translated"))
        .map(|text| (text.clone(), text))
        .collect()
}

/// An error without the names and numbers in it, unless supplying or supporting that name is the cure.
fn kind(text: &str) -> String {
    if text.starts_with(NO_COPYBOOK)
        || name_after(&NO_CALLEE, text).is_some()
        || text.contains("support")
    {
        return text.to_owned();
    }
    let without_numbers = |part: &str| {
        let words =
            part.split(' ').map(|word| if word.parse::<u64>().is_ok() { "…" } else { word });
        words.collect::<Vec<_>>().join(" ")
    };
    text.split('`').step_by(2).map(without_numbers).collect::<Vec<_>>().join("`…`")
}

fn name_after<'t>(openings: &[&str], text: &'t str) -> Option<&'t str> {
    let rest = openings.iter().find_map(|opening| text.strip_prefix(opening))?;
    match rest.strip_prefix('`') {
        Some(quoted) => quoted.split('`').next(),
        None => rest.split(',').next(),
    }
}
