//! Commands whose text is known only after colon expansion.

use super::evaluate::{Evaluator, Home, Reference, Slot};
use super::number::USUAL_DECIMALS;
use super::{Jpl, Text, Variable, fixed, padded, shortest};
use crate::{Result, Stop};

const LONGEST_INDIRECTION: usize = 100;
const MOST_WIDTH: f64 = 255.0;
const MOST_DECIMALS: f64 = 15.0;

/// A store that has been worked out, and no longer borrows the variables.
enum Store {
    Local(String, f64, String),
    Field(Slot, String),
    FieldNumber(Slot, f64),
    Nothing,
}

#[track_caller]
fn text_store(target: &Reference, text: String) -> Store {
    let text = match target.part {
        Some((start, Some(length))) => target.whole().with_part(start, length, &text),
        Some((start, None)) => target.whole().with_rest(start, &text),
        None => text,
    };
    match target.home {
        Home::Local(variable, number) => {
            Store::Local(variable.name().into(), number.unwrap_or(1.0), text)
        }
        Home::Global(_, slot) => Store::Field(slot, text),
        Home::Unread => Store::Nothing,
    }
}

fn shared<'a>(locals: &'a [&mut Variable]) -> Vec<&'a Variable> {
    locals.iter().map(|local| &**local).collect()
}

fn local<'a>(locals: &'a mut [&mut Variable], name: &str) -> Option<&'a mut Variable> {
    locals.iter_mut().find_map(|local| match local.name() == name {
        true => Some(&mut **local),
        false => local.others.iter_mut().find(|other| other.name() == name),
    })
}

#[track_caller]
fn precision(line: &mut Evaluator) -> Result<Option<(usize, usize)>> {
    if !line.takes("%") {
        return Ok(None);
    }
    let width = line.run(|c| c.is_ascii_digit()).number();
    let decimals = line.touches(".").then(|| line.run(|c| c.is_ascii_digit()).number());
    if width > MOST_WIDTH || decimals > Some(MOST_DECIMALS) {
        return line.fault("a precision can be at most %255.15");
    }
    Ok(Some((width as usize, decimals.map_or(USUAL_DECIMALS, |decimals| decimals as usize))))
}

/// Each takes the expanded text after the command's word, and the variables that it may name.
/// Text that is not valid JPL is a fault.
impl Jpl {
    /// The truth of a condition.
    #[track_caller]
    pub fn test(&self, condition: &str, locals: &[&Variable]) -> Result<bool> {
        let mut line = Evaluator::new(self, locals, condition);
        let truth = line.test()?;
        line.end().map(|()| truth)
    }

    /// The value of a numeric expression.
    #[track_caller]
    pub fn number(&self, expression: &str, locals: &[&Variable]) -> Result<f64> {
        let mut line = Evaluator::new(self, locals, expression);
        let number = line.number()?;
        line.end().map(|()| number)
    }

    /// The value of a string expression.
    #[track_caller]
    pub fn text(&self, expression: &str, locals: &[&Variable]) -> Result<String> {
        Evaluator::new(self, locals, expression).items()
    }

    /// The value of `:name` or `:*name`.
    #[track_caller]
    pub fn expand(&self, expansion: &str, locals: &[&Variable]) -> Result<String> {
        let mut text = expansion.to_owned();
        for _ in 0..LONGEST_INDIRECTION {
            let mut line = Evaluator::new(self, locals, &text);
            let starts_name = |c: char| c.is_alphabetic() || "_.$#".contains(c);
            if !((line.touches(":*") || line.touches(":")) && line.rest.starts_with(starts_name)) {
                return Ok(text);
            }
            text = line.reference()?.expansion() + line.rest;
            if !expansion.starts_with(":*") {
                return Ok(text);
            }
        }
        Err(Stop::fault(format!("`{expansion}` goes on expanding for ever")))
    }

    /// `cat`.
    #[track_caller]
    pub fn cat(&mut self, text: &str, locals: &mut [&mut Variable]) -> Result<()> {
        let readable = shared(locals);
        let mut line = Evaluator::new(self, &readable, text);
        let store = text_store(&line.reference()?, line.items()?);
        self.apply(store, locals);
        Ok(())
    }

    /// `math`.
    #[track_caller]
    pub fn math(&mut self, text: &str, locals: &mut [&mut Variable]) -> Result<()> {
        let readable = shared(locals);
        let mut line = Evaluator::new(self, &readable, text);
        let (before, target) = (precision(&mut line)?, line.reference()?);
        line.expect("=")?;
        let (precision, value) = (precision(&mut line)?.or(before), line.number()?);
        line.end()?;
        let store = match (precision, &target) {
            (Some((width, decimals)), _) => text_store(&target, padded(value, width, decimals)),
            (None, Reference { home: Home::Global(_, slot), part: None }) => {
                Store::FieldNumber(*slot, value)
            }
            (None, _) => text_store(&target, fixed(value, USUAL_DECIMALS)),
        };
        self.apply(store, locals);
        Ok(())
    }

