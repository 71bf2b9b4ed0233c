//! Conditions, condition-names, classes and collating sequences.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;
use rekindle_middle::ir::{Builtin, Junction};
use rekindle_rust::prelude;

use super::Checker;
use super::operand::{Operand, ZERO};
use crate::ast::{self, AlphabetOrder, Class, Condition, Expr, Figurative, Relation};
use crate::builtins::{numbers, run_unit, texts, types};
use crate::checked::{Access, Base, Binding, Constant, Op, Static, Term, Use};
use crate::data::{ConditionId, ItemId, Kind, Section, Symbol};

fn joined(terms: Vec<Term>, junction: Junction) -> Term {
    let neutral = junction == Junction::And;
    let terms =
        terms.into_iter().filter(|term| !matches!(term, Term::Truth(truth) if *truth == neutral));
    let terms: Vec<Term> = terms.collect();
    if terms.iter().any(|term| matches!(term, Term::Truth(_))) {
        return Term::Truth(!neutral);
    }
    terms
        .into_iter()
        .reduce(|left, right| left.join(junction, right))
        .unwrap_or(Term::Truth(neutral))
}

/// The same test, of an ordering.
fn of_ordering(relation: Relation) -> Builtin {
    match relation {
        Relation::Equal => prelude::IS_EQ,
        Relation::NotEqual => prelude::IS_NE,
        Relation::Less => prelude::IS_LT,
        Relation::LessOrEqual => prelude::IS_LE,
        Relation::Greater => prelude::IS_GT,
        Relation::GreaterOrEqual => prelude::IS_GE,
    }
}

