//! Which members are main programs, and what keeps each from translating.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use rekindle_base::options::Language;

use super::project::package_names;
use super::{Application, Member, Message, stem};

/// Members are named here by their numbers.
#[derive(Debug, Default)]
pub(crate) struct Role {
    pub status: Status,
    /// The name of its executable, if it is a main program.
    pub binary: Option<String>,
    pub calls: Vec<usize>,
    /// Those that its literals name.
    pub mentions: Vec<usize>,
    /// Whether it or something that it calls takes a program's name from data.
    pub calls_by_name: bool,
    /// The members with errors that it cannot do without, itself included.
    pub blockers: BTreeSet<usize>,
    /// Outside COBOL, the main program whose Rust holds this one.
    pub host: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Status {
    #[default]
    Translates,
    Fails,
    /// It has no error of its own, but needs a program that has.
    Blocked,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Translates => "translates",
            Self::Fails => "fails",
            Self::Blocked => "blocked",
        }
    }
}

pub(super) fn assign(members: &mut [Member], application: &str) -> Vec<Role> {
    let numbers: HashMap<PathBuf, usize> =
        members.iter().map(|member| member.identity.clone()).zip(0..).collect();
    let numbered = |paths: &BTreeSet<PathBuf>| {
        paths.iter().filter_map(|path| numbers.get(path).copied()).collect()
    };
    let mut roles: Vec<Role> = members
        .iter()
        .map(|member| Role {
            calls: numbered(&member.calls),
            mentions: numbered(&member.mentions),
            ..Role::default()
        })
        .collect();
    let calls: Vec<Vec<usize>> = roles.iter().map(|role| role.calls.clone()).collect();
    let callees_first: Vec<Vec<usize>> =
        rekindle_middle::graph::components(&calls).into_iter().rev().collect();
    for cycle in &callees_first {
        let by_name = cycle.iter().any(|&at| {
            members[at].calls_by_name || calls[at].iter().any(|&callee| roles[callee].calls_by_name)
        });
        cycle.iter().for_each(|&at| roles[at].calls_by_name = by_name);
    }
    let mut names = package_names();
    for main in mains(members, &roles, application) {
        roles[main].binary = Some(names.value(&members[main].name).to_string());
        for &guest in calls[main].iter().filter(|_| members[main].language != Language::Cobol) {
            if roles[guest].host.is_none_or(|host| !members[host].is_sound) {
                roles[guest].host = Some(main);
            }
        }
    }
    share_out_messages(members, &roles, &numbers);
    let has_errors = |at: usize| members[at].messages.iter().any(Message::is_error);
    for cycle in &callees_first {
        let needed =
            cycle.iter().flat_map(|&at| &calls[at]).flat_map(|&callee| &roles[callee].blockers);
        let blockers: BTreeSet<usize> =
            needed.copied().chain(cycle.iter().copied().filter(|&at| has_errors(at))).collect();
        cycle.iter().for_each(|&at| roles[at].blockers.clone_from(&blockers));
    }
    for at in 0..roles.len() {
        let holder = roles[at].host.unwrap_or(at);
        if members[holder].language != Language::Cobol && members[holder].is_sound {
            roles[at].blockers.retain(|&blocker| blocker == at);
        } else if roles[at].blockers.is_empty() {
            roles[at].blockers = roles[holder].blockers.clone();
        }
        roles[at].status = match has_errors(at) {
            true => Status::Fails,
            false if roles[at].blockers.is_empty() && members[holder].is_sound => {
                Status::Translates
            }
            false => Status::Blocked,
        };
    }
    roles
}

/// The programs that nothing else leads to. Of several that lead only to each other, the likeliest.
fn mains(members: &[Member], roles: &[Role], application: &str) -> Vec<usize> {
    let startup = members.iter().position(super::member::is_startup);
    let reached = |role: &Role| {
        role.calls
            .iter()
            .chain(role.mentions.iter().filter(|_| role.calls_by_name))
            .copied()
            .collect()
    };
    let edges: Vec<Vec<usize>> = roles.iter().map(reached).collect();
    let called: BTreeSet<usize> =
        roles.iter().flat_map(|role| role.calls.iter().copied()).collect();
    let (mut is_reached, mut mains) = (vec![false; members.len()], Vec::from_iter(startup));
    for cycle in rekindle_middle::graph::components(&edges) {
        let is_root = cycle.iter().all(|&at| !is_reached[at] && Some(at) != startup);
        cycle.iter().flat_map(|&at| &edges[at]).for_each(|&next| is_reached[next] = true);
        let starts = cycle.into_iter().filter(|&at| is_root && members[at].can_start);
        let (inner, outer): (Vec<usize>, Vec<usize>) = starts.partition(|at| called.contains(at));
        let unlikeliness = |&at: &usize| {
            let name = stem(&members[at].path);
            let likely = [application, "main", "menu", "start", "prog"];
            likely.iter().position(|likely| name.eq_ignore_ascii_case(likely)).unwrap_or(usize::MAX)
        };
        mains.extend(inner.into_iter().min_by_key(unlikeliness).filter(|_| outer.is_empty()));
        mains.extend(outer);
    }
    mains.sort_unstable();
    mains
}

/// Gives each message to the member that it is about. A routine is judged as its main programs use
/// it, as by itself it may lack their variables.
fn share_out_messages(members: &mut [Member], roles: &[Role], numbers: &HashMap<PathBuf, usize>) {
    let mut moved = Vec::new();
    for (at, member) in members.iter_mut().enumerate() {
        if roles[at].host.is_some_and(|host| roles[host].binary.is_some()) {
            member.messages.clear();
        }
        for message in std::mem::take(&mut member.messages) {
            let owner = message.origin.as_ref().and_then(|origin| numbers.get(origin));
            match owner.filter(|&&owner| owner != at) {
                Some(&owner) => moved.push((owner, message)),
                None => member.messages.push(message),
            }
        }
    }
    for (owner, message) in moved {
        let line = |message: &Message| message.place.as_ref().map(|place| place.line);
        let is_same = |known: &Message| known.text == message.text && line(known) == line(&message);
        if !members[owner].messages.iter().any(is_same) {
            members[owner].messages.push(message);
        }
    }
}

impl Application {
    /// A main program, and then each member that translates and that its run can reach.
    pub(crate) fn run_unit(&self, main: usize) -> Vec<usize> {
        let by_name = self.roles[main].calls_by_name;
        let (mut unit, mut seen, mut next) = (vec![main], BTreeSet::from([main]), 0);
        while let Some(role) = unit.get(next).map(|&at| &self.roles[at]) {
            next += 1;
            let reached = role.calls.iter().chain(role.mentions.iter().filter(|_| by_name));
            unit.extend(
                reached
                    .filter(|&&at| self.roles[at].status == Status::Translates && seen.insert(at)),
            );
        }
        unit
    }
}
