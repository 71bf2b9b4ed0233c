//! Chooses each variable's type in Rust, from how it is used.

use std::collections::HashMap;

use super::ir::Kind;
use super::walk::{Findings, Needs};

pub(super) fn choose(all: &mut [Option<Findings>]) {
    // For each variable, those that must be text if it is.
    let mut followers: HashMap<(usize, usize), Vec<(usize, usize)>> = HashMap::new();
    let mut texts = Vec::new();
    for (procedure, found) in
        all.iter().enumerate().filter_map(|(index, found)| Some((index, found.as_ref()?)))
    {
        let mut is_wanted = vec![false; found.procedure.locals.len()];
        for used in &found.uses {
            let own = (procedure, used.local);
            match used.needs {
                Needs::Number => is_wanted[used.local] = true,
                Needs::Either => {}
                Needs::Text | Needs::Name => texts.push(own),
                Needs::As(local) => followers.entry((procedure, local)).or_default().push(own),
                Needs::AsParameter(callee, position) => {
                    match all[callee]
                        .as_ref()
                        .and_then(|callee| callee.procedure.parameters.get(position))
                    {
                        Some(&(local, true)) => {
                            followers.entry((callee, local)).or_default().push(own)
                        }
                        Some(_) => texts.push(own),
                        None => {}
                    }
                }
            }
        }
        for (index, local) in found.procedure.locals.iter().enumerate() {
            if !is_wanted[index]
                || local.is_dynamic
                || local.shape.is_some_and(|(_, size)| size.is_some())
            {
                texts.push((procedure, index));
            }
        }
    }
    while let Some((procedure, local)) = texts.pop() {
        all[procedure]
            .iter_mut()
            .for_each(|found| found.procedure.locals[local].kind = Kind::String);
        texts.extend(followers.remove(&(procedure, local)).unwrap_or_default());
    }
    all.iter_mut().flatten().for_each(refine);
}

fn refine(found: &mut Findings) {
    let locals = &mut found.procedure.locals;
    let mut outside_loops = vec![0; locals.len()];
    for used in &found.uses {
        let local = &mut locals[used.local];
        outside_loops[used.local] += 1;
        local.shows_blank |= used.may_be_blank;
        if used.needs == Needs::Name {
            local.kind = Kind::Variable;
        }
    }
    found.counted.iter().for_each(|&(index, uses)| outside_loops[index] -= uses);
    for (local, outside_loops) in locals.iter_mut().zip(outside_loops) {
        let has_size = local.shape.is_some_and(|(_, size)| size.is_some());
        if local.kind == Kind::String && (local.is_array || local.is_dynamic || has_size) {
            local.kind = Kind::Variable;
        }
        local.is_loop_index = local.kind == Kind::Number && !local.is_array && outside_loops == 0;
    }
}