impl Checker<'_> {
    pub(super) fn condition(&mut self, condition: &Condition) -> Option<Term> {
        match condition {
            Condition::Compare(comparison) => {
                self.compare_syntax(&comparison.left, comparison.relation, &comparison.right)
            }
            Condition::Class(subject, class) => self.class(subject, class),
            Condition::Not(inner) => self.condition(inner).map(Term::negated),
            Condition::And(all) => self.short_circuit(all, Junction::And, Self::condition),
            Condition::Or(any) => self.short_circuit(any, Junction::Or, Self::condition),
            Condition::Bare { operand, implied } => {
                if let Expr::Reference(reference) = operand {
                    if let Some(test) = self.switch_status(&reference.name.text) {
                        return Some(test);
                    }
                    if let Symbol::Condition(condition) = self.symbol(reference)? {
                        return self.named_condition(condition, reference);
                    }
                }
                match implied.as_deref() {
                    Some((subject, relation)) => self.compare_syntax(subject, *relation, operand),
                    None => self.error(
                        Problem::Operand,
                        operand.span(),
                        "a condition is needed here, and this is only a value",
                    ),
                }
            }
        }
    }

    /// The tests of `parts`, joined. What must run before a test, such as the call
    /// of a function, runs only if the tests before it have left the outcome open.
    pub(super) fn short_circuit<I>(
        &mut self,
        parts: impl IntoIterator<Item = I>,
        junction: Junction,
        mut lower: impl FnMut(&mut Self, I) -> Option<Term>,
    ) -> Option<Term> {
        let parts = self.each(parts, |this, part| {
            let (before, test) = this.capture(|this| lower(this, part));
            Some((before, test?))
        })?;
        let mut runs = parts.chunk_by(|_, (before, _)| before.is_empty()).map(|run| {
            (run[0].0.clone(), joined(run.iter().map(|(_, test)| test.clone()).collect(), junction))
        });
        let (before, first) = runs.next()?;
        self.out.extend(before);
        let later: Vec<_> = runs.collect();
        if later.is_empty() {
            return Some(first);
        }
        let outcome = self.local("outcome");
        let holds = outcome.term();
        let is_open =
            if junction == Junction::And { holds.clone() } else { holds.clone().negated() };
        self.out.push(Op::bind_as(Binding::Mutable(outcome), first));
        for (mut steps, test) in later {
            steps.push(Op::Fold(outcome, junction, test));
            self.out.push(Op::when(is_open.clone(), steps));
        }
        Some(holds)
    }

    fn switch_status(&self, name: &str) -> Option<Term> {
        let status = self.inherited(|environment| {
            environment.switch_statuses.iter().find(|s| s.name.text == name).cloned()
        })?;
        let is_on = Term::RunUnit.dot(run_unit::SWITCH, [Term::Int(status.switch.into())]);
        Some(if status.is_on { is_on } else { is_on.negated() })
    }

    fn compare_syntax(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Option<Term> {
        let operands = (self.operand(left), self.operand(right));
        self.compare(operands.0?, relation, operands.1?, left.span().to(right.span()))
    }

    pub(super) fn compare(
        &mut self,
        left: Operand,
        relation: Relation,
        right: Operand,
        span: Span,
    ) -> Option<Term> {
        self.spend(left.weight() + right.weight(), span)?;

        if let (Some(left), Some(right)) = (self.numeric(&left), self.numeric(&right)) {
            return Some(Term::Typed(left).compare(relation, Term::Number(right)));
        }
        if self.is_pointer(&left) || self.is_pointer(&right) {
            let (left, right) = (self.pointer_value(left, span), self.pointer_value(right, span));
            // A pointer's bytes start with the lowest, so only its digits are in order.
            let has_order = !matches!(relation, Relation::Equal | Relation::NotEqual);
            let [left, right] = [left?, right?]
                .map(|side| if has_order { side.dot(run_unit::SHOWN, []) } else { side });
            return Some(left.compare(relation, right));
        }
        if let Some(order) = self.program_collation() {
            let (left, right) = self.comparands(left, right, Use::Source, span)?;
            return Some(order.dot(texts::COMPARE, [left, right]).dot(of_ordering(relation), []));
        }
        let is_constant =
            |operand: &Operand| matches!(operand, Operand::Constant(_) | Operand::Literal(..));
        let (left, relation, right) = if is_constant(&left)
            && !matches!(right, Operand::Constant(Constant::Figurative(_) | Constant::All(_)))
        {
            (right, relation.swapped(), left)
        } else {
            (left, relation, right)
        };
        if let (
            Operand::Data(access),
            Operand::Constant(constant),
            Relation::Equal | Relation::NotEqual,
        ) = (&left, &right, relation)
            && access.part.is_none()
            && matches!(self.kind(access), Kind::Text { .. })
        {
            let equals = Term::Equals(access.clone(), constant.clone());
            return Some(if relation == Relation::Equal { equals } else { equals.negated() });
        }
        let (left, right) = self.comparands(left, right, Use::Bytes, span)?;
        Some(left.compare(relation, right))
    }

    /// Two operands as text. `usage` is for the first.
    fn comparands(
        &mut self,
        left: Operand,
        right: Operand,
        usage: Use,
        span: Span,
    ) -> Option<(Term, Term)> {
        // LOW-VALUES and the like are compared with a number's bytes, to see whether it was ever set.
        let is_filler = |operand: &Operand| matches!(operand, Operand::Constant(c @ Constant::Figurative(_)) if *c != ZERO);
        let left = if is_filler(&right) {
            self.stored(left, usage, span)
        } else {
            self.characters(left, usage, span)
        };
        let right = self.source(right, span);
        Some((left?, right?))
    }

    /// A term for how `left` is ordered against `right`.
    pub(super) fn ordering(
        &mut self,
        left: Operand,
        right: Operand,
        collation: Option<Term>,
        span: Span,
    ) -> Option<Term> {
        if let (Some(left), Some(right)) = (self.numeric(&left), self.numeric(&right)) {
            return Some(Term::Typed(left).dot(numbers::COMPARE, [Term::Number(right)]));
        }
        let (left, right) = self.comparands(
            left,
            right,
            if collation.is_some() { Use::Source } else { Use::Bytes },
            span,
        )?;
        Some(match collation {
            Some(order) => order.dot(texts::COMPARE, [left, right]),
            None => left.dot(texts::COMPARE, [right]),
        })
    }

    pub(super) fn within(&mut self, subject: &Operand, range: &ast::ValueRange) -> Option<Term> {
        let (first, span) = (self.operand(&range.first)?, range.first.span());
        let Some(last) = &range.last else {
            return self.compare(subject.clone(), Relation::Equal, first, span);
        };
        let last = self.operand(last)?;
        let from = self.compare(subject.clone(), Relation::GreaterOrEqual, first, span)?;
        Some(
            from.join(
                Junction::And,
                self.compare(subject.clone(), Relation::LessOrEqual, last, span)?,
            ),
        )
    }

    fn class(&mut self, subject: &Expr, class: &Class) -> Option<Term> {
        let (operand, span) = (self.operand(subject)?, subject.span());
        let (method, arguments) = match (class, &operand) {
            (Class::Omitted, Operand::Data(access))
                if self.data()[access.item].section == Section::Linkage =>
            {
                return Some(
                    Term::Data(Access::of(self.data().root(access.item)), Use::Address)
                        .dot(run_unit::IS_NULL, []),
                );
            }
            // An item of CHAINING has storage, given or not.
            (Class::Omitted, _) if self.syntax.procedure.is_chaining => {
                return Some(Term::Truth(false));
            }
            (Class::Omitted, _) => {
                return self.error(Problem::Operand, span, "only a parameter can be OMITTED");
            }
            (Class::Numeric, Operand::Data(access))
                if matches!(self.kind(access), Kind::Number(_)) =>
            {
                return Some(Term::Data(access.clone(), Use::Shown).dot(numbers::IS_NUMERIC, []));
            }
            (Class::Numeric, _) if self.numeric(&operand).is_some() => {
                return Some(Term::Truth(true));
            }
            (Class::Numeric, _) => (texts::IS_NUMERIC, None),
            (Class::Alphabetic, _) => (texts::IS_ALPHABETIC, None),
            (Class::AlphabeticLower, _) => (texts::IS_ALPHABETIC_LOWER, None),
            (Class::AlphabeticUpper, _) => (texts::IS_ALPHABETIC_UPPER, None),
            (Class::Named(name), _) => {
                (texts::IS_IN, Some(Term::Borrow(Box::new(self.named_class(name)?))))
            }
        };
        Some(self.stored(operand, Use::Bytes, span)?.dot(method, arguments))
    }

    fn named_class(&mut self, name: &ast::Name) -> Option<Term> {
        let class = self.inherited(|environment| {
            environment.classes.iter().find(|c| c.name.text == name.text).cloned()
        });
        let Some(class) = class else {
            return self.error(
                Problem::Undeclared,
                name.span,
                format!("there is no CLASS `{}`", name.text),
            );
        };
        let (singles, ranges): (Vec<_>, Vec<_>) =
            class.members.into_iter().partition(|range| range.start() == range.end());
        let listed = Term::call(
            texts::CLASS_OF,
            [Term::ByteString(singles.into_iter().flatten().collect())],
        );
        let value = ranges.iter().fold(listed, |class, range| {
            class.dot(texts::THROUGH, [*range.start(), *range.end()].map(Term::Byte))
        });
        Some(self.constant(&name.text, types::CLASS, value))
    }

    /// A static that holds `value`, which is declared on first use.
    fn constant(&mut self, name: &str, kind: Builtin, value: Term) -> Term {
        let declare = || {
            self.program.statics.push(Static { name: name.to_owned(), kind, value });
            self.program.statics.len() - 1
        };
        Term::Static(*self.statics.entry(name.to_owned()).or_insert_with(declare))
    }

    pub(super) fn alphabet(&self, name: &ast::Name) -> Option<AlphabetOrder> {
        self.inherited(|environment| {
            Some(environment.alphabets.iter().find(|a| a.name.text == name.text)?.order.clone())
        })
    }

    /// The `Collation` of an alphabet; the inner `None` is the native order.
    pub(super) fn collation(&mut self, name: &ast::Name) -> Option<Option<Term>> {
        match self.alphabet(name) {
            None => self.error(
                Problem::Undeclared,
                name.span,
                format!("there is no ALPHABET `{}`", name.text),
            ),
            Some(AlphabetOrder::Native) => Some(None),
            Some(AlphabetOrder::Ebcdic) => Some(Some(self.constant(
                &name.text,
                types::COLLATION,
                Term::constant(texts::EBCDIC),
            ))),
            Some(AlphabetOrder::Listed(positions)) => {
                let firsts = Term::ByteString(
                    positions.iter().filter_map(|position| position.first().copied()).collect(),
                );
                let mut value = Term::call(
                    texts::COLLATION_OF,
                    [Term::Borrow(Box::new(Term::Array(vec![firsts])))],
                );
                for position in positions.iter().filter(|position| position.len() > 1) {
                    for &byte in &position[1..] {
                        value = value.dot(texts::ALSO, [byte, position[0]].map(Term::Byte));
                    }
                }
                Some(Some(self.constant(&name.text, types::COLLATION, value)))
            }
        }
    }

    pub(super) fn program_collation(&mut self) -> Option<Term> {
        match self.inherited(|environment| environment.collating_sequence.clone()) {
            Some(name) => self.collation(&name).flatten(),
            None => {
                self.job.options.ebcdic_order.then(|| {
                    self.constant("ORDER", types::COLLATION, Term::constant(texts::EBCDIC))
                })
            }
        }
    }

    /// HIGH-VALUE and LOW-VALUE are the ends of the program's collating sequence.
    pub(super) fn figurative(&self, figurative: Figurative) -> Constant {
        let alphabet = self.inherited(|environment| environment.collating_sequence.clone());
        let Some(AlphabetOrder::Listed(positions)) = alphabet.and_then(|name| self.alphabet(&name))
        else {
            return Constant::Figurative(figurative);
        };
        let listed = positions.concat();
        let byte = match figurative {
            Figurative::LowValue => listed.first().copied(),
            Figurative::HighValue => {
                (0..=u8::MAX).rfind(|byte| !listed.contains(byte)).or(listed.last().copied())
            }
            _ => None,
        };
        byte.map_or(Constant::Figurative(figurative), |byte| Constant::All(vec![byte]))
    }

    /// The conditional variable as its method sees it, if the condition-name can be a method: of
    /// the group that has the item as a field, or else of the program.
    pub(super) fn method_subject(&self, condition: ConditionId) -> Option<Access> {
        let id = self.data()[condition].item;
        let item = &self.data()[id];
        let is_own =
            item.parent.is_some() || (item.program == self.id && item.section != Section::Linkage);
        let is_plain = item.occurs.is_none() && self.data().variable_tail(id).is_none();
        (is_own && is_plain).then(|| Access {
            base: item.parent.map(|group| (group, Base::This)),
            ..Access::of(id)
        })
    }

    fn any_value(&mut self, condition: ConditionId, subject: Access) -> Option<Term> {
        let (values, subject) =
            (self.data()[condition].syntax.values.clone(), Operand::Data(subject));
        Some(joined(self.each(&values, |this, range| this.within(&subject, range))?, Junction::Or))
    }

    pub(super) fn declare_condition(&mut self, condition: ConditionId) {
        if let Some(subject) = self.method_subject(condition)
            && let Some(test) = self.any_value(condition, subject)
        {
            self.program.conditions.push((condition, test));
        }
    }

    fn owner(&self, subject: &Access) -> Option<Access> {
        self.data()[subject.item].parent.map(|group: ItemId| subject.sibling(group))
    }

    fn named_condition(
        &mut self,
        condition: ConditionId,
        reference: &ast::Reference,
    ) -> Option<Term> {
        let subject = self.access_to(self.data()[condition].item, reference)?;
        match self.method_subject(condition) {
            Some(_) => Some(Term::Condition(condition, self.owner(&subject))),
            None => self.any_value(condition, subject),
        }
    }

    pub(super) fn set_condition(&mut self, reference: &ast::Reference, truth: bool) -> Option<()> {
        let (name, span) = (&reference.name.text, reference.span);
        let Symbol::Condition(condition) = self.symbol(reference)? else {
            return self.error(Problem::Operand, span, format!("`{name}` is not a condition-name"));
        };
        let syntax = &self.data()[condition].syntax;
        let value = if truth {
            syntax.values.first().map(|range| range.first.clone())
        } else {
            syntax.when_false.clone()
        };
        let Some(value) = value else {
            return self.error(Problem::Operand, span, format!("`{name}` has no value for FALSE"));
        };
        let (value, subject) =
            (self.operand(&value)?, self.access_to(self.data()[condition].item, reference)?);
        let Some(relative) = self.method_subject(condition).filter(|_| truth) else {
            return self.store(value, subject, span);
        };
        let owner = self.owner(&subject);
        let (store, _) = self.capture(|this| this.store(value.clone(), relative, span));
        let (inline, _) = self.capture(|this| this.store(value, subject, span));
        self.emit(Op::SetCondition { condition, owner, store, inline })
    }

    pub(super) fn set_switches(&mut self, switches: &[(u8, bool)]) -> Option<()> {
        let set = |&(switch, is_on): &(u8, bool)| {
            Term::RunUnit.dot(run_unit::SET_SWITCH, [Term::Int(switch.into()), Term::Truth(is_on)])
        };
        self.out.extend(switches.iter().map(set).map(Op::Run));
        Some(())
    }
}
