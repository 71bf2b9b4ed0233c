use rekindle_base::diagnostic::Severity;
use rekindle_rust::trial::Trial;

/// The Rust, and each error and warning after its line's number.
fn outcome(name: &str, source: &str) -> (Option<String>, Vec<String>) {
    let trial = Trial::of(super::translate, name, source);
    (trial.rust.clone(), trial.lines(|severity| severity != Severity::Note))
}

fn rust(source: &str) -> String {
    Trial::of(super::translate, "test.jpl", source).one_line()
}

#[test]
fn each_mistake_has_one_message_at_its_line() {
    for (source, message) in [
        ("cat b a", "2: no variable or field is named `b`"),
        ("msg emsg \"Paid :a.\"", "2: no variable or field is named `a.`"),
        ("math a = \"1\" + 2", "2: a string stands where a number is needed"),
        ("if \"1\" < 2\nreturn", "2: a string cannot be compared with a number"),
        ("cat a “x”", "2: expected a value"),
        ("cat a 'x", "2: this quote is not closed"),
        ("cat q[4] a", "2: there is no occurrence 4; this has 1 to 3"),
        ("cat a a(0,1)", "2: a substring starts at 1 or later"),
        ("cat a #1", "2: a field's number means nothing without a screen"),
        ("msg emsg a a", "2: a message is one string or name; only `query` takes more"),
        ("msg shout a", "2: `shout` is not a mode of `msg`"),
        ("while a\nbreak 2", "3: cannot break out of 2 loops from within 1"),
        ("next", "2: `next` must be within a loop"),
        ("else", "2: this `else` does not follow the body of an `if`"),
        ("if a\n{\ncat a", "3: this block is not closed"),
        ("while a", "2: no command or block follows this"),
        ("parms z", "2: `z` must be declared with `vars` before `parms`"),
        ("jpl nowhere.jpl", "2: cannot find the routine `nowhere.jpl`"),
        ("goto 5", "2: `goto` is not a JPL command"),
        ("math %9.16 a = 1", "2: a precision can be at most %255.15"),
        ("system rm :a", "2: this value becomes part of a shell command"),
    ] {
        assert_eq!(outcome("test.jpl", &format!("vars a q[3]\n{source}")).1, [message], "{source}");
    }
}

#[test]
fn expansions_are_resolved_where_what_they_give_is_known() {
    for (source, wanted) in [
        ("math a = 2\nmath b = :a * 3", "b.set(a * 3.0);"),
        ("cat a p\nmsg emsg \"{:a}\"", r#"format!("{{{a}}}")"#),
        ("cat a \"b\"\ncat :a \"x\"", r#"b.set("x");"#),
        (
            "cat a \"a\"\nif p\ncat a \"b\"\ncat :a \"x\"",
            r#"match a.as_str() { "a" => a.set("x"), _ => b.set("x"), }"#,
        ),
        ("cat a \"::b\"\ncat b \"x\"\nmsg emsg \":*a\"", "emsg(&b)"),
        ("for a = 1 while (a < 9) step 2\nmath b = b + a", "for a in counting(1.0..9.0).by(2.0)"),
        (
            "math a = p\nif a >= 1\nif a < 5\nreturn .5",
            "if (1.0..5.0).contains(&a) { return Ok(0.5); }",
        ),
        (
            "cat a \"<\"\nif p\ncat a \">\"\nif 1 :a 2\nreturn 1",
            r#"if matches!(a.as_str(), "<") {"#,
        ),
        ("math a = p\nif a < 1 | 5 < a\nreturn 1", "if !(1.0..=5.0).contains(&a)"),
    ] {
        let rust = rust(&format!("vars p a b\nparms p\n{source}"));
        assert!(rust.contains(wanted) && !rust.contains("Variable"), "{source}\n{rust}");
    }
    assert!(
        rust("vars p\nparms p\nmath :p = 1")
            .contains(r#"math(&format!("{p} = 1"), &mut [&mut p])"#)
    );
}

#[test]
fn atch_passes_the_value_of_a_name_and_keeps_quotes_within_it() {
    let value = r#"atch(&format!("check \"{}\"", p.escaped()))"#;
    for (command, wanted) in [
        ("atch check p", value),
        ("atch check \":p\"", value),
        ("atch check word", r#"atch("check word")"#),
        ("atch check p p", r#"atch("check p p")"#),
        ("call check p", r#"call("check p")"#),
    ] {
        let rust = rust(&format!("vars p\nparms p\n{command}"));
        assert!(rust.contains(wanted), "{command}\n{rust}");
    }
}

#[test]
fn untidy_sources_give_the_same_rust() {
    let clean = "vars a\nif a == \"\"\n{\ncat a \"x\" \"y\"\n}\nmsg emsg a\n";
    for untidy in [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', " \t\r\r"),
        clean.replace(' ', "\t").trim_end().to_owned(),
        clean.replace("\"x\" ", "\"x\" \\ \n    "),
        clean.replace("msg emsg", "MSG EMSG").replace("if", "If"),
    ] {
        assert_eq!(rust(&untidy), rust(clean), "{untidy:?}");
    }
    assert!(outcome("unnamed", clean).0.is_some());
}

#[test]
fn a_loop_settles_when_only_a_later_vars_can_name_its_limit() {
    let source = "vars a n m\nparms a\nfor n = 1 while (n < 3) step 1\n\
                  for m = 1 while (m < :limit) step 1\nvars :a";
    assert!(rust(source).contains("let mut limit_at_entry = String::new();"));
}

#[test]
fn every_comment_arrives() {
    let rust = rust(
        ":c1\nvars a\n:c2\nif a\n:c3\n{\n:c4\nreturn\n:c5\n}\n:c6\nelse\ncat a \"x\"\n:c7\nreturn\n:c8",
    );
    (1..=8).for_each(|number| assert!(rust.contains(&format!("// c{number}")), "{number}: {rust}"));
}

#[test]
fn size_and_nesting_are_limited() {
    let many = |text: &str, count| format!("vars a\n{}cat a\n", text.repeat(count));
    for (source, limit) in [
        (many("while a\n", 101), "100 deep"),
        (many("{\n", 5000), "100 deep"),
        (many("cat a\n", 20_000), "20000 lines"),
        (format!("vars a\nif a\ncat a\n{}", "else if a\ncat a\n".repeat(301)), "300 `else if`"),
        (format!("vars a\nmath a = {}1", "(".repeat(5000)), "200 operands"),
        (format!("vars a\ncat a '{}'", "x".repeat(10_000)), "10000 characters"),
        ((0..1001).map(|number| format!("vars v{number}\n")).collect(), "1000 variables"),
    ] {
        let (rust, messages) = outcome("test.jpl", &source);
        assert!(
            rust.is_none() && messages.iter().any(|message| message.contains(limit)),
            "{limit}: {messages:?}"
        );
    }
    assert!(rust(&many("for a = 1 while (a < 3) step 1\n", 100)).contains("while"));
}
