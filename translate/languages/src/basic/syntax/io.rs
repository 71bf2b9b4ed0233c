//! The statements of input, output and files.

use rekindle_runtime::basic::tools::plain_name;

use super::ast::{
    Declaration, Ending, Expr, FilePlace, Movement, Print, PrintItem, Restriction, Service, Source,
    Statement, Target, Using, Value,
};
use super::cursor::{Cursor, Parsed, as_printed, is_blank};

const MOVEMENTS: [(&str, Movement); 4] = [
    ("TAB(", Movement::Tab),
    ("SPA(", Movement::Spaces),
    ("LIN(", Movement::Lines),
    ("CTL(", Movement::Control),
];

impl Cursor<'_> {
    fn file_place(&mut self) -> Parsed<Option<FilePlace>> {
        if !self.take("#") {
            return Ok(None);
        }
        let file = self.expression()?;
        let has_record = self.take(",") && !self.sees_text();
        let record = has_record.then(|| self.expression()).transpose()?;
        let _ = self.take(";") || self.take(",");
        Ok(Some(FilePlace { file, record }))
    }

    /// `#file`, and the separator that follows it.
    fn file_number(&mut self) -> Parsed<Expr> {
        self.expect("#")?;
        let file = self.expression()?;
        if self.take(";") || self.take(",") { Ok(file) } else { self.expected("`;`") }
    }

    pub(super) fn image(&mut self) -> Parsed<Statement> {
        let mut text = self.rest().trim_start_matches(is_blank).to_owned();
        let mut is_quoted = false;
        text.retain(|letter| {
            is_quoted ^= letter == '"';
            is_quoted || letter == ' ' || !is_blank(letter)
        });
        let format: Vec<u8> = text.trim_end().bytes().map(as_printed).collect();
        Ok(Statement::Declaration(Declaration::Image(format)))
    }

    fn using(&mut self) -> Parsed<Using> {
        let using = if self.sees_digit() {
            Using::Image(self.line_number()?)
        } else {
            Using::Text(self.text()?)
        };
        if self.peek().is_some() {
            self.expect(";")?;
        }
        Ok(using)
    }

    pub(super) fn print(&mut self, is_matrix: bool) -> Parsed<Statement> {
        let file = self.file_place()?;
        let using = self.take("USING").then(|| self.using()).transpose()?;
        let (mut items, mut ending) = (Vec::new(), Ending::Line);
        // Only beside a quoted string can the separator be left out.
        let mut is_separated = true;
        while self.peek().is_some() {
            if let Some(separator) = self.take_if(|letter| ",;".contains(letter)) {
                match (separator, items.last_mut()) {
                    (_, Some(PrintItem::Matrix { is_packed, .. })) => *is_packed = separator == ';',
                    (_, Some(PrintItem::Move(..))) | (';', _) => {}
                    _ => items.extend(using.is_none().then_some(PrintItem::Zone)),
                }
                (is_separated, ending) = (true, Ending::Open);
            } else if file.is_some() && is_separated && self.take("END") {
                return Ok(Statement::Print(Print { file, using, items, ending: Ending::File }));
            } else if is_separated || self.sees_literal() {
                is_separated = self.sees_literal();
                let item = self.print_item(is_matrix)?;
                // A device code does its own spacing.
                let is_control = matches!(item, PrintItem::Move(Movement::Control, _));
                ending = if is_control { Ending::Open } else { Ending::Line };
                items.push(item);
            } else {
                return self.expected("`,` or `;` between items");
            }
        }
        if using.is_some() {
            ending = Ending::Line;
        } else if matches!(items.last(), Some(PrintItem::Matrix { .. })) {
            ending = Ending::Open;
        }
        Ok(Statement::Print(Print { file, using, items, ending }))
    }

    fn print_item(&mut self, is_matrix: bool) -> Parsed<PrintItem> {
        match self.take_one_of(&MOVEMENTS) {
            Some(movement) => Ok(PrintItem::Move(movement, self.closed(Self::expression)?)),
            None if is_matrix => {
                Ok(PrintItem::Matrix { name: self.array_name()?, is_packed: false })
            }
            None => self.value().map(PrintItem::Value),
        }
    }

    pub(super) fn read(&mut self, target: fn(&mut Self) -> Parsed<Target>) -> Parsed<Statement> {
        let place = self.file_place()?;
        let only_moves =
            place.as_ref().is_some_and(|p| p.record.is_some()) && self.peek().is_none();
        let targets = if only_moves { Vec::new() } else { self.list(target)? };
        Ok(Statement::Read(place.map_or(Source::Data, Source::File), targets))
    }

    pub(super) fn line_input(&mut self) -> Parsed<Statement> {
        let file = self.sees("#").then(|| self.file_number()).transpose()?;
        Ok(Statement::Linput(file, self.text_target()?))
    }

    pub(super) fn enter(&mut self) -> Parsed<Statement> {
        let port = self.take("#").then(|| self.number_target()).transpose()?;
        if port.is_some() && !self.take(",") {
            return Ok(Statement::Enter { port, timed: None });
        }
        let seconds = self.expression()?;
        self.expect(",")?;
        Ok(Statement::Enter { port, timed: Some((seconds, self.result_first()?, self.target()?)) })
    }

    pub(super) fn files(&mut self) -> Parsed<Statement> {
        let start = self.position();
        let list = self.rest().replace(is_blank, "").to_uppercase();
        let names: Vec<String> = list.split(',').map(str::to_owned).collect();
        match names.iter().find(|name| *name != "*" && plain_name(name.as_bytes()).is_none()) {
            Some(name) => self.fail(start, format!("`{name}` is not a file's name")),
            None => Ok(Statement::Declaration(Declaration::Files(names))),
        }
    }

    /// A return variable, and the comma after it.
    pub(super) fn result_first(&mut self) -> Parsed<Target> {
        let result = self.number_target()?;
        self.expect(",")?;
        Ok(result)
    }

    fn optional_result(&mut self) -> Parsed<Option<Target>> {
        self.take(",").then(|| self.number_target()).transpose()
    }

    fn next_number(&mut self) -> Parsed<Value> {
        self.expect(",")?;
        self.expression().map(Value::Number)
    }

    pub(super) fn advance(&mut self) -> Parsed<Statement> {
        let values = vec![Value::Number(self.file_number()?), Value::Number(self.expression()?)];
        self.expect(",")?;
        Ok(Statement::Service(Service::Advance, values, Some(self.number_target()?)))
    }

    pub(super) fn assign(&mut self) -> Parsed<Statement> {
        const RESTRICTIONS: [(&str, Restriction); 3] = [
            (",NR", Restriction::None),
            (",WR", Restriction::Write),
            (",RR", Restriction::ReadAndWrite),
        ];
        if self.take("*") {
            let values = vec![self.next_number()?];
            return Ok(Statement::Service(Service::Close, values, self.optional_result()?));
        }
        let mut values = vec![Value::Text(self.text()?), self.next_number()?];
        self.expect(",")?;
        let result = self.number_target()?;
        let mut restriction = self.take_one_of(&RESTRICTIONS);
        if restriction.is_none() && self.take(",") {
            values.push(Value::Text(self.text()?));
            restriction = self.take_one_of(&RESTRICTIONS);
        }
        let service = Service::Assign(restriction.unwrap_or(Restriction::None));
        Ok(Statement::Service(service, values, Some(result)))
    }

    pub(super) fn create(&mut self) -> Parsed<Statement> {
        let result = self.result_first()?;
        let mut values = vec![Value::Text(self.text()?), self.next_number()?];
        values.push(if self.sees(",") {
            self.next_number()?
        } else {
            Value::Number(Expr::whole(256))
        });
        Ok(Statement::Service(Service::Create, values, Some(result)))
    }

    pub(super) fn purge(&mut self) -> Parsed<Statement> {
        let result = self.result_first()?;
        Ok(Statement::Service(Service::Purge, vec![Value::Text(self.text()?)], Some(result)))
    }

    pub(super) fn locking(&mut self, service: Service) -> Parsed<Statement> {
        self.expect("#")?;
        let values = vec![Value::Number(self.expression()?)];
        Ok(Statement::Service(service, values, self.optional_result()?))
    }

    pub(super) fn update(&mut self) -> Parsed<Statement> {
        let values = vec![Value::Number(self.file_number()?), self.value()?];
        Ok(Statement::Service(Service::Update, values, None))
    }

    pub(super) fn system(&mut self) -> Parsed<Statement> {
        let result = self.target()?;
        self.expect(",")?;
        let service =
            if matches!(result, Target::Text(..)) { Service::Query } else { Service::Command };
        Ok(Statement::Service(service, vec![Value::Text(self.text()?)], Some(result)))
    }
}
