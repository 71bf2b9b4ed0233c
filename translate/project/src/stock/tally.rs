//! What a survey found, summed up over the application.

use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::diagnostic::{Problem, Severity};

use crate::application::{Application, Message, Status};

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
        let of_kind = |kind| messages().filter(move |(_, message)| message.kind == kind);
        let missing = |kind| {
            let mut names = BTreeMap::<_, BTreeSet<_>>::new();
            for (at, message) in of_kind(kind) {
                for name in &message.subjects {
                    names.entry(name.as_str()).or_default().insert(at);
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
            missing_copybooks: missing(Problem::MissingCopybook),
            missing_callees: missing(Problem::MissingProgram),
            unreachable: of_kind(Problem::Unreachable).collect(),
            dispatchers: of_kind(Problem::Dispatcher).collect(),
            warnings: messages()
                .filter(|(_, message)| {
                    message.severity == Severity::Warning && message.kind != Problem::MissingProgram
                })
                .collect(),
            uncalled: (0..members.len())
                .filter(|at| !members[*at].can_start && !reached.contains(at))
                .collect(),
        }
    }
}

/// Errors are one cause if they are of one kind, and about the same thing where that is the cure.
fn causes(application: &Application) -> Vec<Cause<'_>> {
    let mut blocked = vec![Vec::new(); application.members.len()];
    for (at, role) in application.roles.iter().enumerate() {
        for &blocker in &role.blockers {
            blocked[blocker].push(at);
        }
    }
    let mut causes: BTreeMap<(Problem, Option<&str>), Cause<'_>> = BTreeMap::new();
    for (at, member) in application.members.iter().enumerate() {
        let errors = member.messages.iter().filter(|message| message.is_error());
        for message in errors.filter(|message| message.kind != Problem::TooManyErrors) {
            let mut subjects: Vec<_> =
                message.subjects.iter().map(|subject| Some(subject.as_str())).collect();
            if subjects.is_empty() {
                subjects.push(None);
            }
            for subject in subjects {
                let text = match subject {
                    Some(language) if message.kind == Problem::Embedded => {
                        format!("{language} is not translated")
                    }
                    _ => message.text.clone(),
                };
                let first = || Cause {
                    text: text.clone(),
                    example: (at, message),
                    blocks: BTreeSet::new(),
                };
                let cause = causes.entry((message.kind, subject)).or_insert_with(first);
                if cause.text != text {
                    let heading = message.kind.heading();
                    cause.text = subject.map_or_else(
                        || heading.to_owned(),
                        |subject| format!("{heading}: {subject}"),
                    );
                }
                cause.blocks.extend(&blocked[at]);
            }
        }
    }
    let mut causes: Vec<_> = causes.into_values().collect();
    causes.sort_by(|one, other| {
        other.blocks.len().cmp(&one.blocks.len()).then_with(|| one.text.cmp(&other.text))
    });
    causes
}
