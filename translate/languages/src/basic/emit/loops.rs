//! `FOR` and `NEXT`.

use rekindle_rust::build;
use rekindle_rust::flow::{Head, Label, Loop, Node};
use syn::parse_quote;

use super::typed::{Kind, Typed};
use super::{Emitter, ask};
use crate::basic::analysis::Form;
use crate::basic::syntax::ast::{Expr, For, Operator, Relation, Target, Variable};

impl Emitter<'_> {
    fn test_label(&self, head: usize) -> Label {
        Label::named(&format!("for {}", self.number(head)))
    }

    /// Gives the last line that it wrote.
    pub(super) fn start_loop(&mut self, at: usize, head: &For) -> usize {
        let (this, next) = (&self.analysis.loops[&at], self.analysis.checked.partners[&at]);
        if this.is_for() {
            self.native_loop(at, head, next);
            return next;
        }
        self.store(&Target::Number(head.variable), self.copied(&head.start));
        if this.form == Form::Listed {
            let place =
                [build::int(self.number(at).into()), build::string(&head.variable.to_string())];
            let values = [
                self.scalar(head.variable).real(),
                self.number_of(&head.limit),
                self.number_of(&head.step),
            ];
            let start = ask("loops", "start", place.into_iter().chain(values));
            match head.always_runs() {
                Some(true) if self.analysis.graph.is_reached[next] => self.run(start),
                _ => self.jump_if(build::not(start), next + 1),
            }
            return at;
        }
        for (role, bound) in [("limit", &head.limit), ("step", &head.step)] {
            if !this.is_steady(head, bound) {
                let Typed(field, kind) = self.bound(at, head, role, bound);
                self.run(build::assign(field, self.copied(bound).into_kind(kind)));
            }
        }
        self.nodes.push(Node::Label(self.test_label(at)));
        let has_passed = self.has_passed(at, head);
        self.jump_if(has_passed, next + 1);
        at
    }

    /// A counted loop's limit or step, as each pass reads it.
    fn bound(&mut self, at: usize, head: &For, role: &str, bound: &Expr) -> Typed {
        let current = self.at.replace(at);
        let Typed(value, kind) = self.typed(bound);
        self.at = current;
        if self.analysis.loops[&at].is_steady(head, bound) {
            return Typed(value, kind);
        }
        let name = format!("{role}_{}", self.number(at));
        let is_whole = self.analysis.values.at(Some(at)).of(bound).is_small_whole();
        let kind = if is_whole { Kind::Integer } else { Kind::Real };
        self.loop_fields.insert(name.clone(), kind);
        Typed(build::own(&name), kind)
    }

    fn has_passed(&mut self, at: usize, head: &For) -> syn::Expr {
        let (value, limit) =
            (self.scalar(head.variable), self.bound(at, head, "limit", &head.limit));
        match head.step.constant() {
            Some(..0.0) => value.compared(Relation::Less, limit),
            Some(_) => value.compared(Relation::Greater, limit),
            None => build::call(
                "has_passed",
                [value.0, limit.0, self.bound(at, head, "step", &head.step).0],
            ),
        }
    }

    /// Whether this is a `NEXT` that always goes back to the test at the top of its loop.
    pub(super) fn ends_with_jump_back(&self, at: usize) -> bool {
        self.analysis.checked.loop_head(at).is_some_and(|(head, _)| {
            head != at
                && self.analysis.loops[&head].form == Form::Counted
                && self.procedure.lines.contains(&head)
        })
    }

    /// The `NEXT` at `at`: in its place, or where a stray jump to it is.
    pub(super) fn step_loop(&mut self, at: usize, stray: Option<usize>) {
        let analysis = self.analysis;
        let Some((head, found)) = analysis.checked.loop_head(at) else { return };
        let variable = Variable::Number(found.variable);
        if analysis.loops[&head].form == Form::Listed {
            let heads = analysis.heads_at(at, stray);
            let arguments = [
                build::string(&found.variable.to_string()),
                build::borrow_mut(self.field(variable)),
            ];
            match heads[..] {
                [] => {}
                [head] => self.jump_if(
                    build::method(ask("loops", "step", arguments), "is_some", []),
                    head + 1,
                ),
                _ => self.jump_by_number(ask("loops", "step", arguments), &heads, 1),
            }
            return;
        }
        let step = self.bound(head, found, "step", &found.step);
        let step =
            if self.kind_of(variable) == Kind::Integer { step.integer() } else { step.number() };
        self.run(match found.step.constant() {
            Some(..0.0) => build::binary(self.field(variable), "-=", build::negative(step)),
            _ => build::binary(self.field(variable), "+=", step),
        });
        if self.ends_with_jump_back(at) {
            self.nodes.push(Node::Goto(self.test_label(head)));
        } else {
            let goes_on = build::not(self.has_passed(head, found));
            self.jump_if(goes_on, head + 1);
        }
    }

    fn native_loop(&mut self, at: usize, head: &For, next: usize) {
        let (values, kind) = if self.analysis.values.integer_loops.contains(&at) {
            (self.integer_values(head), Kind::Integer)
        } else {
            (
                build::call(
                    "steps",
                    [&head.start, &head.limit, &head.step].map(|e| self.number_of(e)),
                ),
                Kind::Real,
            )
        };
        let counter = build::ident(&head.variable.lower_case());
        let name = format!("for {}", self.number(at));
        let repeat =
            Loop::new(&name, Head::For(parse_quote!(#counter), Box::new(values), self.place()));
        self.counters.push((head.variable, kind));
        let body = self.nested(|this| {
            if this.analysis.loops[&at].form == Form::Mirrored {
                this.store(&Target::Number(head.variable), Typed(build::variable(&counter), kind));
            }
            this.lines(at + 1..next);
            this.nodes.push(Node::Label(this.label(next)));
            let comments = this.unreached_before(next);
            this.nodes.extend(comments.into_iter().map(Node::Comment));
        });
        self.counters.pop();
        self.nodes.push(repeat.around(body));
    }

    fn integer_values(&self, head: &For) -> syn::Expr {
        let (start, step) = (self.typed(&head.start).integer(), self.ranges().of(&head.step));
        let limit = match self.typed(&head.limit) {
            Typed(limit, Kind::Real | Kind::Fraction) if step.least < 0.0 => {
                build::call("ceiling", [limit])
            }
            limit => limit.integer(),
        };
        let (range, stride) = match (head.step.constant(), &head.limit, &limit) {
            (
                Some(stride @ 1.0..),
                Expr::Binary(_, Operator::Subtract, one),
                syn::Expr::Binary(less_one),
            ) if one.constant() == Some(1.0) && *less_one.right == build::int(1) => {
                (build::until(start, (*less_one.left).clone()), stride)
            }
            (Some(stride @ 1.0..), ..) => (build::through(start, limit), stride),
            (Some(stride @ ..0.0), ..) => {
                (build::method(build::through(limit, start), "rev", []), -stride)
            }
            _ => {
                return build::call(
                    "whole_steps",
                    [start, limit, self.typed(&head.step).integer()],
                );
            }
        };
        if stride == 1.0 {
            range
        } else {
            build::method(range, "step_by", [build::int(stride as i128)])
        }
    }
}
