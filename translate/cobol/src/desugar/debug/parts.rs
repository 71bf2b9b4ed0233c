//! What a statement is made of: the statements within it, and the items that it names.

use crate::ast::{
    Bounds, Condition, Expr, Handlers, Object, Passing, Pattern, PerformBody, Reference, Repeat,
    Section, StartPosition, Statement, StatementKind, Subject,
};

pub(super) fn handlers(statement: &mut StatementKind) -> Vec<&mut Handlers> {
    use StatementKind as Kind;
    match statement {
        Kind::Corresponding(statement) => vec![&mut statement.size_error],
        Kind::Arithmetic(statement) => vec![&mut statement.size_error],
        Kind::String(statement) => vec![&mut statement.overflow],
        Kind::Unstring(statement) => vec![&mut statement.overflow],
        Kind::Call(call) => vec![&mut call.exception],
        Kind::Accept(accept) => vec![&mut accept.exception],
        Kind::Display(display) => vec![&mut display.exception],
        Kind::Read(read) | Kind::Return(read) => vec![&mut read.at_end, &mut read.invalid_key],
        Kind::Write(write) | Kind::Rewrite(write) => {
            vec![&mut write.end_of_page, &mut write.invalid_key]
        }
        Kind::Delete { invalid_key, .. } => vec![invalid_key],
        Kind::Start(start) => vec![&mut start.invalid_key],
        _ => Vec::new(),
    }
}

pub(super) fn bodies(statement: &mut StatementKind) -> Vec<&mut Vec<Statement>> {
    match statement {
        StatementKind::If { then, otherwise, .. } => vec![then, otherwise],
        StatementKind::Evaluate(evaluate) => evaluate
            .branches
            .iter_mut()
            .map(|branch| &mut branch.body)
            .chain([&mut evaluate.other])
            .collect(),
        StatementKind::Search(search) => [&mut search.at_end]
            .into_iter()
            .chain(search.whens.iter_mut().map(|(_, body)| body))
            .collect(),
        StatementKind::Perform(perform) => match &mut perform.body {
            PerformBody::Inline(body) => vec![body],
            PerformBody::Range { .. } => Vec::new(),
        },
        other => handlers(other)
            .into_iter()
            .flat_map(|phrases| [&mut phrases.on, &mut phrases.not_on])
            .collect(),
    }
}

pub(super) fn comments_of(section: Section) -> Vec<String> {
    fn gather(statements: &mut [Statement], comments: &mut Vec<String>) {
        for statement in statements {
            match &mut statement.kind {
                StatementKind::Comment(lines) => comments.append(lines),
                other => bodies(other).into_iter().for_each(|body| gather(body, comments)),
            }
        }
    }
    let mut comments = section.comments;
    for mut paragraph in section.paragraphs {
        comments.append(&mut paragraph.comments);
        paragraph.sentences.iter_mut().for_each(|sentence| gather(sentence, &mut comments));
    }
    comments
}

pub(super) struct Use<'a> {
    pub item: &'a Reference,
    /// It is changed, or controls a PERFORM, so it is reported even without ALL REFERENCES.
    pub counts_as_change: bool,
}

/// The items that a statement names, outside the statements within it.
pub(super) fn uses(statement: &StatementKind) -> Vec<Use<'_>> {
    let mut uses = Uses(Vec::new());
    uses.statement(statement);
    uses.0
}

/// The items in the condition of a PERFORM.
pub(super) fn uses_in_condition(condition: &Condition) -> Vec<Use<'_>> {
    let mut uses = Uses(Vec::new());
    uses.condition(condition);
    uses.0.into_iter().map(|used| Use { counts_as_change: true, ..used }).collect()
}

struct Uses<'a>(Vec<Use<'a>>);

impl<'a> Uses<'a> {
    fn item(&mut self, item: &'a Reference, counts_as_change: bool) {
        self.0.push(Use { item, counts_as_change });
        self.read(&item.subscripts);
    }

    fn changed(&mut self, items: impl IntoIterator<Item = &'a Reference>) {
        items.into_iter().for_each(|item| self.item(item, true));
    }

    fn read(&mut self, operands: impl IntoIterator<Item = &'a Expr>) {
        for operand in operands {
            match operand {
                Expr::Reference(item) => self.item(item, false),
                Expr::Function(call) => self.read(&call.arguments),
                Expr::Negate(operand, _) => self.read([&**operand]),
                Expr::Binary(left, _, right) => self.read([&**left, &**right]),
                _ => {}
            }
        }
    }

    fn operand(&mut self, operand: &'a Expr, is_changed: bool) {
        match operand {
            Expr::Reference(item) => self.item(item, is_changed),
            other => self.read([other]),
        }
    }

    fn condition(&mut self, condition: &'a Condition) {
        match condition {
            Condition::Compare(comparison) => self.read([&comparison.left, &comparison.right]),
            Condition::Class(operand, _) | Condition::Bare { operand, .. } => self.read([operand]),
            Condition::Not(inner) => self.condition(inner),
            Condition::And(parts) | Condition::Or(parts) => {
                parts.iter().for_each(|part| self.condition(part))
            }
        }
    }

