//! Commands as nodes for the structurer.

use quote::ToTokens;
use rekindle_base::source::Place;
use rekindle_rust::build::{self, attempt, call, method, path};
use rekindle_rust::flow::{self, Condition, Head, Node};
use rekindle_rust::real;
use syn::{Expr, Ident, parse_quote};

use super::procedure::Emitter;
use super::values::{Str, formatted, patterns, runtime};
use crate::jpl::analysis::ir::{
    Call, Counted, Format, Home, Kind, Loop, Number, Op, Precision, Stmt, Target, Test, Text,
    Value, canonical_number,
};

/// In characters, with a blank between tokens.
const LONGEST_ARGUMENT: usize = 60;

impl Emitter<'_> {
    pub(super) fn sequence(&mut self, statements: &[Stmt]) -> Vec<Node> {
        let mut nodes = Vec::new();
        for statement in statements {
            match statement {
                Stmt::Comment(text) => nodes.push(Node::Comment(text.clone())),
                Stmt::Do(op, span) => self.op(op, Some(self.sources.place(*span)), &mut nodes),
            }
        }
        nodes
    }

    fn op(&mut self, op: &Op, place: Option<Place>, out: &mut Vec<Node>) {
        let expression = match op {
            Op::Declare(local, count, size) if self.procedure.locals[*local].is_dynamic => {
                let size =
                    size.as_ref().map_or(path("None"), |size| call("Some", [self.number(size)]));
                method(self.change(*local), "declare", [self.number(count), size])
            }
            Op::Declare(local, ..) => return out.extend(self.declaration(*local)),
            Op::Store(target, value) => self.store(target, value),
            Op::Message(mode, text) => {
                let text = self.text(text);
                attempt(runtime(mode, [self.briefly(text).lent()]))
            }
            // A call with no arguments is written as a bare `match` arm, which takes its type.
            Op::Run(called @ (Call::Procedure(index, _) | Call::Splitting(index, _)))
                if self.is_in_choice
                    && let callee = self.globals.procedure(*index)
                    && callee.gives_value
                    && callee.parameters.is_empty() =>
            {
                build::assign(parse_quote!(_), self.call(called))
            }
            Op::Run(called) => self.call(called),
            Op::Retvar(_) if !self.procedure.tracks_retvar => return,
            Op::Retvar(name) => method(path("retvar"), "set", [self.text(name).stored()]),
            Op::StoreReturned(called, locals) => {
                let arguments = [
                    build::borrow(path("retvar")),
                    self.returned(called),
                    self.exposed(locals, true),
                ];
                attempt(runtime("store_returned", arguments))
            }
            Op::Execute(command, evaluation) => self.evaluated(command, evaluation, true),
            Op::Return(_) if !self.procedure.gives_value => return out.push(Node::Return),
            Op::Return(value @ (Number::Evaluated(_) | Number::Abort(_))) => {
                return out.push(Node::give(super::unchecked(self.number(value)), place));
            }
            Op::Return(value) => {
                return out.push(Node::give(call("Ok", [self.number(value)]), place));
            }
            Op::Break(count) => return out.push(self.leave(*count)),
            Op::BreakBy(count) => return self.leave_by(count, place, out),
            Op::Next => {
                let (again, _, step) = &self.loops[self.loops.len() - 1];
                return out.extend(step.iter().cloned().chain([Node::Goto(again.clone())]));
            }
            Op::If(test, then, otherwise) => {
                let condition = Condition::new(self.test(test), place).allowing_ranges(true);
                self.prepare(place, out);
                return out.push(Node::If(
                    condition,
                    self.sequence(then),
                    self.sequence(otherwise),
                ));
            }
            Op::Loop(repeat) => return self.repeat(repeat, place, out),
            Op::Choice(local, arms) => {
                let name = Box::new(self.chosen(*local));
                let was_in_choice = std::mem::replace(&mut self.is_in_choice, true);
                let arms = patterns(arms).map(|(text, body)| (text, self.sequence(body))).collect();
                self.is_in_choice = was_in_choice;
                return out.push(Node::Match(name, place, arms));
            }
        };
        self.prepare(place, out);
        out.push(Node::run(expression, place));
    }

    fn prepare(&mut self, place: Option<Place>, out: &mut Vec<Node>) {
        out.extend(
            self.preparations.drain(..).map(|statement| Node::Do(Box::new(statement), place)),
        );
    }

    /// Gives a long value a statement of its own, so that the one that uses it fits on a line.
    fn named_if_long(&mut self, name: Ident, value: Expr) -> Expr {
        if value.to_token_stream().to_string().len() <= LONGEST_ARGUMENT {
            return value;
        }
        self.preparations.push(build::bind(parse_quote!(#name), value));
        build::variable(&name)
    }

    pub(super) fn briefly(&mut self, text: Str) -> Str {
        let Str::New(value) = text else { return text };
        match self.named_if_long(self.spare_text.clone(), value) {
            name @ Expr::Path(_) => Str::Local(name),
            value => Str::New(value),
        }
    }

    fn leave(&self, count: usize) -> Node {
        Node::Goto(self.loops[self.loops.len() - count].1.clone())
    }

    fn leave_by(&mut self, count: &Number, place: Option<Place>, out: &mut Vec<Node>) {
        let depth = self.loops.len();
        let count = call("loops_to_leave", [self.number(count), build::int(depth as i128)]);
        if depth == 1 {
            out.push(Node::Do(Box::new(build::bind(parse_quote!(_), count)), place));
            return out.push(self.leave(1));
        }
        let arms = (1..=depth).map(|loops| {
            let number = build::int(loops as i128);
            (
                if loops == depth { parse_quote!(_) } else { parse_quote!(#number) },
                vec![self.leave(loops)],
            )
        });
        out.push(Node::Match(Box::new(count), place, arms.collect()));
    }

    fn repeat(&mut self, repeat: &Loop, place: Option<Place>, out: &mut Vec<Node>) {
        let counted = repeat
            .counted
            .as_ref()
            .filter(|counted| self.procedure.locals[counted.index].is_loop_index);
        let mut frame = flow::Loop::new(&repeat.name, Head::Forever);
        let mut step = Vec::new();
        if counted.is_none() {
            out.extend(self.sequence(&repeat.start));
            step = self.sequence(&repeat.step);
            if repeat.test != Test::Constant(true) {
                frame.head = Head::While(Condition::new(self.test(&repeat.test), place));
            }
        }
        let mentions = counted.map(|counted| self.mentions[counted.index]);
        self.loops.push((frame.again.clone(), frame.end.clone(), step.clone()));
        let mut body = self.sequence(&repeat.body);
        self.loops.pop();
        body.extend(step);
        if let Some(counted @ Counted { index, .. }) = counted {
            let name = &self.names[*index];
            let pattern = if mentions == Some(self.mentions[*index]) {
                parse_quote!(_)
            } else {
                parse_quote!(#name)
            };
            frame.head = Head::For(Box::new(pattern), Box::new(self.indices(counted)), place);
        }
        out.push(frame.around(body));
    }

    fn indices(&mut self, counted: &Counted) -> Expr {
        let range = if counted.is_inclusive { build::through } else { build::until };
        let indices =
            call("counting", [range(self.number_of(&counted.first), self.number(&counted.limit))]);
        if counted.step == 1.0 { indices } else { method(indices, "by", [real(counted.step)]) }
    }

    fn store(&mut self, target: &Target, value: &Value) -> Expr {
        let Target { cell, part } = target;
        if let (Home::Local(local), true) = (&cell.home, self.is_number(&cell.home)) {
            let (name, arguments) = self.number_store(value);
            return method(
                self.change(*local),
                name,
                self.subscript(cell).into_iter().chain(arguments),
            );
        }
        let is_local = matches!(cell.home, Home::Local(_));
        let text = match value {
            Value::Math(number, None) if !is_local && part.is_none() => {
                let value = self.number(number);
                let value = self.named_if_long(self.spare_number.clone(), value);
                return runtime("set_number", [self.field(cell), value]);
            }
            Value::Text(Text::Concatenation(texts))
                if let Some(local) = self.appended_to(target, &texts[0]) =>
            {
                let name = self.change(local);
                let rest = self
                    .text(&Text::concatenation(texts[1..].to_vec()))
                    .apart_from(&|part| *part == name);
                return method(name, "append", [rest.lent()]);
            }
            Value::Text(text) => self.text(text),
            Value::Math(number, precision) => {
                formatted(self.number(number), Format::Fixed(precision.unwrap_or(Precision::USUAL)))
            }
            Value::Exact(Number::Returned(called)) if !is_local => {
                formatted(self.returned(called), Format::Shortest)
            }
            Value::Exact(number) => formatted(self.number(number), Format::Shortest),
        };
        self.text_store(target, text)
    }

    /// The variable, if a store in it starts with all that it holds.
    fn appended_to(&self, target: &Target, first: &Text) -> Option<usize> {
        let local = first
            .local()
            .filter(|&local| target.cell.home == Home::Local(local) && target.part.is_none())?;
        (self.procedure.locals[local].kind == Kind::String).then_some(local)
    }

    /// The method that stores in a number, and its arguments.
    fn number_store(&mut self, value: &Value) -> (&'static str, Vec<Expr>) {
        match value {
            Value::Math(number, Some(Precision { decimals, .. }))
                if *decimals != Precision::USUAL.decimals =>
            {
                ("set_rounded", vec![self.number(number), build::int(*decimals as i128)])
            }
            Value::Math(number, _) => ("set", vec![self.number(number)]),
            Value::Exact(number) => ("set_exact", vec![self.number(number)]),
            Value::Text(text) => {
                let is_round = |digits: &str| {
                    digits.len() < 10
                        && canonical_number(digits).is_some_and(|(format, _)| format.decimals <= 2)
                };
                (
                    if matches!(text, Text::Constant(digits) if is_round(digits)) {
                        "set"
                    } else {
                        "copy"
                    },
                    vec![self.number_of(text)],
                )
            }
        }
    }

    fn text_store(&mut self, Target { cell, part }: &Target, mut text: Str) -> Expr {
        let name = match cell.home {
            Home::Local(local) => self.change(local),
            _ => path("self"),
        };
        let is_target = |part: &Expr| *part == name;
        if let Some(part) = part {
            text = self.briefly(text);
            let (start, length) =
                (self.number(&part.0), part.1.as_ref().map(|length| self.number(length)));
            text = Str::New(match (self.cell_text(cell), length) {
                (Str::Local(whole), Some(length)) => {
                    return method(
                        whole,
                        "set_part",
                        [start, length, text.apart_from(&is_target).lent()],
                    );
                }
                (whole, Some(length)) => {
                    method(whole.expression(), "with_part", [start, length, text.lent()])
                }
                (whole, None) => method(whole.expression(), "with_rest", [start, text.lent()]),
            });
        }
        let text = text.apart_from(&is_target);
        let text =
            if matches!(cell.home, Home::Local(_)) { text } else { self.briefly(text) }.stored();
        match cell.home {
            Home::Local(_) if let Some(subscript) = self.subscript(cell) => {
                method(name, "set_at", [subscript, text])
            }
            Home::Local(_) => method(name, "set", [text]),
            _ => runtime("set_field", [self.field(cell), text]),
        }
    }

    /// Makes a call before the statement, which can then borrow `self`.
    fn returned(&mut self, called: &Call) -> Expr {
        let value = self.call(called);
        self.preparations.push(build::bind(parse_quote!(returned), value));
        path("returned")
    }

    pub(super) fn call(&mut self, called: &Call) -> Expr {
        match called {
            Call::Procedure(index, texts) => {
                let nothing = Text::Constant(String::new());
                let globals = self.globals;
                globals.call(*index, |position, is_number| {
                    let text = texts.get(position).unwrap_or(&nothing);
                    if is_number {
                        self.number_of(text)
                    } else {
                        self.text(text).apart_from_self().lent()
                    }
                })
            }
            Call::Splitting(index, line) => {
                if !self.globals.procedure(*index).parameters.is_empty() {
                    let words = call("Arguments::split", [self.text(line).lent()]);
                    self.preparations.push(build::bind(parse_quote!(arguments), words));
                }
                self.globals.call_with_words(*index, 0)
            }
            Call::ByName(line) => attempt(method(
                path("self"),
                "run_routine",
                [self.text(line).apart_from_self().lent()],
            )),
            Call::Unknown(line) => {
                self.calls_unknown = true;
                attempt(method(
                    path("self"),
                    "run_function",
                    [self.text(line).apart_from_self().lent()],
                ))
            }
            Call::Outside(command, line) => {
                let line = self.text(line).apart_from_self();
                attempt(runtime(command, [self.briefly(line).lent()]))
            }
        }
    }
}
