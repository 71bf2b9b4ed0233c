//! The IR as text, in the source's names, for whoever works on the translator.

use std::fmt::Write;

use crate::ir::{
    Expr, Failure, Head, Junction, Literal, Mutability, Node, Operator, Pattern, Procedure,
    Relation, Statement, Symbol, Type, TypeArgument, Unit, VarId,
};

pub fn unit(unit: &Unit) -> String {
    let dump = Dump(unit);
    let mut text = String::new();
    for var in &unit.vars {
        let _ = writeln!(
            text,
            "{:?} {}: {}",
            var.home,
            unit.symbols.key(var.name),
            dump.kind(&var.kind)
        );
    }
    for procedure in &unit.procedures {
        text += "\n";
        text += &self::procedure(unit, procedure);
    }
    text
}

pub fn procedure(unit: &Unit, procedure: &Procedure) -> String {
    let dump = Dump(unit);
    let parameters = list(&procedure.parameters, |&var| dump.var(var));
    let mut text = format!("procedure {}({parameters})", dump.name(procedure.name));
    if let Some(result) = &procedure.result {
        let _ = write!(text, " -> {}", dump.kind(result));
    }
    text += if procedure.failure == Failure::Possible { " may stop\n" } else { "\n" };
    dump.sequence(&procedure.body, 1, &mut text);
    text
}

pub fn expression(unit: &Unit, expression: &Expr) -> String {
    Dump(unit).expression(expression)
}

pub fn kind(unit: &Unit, kind: &Type) -> String {
    Dump(unit).kind(kind)
}

fn list<T>(items: &[T], shown: impl Fn(&T) -> String) -> String {
    items.iter().map(shown).collect::<Vec<_>>().join(", ")
}

fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Int(value) => value.to_string(),
        Literal::Long(value) => value.to_string(),
        Literal::Decimal { units, scale } => format!("{units}e-{scale}"),
        Literal::Float(value) => format!("{value:?}"),
        Literal::Truth(value) => value.to_string(),
        Literal::Byte(value) => format!("'{}'", value.escape_ascii()),
        Literal::Text(text) => format!("{text:?}"),
        Literal::Bytes(bytes) => format!("b\"{}\"", bytes.escape_ascii()),
    }
}

fn operator(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "%",
        Operator::Both => "&",
        Operator::Either => "|",
    }
}

fn relation(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "=",
        Relation::NotEqual => "<>",
        Relation::Less => "<",
        Relation::LessOrEqual => "<=",
        Relation::Greater => ">",
        Relation::GreaterOrEqual => ">=",
    }
}

fn reference(mutability: Mutability) -> &'static str {
    if mutability == Mutability::Mutable { "&mut " } else { "&" }
}

struct Dump<'a>(&'a Unit);

