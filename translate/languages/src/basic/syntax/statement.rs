//! Statements, apart from those of input and output.

use super::ast::{
    Datum, Declaration, Expr, For, MatrixValue, Name, Numeral, Operator, Source, Statement, Target,
    Value, Variable,
};
use super::cursor::{Cursor, Parsed};

/// The most elements in an array.
const LARGEST_ARRAY: u16 = 5000;

type Reader = fn(&mut Cursor) -> Parsed<Statement>;

pub(super) const KEYWORDS: [(&str, Reader); 33] = [
    ("REM", |c| Ok(Statement::Remark(c.rest().to_owned()))),
    ("LET", |c| c.assignment()),
    ("IF", |c| c.branch()),
    ("PRINT", |c| c.print(false)),
    ("GOTO", |c| c.destinations().map(|(selector, lines)| Statement::Goto(selector, lines))),
    ("GOSUB", |c| c.destinations().map(|(selector, lines)| Statement::Gosub(selector, lines))),
    ("RETURN", |_| Ok(Statement::Return)),
    ("FOR", |c| c.loop_head()),
    ("NEXT", |c| c.loop_variable().map(Statement::Next)),
    ("END", |_| Ok(Statement::End)),
    ("STOP", |_| Ok(Statement::End)),
    ("DIM", |c| Ok(Statement::Declaration(Declaration::Dim(c.list(|c| c.declared(true))?)))),
    ("COM", |c| Ok(Statement::Declaration(Declaration::Com(c.list(|c| c.declared(false))?)))),
    ("DEF", |c| c.definition()),
    ("DATA", |c| Ok(Statement::Declaration(Declaration::Data(c.list(Cursor::datum)?)))),
    ("RESTORE", |c| Ok(Statement::Restore(if c.sees_digit() { c.line_number()? } else { 0 }))),
    ("MAT", |c| c.matrix()),
    ("CHAIN", |c| c.chain()),
    ("CONVERT", |c| c.conversion()),
    ("INPUT", |c| Ok(Statement::Read(Source::Terminal, c.list(Cursor::target)?))),
    ("READ", |c| c.read(Cursor::target)),
    ("LINPUT", |c| c.line_input()),
    ("ENTER", |c| c.enter()),
    ("IMAGE", |c| c.image()),
    ("FILES", |c| c.files()),
    ("ADVANCE", |c| c.advance()),
    ("ASSIGN", |c| c.assign()),
    ("CREATE", |c| c.create()),
    ("PURGE", |c| c.purge()),
    ("LOCK", |c| c.locking(super::ast::Service::Lock)),
    ("UNLOCK", |c| c.locking(super::ast::Service::Unlock)),
    ("UPDATE", |c| c.update()),
    ("SYSTEM", |c| c.system()),
];

