//! Recognises, in a line that HP BASIC refuses, what other BASICs allow.

/// Words that start a statement elsewhere.
const STATEMENTS: &str = "RANDOMIZE CLS HOME CLEAR CLOSE OPEN POKE WHILE WEND ELSE LOCATE COLOR \
    SCREEN CALL OPTION GRAPHICS SOUND VTAB HTAB LPRINT SWAP CHANGE DEFINT FNEND GET PLOT WIDTH";

/// Words that may stand anywhere in one.
const WORDS: &str = "LEFT$ RIGHT$ MID$ STR$ STRING$ INKEY$ SPACE$ SEG$ VAL( ASC( PEEK( INSTR( \
    SPC( SQRT( MOD( ELSE";

/// The construct in `statement` that belongs to another BASIC, and what HP BASIC has instead.
pub(super) fn construct(statement: &str) -> Option<(String, &'static str)> {
    // Without blanks, and with each string cut down to its quotes.
    let outside: Vec<&str> = statement.split('"').step_by(2).collect();
    let code = outside.join("\"\"").replace(super::cursor::is_blank, "").to_uppercase();
    let after = |word: &str| code.split_once(word).map(|(_, rest)| rest);
    let starts_word = |text: &str| text.starts_with(|c: char| c.is_ascii_alphabetic());
    if code.starts_with("IMAGE") {
        return None;
    }
    if let Some(word) = STATEMENTS.split_whitespace().find(|word| code.starts_with(word)) {
        return Some((format!("the statement {word}"), "HP BASIC has no such statement"));
    }
    if let Some(word) = WORDS.split_whitespace().find(|word| code.contains(word)) {
        let instead = "HP BASIC has substrings like A$[2,5], CONVERT, NUM, POS, SPA and SQR";
        return Some((word.trim_end_matches('(').to_owned(), instead));
    }
    let assigned = code.strip_prefix("LET").unwrap_or(&code).split_once('=').map(|(name, _)| name);
    let is_long =
        |name: &str| name.len() > 1 && name.trim_end_matches('$').chars().all(char::is_alphabetic);
    let is_keyword =
        super::statement::KEYWORDS.iter().any(|(w, _)| *w != "LET" && code.starts_with(w));
    let (what, instead) = if code.contains([':', '\\']) {
        ("several statements on a line", "give each a line of its own")
    } else if code.starts_with("ON") && (code.contains("GOTO") || code.contains("GOSUB")) {
        ("ON ... GOTO or GOSUB", "write GOTO X OF 100,200")
    } else if code.starts_with("IF") && after("THEN").is_some_and(starts_word) {
        ("a statement after THEN", "only a line number can follow THEN")
    } else if code.starts_with("IF") && code.contains("GOTO") {
        ("IF ... GOTO", "write IF ... THEN and a line number")
    } else if code.starts_with("INPUT\"") {
        ("a prompt in INPUT", "PRINT the prompt first, with a semicolon after it")
    } else if code == "NEXT" || (code.starts_with("NEXT") && code.contains(',')) {
        ("NEXT without exactly one variable", "write NEXT I for each loop")
    } else if after("RND").is_some_and(|rest| !rest.starts_with(['(', '['])) {
        ("RND with no argument", "write RND(0)")
    } else if code.starts_with("DATA") && code[4..].split(',').any(starts_word) {
        ("unquoted text in DATA", "put it in quotes")
    } else if ["$+", "\"+", "+\""].iter().any(|join| code.contains(join)) {
        ("joining strings with +", "write A$[LEN(A$)+1]=B$")
    } else if code.starts_with("DEF")
        && code.split('=').next().is_some_and(|head| head.contains(','))
    {
        ("a function of several parameters", "a function has one, and may use any variable")
    } else if code.starts_with("DIM") && code.split(['(', '[']).skip(1).any(starts_word) {
        ("a computed bound in DIM", "write the bound in digits")
    } else if ["=<", "=>", "><"].iter().any(|relation| code.contains(relation)) {
        ("a relation written backwards", "write <=, >= or <>")
    } else if code.contains('%') {
        ("an integer variable", "leave out the %")
    } else if code.starts_with('?') {
        ("? for PRINT", "write PRINT")
    } else if !is_keyword && assigned.is_some_and(|name| is_long(name.trim_end_matches('$'))) {
        ("a variable name of several letters", "a name is a letter, or a letter and a digit")
    } else {
        return None;
    };
    Some((what.to_owned(), instead))
}