    /// `msg`. Tells whether the procedure goes on, which the answer to a query can decide.
    #[track_caller]
    pub fn msg(&mut self, text: &str, locals: &mut [&mut Variable]) -> Result<bool> {
        let readable = shared(locals);
        let mut line = Evaluator::new(self, &readable, text);
        let (mode, text) = (line.name()?.to_lowercase(), line.item()?);
        if mode != "query" {
            line.end()?;
            match mode.as_str() {
                "emsg" | "err_reset" => self.emsg(&text)?,
                "qui_msg" | "quiet" => self.qui_msg(&text)?,
                "d_msg" => self.d_msg(&text)?,
                "setbkstat" => self.setbkstat(&text)?,
                _ => return line.fault(&format!("`{mode}` is not a mode of `msg`")),
            }
            return Ok(true);
        }
        let is_reversed = line.takes("!");
        let target = if line.is_at_end() { None } else { Some(line.reference()?) };
        line.end()?;
        let answer = self.query(&text)? != is_reversed;
        let Some(target) = target else { return Ok(answer) };
        let store = text_store(&target, u8::from(answer).to_string());
        self.apply(store, locals);
        Ok(true)
    }

    /// `vars`. New names go to the one of `locals` that is [`Variable::others`].
    #[track_caller]
    pub fn vars(&self, mut text: &str, locals: &mut [&mut Variable]) -> Result<()> {
        while !text.trim_start().is_empty() {
            let readable = shared(locals);
            let mut line = Evaluator::new(self, &readable, text);
            let name = line.name()?.to_owned();
            let mut sizes = [None, None];
            for (size, [open, close]) in sizes.iter_mut().zip([["[", "]"], ["(", ")"]]) {
                if line.touches(open) {
                    *size = Some(line.number()?);
                    line.expect(close)?;
                }
            }
            text = &text[text.len() - line.rest.len()..];
            if local(locals, &name).is_none()
                && let Some(keeper) = local(locals, "")
            {
                keeper.others.push(Variable::undeclared(name.clone()));
            }
            if let Some(variable) = local(locals, &name) {
                variable.declare(sizes[0].unwrap_or(1.0), sizes[1]);
            }
        }
        Ok(())
    }

    /// Stores a returned value where `retvar` last said, if anywhere.
    #[track_caller]
    pub fn store_returned(
        &mut self,
        retvar: &str,
        value: f64,
        locals: &mut [&mut Variable],
    ) -> Result<()> {
        if retvar.trim().is_empty() {
            return Ok(());
        }
        self.cat(&format!("{retvar} {}", shortest(value)), locals)
    }

    #[track_caller]
    fn apply(&mut self, store: Store, locals: &mut [&mut Variable]) {
        match (store, self.globals_mut()) {
            (Store::Local(name, number, text), _) if let Some(variable) = local(locals, &name) => {
                variable.set_at(number, text);
            }
            (Store::Field(slot, text), Some(screen)) => screen.set(slot, &text),
            (Store::FieldNumber(slot, value), Some(screen)) => screen.set_number(slot, value),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Host;

    #[test]
    fn indirection_follows_colons_and_a_circle_is_a_fault() {
        let jpl = Jpl::new(&Host::captured());
        let [a, b, c, d] = [("a", ":b!"), ("b", ":*c"), ("c", "end"), ("d", ":d")]
            .map(|(name, text)| Variable::new(name).holding(text));
        assert_eq!(jpl.expand(":*a", &[&a, &b, &c]).unwrap(), "end!");
        assert_eq!(jpl.expand(":a", &[&a]).unwrap(), ":b!");
        assert!(jpl.expand(":*d", &[&d]).is_err());
    }

    #[test]
    fn any_text_gives_a_value_or_a_fault() {
        let words = "a a[ b ( ) ] , 1 -2.5 + / ^ = < && ! \" é # : @sum @date @abort %3.1 \\ emsg";
        let words: Vec<&str> = words.split(' ').chain([" "]).collect();
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(..9)).map(|_| words[random.usize(..words.len())]).collect();
            let mut jpl = Jpl::new(&Host::captured());
            let (mut a, mut others) = (Variable::new("a").holding("1"), Variable::others());
            let locals = &mut [&mut a, &mut others];
            let command = random.u8(..4);
            let outcome =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| match command {
                    0 => jpl.cat(&format!("a {text}"), locals),
                    1 => jpl.math(&format!("a = {text}"), locals),
                    2 => jpl.msg(&text, locals).map(drop),
                    _ => jpl.vars(&text, locals),
                }));
            assert!(outcome.err().is_none_or(|payload| payload.is::<crate::Fault>()), "{text}");
        }
    }
}
