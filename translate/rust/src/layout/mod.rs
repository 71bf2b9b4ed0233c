//! Line breaks.
//!
//! prettyplease breaks a long statement at every dot, which scatters the long field paths of
//! legacy records over many lines. So each statement that it broke is joined again here, and then
//! broken at operators and arguments. Only white space and trailing commas change.

mod join;
mod scan;
mod wrap;

use std::borrow::Cow;

/// The lines of `printed`, broken anew.
pub(super) fn lines(printed: &str) -> Vec<Cow<'_, str>> {
    let raw: Vec<&str> = printed.lines().collect();
    let (mut rest, mut lines) = (raw.as_slice(), Vec::with_capacity(raw.len()));
    while let [first, ..] = rest {
        let count = match join::statement(rest) {
            Some((text, count)) => {
                lines
                    .extend(wrap::statement(&text, indentation(first)).into_iter().map(Cow::Owned));
                count
            }
            None => {
                lines.push(Cow::Borrowed(*first));
                1
            }
        };
        rest = &rest[count..];
    }
    lines
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

#[cfg(test)]
mod tests {
    fn laid_out(source: &str) -> String {
        let file = syn::parse_file(source).unwrap();
        let text = super::lines(&prettyplease::unparse(&file)).join("\n");
        let words = |file| prettyplease::unparse(file).split_whitespace().collect::<String>();
        let again = syn::parse_file(&text).unwrap();
        assert_eq!(words(&again), words(&file), "the meaning changed:\n{text}");
        text
    }

    #[test]
    fn paths_stay_whole() {
        let path = "self.customer_record.customer_address.postal_code";
        let source = format!(
            "fn f() {{ {path}.set({path} + {path}); if {path} > 1 && {path} < 2 {{ g(); }}
             self.unit.call::<Pricing>([by_reference(&mut {path}), by_content({path})])?;
             {path}.string().push({path}).push_until(\", (\", b'\"').pointer(); }}"
        );
        let expected = format!(
            "fn f() {{
    {path}.set(
        {path}
            + {path},
    );
    if {path} > 1
        && {path} < 2
    {{
        g();
    }}
    self.unit.call::<Pricing>([
        by_reference(&mut {path}),
        by_content({path}),
    ])?;
    {path}.string()
        .push({path})
        .push_until(\", (\", b'\"')
        .pointer();
}}"
        );
        assert_eq!(laid_out(&source), expected);
    }

    #[test]
    fn random_statements_keep_their_meaning() {
        fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
            let leaves = [
                "self.some_record.some_field",
                "\"a, (b\\\" {\"",
                "b'('",
                "'\\''",
                "7",
                "\"é // \"",
            ];
            if depth == 0 {
                return leaves[random.usize(..leaves.len())].to_owned();
            }
            let [a, b] = [(); 2].map(|()| {
                let inner = random.u32(..depth);
                expression(random, inner)
            });
            match random.u8(..13) {
                0 => format!("({a},)"),
                1 => format!("({a}, {b})"),
                2 => format!("[{a}, {b}]"),
                3 => format!("[{a}; 3]"),
                4 => format!("table[{a}]"),
                5 => format!("({a} + {b})"),
                6 => format!("({a} < {b} || {b} > {a})"),
                7 => format!("{a}.view::<Packed<7, 2>>({b})?"),
                8 => format!("sort(|a, b| {a})"),
                9 => format!("each(|| {{ {a}; {b} }})"),
                10 => format!("(if {a} {{ {b} }} else {{ 0 }})"),
                11 => format!("vec![{a}, {b}]"),
                _ => format!("{a}.method({b}, {a})"),
            }
        }
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| expression(&mut random, 5));
            laid_out(&format!("fn f() {{ let x = {a}; while {b} {{ self.total += {a}; }} }}"));
        }
    }
}
