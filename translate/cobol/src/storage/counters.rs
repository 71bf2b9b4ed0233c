//! Finds the items that only ever count a PERFORM VARYING, and so can be a `for` loop's variable.

use std::collections::{HashMap, HashSet};

use super::{Form, Storage};
use crate::checked::{Access, Count, Num, Op, Program, Use};
use crate::data::{Data, ItemId, Kind, Section};
use crate::plan::{Effects, Profile};

/// A loop that performs more paragraphs than this is not examined, which keeps the search linear.
const MOST_PARAGRAPHS: usize = 60;

pub(super) fn find(data: &Data, program: &Program, storage: &Storage) -> Vec<ItemId> {
    let effects = program.paragraphs.iter().map(|paragraph| Effects::of(&paragraph.body)).collect();
    let profiles = Profile::all(program);
    let mut search = Search {
        data,
        program,
        storage,
        profiles,
        effects,
        open: Vec::new(),
        verdicts: HashMap::new(),
    };
    for paragraph in &program.paragraphs {
        search.sequence(&paragraph.body);
    }
    search
        .verdicts
        .into_iter()
        .filter(|&(_, is_counter)| is_counter)
        .map(|(item, _)| item)
        .collect()
}

struct Search<'a> {
    data: &'a Data,
    program: &'a Program,
    storage: &'a Storage,
    profiles: Vec<Profile>,
    effects: Vec<Effects>,
    /// The counters of the loops around the operation at hand.
    open: Vec<ItemId>,
    verdicts: HashMap<ItemId, bool>,
}

impl Search<'_> {
    fn sequence(&mut self, ops: &[Op]) {
        for op in ops {
            let Op::Count(count) = op else {
                op.accept(&mut |access: &Access, usage: Use| self.used(access, usage));
                for body in op.bodies() {
                    self.sequence(body);
                }
                continue;
            };
            for limit in [&count.first, &count.bound] {
                limit.accept(&mut |access: &Access, usage: Use| self.used(access, usage));
            }
            let is_plain = self.is_candidate(count.counter)
                && self.stays_in_range(count)
                && self.is_undisturbed(count);
            *self.verdicts.entry(count.counter).or_insert(true) &= is_plain;
            self.open.push(count.counter);
            self.sequence(&count.body);
            self.open.pop();
        }
    }

    fn used(&mut self, access: &Access, usage: Use) {
        if usage != Use::Field || !self.open.contains(&access.item) {
            self.verdicts.insert(access.item, false);
        }
    }

    fn is_candidate(&self, counter: ItemId) -> bool {
        let item = &self.data[counter];
        let is_own = matches!(item.section, Section::Working | Section::Local)
            && !self.storage.is_shared(self.data.root(counter));
        is_own
            && item.conditions.is_empty()
            && self.storage.form(counter) == Form::Native
            && !self.storage.is_shown(counter)
    }

    /// The least and the greatest value of a whole number.
    fn extremes(&self, number: &Num) -> Option<(i128, i128)> {
        match number {
            Num::Literal(_) => number.integer().map(|value| (value.into(), value.into())),
            Num::Item(access) => match self.data[access.item].kind {
                Kind::IndexName => Some((i32::MIN.into(), i32::MAX.into())),
                Kind::Number(format) if format.scale == 0 && format.can_be_native() => {
                    let most = 10_i128.pow(format.digits) - 1;
                    Some((if format.is_signed { -most } else { 0 }, most))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether the counter's picture holds every value that the loop gives it.
    fn stays_in_range(&self, count: &Count) -> bool {
        let ranges = [&Num::Item(Access::of(count.counter)), &count.first, &count.bound]
            .map(|n| self.extremes(n));
        let [Some((least, most)), Some(first), Some(bound)] = ranges else { return false };
        let overshoot = i128::from(count.step)
            - if count.includes_bound { 0 } else { i128::from(count.step.signum()) };
        let ends_in_range =
            if count.step > 0 { bound.1 + overshoot <= most } else { bound.0 + overshoot >= least };
        // A limit of the counter's own size makes a difference only where the original never ends.
        let could_only_hang =
            || count.step == 1 && bound.0 < bound.1 && bound.1 <= most && !self.may_escape(count);
        first.0 >= least && first.1 <= most && (ends_in_range || could_only_hang())
    }

    /// Whether the loop can end other than by its test: by a jump, or by ending the program.
    fn may_escape(&self, count: &Count) -> bool {
        let Some(performed) = self.performed(&count.body) else { return true };
        let ends_program = |&(paragraph, last): &(usize, usize)| {
            let falls_off = paragraph != last
                && self.profiles[paragraph].completes
                && self.program.paragraphs[paragraph].is_last;
            falls_off || self.effects[paragraph].stops
        };
        leaves(&count.body) || performed.iter().any(ends_program)
    }

    /// Whether nothing that the body does, or performs, changes the counter or the limit.
    fn is_undisturbed(&self, count: &Count) -> bool {
        let Some(performed) = self.performed(&count.body) else { return false };
        let own = Effects::of(&count.body);
        let mut watched = vec![count.counter];
        count.bound.accept(&mut |access: &Access, _| watched.push(access.item));
        let is_exposed = |&item: &ItemId| {
            self.storage.is_shared(self.data.root(item))
                || self.data[item].section == Section::ReturnCode
        };
        let is_aliased = watched.iter().any(is_exposed);
        let mut all =
            performed.iter().map(|&(paragraph, _)| &self.effects[paragraph]).chain([&own]);
        all.all(|effects| {
            let may_alias = is_aliased && (effects.calls || effects.changed.iter().any(is_exposed));
            !may_alias && !watched.iter().any(|&item| effects.touch(item, self.data))
        })
    }

    /// The paragraphs that may run within `body`, each with the last of its range, unless they are
    /// too many.
    fn performed(&self, body: &[Op]) -> Option<HashSet<(usize, usize)>> {
        let starts = |profile: &Profile| {
            profile.performs.iter().map(|range| (range.first, range.last)).collect::<Vec<_>>()
        };
        let (mut pending, mut seen) = (starts(&Profile::of(body, self.program)), HashSet::new());
        while let Some((paragraph, last)) = pending.pop() {
            if seen.insert((paragraph, last)) {
                let profile = &self.profiles[paragraph];
                let falls = profile.completes
                    && paragraph != last
                    && !self.program.paragraphs[paragraph].is_last;
                let next = profile.jumps.iter().copied().chain(falls.then_some(paragraph + 1));
                pending.extend(next.map(|next| (next, last)).chain(starts(profile)));
            }
            if seen.len() > MOST_PARAGRAPHS {
                return None;
            }
        }
        Some(seen)
    }
}

/// Whether a loop's body has a way out of its own.
fn leaves(body: &[Op]) -> bool {
    let (mut labels, mut jumps, mut goes) = (HashSet::new(), Vec::new(), false);
    for op in body {
        op.walk(&mut |op| match op {
            Op::Label(label) => _ = labels.insert(label),
            Op::Jump(label) => jumps.push(label),
            Op::GoTo(_) | Op::ExitProgram | Op::StopRun => goes = true,
            _ => {}
        });
    }
    goes || jumps.iter().any(|label| !labels.contains(label))
}
