//! STRING, UNSTRING and INSPECT.

use rekindle_base::diagnostic::Problem;

use super::Checker;
use super::locals::{COUNTS, DIGITS, JOINED, OVERFLOWED, PIECE, PIECES, POINTER, WHOLE};
use super::operand::Operand;
use crate::ast::{self, Bounds, Combine, Expr, Pattern};
use crate::builtins::texts;
use crate::checked::{Access, Binding, Num, Op, Operator, Term, Use};
use crate::data::{Kind, Number, Representation};

/// The most calls in one chain. rustc and the printer recurse along it.
const LONGEST_CHAIN: usize = 50;

fn operand_of(pattern: &Pattern) -> Option<&Expr> {
    match pattern {
        Pattern::Characters => None,
        Pattern::All(text)
        | Pattern::Leading(text)
        | Pattern::Trailing(text)
        | Pattern::First(text) => Some(text),
    }
}

impl Checker<'_> {
    /// An operand of these statements, which see the bytes of a number as they are stored.
    fn piece(&mut self, expression: &Expr, usage: Use) -> Option<Term> {
        match self.operand(expression)? {
            Operand::Data(access) if self.is_plain_digits(&access) => {
                self.characters(Operand::Data(access), usage, expression.span())
            }
            operand => self.stored(operand, usage, expression.span()),
        }
    }

    /// Whether an item's bytes are just its digits.
    fn is_plain_digits(&self, access: &Access) -> bool {
        matches!(
            self.kind(access),
            Kind::Number(Number {
                is_signed: false,
                scale: 0..,
                representation: Representation::Zoned { .. },
                ..
            })
        )
    }

    fn counter(&mut self, reference: Option<&ast::Reference>) -> Option<Option<Access>> {
        reference
            .map_or(Some(None), |reference| self.result_field(reference, Combine::Add).map(Some))
    }

    fn text_target(&mut self, reference: &ast::Reference) -> Option<Access> {
        let access = self.access(reference)?;
        if self.has_bytes(&access) {
            Some(access)
        } else {
            self.error(Problem::Operand, reference.span, "this holds no characters")
        }
    }

    pub(super) fn string(&mut self, statement: &ast::StringStatement) -> Option<()> {
        let pushes = self.each(&statement.sources, |this, (source, delimiter)| {
            let source = this.piece(source, Use::Source);
            Some(match delimiter {
                Some(delimiter) => {
                    (texts::PUSH_UNTIL, vec![this.piece(delimiter, Use::Source)?, source?])
                }
                None => (texts::PUSH, vec![source?]),
            })
        });
        let (into, pointer) =
            (self.text_target(&statement.into), self.counter(statement.pointer.as_ref()));
        let (pushes, into, pointer) = (pushes?, into?, pointer?);
        let mut chain = match &pointer {
            Some(pointer) => self
                .receiver(into.clone())
                .dot(texts::STRING_AT, [Term::Number(Num::Item(pointer.clone()))]),
            None => self.receiver(into.clone()).dot(texts::STRING, []),
        };
        for (count, (method, arguments)) in pushes.into_iter().enumerate() {
            if count > 0 && count % LONGEST_CHAIN == 0 {
                self.out.push(Op::bind(POINTER, chain.dot(texts::POINTER, [])));
                chain = self.receiver(into.clone()).dot(texts::STRING_AT, [POINTER.term()]);
            }
            chain = chain.dot(method, arguments.into_iter().rev());
        }
        let advance = |target| Op::Set { target, value: POINTER.term().counted() };
        match (pointer, statement.overflow.is_written()) {
            (None, false) => self.emit(Op::Run(chain)),
            (None, true) => self.handle(chain.dot(texts::OVERFLOWED, []), &statement.overflow),
            (Some(pointer), false) => {
                self.out.push(Op::bind(POINTER, chain.dot(texts::POINTER, [])));
                self.emit(advance(pointer))
            }
            (Some(pointer), true) => {
                let results =
                    [texts::POINTER, texts::OVERFLOWED].map(|result| JOINED.term().dot(result, []));
                let results = Op::bind_as(
                    Binding::Tuple(vec![POINTER, OVERFLOWED]),
                    Term::Tuple(results.into()),
                );
                self.out.extend([Op::bind(JOINED, chain), results, advance(pointer)]);
                self.handle(OVERFLOWED.term(), &statement.overflow)
            }
        }
    }

    pub(super) fn unstring(&mut self, statement: &ast::Unstring) -> Option<()> {
        let source = self.operand(&statement.source);
        let delimiters = self.each(&statement.delimiters, |this, delimiter| {
            let function = if delimiter.is_all { texts::DELIMITER_ALL } else { texts::DELIMITER };
            Some(Term::call(function, [this.lasting(&delimiter.value)?]))
        });
        let pointer = self.counter(statement.pointer.as_ref());
        let tally = self.counter(statement.tallying.as_ref());
        let (mut steps, lowered) =
            self.capture(|this| this.each(&statement.targets, Self::unstring_target));
        let (source, delimiters, pointer, tally, _) =
            (source?, delimiters?, pointer?, tally?, lowered?);
        let source = match source {
            Operand::Text(text) => {
                self.out.push(Op::bind(WHOLE, text));
                WHOLE.term()
            }
            Operand::Slice(text) => {
                self.out.push(Op::bind(WHOLE, text.dot(texts::TO_VEC, [])));
                Term::call(texts::CHARS_OF, [Term::Borrow(Box::new(WHOLE.term()))])
            }
            source if self.is_stored(&source) => {
                self.stored(source, Use::Bytes, statement.source.span())?
            }
            number => {
                let digits = self.characters(number, Use::Bytes, statement.source.span())?;
                self.out.push(Op::bind(WHOLE, digits));
                WHOLE.term()
            }
        };
        let mut value = source.dot(texts::UNSTRING, [Term::Array(delimiters)]);
        let result = |name| PIECES.term().dot(name, []).counted();
        if let Some(pointer) = pointer {
            value = value.dot(texts::AT, [Term::Number(Num::Item(pointer.clone()))]);
            steps.push(Op::Set { target: pointer, value: result(texts::POINTER) });
        }
        steps.extend(tally.map(|target| Op::Update {
            target,
            operator: Operator::Add,
            value: result(texts::PIECES_TALLY),
        }));
        let mut guarded = Vec::new();
        for step in &steps {
            step.walk(&mut |op| {
                op.accept(&mut |access: &Access, usage: Use| {
                    guarded.extend(usage.changes().then(|| access.clone()))
                })
            });
        }
        self.out.push(Op::Let { binding: Binding::Mutable(PIECES), value, guarded });
        self.out.append(&mut steps);
        if statement.overflow.is_written() {
            self.handle(PIECES.term().dot(texts::OVERFLOWED, []), &statement.overflow)?;
        }
        Some(())
    }

    /// Whether an operand's characters are there to be borrowed, and need not be worked out.
    fn is_stored(&self, operand: &Operand) -> bool {
        match operand {
            Operand::Data(access) => self.has_bytes(access),
            Operand::Number(number) => number.integer().is_some(),
            other => matches!(other, Operand::Constant(_) | Operand::Literal(..)),
        }
    }

    /// A borrowed operand that outlives the statement that takes it.
    fn lasting(&mut self, expression: &Expr) -> Option<Term> {
        let operand = self.operand(expression)?;
        if self.is_stored(&operand) {
            return self.stored(operand, Use::Lent, expression.span());
        }
        let (name, text) =
            (self.local("text"), self.characters(operand, Use::Bytes, expression.span())?);
        self.out.push(Op::bind(name, text.dot(texts::TO_VEC, [])));
        Some(Term::Borrow(Box::new(name.term())))
    }

    fn unstring_target(&mut self, target: &ast::UnstringTarget) -> Option<()> {
        let item = self.text_target(&target.item)?;
        let sign = matches!(
            self.kind(&item),
            Kind::Number(Number {
                representation: Representation::Zoned { is_separate: true, .. },
                ..
            })
        );
        let width = self.length(&item).combine(Operator::Subtract, Num::int(u8::from(sign)));
        let (body, lowered) = self.capture(|this| {
            this.store(Operand::Text(PIECE.term()), item, target.item.span)?;
            if let Some(reference) = &target.delimiter {
                let delimiter = this.access(reference)?;
                this.store(
                    Operand::Text(PIECE.term().dot(texts::PIECE_DELIMITER, [])),
                    delimiter,
                    reference.span,
                )?;
            }
            target.count.iter().try_for_each(|count| {
                this.store_value(PIECE.term().dot(texts::PIECE_COUNT, []).counted(), count)
            })
        });
        let next = match width.integer() {
            Some(_) => PIECES.term().dot(texts::NEXT_PIECE, [Term::Number(width)]),
            None => PIECES.term().dot(texts::NEXT_PIECE_OF, [Term::Number(width)]),
        };
        self.emit(Op::when(Term::IsSome(PIECE, Box::new(next)), body)).and(lowered)
    }

    pub(super) fn inspect(&mut self, statement: &ast::Inspect) -> Option<()> {
        let (subject, span) = (self.operand(&statement.subject)?, statement.subject.span());
        if !statement.tallying.is_empty() {
            let text = match subject.clone() {
                Operand::Data(access) if !self.kind(&access).is_zoned() => {
                    self.stored(Operand::Data(access), Use::Bytes, span)
                }
                subject => self.characters(subject, Use::Bytes, span),
            };
            self.tally(text?, &statement.tallying)?;
        }
        if statement.replacing.is_empty() && statement.converting.is_none() {
            return Some(());
        }
        let access = match subject {
            Operand::Data(access) if self.has_bytes(&access) => access,
            _ => {
                return self.error(
                    Problem::Operand,
                    span,
                    "only the characters of a data item can be replaced",
                );
            }
        };
        let pairs =
            statement.replacing.iter().filter_map(|one| Some((operand_of(&one.pattern)?, &one.by)));
        let pairs = pairs.chain(statement.converting.iter().map(|one| (&one.from, &one.to)));
        self.each(pairs, |this, (old, new)| match (this.fixed_size(old), this.fixed_size(new)) {
            (Some(wanted), Some(size)) if size != wanted => this.error(
                Problem::Operand,
                new.span(),
                format!("this has a size of {size}, but what it replaces has {wanted}"),
            ),
            _ => Some(()),
        })?;
        let keeps_sign = self.kind(&access).is_zoned() && !self.is_plain_digits(&access);
        let text =
            if keeps_sign { DIGITS.term() } else { self.bytes(access.clone(), Use::BytesMut) };
        let change = match &statement.converting {
            Some(conversion) => {
                let (from, to) = (
                    self.piece(&conversion.from, Use::Source),
                    self.piece(&conversion.to, Use::Source),
                );
                self.bounded(text, &conversion.bounds, true)?.dot(texts::CONVERT, [from?, to?])
            }
            None => self.replace(text, &statement.replacing)?,
        };
        let in_digits = |change| {
            Term::Data(access, Use::BytesField)
                .dot(texts::INSPECT, [Term::Closure(vec![DIGITS], Box::new(change))])
        };
        self.emit(Op::Run(if keeps_sign { in_digits(change) } else { change }))
    }

    /// The size of a literal or of a whole item of plain text.
    fn fixed_size(&mut self, operand: &Expr) -> Option<u64> {
        match operand {
            Expr::Text(text, _) => Some(text.len().max(1) as u64),
            Expr::Reference(reference) if reference.refmod.is_none() => {
                let item = self.item(reference)?;
                let item = &self.data()[item];
                matches!(item.kind, Kind::Text { .. }).then_some(item.size)
            }
            _ => None,
        }
    }

    /// The part of `text` that BEFORE and AFTER leave.
    fn bounded(&mut self, text: Term, bounds: &Bounds, changes: bool) -> Option<Term> {
        let method = match (&bounds.after, &bounds.before) {
            (None, None) => return Some(text),
            (Some(_), None) => [texts::AFTER, texts::AFTER_MUT],
            (None, Some(_)) => [texts::BEFORE, texts::BEFORE_MUT],
            (Some(_), Some(_)) => [texts::BETWEEN, texts::BETWEEN_MUT],
        };
        let limits = self.each(bounds.after.iter().chain(&bounds.before), |this, limit| {
            this.piece(limit, Use::Source)
        })?;
        Some(text.dot(method[usize::from(changes)], limits))
    }

    /// One phrase of several, which all work in a single pass.
    fn phrase_of(&mut self, pattern: &Pattern, by: Option<&Expr>, bounds: &Bounds) -> Option<Term> {
        let function = match pattern {
            Pattern::Characters => texts::PHRASE_CHARACTERS,
            Pattern::All(_) => texts::PHRASE_ALL,
            Pattern::Leading(_) => texts::PHRASE_LEADING,
            Pattern::Trailing(_) => texts::PHRASE_TRAILING,
            Pattern::First(_) => texts::PHRASE_FIRST,
        };
        let mut phrase = Term::call(function, self.each(operand_of(pattern), Self::lasting)?);
        for (method, operand) in [
            (texts::PHRASE_BY, by),
            (texts::PHRASE_AFTER, bounds.after.as_ref()),
            (texts::PHRASE_BEFORE, bounds.before.as_ref()),
        ] {
            if let Some(operand) = operand {
                phrase = phrase.dot(method, [self.lasting(operand)?]);
            }
        }
        Some(phrase)
    }

    fn tally(&mut self, text: Term, tallies: &[ast::Tally]) -> Option<()> {
        let counters =
            self.each(tallies, |this, tally| this.result_field(&tally.counter, Combine::Add))?;
        let counts = if let [ast::Tally { pattern, bounds, .. }] = tallies {
            let method = match pattern {
                Pattern::Characters => texts::LENGTH,
                Pattern::All(_) | Pattern::First(_) => texts::COUNT,
                Pattern::Leading(_) => texts::COUNT_LEADING,
                Pattern::Trailing(_) => texts::COUNT_TRAILING,
            };
            let operand =
                self.each(operand_of(pattern), |this, operand| this.piece(operand, Use::Source))?;
            vec![self.bounded(text, bounds, false)?.dot(method, operand)]
        } else {
            let phrases = self
                .each(tallies, |this, tally| this.phrase_of(&tally.pattern, None, &tally.bounds))?;
            self.out.push(Op::bind(COUNTS, text.dot(texts::PIECES_TALLY, [Term::Array(phrases)])));
            (0..tallies.len() as u64).map(|at| COUNTS.term().at(Term::Int(at))).collect()
        };
        let add = |(target, count): (Access, Term)| Op::Update {
            target,
            operator: Operator::Add,
            value: count.counted(),
        };
        self.out.extend(counters.into_iter().zip(counts).map(add));
        Some(())
    }

    fn replace(&mut self, text: Term, replacements: &[ast::Replacement]) -> Option<Term> {
        let [ast::Replacement { pattern, by, bounds }] = replacements else {
            let phrases = self.each(replacements, |this, one| {
                this.phrase_of(&one.pattern, Some(&one.by), &one.bounds)
            })?;
            return Some(text.dot(texts::REPLACE, [Term::Array(phrases)]));
        };
        let method = match pattern {
            Pattern::Characters => texts::FILL,
            Pattern::All(_) => texts::REPLACE_ALL,
            Pattern::Leading(_) => texts::REPLACE_LEADING,
            Pattern::Trailing(_) => texts::REPLACE_TRAILING,
            Pattern::First(_) => texts::REPLACE_FIRST,
        };
        let operands = self
            .each(operand_of(pattern).into_iter().chain([by]), |this, operand| {
                this.piece(operand, Use::Source)
            })?;
        Some(self.bounded(text, bounds, true)?.dot(method, operands))
    }
}
