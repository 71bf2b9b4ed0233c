//! The keyboard loop of a program that has a screen.

use rekindle_rust::build::{self, attempt, path, string};
use syn::{Arm, Expr, ImplItem, Pat, Stmt, parse_quote};

use super::Globals;
use super::values::runtime;
use crate::jpl::analysis::ir::{Action, Trigger};
use crate::screen::Key;

impl Globals<'_> {
    /// `run` and `handle`.
    pub(super) fn keyboard_loop(&self) -> [ImplItem; 2] {
        let opening =
            self.program.bindings.iter().filter(|(trigger, _)| *trigger == Trigger::Opening);
        let opening = opening
            .flat_map(|(_, actions)| actions)
            .filter(|action| **action != Action::Procedure(0));
        let opening = [&Action::Procedure(0)]
            .into_iter()
            .chain(opening)
            .flat_map(|action| self.at_top_level(action));
        let arms = self.arms();
        [
            parse_quote! {
                /// Opens the screen, runs the main procedure, and obeys the keyboard until the screen is left.
                pub fn run(&mut self) -> Result<()> {
                    self.jpl.open()?;
                    #(#opening)*
                    while let Some(event) = self.jpl.next_event()? {
                        let outcome = Jpl::catching_faults(|| self.handle(event));
                        self.jpl.top_level(outcome)?;
                    }
                    self.jpl.close()
                }
            },
            parse_quote! {
                fn handle(&mut self, event: Event) -> Result<()> {
                    match event {
                        #(#arms)*
                        Event::Key(_) => self.jpl.bell(),
                        _ => {}
                    }
                    Ok(())
                }
            },
        ]
    }

    fn at_top_level(&self, action: &Action) -> [Stmt; 2] {
        let outcome = super::unchecked(self.action(action, false).0);
        [parse_quote!(let outcome = #outcome;), parse_quote!(self.jpl.top_level(outcome)?;)]
    }

    /// The call, and whether it gives a value.
    fn action(&self, action: &Action, has_field: bool) -> (Expr, bool) {
        const STANDARD: [&str; 4] = ["number", "contents", "occurrence", "flags"];
        let index = match action {
            Action::Function(name) => {
                return (
                    attempt(runtime(if has_field { "atch" } else { "call" }, [string(name)])),
                    true,
                );
            }
            Action::Procedure(index) => *index,
        };
        let call = self.call(index, |position, is_number| {
            let Some(name) = STANDARD.get(position).filter(|_| has_field) else {
                return nothing(is_number);
            };
            let value = build::field(path("field"), &build::ident(name));
            match (*name == "contents", is_number) {
                (true, true) => build::method(value, "number", []),
                (true, false) => build::borrow(value),
                (false, true) => value,
                (false, false) => build::borrow(build::call("shortest", [value])),
            }
        });
        (call, self.procedure(index).gives_value)
    }

    fn arms(&self) -> Vec<Arm> {
        // Fields that run the same actions share an arm.
        let mut groups: Vec<(Trigger, &[Action], Vec<Pat>)> = Vec::new();
        for (trigger, actions) in &self.program.bindings {
            let (kind, pattern) = match *trigger {
                Trigger::Opening => continue,
                Trigger::Key(key) => (*trigger, key.pattern()),
                Trigger::Enter(field) => (Trigger::Enter(0), self.field_pattern(field)),
                Trigger::Validate(field) => (Trigger::Validate(0), self.field_pattern(field)),
            };
            match groups.iter_mut().find(|group| group.0 == kind && group.1 == actions) {
                Some(group) => group.2.push(pattern),
                None => groups.push((kind, actions, vec![pattern])),
            }
        }
        let is_free = |key: &Key| groups.iter().all(|group| group.0 != Trigger::Key(*key));
        let leaving: Vec<Pat> = [Key::Named("Transmit"), Key::Named("Exit")]
            .into_iter()
            .filter(is_free)
            .map(Key::pattern)
            .collect();
        let arm = |(kind, actions, patterns): &(Trigger, &[Action], Vec<Pat>)| -> Arm {
            let event = build::ident(match kind {
                Trigger::Enter(_) => "Enter",
                Trigger::Validate(_) => "Validate",
                _ => "Key",
            });
            let body = self.reaction(*kind, actions);
            parse_quote!(Event::#event(#(#patterns)|*) => { #(#body)* })
        };
        let leave = (!leaving.is_empty())
            .then(|| parse_quote!(Event::Key(#(#leaving)|*) => self.jpl.leave(),));
        groups.iter().map(arm).chain(leave).collect()
    }

    fn field_pattern(&self, field: usize) -> Pat {
        let name = &self.fields[field];
        parse_quote!(#name)
    }

    fn reaction(&self, trigger: Trigger, actions: &[Action]) -> Vec<Stmt> {
        let mut body = Vec::new();
        for (done, action) in actions.iter().enumerate() {
            let (call, gives_value) = self.action(action, !matches!(trigger, Trigger::Key(_)));
            if build::contains(&call, &|part| *part == path("field")) {
                body.push(parse_quote!(let field = self.jpl.attached();));
            }
            let stop: Option<Stmt> =
                (done + 1 < actions.len()).then(|| parse_quote!(return Ok(());));
            let is_exit = trigger == Trigger::Key(Key::Named("Exit"));
            let check: Option<Stmt> = match trigger {
                Trigger::Validate(_) => {
                    Some(parse_quote!(if returned != 0.0 { self.jpl.reject(); #stop }))
                }
                Trigger::Key(_) if is_exit => {
                    Some(parse_quote!(if returned == 0.0 || returned == EXIT {
                        self.jpl.leave();
                    }))
                }
                Trigger::Key(_) => Some(parse_quote!(if returned == EXIT {
                    self.jpl.leave();
                })),
                Trigger::Enter(_) | Trigger::Opening => None,
            };
            match check.filter(|_| gives_value) {
                Some(check) => body.extend([build::bind(parse_quote!(returned), call), check]),
                None => body.push(build::statement(call)),
            }
            body.extend((is_exit && !gives_value).then(|| parse_quote!(self.jpl.leave();)));
        }
        body
    }
}

/// The argument for a parameter that nothing is passed to.
fn nothing(is_number: bool) -> Expr {
    if is_number { build::path("BLANK") } else { build::string("") }
}