impl Dump<'_> {
    fn name(&self, symbol: Symbol) -> String {
        self.0.symbols[symbol].source.clone()
    }

    fn var(&self, var: VarId) -> String {
        self.name(self.0[var].name)
    }

    fn kind(&self, kind: &Type) -> String {
        let argument = |argument: &TypeArgument| match argument {
            TypeArgument::Type(kind) => self.kind(kind),
            TypeArgument::Value(value) => self.expression(value),
            TypeArgument::Setting(name, value) => format!("{name:?} = {}", self.expression(value)),
        };
        match kind {
            Type::Builtin(builtin, arguments) if arguments.is_empty() => format!("{builtin:?}"),
            Type::Builtin(builtin, arguments) => {
                format!("{builtin:?}<{}>", list(arguments, argument))
            }
            Type::Named(name) => self.name(*name),
            Type::This => "this".to_owned(),
            Type::Reference(mutability, kind) => {
                format!("{}{}", reference(*mutability), self.kind(kind))
            }
            Type::Inferred => "_".to_owned(),
        }
    }

    fn sequence(&self, nodes: &[Node], depth: usize, text: &mut String) {
        for node in nodes {
            self.node(node, depth, text);
        }
    }

    fn node(&self, node: &Node, depth: usize, text: &mut String) {
        let indent = "  ".repeat(depth);
        let line = match node {
            Node::Do(statement, _) => self.statement(statement),
            Node::Leave(value, _) => self.expression(value),
            Node::Comment(comment) => format!("# {comment:?}"),
            Node::Label(label) => format!("{}:", label.name()),
            Node::Goto(label) => format!("go to {}", label.name()),
            Node::Return => "return".to_owned(),
            Node::If(condition, ..) => format!("if {}", self.expression(&condition.test)),
            Node::Match(value, ..) => format!("match {}", self.expression(value)),
            Node::Block(label, _) => format!("block {}", label.name()),
            Node::Loop(repeat) => match &repeat.head {
                Head::Forever => format!("loop {}", repeat.again.name()),
                Head::While(condition) => format!("while {}", self.expression(&condition.test)),
                Head::For(pattern, range, _) => {
                    format!("for {} in {}", self.pattern(pattern), self.expression(range))
                }
            },
        };
        let _ = writeln!(text, "{indent}{line}");
        for (at, body) in node.children().into_iter().enumerate() {
            if let Node::Match(_, _, arms) = node {
                let _ = writeln!(text, "{indent}when {}", self.pattern(&arms[at].0));
            } else if at == 1 && !body.is_empty() {
                let _ = writeln!(text, "{indent}else");
            }
            self.sequence(body, depth + 1, text);
        }
    }

    fn statement(&self, statement: &Statement) -> String {
        let shown = |expression| self.expression(expression);
        match statement {
            Statement::Evaluate(value) => shown(value),
            Statement::Let(pattern, value) => {
                format!("let {} := {}", self.pattern(pattern), shown(value))
            }
            Statement::Assign(target, value) => format!("{} := {}", shown(target), shown(value)),
            Statement::Update(target, by, value) => {
                format!("{} {}= {}", shown(target), operator(*by), shown(value))
            }
            Statement::Choices(selector) => {
                format!("choices {}", list(&selector.choices, |label| label.name().to_owned()))
            }
            Statement::Selector(selector, _) => format!("let selector {}", selector.number),
            Statement::Select(selector, choice) => {
                format!("select {}", selector.choices[*choice].name())
            }
        }
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let all = |parts| list(parts, |part| self.pattern(part));
        match pattern {
            Pattern::Any => "_".to_owned(),
            Pattern::Bind(var) | Pattern::BindMutable(var) => self.var(*var),
            Pattern::Literal(value) => literal(value),
            Pattern::Through(first, last) => format!("{first}..={last}"),
            Pattern::Either(parts) => format!("any of ({})", all(parts)),
            Pattern::Tuple(parts) => format!("({})", all(parts)),
            Pattern::Array(parts) => format!("[{}]", all(parts)),
            Pattern::Builtin(builtin, parts) => format!("{builtin:?}({})", all(parts)),
            Pattern::Variant(_, variant) => self.name(*variant),
            Pattern::Choice(selector, choice) => selector.choices[*choice].name().to_owned(),
        }
    }

    fn expression(&self, expression: &Expr) -> String {
        let shown = |part: &Expr| self.expression(part);
        let between =
            |left, sign: &str, right| format!("({} {sign} {})", shown(left), shown(right));
        match expression {
            Expr::Literal(value) => literal(value),
            Expr::Var(var) => self.var(*var),
            Expr::This => "this".to_owned(),
            Expr::Member(whole, member) => format!("{}.{}", shown(whole), self.var(*member)),
            Expr::Index(whole, index) => format!("{}[{}]", shown(whole), shown(index)),
            Expr::View(whole, view, _) => format!("({} as {})", shown(whole), self.name(*view)),
            Expr::Contents(whole) => shown(whole),
            Expr::Constant(name) | Expr::Variant(_, name) => self.name(*name),
            Expr::Selected(selector) => format!("selector {}", selector.number),
            Expr::Call(call) => {
                let kind = call.kind.as_ref().map(|kind| format!("<{}>", self.kind(kind)));
                format!(
                    "{:?}{}({})",
                    call.builtin,
                    kind.unwrap_or_default(),
                    list(&call.arguments, shown)
                )
            }
            Expr::Invoke(invoke) => {
                let name = self.name(self.0[invoke.procedure].name);
                format!("{}.{name}({})", shown(&invoke.owner), list(&invoke.arguments, shown))
            }
            Expr::Try(call) => format!("{}?", shown(call)),
            Expr::Return(None) => "return".to_owned(),
            Expr::Return(Some(value)) => format!("return {}", shown(value)),
            Expr::Negate(operand) => format!("-{}", shown(operand)),
            Expr::Binary(left, by, right) => between(left, operator(*by), right),
            Expr::Compare(left, by, right) => between(left, relation(*by), right),
            Expr::Within(value, range) => between(value, "in", range),
            Expr::Not(test) => format!("not {}", shown(test)),
            Expr::Logic(left, Junction::And, right) => between(left, "and", right),
            Expr::Logic(left, Junction::Or, right) => between(left, "or", right),
            Expr::Matches(pattern, value) => {
                format!("({} is {})", shown(value), self.pattern(pattern))
            }
            Expr::Match(value, arms) => {
                let arms = list(arms, |arm| {
                    format!("{} => {}", self.pattern(&arm.pattern), shown(&arm.value))
                });
                format!("match {} {{ {arms} }}", shown(value))
            }
            Expr::Borrow(mutability, data) => format!("{}{}", reference(*mutability), shown(data)),
            Expr::Cast(value, kind) => format!("({} as {})", shown(value), self.kind(kind)),
            Expr::Array(elements) => format!("[{}]", list(elements, shown)),
            Expr::Repeat(element, count) => format!("[{}; {count}]", shown(element)),
            Expr::Tuple(elements) => format!("({})", list(elements, shown)),
            Expr::Until(first, end) => format!("{}..{}", shown(first), shown(end)),
            Expr::Through(first, last) => format!("{}..={}", shown(first), shown(last)),
            Expr::Closure(parameters, body) => {
                format!("|{}| {}", list(parameters, |&var| self.var(var)), shown(body))
            }
        }
    }
}
