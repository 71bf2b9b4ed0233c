//! The formats of `PRINT USING` and `IMAGE`.

const DEEPEST_GROUP: usize = 2;

#[derive(Debug)]
pub(super) struct Format {
    /// `+`, `-` or `#`.
    pub carriage: Option<u8>,
    pub steps: Vec<Step>,
}

#[derive(Debug)]
pub(super) enum Step {
    Literal(Vec<u8>),
    NewLine,
    /// A letter for each place: `A` and `X`.
    Text(Vec<u8>),
    /// A letter for each place: `D`, `S`, `X`, `E` and the point.
    Number(Vec<u8>),
    /// Starts a group that runs this many times.
    Open(u8),
    Close,
}

/// Why `text` is no format, if it is not.
///
/// # Errors
/// The cause, as a phrase.
pub fn check_format(text: &[u8]) -> Result<(), &'static str> {
    Format::parse(text).map(drop)
}

impl Format {
    pub(super) fn parse(text: &[u8]) -> Result<Self, &'static str> {
        let mut reader = Reader(text);
        let carriage = reader.take_if(|letter| b"+-#".contains(&letter));
        if carriage.is_some() && !reader.take(b',') && reader.peek().is_some() {
            return Err("a comma must follow the carriage control");
        }
        let (mut steps, mut depth, mut is_separated) = (Vec::new(), 0, true);
        while let Some(letter) = reader.peek() {
            if reader.take(b',') {
                if matches!(reader.peek(), None | Some(b',' | b')')) || steps.is_empty() {
                    return Err("a comma must stand between two specifications");
                }
                is_separated = true;
            } else if reader.take(b'/') {
                steps.push(Step::NewLine);
                is_separated = true;
            } else if reader.take(b')') {
                depth = usize::checked_sub(depth, 1).ok_or("a `)` closes no group")?;
                steps.push(Step::Close);
                is_separated = false;
            } else if !is_separated {
                return Err("a comma or a slash must separate specifications");
            } else {
                let step =
                    if b"\"'".contains(&letter) { reader.literal()? } else { reader.field()? };
                is_separated = matches!(step, Step::Open(_));
                depth += usize::from(is_separated);
                if depth > DEEPEST_GROUP {
                    return Err("groups nest only two deep");
                }
                steps.push(step);
            }
        }
        match depth {
            0 if steps.is_empty() && carriage.is_none() => Err("it is empty"),
            0 => Ok(Self { carriage, steps }),
            _ => Err("a group lacks its `)`"),
        }
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.0 = self.0.trim_ascii_start();
        self.0.first().map(u8::to_ascii_uppercase)
    }

    fn take_if(&mut self, test: impl Fn(u8) -> bool) -> Option<u8> {
        let letter = self.peek().filter(|&letter| test(letter))?;
        self.0 = &self.0[1..];
        Some(letter)
    }

    fn take(&mut self, wanted: u8) -> bool {
        self.take_if(|letter| letter == wanted).is_some()
    }

    fn number(&mut self) -> Option<u32> {
        let digits = std::iter::from_fn(|| self.take_if(|letter| letter.is_ascii_digit()));
        digits.map(|digit| u32::from(digit - b'0')).reduce(|sum, digit| (sum * 10 + digit).min(999))
    }

    fn literal(&mut self) -> Result<Step, &'static str> {
        let mut text = Vec::new();
        loop {
            if self.take(b'"') {
                let end = self.0.iter().position(|&letter| letter == b'"');
                let end = end.ok_or("a literal lacks its closing quote")?;
                text.extend_from_slice(&self.0[..end]);
                self.0 = &self.0[end + 1..];
            } else if self.take(b'\'') {
                let code = self.number().and_then(|code| u8::try_from(code).ok());
                text.push(code.ok_or("a character code is from 0 to 255")?);
            } else {
                return Ok(Step::Literal(text));
            }
        }
    }

    fn field(&mut self) -> Result<Step, &'static str> {
        let mut places = Vec::new();
        while !matches!(self.peek(), None | Some(b',' | b'/' | b')' | b'"' | b'\'')) {
            let repeat = self.number();
            let count = u8::try_from(repeat.unwrap_or(1)).ok().filter(|&count| count > 0);
            let count = count.ok_or("a replicator is from 1 to 255")?;
            match self.take_if(|_| true) {
                Some(b'(') if places.is_empty() => return Ok(Step::Open(count)),
                Some(letter @ (b'A' | b'D' | b'X')) => places.extend((0..count).map(|_| letter)),
                Some(letter @ (b'S' | b'E' | b'.')) if repeat.is_none() => places.push(letter),
                _ if repeat.is_some() => return Err("a replicator needs A, D, X or a group"),
                _ => return Err("only A, D, E, S, X and the point make up a field"),
            }
        }
        let count = |wanted: u8| places.iter().filter(|&&letter| letter == wanted).count();
        let after_exponent = places.iter().skip_while(|&&letter| letter != b'E').skip(1);
        if count(b'X') == places.len() {
            Ok(Step::Literal(vec![b' '; places.len()]))
        } else if count(b'X') + count(b'A') == places.len() {
            Ok(Step::Text(places))
        } else if count(b'A') > 0 {
            Err("a field cannot be for both a string and a number")
        } else if count(b'D') == 0 || count(b'S') > 1 || count(b'.') > 1 {
            Err("a number's field needs a D, and has at most one S and one point")
        } else if after_exponent.into_iter().any(|&letter| letter != b'X') {
            Err("only X can follow E")
        } else {
            Ok(Step::Number(places))
        }
    }
}
