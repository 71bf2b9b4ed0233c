//! Statements of input and output, and the system's services.

use rekindle_rust::build;

use super::typed::{Kind, Typed};
use super::{Emitter, ask};
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{
    Ending, Expr, FilePlace, Movement, Print, PrintItem, Restriction, Service, Source, Target,
    Using, Value, Variable,
};

impl Emitter<'_> {
    /// Runs a file statement, and goes to its `IF END` line if it meets the end.
    pub(super) fn run_trapped(&mut self, statement: syn::Expr) {
        let traps: Vec<usize> =
            self.at.iter().flat_map(|&at| &self.analysis.graph.resolved[at]).copied().collect();
        match traps[..] {
            [] => self.run(build::attempt(statement)),
            [trap] => self.jump_if(build::attempt(build::method(statement, "at_end", [])), trap),
            _ => self.jump_by_number(
                build::attempt(build::method(statement, "end_trap", [])),
                &traps,
                0,
            ),
        }
    }

    fn argument(&self, value: &Value) -> syn::Expr {
        match value {
            Value::Number(number) => self.number_of(number),
            Value::Text(text) => self.text_argument(text),
        }
    }

    fn at_file(&self, verb: &str, place: &FilePlace) -> syn::Expr {
        let file = self.number_of(&place.file);
        match &place.record {
            Some(record) => ask("files", &format!("{verb}_record"), [file, self.number_of(record)]),
            None => ask("files", verb, [file]),
        }
    }

    pub(super) fn print(&mut self, print: &Print) {
        let mut calls: Vec<(&str, Option<syn::Expr>)> = Vec::new();
        calls.extend(print.using.iter().map(|using| match using {
            Using::Image(line) => ("using", Some(build::path(&format!("IMAGE_{line}")))),
            Using::Text(format) => ("using", Some(self.text_argument(format))),
        }));
        calls.extend(print.items.iter().map(|item| self.print_call(item)));
        match (calls.last_mut(), print.ending) {
            (Some((last @ "put", _)), Ending::Line) => *last = "print_line",
            (Some((last @ "put", _)), Ending::Open) => *last = "print",
            (_, Ending::Line) => calls.push(("end_line", None)),
            (_, Ending::Open) => calls.push(("done", None)),
            (_, Ending::File) => calls.push(("end_file", None)),
        }
        let start = match (&print.file, calls[0].0) {
            (Some(place), _) => self.at_file("write", place),
            (None, "put" | "using" | "print" | "print_line" | "end_line") => build::own("terminal"),
            (None, _) => ask("terminal", "output", []),
        };
        self.run_trapped(
            calls
                .into_iter()
                .fold(start, |chain, (name, argument)| build::method(chain, name, argument)),
        );
    }

    fn print_call(&self, item: &PrintItem) -> (&'static str, Option<syn::Expr>) {
        match item {
            PrintItem::Value(value) => ("put", Some(self.argument(value))),
            PrintItem::Zone => ("zone", None),
            PrintItem::Matrix { name, is_packed } => {
                let array = build::borrow(self.field(Variable::Array(*name)));
                (if *is_packed { "packed_matrix" } else { "matrix" }, Some(array))
            }
            PrintItem::Move(movement, amount) => {
                let name = match movement {
                    Movement::Tab => "tab",
                    Movement::Spaces => "spaces",
                    Movement::Lines => "lines",
                    Movement::Control => "control",
                };
                (name, Some(self.number_of(amount)))
            }
        }
    }

    pub(super) fn read(&mut self, source: &Source, targets: &[Target]) {
        match (source, targets) {
            (Source::Data, _) => targets.iter().for_each(|target| self.read_datum(target)),
            (Source::Terminal, [target @ Target::Number(_)]) => {
                self.store(
                    target,
                    Typed(build::attempt(ask("terminal", "input_number", [])), Kind::Real),
                );
            }
            (Source::Terminal, [target]) => {
                let destination = self.destination(target);
                self.run(build::attempt(ask("terminal", "input", [destination])));
            }
            (Source::Terminal, _) => {
                self.read_list("terminal", ask("terminal", "ask", []), targets)
            }
            (Source::File(place), []) => {
                let numbers =
                    std::iter::once(&place.file).chain(&place.record).map(|e| self.number_of(e));
                self.run_trapped(ask("files", "seek", numbers.collect::<Vec<_>>()));
            }
            (Source::File(place), _) => {
                self.read_list("files", self.at_file("read", place), targets)
            }
        }
    }

    fn read_datum(&mut self, target: &Target) {
        match target {
            Target::Text(..) => self.store_text(target, ask("data", "text", [])),
            Target::Matrix(..) => {
                let array = self.destination(target);
                self.run(ask("data", "fill", [array]));
            }
            _ => self.store(target, Typed(ask("data", "number", []), Kind::Real)),
        }
    }

    fn read_list(&mut self, service: &str, mut chain: syn::Expr, targets: &[Target]) {
        let is_trapped = self.at.is_some_and(|at| !self.analysis.graph.resolved[at].is_empty());
        for (count, target) in targets.iter().enumerate() {
            // Once the input has ended, a subscript must not use what was never read.
            let was_read =
                |part: Part| targets[..count].iter().any(|t| part.variable() == Some(t.variable()));
            let depends = target.subscripts().iter().any(|one| Part::Number(one).any(was_read));
            // Nor may it fault after an earlier item has met an end that `IF END` traps.
            let must_wait = target.has_awkward_subscripts()
                || (is_trapped && !self.is_sure_place(target, &targets[..count]));
            if depends || (count > 0 && must_wait) {
                self.run_trapped(build::method(chain, "pause", []));
                chain = ask(service, "resume", []);
            }
            let name = if count + 1 == targets.len() { "last" } else { "take" };
            chain = build::method(chain, name, [self.destination(target)]);
        }
        self.run_trapped(chain);
    }

    /// Whether the subscripts of `target` are sure to be good, given that those of `earlier` were.
    fn is_sure_place(&self, target: &Target, earlier: &[Target]) -> bool {
        let Target::Element(_, subscripts) = target else {
            return target.subscripts().iter().all(|one| one.constant().is_some());
        };
        let bounds = |target: &Target| &self.analysis.checked.variables[&target.variable()];
        let is_alike = |other: &Target| {
            matches!(other, Target::Element(_, same) if same == subscripts)
                && bounds(other) == bounds(target)
        };
        let is_within = |(subscript, &bound): (&Expr, &u16)| {
            subscript.constant().is_some_and(|value| (1.0..=f64::from(bound)).contains(&value))
        };
        earlier.iter().any(is_alike) || subscripts.iter().zip(bounds(target)).all(is_within)
    }

    pub(super) fn line_input(&mut self, file: Option<&Expr>, target: &Target) {
        let destination = self.destination(target);
        self.run_trapped(match file {
            Some(file) => ask("files", "read_line", [self.number_of(file), destination]),
            None => ask("terminal", "input_line", [destination]),
        });
    }

    pub(super) fn enter(&mut self, port: Option<&Target>, timed: Option<&(Expr, Target, Target)>) {
        if let Some(port) = port {
            self.store(port, Typed(build::int(0), Kind::Integer));
        }
        if let Some((seconds, time, item)) = timed {
            let arguments = [self.number_of(seconds), self.destination(item)];
            self.store(
                time,
                Typed(build::attempt(ask("terminal", "enter", arguments)), Kind::Real),
            );
        }
    }

    pub(super) fn service(&mut self, service: Service, values: &[Value], result: Option<&Target>) {
        let mut arguments: Vec<syn::Expr> =
            values.iter().map(|value| self.argument(value)).collect();
        let (owner, name) = match (service, result) {
            (Service::Update, _) => return self.run_trapped(ask("files", "update", arguments)),
            (Service::Query, Some(answer)) => {
                // The command may be in the string that gets the answer.
                let command = arguments
                    .drain(..)
                    .map(|command| build::call("ups", [command]))
                    .collect::<Vec<_>>();
                let arguments: Vec<_> =
                    command.into_iter().chain([self.destination(answer)]).collect();
                return self.run(build::attempt(ask("system", "query", arguments)));
            }
            (Service::Assign(Restriction::None), _) if values.len() == 2 => ("files", "assign"),
            (Service::Assign(restriction), _) => {
                arguments.resize(3, build::string(""));
                arguments.push(build::path(match restriction {
                    Restriction::None => "Access::Shared",
                    Restriction::Write => "Access::SoleWriter",
                    Restriction::ReadAndWrite => "Access::Sole",
                }));
                ("files", "assign_with")
            }
            (Service::Command | Service::Query, _) => ("system", "command"),
            (Service::Advance, _) => ("files", "advance"),
            (Service::Close, _) => ("files", "close"),
            (Service::Create, _) => ("files", "create"),
            (Service::Purge, _) => ("files", "purge"),
            (Service::Lock, None) => ("files", "lock"),
            (Service::Lock, Some(_)) => ("files", "try_lock"),
            (Service::Unlock, _) => ("files", "unlock"),
        };
        let call = ask(owner, name, arguments);
        let code = if matches!(service, Service::Create | Service::Purge) {
            call
        } else {
            build::attempt(call)
        };
        match result {
            Some(result) => self.store(result, Typed(code, Kind::Integer)),
            None => self.run(code),
        }
    }
}
