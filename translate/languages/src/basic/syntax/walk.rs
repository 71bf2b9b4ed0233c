//! What a statement reads and what it stores into.

use super::ast::{
    Declaration, Expr, FilePlace, MatrixValue, Name, PrintItem, Source, Statement, Target, Text,
    Using, Value, Variable,
};

/// Something that is read.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Number(&'a Expr),
    Text(&'a Text),
    Matrix(Name),
}

impl<'a> From<&'a Value> for Part<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Number(number) => Self::Number(number),
            Value::Text(text) => Self::Text(text),
        }
    }
}

impl<'a> Part<'a> {
    /// Visits this part and every part within it.
    pub(crate) fn walk(self, visit: &mut impl FnMut(Self)) {
        visit(self);
        match self {
            Self::Number(Expr::Element(_, inner)) | Self::Text(Text::Variable(_, inner)) => {
                inner.iter().for_each(|inner| Self::Number(inner).walk(visit));
            }
            Self::Number(
                Expr::Negate(inner)
                | Expr::Not(inner)
                | Expr::Call(_, inner)
                | Expr::Defined(_, inner),
            ) => Self::Number(inner).walk(visit),
            Self::Text(Text::Chr(inner)) => Self::Number(inner).walk(visit),
            Self::Number(Expr::Binary(left, _, right)) => {
                Self::Number(left).walk(visit);
                Self::Number(right).walk(visit);
            }
            Self::Number(Expr::CompareTexts(left, _, right) | Expr::Pos(left, right)) => {
                Self::Text(left).walk(visit);
                Self::Text(right).walk(visit);
            }
            Self::Number(Expr::Len(inner) | Expr::Num(inner)) | Self::Text(Text::Upper(inner)) => {
                Self::Text(inner).walk(visit);
            }
            _ => {}
        }
    }

    pub(crate) fn any(self, test: impl Fn(Self) -> bool) -> bool {
        let mut is_found = false;
        self.walk(&mut |part| is_found |= test(part));
        is_found
    }

    /// The variable that this part itself reads.
    pub(crate) fn variable(self) -> Option<Variable> {
        match self {
            Self::Number(Expr::Variable(name)) => Some(Variable::Number(*name)),
            Self::Number(&Expr::Element(name, _)) | Self::Matrix(name) => {
                Some(Variable::Array(name))
            }
            Self::Text(Text::Variable(name, _)) => Some(Variable::Text(*name)),
            _ => None,
        }
    }

    pub(crate) fn mentions(self, variable: Variable) -> bool {
        self.any(|part| part.variable() == Some(variable))
    }
}

impl FilePlace {
    fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        std::iter::once(&self.file).chain(&self.record).map(Part::Number)
    }
}

impl Statement {
    /// What the statement stores into, apart from a loop's variable.
    pub(crate) fn targets(&self) -> Vec<&Target> {
        match self {
            Self::Let(targets, _) | Self::Read(_, targets) => targets.iter().collect(),
            Self::Matrix(target, _) | Self::Linput(_, target) | Self::Convert(_, target, _) => {
                vec![target]
            }
            Self::Chain { result, .. } | Self::Service(_, _, result) => result.iter().collect(),
            Self::Enter { port, timed } => {
                port.iter().chain(timed.iter().flat_map(|(_, time, item)| [time, item])).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Visits all that the statement reads, its targets' subscripts included.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(Part<'a>)) {
        let subscripts = self.targets().into_iter().flat_map(Target::subscripts).map(Part::Number);
        subscripts.chain(self.operands()).for_each(|part| part.walk(visit));
    }

    fn operands(&self) -> Vec<Part<'_>> {
        match self {
            Self::Let(_, value) | Self::Convert(value, ..) => vec![value.into()],
            Self::Goto(Some(operand), _)
            | Self::Gosub(Some(operand), _)
            | Self::If(operand, _)
            | Self::IfEnd(operand, _)
            | Self::Linput(Some(operand), _)
            | Self::Enter { timed: Some((operand, ..)), .. }
            | Self::Declaration(Declaration::Def { body: operand, .. }) => {
                vec![Part::Number(operand)]
            }
            Self::For(head) => [&head.start, &head.limit, &head.step].map(Part::Number).into(),
            Self::Chain { name, line, .. } => {
                line.iter().map(Part::Number).chain([Part::Text(name)]).collect()
            }
            Self::Read(Source::File(place), _) => place.parts().collect(),
            Self::Service(_, values, _) => values.iter().map(Part::from).collect(),
            Self::Matrix(_, value) => match *value {
                MatrixValue::Zeros | MatrixValue::Ones | MatrixValue::Identity => Vec::new(),
                MatrixValue::Copy(a) | MatrixValue::Inverse(a) | MatrixValue::Transpose(a) => {
                    vec![Part::Matrix(a)]
                }
                MatrixValue::Scaled(ref factor, a) => vec![Part::Number(factor), Part::Matrix(a)],
                MatrixValue::Binary(a, _, b) => vec![Part::Matrix(a), Part::Matrix(b)],
            },
            Self::Print(print) => {
                let mut parts: Vec<Part> = print.file.iter().flat_map(FilePlace::parts).collect();
                if let Some(Using::Text(format)) = &print.using {
                    parts.push(Part::Text(format));
                }
                parts.extend(print.items.iter().filter_map(|item| match item {
                    PrintItem::Value(value) => Some(value.into()),
                    PrintItem::Matrix { name, .. } => Some(Part::Matrix(*name)),
                    PrintItem::Move(_, amount) => Some(Part::Number(amount)),
                    PrintItem::Zone => None,
                }));
                parts
            }
            _ => Vec::new(),
        }
    }

    /// The file in which this statement may meet an end that `IF END` can trap.
    pub(crate) fn trapped_file(&self) -> Option<&Expr> {
        match self {
            Self::Print(print) => print.file.as_ref().map(|place| &place.file),
            Self::Read(Source::File(place), _) => Some(&place.file),
            Self::Linput(file, _) => file.as_ref(),
            Self::Service(super::ast::Service::Update, values, _) => match values.first() {
                Some(Value::Number(file)) => Some(file),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether running it does anything.
    pub(crate) fn acts(&self) -> bool {
        !matches!(self, Self::Remark(_) | Self::Declaration(_))
    }
}