    fn pattern(&mut self, pattern: &'a Pattern, bounds: &'a Bounds) {
        if let Pattern::All(text)
        | Pattern::Leading(text)
        | Pattern::Trailing(text)
        | Pattern::First(text) = pattern
        {
            self.read([text]);
        }
        self.read(bounds.before.iter().chain(&bounds.after));
    }

    fn statement(&mut self, statement: &'a StatementKind) {
        use StatementKind as Kind;
        match statement {
            Kind::Move { source: operand, targets }
            | Kind::SetBy { targets, amount: operand, .. } => {
                self.changed(targets);
                self.read([operand]);
            }
            Kind::Corresponding(statement) => {
                self.changed(statement.targets.iter().map(|target| &target.item));
                self.item(&statement.source, false);
            }
            Kind::Arithmetic(statement) => {
                self.changed(
                    statement.targets.iter().map(|target| &target.item).chain(&statement.remainder),
                );
                self.read([&statement.value]);
            }
            Kind::Initialize(statement) => {
                self.changed(&statement.targets);
                self.read(statement.replacing.iter().map(|(_, value)| value));
            }
            Kind::Set { targets, value } => {
                targets.iter().for_each(|target| self.operand(target, true));
                self.read([value]);
            }
            Kind::Inspect(_) | Kind::String(_) | Kind::Unstring(_) => {
                self.text_statement(statement)
            }
            Kind::GoToDepending { selector: operand, .. } | Kind::StopRun(Some(operand)) => {
                self.read([operand])
            }
            Kind::Call(call) => {
                self.read([&call.program]);
                for argument in &call.arguments {
                    argument.value.iter().for_each(|value| {
                        self.operand(value, argument.passing == Passing::Reference)
                    });
                }
            }
            Kind::Cancel(operands) => self.read(operands),
            Kind::Accept(accept) => self.changed(&accept.target),
            Kind::Display(display) => self.read(&display.items),
            Kind::Read(read) | Kind::Return(read) => {
                self.changed(&read.into);
                read.key.iter().for_each(|key| self.item(key, false));
            }
            Kind::Write(write) | Kind::Rewrite(write) | Kind::Release(write) => {
                self.changed([&write.record]);
                self.read(
                    write
                        .from
                        .iter()
                        .chain(write.advancing.iter().flat_map(|advancing| &advancing.lines)),
                );
            }
            Kind::Start(start) if let StartPosition::Key(_, Some(key)) = &start.position => {
                self.item(key, false)
            }
            other => self.flow_statement(other),
        }
    }

    fn text_statement(&mut self, statement: &'a StatementKind) {
        match statement {
            StatementKind::Inspect(inspect) => {
                self.operand(
                    &inspect.subject,
                    !inspect.replacing.is_empty() || inspect.converting.is_some(),
                );
                for tally in &inspect.tallying {
                    self.changed([&tally.counter]);
                    self.pattern(&tally.pattern, &tally.bounds);
                }
                for replacement in &inspect.replacing {
                    self.pattern(&replacement.pattern, &replacement.bounds);
                    self.read([&replacement.by]);
                }
                self.read(
                    inspect
                        .converting
                        .iter()
                        .flat_map(|conversion| [&conversion.from, &conversion.to]),
                );
            }
            StatementKind::String(string) => {
                self.changed([&string.into].into_iter().chain(&string.pointer));
                self.read(
                    string
                        .sources
                        .iter()
                        .flat_map(|(source, delimiter)| [source].into_iter().chain(delimiter)),
                );
            }
            StatementKind::Unstring(unstring) => {
                for target in &unstring.targets {
                    self.changed(
                        [&target.item].into_iter().chain(&target.delimiter).chain(&target.count),
                    );
                }
                self.changed(unstring.pointer.iter().chain(&unstring.tallying));
                self.read(
                    unstring
                        .delimiters
                        .iter()
                        .map(|delimiter| &delimiter.value)
                        .chain([&unstring.source]),
                );
            }
            _ => {}
        }
    }

    fn flow_statement(&mut self, statement: &'a StatementKind) {
        match statement {
            StatementKind::If { condition, .. } => self.condition(condition),
            StatementKind::Search(search) => search
                .varying
                .iter()
                .filter(|item| item.subscripts.is_empty())
                .for_each(|item| self.item(item, false)),
            StatementKind::Evaluate(evaluate) => {
                for subject in &evaluate.subjects {
                    match subject {
                        Subject::Value(value) => self.read([value]),
                        Subject::Condition(condition) => self.condition(condition),
                        Subject::Truth(_) => {}
                    }
                }
                for object in
                    evaluate.branches.iter().flat_map(|branch| branch.whens.iter().flatten())
                {
                    match object {
                        Object::Range { range, .. } => {
                            self.read([&range.first].into_iter().chain(&range.last))
                        }
                        Object::Condition(condition) => self.condition(condition),
                        Object::Any | Object::Truth(_) => {}
                    }
                }
            }
            StatementKind::Perform(perform) => match &perform.repeat {
                Repeat::Times(count) => self.read([count]),
                Repeat::Until { condition, .. } => self.0.extend(uses_in_condition(condition)),
                Repeat::Varying { loops, .. } => {
                    for varying in loops {
                        self.changed([&varying.item]);
                        self.0.extend(uses_in_condition(&varying.until));
                    }
                }
                Repeat::Once | Repeat::Forever => {}
            },
            _ => {}
        }
    }
}
