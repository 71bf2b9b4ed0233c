use rekindle_base::diagnostic::Severity;
use rekindle_rust::trial::Trial;

/// Statements are parted by ` : `, and numbered in tens.
fn trial(statements: &str) -> Trial {
    let lines = statements.split(" : ").zip(1..).map(|(text, count)| format!("{count}0 {text}\n"));
    Trial::of(super::translate, "test.bas", &lines.collect::<String>())
}

/// The Rust on one line.
fn rust(statements: &str) -> String {
    trial(statements).one_line()
}

#[test]
fn tests_are_written_as_clippy_would_have_them() {
    for (statements, wanted) in [
        ("INPUT X : IF X<1 THEN 10 : IF X>8 THEN 10", "(1..=8).contains(&x)"),
        ("ENTER 5,T,X : IF X<0 OR 9<X THEN 10", "(0..=9).contains(&x.defined())"),
        ("INPUT X,Y : IF X<=Y-1 THEN 10", "if x > y - 1.0"),
        ("FOR I=1 TO 9 : IF I+1<=LEN(A$) THEN 40 : PRINT : NEXT I", "i >= len(&a_text)"),
        ("INPUT X : PRINT 2=2;X*0;X>1 AND 1", ".put(1).put(x * 0.0).print_line(i32::from(x > 1))"),
        (
            "INPUT X : GOTO X OF 40,60 : GOTO 70 : IF X>1 THEN 10 : GOTO 70 : PRINT : PRINT X",
            "1 if self.x > 1 =>",
        ),
    ] {
        let rust = rust(statements);
        assert!(rust.contains(wanted), "{rust}");
    }
}

#[test]
fn a_value_that_nothing_reads_is_not_given_to_a_local() {
    for rest in [
        "ENTER 5,T,A$ : PRINT T",
        "CONVERT A$ TO T,40 : PRINT T : END",
        "IF T>0 THEN 30 : T=2 : PRINT T",
        "IF RND(0) THEN 70 : T=2 : GOSUB 70 : PRINT T : STOP : RETURN",
    ] {
        let rust = rust(&format!("T=1 : {rest}"));
        assert!(rust.contains("self.t = "), "{rust}");
    }
}

#[test]
fn a_jump_to_the_next_of_another_loop_needs_no_dispatcher() {
    let rust = rust(
        "INPUT X : IF X THEN 70 : FOR J=1 TO 3 : PRINT J : NEXT J : STOP : \
         FOR J=1 TO 5 : IF J=X THEN 50 : NEXT J : END",
    );
    assert!(!rust.contains("Resume"), "{rust}");
}

#[test]
fn a_remark_numbered_0_is_a_heading_and_a_hidden_statement_is_not() {
    let trial = Trial::of(super::translate, "test.bas", "0 REM From tape\n>10 PRINT\n20 END\n");
    assert!(trial.one_line().starts_with("// From tape //"));
    assert_eq!(
        trial.lines(|_| true),
        ["2: this line does not start with its number, so it never runs"]
    );
}

#[test]
fn control_bytes_outside_quotes_are_ignored_in_files_and_images() {
    let rust = rust("FILES A,B\x13 : IMAGE 3D\0,\"\x07 \"\x13 : PRINT USING 20;1 : END");
    assert!(rust.contains(r#"open(&["A", "B"])"#), "{rust}");
    assert!(rust.contains(r#""3D,\"\x07 \"";"#), "{rust}");
}

#[test]
fn a_trapped_read_pauses_only_before_a_subscript_that_may_fault() {
    for (rest, pauses) in [
        ("INPUT I : READ #1;N,A[I],B[I]", 1),
        ("INPUT I : READ #1;A[I],B[I],N", 0),
        ("READ #1;N,A[10],B$[1,2]", 0),
        ("READ #1;N,A[11]", 1),
    ] {
        let rust = rust(&format!("FILES F : IF END #1 THEN 10 : {rest}"));
        assert_eq!(rust.matches("pause()").count(), pauses, "{rust}");
    }
}

#[test]
fn a_string_that_lacks_its_dim_gets_one_warning() {
    for (statements, wanted) in [
        (r#"INPUT A$ : IF A$="GO" THEN 10 : IF "NO"=A$ THEN 10"#, Some("never equals this text")),
        (r#"INPUT A$ : IF UPS$(A$)#"GO" THEN 10"#, Some("never equals this text")),
        (r#"INPUT A$ : PRINT POS(A$,"GO")"#, Some("never holds this text")),
        (r#"A$="GO""#, Some("this value is cut")),
        ("DIM B$[9] : A$=B$", Some("this value is cut")),
        ("CONVERT 12 TO A$", Some("this value is cut")),
        ("PRINT A$[2,2]", Some("this position is past its end")),
        ("LINPUT A$ : PRINT A$", Some("what is read into it is cut")),
        (r#"READ A$ : PRINT A$ : DATA "GO""#, Some("what is read into it is cut")),
        (r#"READ A$ : PRINT A$ : DATA "G""#, None),
        (r#"INPUT A$ : PRINT A$ : IF A$="Y" THEN 10"#, None),
        (r#"DIM B$[9] : A$=B$[1,1] : PRINT A$"#, None),
        (r#"DIM A$[1] : A$="GO""#, None),
    ] {
        let warnings =
            trial(&format!("{statements} : END")).lines(|kind| kind == Severity::Warning);
        let results: Vec<_> = warnings
            .iter()
            .filter_map(|text| text.split("A$ has no DIM, so it holds one character, and ").nth(1))
            .collect();
        assert_eq!(results, Vec::from_iter(wanted), "{statements}");
    }
}