impl Cursor<'_> {
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        let statement = match self.take_one_of(&KEYWORDS) {
            Some(read) => read(self)?,
            None => self.assignment_without_let()?,
        };
        match self.peek() {
            None => Ok(statement),
            Some(_) => self.expected("the end of the statement"),
        }
    }

    fn assignment_without_let(&mut self) -> Parsed<Statement> {
        let start = self.position();
        let word: String = self.rest().chars().take_while(char::is_ascii_alphabetic).collect();
        self.at = start;
        if word.len() == 1 {
            return self.assignment();
        }
        if word.is_empty() {
            return self.expected("a statement");
        }
        self.at += word.len();
        let failure = self.fail(start, format!("`{word}` is not a statement"));
        failure
            .map_err(|error| Box::new(error.suggest(&word, KEYWORDS.map(|(keyword, _)| keyword))))
    }

    fn assignment(&mut self) -> Parsed<Statement> {
        let mut targets = vec![self.target()?];
        self.expect("=")?;
        if matches!(targets[0], Target::Text(..)) {
            return Ok(Statement::Let(targets, Value::Text(self.text()?)));
        }
        while let Some(target) = self.attempt(|c| c.number_target().ok().filter(|_| c.take("="))) {
            targets.push(target);
        }
        Ok(Statement::Let(targets, Value::Number(self.expression()?)))
    }

    fn branch(&mut self) -> Parsed<Statement> {
        let then = |this: &mut Self| this.expect("THEN").and_then(|()| this.line_number());
        if self.take("END#") {
            Ok(Statement::IfEnd(self.expression()?, then(self)?))
        } else if self.take("ERROR") {
            Ok(Statement::IfError(then(self)?))
        } else {
            Ok(Statement::If(self.expression()?, then(self)?))
        }
    }

    fn destinations(&mut self) -> Parsed<(Option<Expr>, Vec<u16>)> {
        let start = self.at;
        let is_plain = self.rest().chars().all(|c| c.is_ascii_digit() || !c.is_ascii_graphic());
        self.at = start;
        if is_plain {
            return Ok((None, vec![self.line_number()?]));
        }
        let selector = self.expression()?;
        self.expect("OF")?;
        Ok((Some(selector), self.list(Self::line_number)?))
    }

    fn loop_variable(&mut self) -> Parsed<Name> {
        self.name().map_or_else(|| self.expected("the loop's variable"), Ok)
    }

    fn loop_head(&mut self) -> Parsed<Statement> {
        let variable = self.loop_variable()?;
        self.expect("=")?;
        let start = self.expression()?;
        self.expect("TO")?;
        let limit = self.expression()?;
        let step = if self.take("STEP") { self.expression()? } else { Expr::whole(1) };
        Ok(Statement::For(For { variable, start, limit, step }))
    }

    fn declared(&mut self, needs_bounds: bool) -> Parsed<(Variable, Vec<u16>)> {
        let start = self.position();
        if let Some(name) = self.text_name() {
            let length = |this: &mut Self| this.integer("a string's length", 1, 255);
            let length = if self.take("(") { self.closed(length)? } else { 1 };
            return Ok((Variable::Text(name), vec![length]));
        }
        let Some(name) = self.name() else { return self.expected("a variable") };
        if !needs_bounds && !self.sees("(") {
            return Ok((Variable::Number(name), Vec::new()));
        }
        self.expect("(")?;
        let bound = |this: &mut Self| this.integer("a bound in digits", 1, LARGEST_ARRAY);
        match self.closed(|this| this.list(bound))?[..] {
            _ if name.has_digit() => self.fail(start, "an array's name is one letter"),
            [length] => Ok((Variable::Array(name), vec![length])),
            [rows, columns] if rows <= LARGEST_ARRAY / columns => {
                Ok((Variable::Array(name), vec![rows, columns]))
            }
            [_, _] => self.fail(start, format!("an array has at most {LARGEST_ARRAY} elements")),
            _ => self.fail(start, "an array has at most two dimensions"),
        }
    }

    fn definition(&mut self) -> Parsed<Statement> {
        let Some(name) = self.function_name() else { return self.expected("a name like `FNA(`") };
        let Some(parameter) = self.name() else { return self.expected("a parameter") };
        self.expect(")")?;
        self.expect("=")?;
        self.parameter = Some(parameter);
        Ok(Statement::Declaration(Declaration::Def { name, parameter, body: self.expression()? }))
    }

    fn datum(&mut self) -> Parsed<Datum> {
        if self.sees_literal() {
            return self.literal().map(Datum::Text);
        }
        let sign = self.take_one_of(&[("-", -1.0), ("+", 1.0)]).unwrap_or(1.0);
        let numeral = self.numeral()?;
        Ok(Datum::Number(Numeral { value: numeral.value * sign, ..numeral }))
    }

    pub(super) fn array_name(&mut self) -> Parsed<Name> {
        self.letter().map_or_else(|| self.expected("an array's name"), Ok)
    }

    fn matrix(&mut self) -> Parsed<Statement> {
        let whole_array =
            |this: &mut Self| Ok(Target::Matrix(this.array_name()?, this.subscripts()?));
        if self.take("PRINT") {
            return self.print(true);
        } else if self.take("READ") {
            return self.read(whole_array);
        } else if self.take("INPUT") {
            return Ok(Statement::Read(Source::Terminal, self.list(whole_array)?));
        }
        let name = self.array_name()?;
        self.expect("=")?;
        let value = self.matrix_value()?;
        let is_constant =
            matches!(value, MatrixValue::Zeros | MatrixValue::Ones | MatrixValue::Identity);
        let dimensions = if is_constant { self.subscripts()? } else { Vec::new() };
        Ok(Statement::Matrix(Target::Matrix(name, dimensions), value))
    }

    fn matrix_value(&mut self) -> Parsed<MatrixValue> {
        const OPERATORS: [(&str, Operator); 3] =
            [("+", Operator::Add), ("-", Operator::Subtract), ("*", Operator::Multiply)];
        Ok(if self.take("ZER") {
            MatrixValue::Zeros
        } else if self.take("CON") {
            MatrixValue::Ones
        } else if self.take("IDN") {
            MatrixValue::Identity
        } else if self.take_call("INV") {
            MatrixValue::Inverse(self.closed(Self::array_name)?)
        } else if self.take_call("TRN") {
            MatrixValue::Transpose(self.closed(Self::array_name)?)
        } else if self.take("(") {
            let factor = self.closed(Self::expression)?;
            self.expect("*")?;
            MatrixValue::Scaled(factor, self.array_name()?)
        } else {
            let left = self.array_name()?;
            match self.take_one_of(&OPERATORS) {
                Some(operator) => MatrixValue::Binary(left, operator, self.array_name()?),
                None => MatrixValue::Copy(left),
            }
        })
    }

    fn chain(&mut self) -> Parsed<Statement> {
        let result = if self.sees_text() { None } else { Some(self.result_first()?) };
        let name = self.text()?;
        let line = self.take(",").then(|| self.expression()).transpose()?;
        Ok(Statement::Chain { result, name, line })
    }

    fn conversion(&mut self) -> Parsed<Statement> {
        let value = self.value()?;
        self.expect("TO")?;
        if matches!(value, Value::Number(_)) {
            return Ok(Statement::Convert(value, self.text_target()?, None));
        }
        let target = self.number_target()?;
        Ok(Statement::Convert(
            value,
            target,
            self.take(",").then(|| self.line_number()).transpose()?,
        ))
    }
}
