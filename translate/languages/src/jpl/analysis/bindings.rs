//! The procedures and functions that a screen file names.

use rekindle_base::diagnostic::Diagnostic;

use super::ir::{Action, Trigger};
use super::library::Library;
use crate::screen::Hook;

/// What each trigger runs, in order. Errors are reported.
pub(super) fn of_screen(library: &mut Library) -> Vec<(Trigger, Vec<Action>)> {
    let Some(screen) = library.screen.take() else { return Vec::new() };
    let mut bindings = vec![(Trigger::Opening, named(library, screen.entry.as_ref()))];
    for (index, field) in screen.fields.iter().enumerate() {
        let mut checks = named(library, field.validation.as_ref());
        if let Some(Hook { text, span }) = &field.procedure {
            let label = field.name.clone().unwrap_or_else(|| format!("field {}", index + 1));
            let source = &library.job.sources[span.file];
            let path = source.path.with_file_name(format!("procedure of {label}"));
            let file = library.job.sources.add(&path, text);
            checks.push(Action::Procedure(library.add(file)));
        }
        bindings.push((Trigger::Enter(index), named(library, field.entry.as_ref())));
        bindings.push((Trigger::Validate(index), checks));
    }
    for (key, hook) in &screen.keys {
        bindings.push((Trigger::Key(*key), named(library, Some(hook))));
    }
    library.screen = Some(screen);
    bindings.retain(|(_, actions)| !actions.is_empty());
    bindings
}

/// `jpl name` and `name.jpl` are procedures, and any other word is a registered function.
fn named(library: &mut Library, hook: Option<&Hook>) -> Vec<Action> {
    let Some(Hook { text, span }) = hook else { return Vec::new() };
    let action = match text.split_whitespace().collect::<Vec<_>>()[..] {
        ["jpl", name] => library.routine(name, *span).map(Action::Procedure),
        [name] if name.to_lowercase().ends_with(".jpl") => {
            library.routine(name, *span).map(Action::Procedure)
        }
        [name] => {
            let note = format!("`{name}` must be registered in Rust before this runs");
            library.job.report(Diagnostic::note(*span, note).code("function"));
            Ok(Action::Function(name.to_owned()))
        }
        _ => Err(Diagnostic::error(
            *span,
            "expected `jpl` and a routine's name, or the name of a function",
        )),
    };
    action.map_err(|error| library.job.report(error)).into_iter().collect()
}
