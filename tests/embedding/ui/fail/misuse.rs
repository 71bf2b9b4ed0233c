use rekindle_macros::{chaprola, cobol, wpl};

wpl!(" PPRno module");
wpl!(mod no_source);
wpl!(mod not_text, 42);
wpl!(mod other_macro, include_str!("letter.wpl"));
wpl!(mod both, " PPRtext", file = "letter.wpl");
wpl!(mod twice, file = "a.wpl", file = "b.wpl");
wpl!(mod no_comma, file = "a.wpl" include = "b");
wpl!(mod bare_path, file = letter);
chaprola!(mod other_language, "STOP", dialect = nps);
cobol!(mod bad_choice, file = "a.cbl", dialect = "ibm");
cobol!(mod no_value, file =);

fn main() {}
