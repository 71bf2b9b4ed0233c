use rekindle_base::diagnostic::Severity;
use rekindle_rust::trial::Trial;

fn trial(source: &str) -> Trial {
    Trial::of(super::translate, "no-such-folder/test.wpl", source)
}

/// The Rust on one line, if there is any, and the messages.
fn translate(source: &str) -> (Option<String>, String) {
    let trial = trial(source);
    let message = |(severity, _, text): &(Severity, _, _)| format!("{}: {text}\n", severity.name());
    (trial.rust.as_ref().map(|_| trial.one_line()), trial.messages.iter().map(message).collect())
}

#[track_caller]
fn writes(source: &str, wanted: &str) {
    let rust = trial(source).one_line();
    assert!(rust.contains(wanted), "{rust}");
}

#[track_caller]
fn says(source: &str, wanted: &str) {
    let (rust, messages) = translate(source);
    assert!(messages.contains(wanted), "{messages}");
    assert_eq!(rust.is_none(), wanted.starts_with("error"), "{messages}");
}

#[test]
fn a_skip_becomes_an_if_or_a_loop_and_a_comment_takes_it() {
    writes(" F/a/\n ?\n\n B", r#"if self.document.find("a") { self.document.go_to_start(); }"#);
    writes("L1 F/a/b/\nY?\n PGO L1", r#"while self.document.replace_next("a", "b")? {}"#);
    writes(" F/a/b/A\n P note\n B", r#"self.document.replace_all("a", "b")?; // note self.doc"#);
}

#[test]
fn a_skip_into_a_loop_needs_no_dispatcher() {
    assert_eq!(translate(" F/a/b/A\nAGAIN E\n X\n F/c/\n PGO AGAIN").1, "");
}

#[test]
fn an_argument_is_split_early_unless_a_value_can_reshape_it() {
    writes(" PASpear=$A\n F/(X)/$A/A", "replace_all(&self.vars.x.to_string(), &self.vars.a)");
    writes(" PAS1/2=$A\n F/a/$A/A", "find_as_typed");
    writes(" PASa=$A\n PIN=$B\n PCS/$B//\n PAS?=$A\n F<$A<", "find_as_typed");
    writes(" F/a/$A/A", "find_as_typed");
    // With a full stop as the delimiter, the digits 0 and 1 are wildcards.
    writes(" F.(X).", "find_as_typed");
    writes(" PAS=$A\n PCS/$A//\n B", "if self.vars.a.is_empty()");
    writes(" PAS7=$A\n PSX $A", "self.vars.x = number(&self.vars.a);");
    writes(" PAS-7=$A\n PSX $A", "set_number(&mut self.vars.x, &self.vars.a)");
}

#[test]
fn a_marker_that_is_a_number_outlives_its_markers() {
    writes(" L A!(X)!b!", "let first = self.vars.x.to_string(); let part = Markers::new(&first,");
}

#[test]
fn a_number_is_pasted_before_it_is_borrowed_to_be_set() {
    writes(" PSX $A(X)", "self.vars.x); set_number(&mut self.vars.x, &typed)");
}

#[test]
fn text_stays_text() {
    writes(" PPR{\"$A\\}", r#"format!("{{\"{}\\}}", self.vars.a)"#);
    writes(" PPR{} $E (W)", r#"say("{} $E (W)")"#);
}

#[test]
fn what_cannot_be_translated_is_refused() {
    says(" $A", "error: a variable cannot stand for a command's name");
    says(" PAS text", "error: PAS has no variable to set");
    says(" PFF", "error: FF cannot be used in a program");
    says(" PLM wide", "error: PLM needs a number");
    says(" OZ", "error: choice `Z` of the O menu is not supported");
    says(" PDO .D1/ABSENT", "error: cannot find the program .D1/ABSENT");
    says(" S .D1/TEST\n PDO TEST", "error: this runs a program that is written at run time");
    says(&" B\n".repeat(10_001), "error: a WPL program may have at most 10000 lines");
    says(&" PPR".repeat(1025), "error: a line may have at most 4096 characters");
    let jumps: String = (0..300).map(|label| format!("L{label} PGO $A\n")).collect();
    says(&jumps, "error: jumps to a variable");
}

#[test]
fn what_is_probably_a_slip_gets_a_warning() {
    says("Loop PGO LOOP", "warning: there is no label `LOOP`");
    says(" sr PAGE", "warning: this is the editor's command S, not WPL's SR");
    says("PPR hello", "warning: `PPR` is in the first column");
    says(" F/a/b/\n B", "warning: this finds the text but replaces nothing");
    says(" PCS/$A/x/\n \n B", "warning: this line of blanks");
    says(" PSX 70000", "warning: this is not a number from 0 to 65535, and counts as 4464");
    says(" PQT\n B", "note: nothing reaches this code");
    says("A PSR A", "note: this part needs a dispatcher: a subroutine can be called again");
}

#[test]
fn the_content_shows_the_language() {
    assert!(super::syntax::looks_like("GO NY\n L .D1/A\n F/a/b/\n Y?\n P note\n PNP\n"));
    assert!(!super::syntax::looks_like("10 PRINT \"A\"\n20 END\n"));
    assert!(!super::syntax::looks_like("Dear Sir,\nthe pink paper has come.\n"));
}
