use super::{outline, parsed, program, source};

fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(parsed(text), *expected, "{text}");
    }
}

#[test]
fn arithmetic_is_normalised() {
    check(&[
        ("ADD A B TO C D.", "C D += (A + B)."),
        ("ADD A TO 2 GIVING C.", "C = (A + 2)."),
        ("ADD A B GIVING C.", "C = (A + B)."),
        ("SUBTRACT A -1 FROM B GIVING C.", "C = (B - (A + -1))."),
        ("MULTIPLY 2 BY A ROUNDED B.", "A B *= 2."),
        ("DIVIDE A INTO B.", "B /= A."),
        ("DIVIDE A INTO B GIVING Q REMAINDER R.", "Q R = (B / A)."),
        ("DIVIDE A BY B GIVING Q.", "Q = (A / B)."),
        ("compute x=a+b*c**2-1.5e2.", "X = ((A + (B * (C ** 2))) - 150)."),
        ("COMPUTE X = - A ** 2 ** 3 -1.", "X = ((((-A) ** 2) ** 3) - 1)."),
    ]);
}

#[test]
fn operands_keep_their_parts() {
    check(&[
        ("DISPLAY A OF B (I + 1, J -1) (2:N - 1).", "show A/B[(I + 1), J, -1][2:(N - 1)]."),
        ("DISPLAY A (N -1:) T(I+1,J).", "show A[(N - 1):] T[(I + 1), J]."),
        ("DISPLAY FUNCTION MAX(A, (B + 1) T(ALL)).", "show MAX(A, (B + 1), T[AllSubscript])."),
        (
            "DISPLAY 'it''s' X'0d0A' Z'a' 'b' & \"c\" H'FF' .50.",
            "show <it\\'s> <\\r\\n> <a\\x00> <bc> 255 .50.",
        ),
        ("MOVE ALL '-' TO A MOVE LENGTH OF A TO B.", "A := all <->; B := length A."),
    ]);
}

#[test]
fn abbreviated_conditions_are_written_out() {
    let cases = [
        ("A > B AND NOT < C OR D", "((A > B and A >= C) or [A >=] D)"),
        ("NOT A = 1 OR 2", "(not A = 1 or A = 2)"),
        ("A = 1 OR NOT 2", "(A = 1 or not A = 2)"),
        ("A GREATER THAN OR EQUAL TO 1 OR EQUAL B", "(A >= 1 or A = B)"),
        (
            "(A + B) * 2 > C AND (DONE OR X IS NOT NUMERIC)",
            "(((A + B) * 2) > C and ([((A + B) * 2) >] DONE or not X is Numeric))",
        ),
        ("A = (1 OR 2)", "(A = 1 or A = 2)"),
        ("(A ZERO) OR B NOT POSITIVE", "(A = Zero or B <= Zero)"),
    ];
    for (text, expected) in cases {
        assert_eq!(parsed(&format!("IF {text} EXIT.")), format!("if {expected} {{Continue}}."));
    }
}

#[test]
fn phrases_go_to_the_statement_that_can_take_them() {
    check(&[
        (
            "IF A IF B GO X ELSE GO Y ELSE GO Z. GO W.",
            "if A {if B {go X} else {go Y}} else {go Z}. go W.",
        ),
        ("READ F END WRITE R FROM A NOT AT END GO X.", "read F on {write A} not {go X}."),
        (
            "CALL 'X' ON EXCEPTION DISPLAY 1 NOT ON EXCEPTION DISPLAY 2.",
            "call <X> on {show 1} not {show 2}.",
        ),
        ("ADD 1 TO A NOT SIZE ERROR GO X END-ADD GO Y.", "A += 1 not {go X}; go Y."),
        (
            "INSPECT S TALLYING A FOR ALL 'x' 'y' B (1) FOR CHARACTERS.",
            "inspect A:All A:All B[1]:Characters.",
        ),
    ]);
}

#[test]
fn perform_is_inline_unless_it_names_a_procedure() {
    check(&[
        ("PERFORM N TIMES GO X END-PERFORM.", "perform Times {go X}."),
        ("PERFORM P N (2) TIMES.", "perform P Times."),
        ("PERFORM 10 THRU 20 UNTIL DONE.", "perform 10..20 until DONE."),
        ("PERFORM FOREVER EXIT PERFORM END-PERFORM.", "perform Forever {Exit}."),
    ]);
}

#[test]
fn evaluate_takes_every_kind_of_object() {
    check(&[
        (
            "EVALUATE A ALSO TRUE WHEN 1 THRU 3 ALSO B = 1 WHEN NOT 4 ALSO ANY GO X WHEN OTHER GO Y.",
            "evaluate Value Truth when 1..3 also B = 1 | not 4 also Any {go X} other {go Y}.",
        ),
        ("EVALUATE A WHEN > 5 AND < 9 GO X.", "evaluate Value when (A > 5 and A < 9) {go X}."),
        ("EVALUATE DONE WHEN FALSE GO X.", "evaluate Condition when Truth(false) {go X}."),
    ]);
}

#[test]
fn words_reserved_later_can_be_names() {
    let data = "01 FREE PIC 9. 01 POINTER PIC 9. 01 LINE PIC 9. 01 LENGTH PIC 9.";
    let text =
        source(data, "PERFORM COMMIT. COMMIT. MOVE LENGTH TO FREE POINTER DISPLAY FREE LINE.");
    assert_eq!(
        outline::procedure(&program(&text)),
        "perform COMMIT. COMMIT: FREE POINTER := LENGTH; show FREE LINE."
    );
}

#[test]
fn listed_functions_need_no_keyword() {
    let text = "PROGRAM-ID. P. REPOSITORY. FUNCTION TAX FUNCTION ALL INTRINSIC.
        WORKING-STORAGE SECTION. 01 MAX PIC 9. PROCEDURE DIVISION. DISPLAY TAX(1) TRIM(A) MAX.";
    assert_eq!(outline::procedure(&program(text)), "show TAX(1) TRIM(A) MAX.");
}

#[test]
fn a_program_is_nested_only_in_one_that_ends_after_it() {
    let text = "PROGRAM-ID. Outer. PROGRAM-ID. 'in-1'. END PROGRAM 'in-1'. END PROGRAM OUTER.
        PROGRAM-ID. OPEN-ENDED. PROCEDURE DIVISION. ENTRY 'side'.\nFUNCTION-ID. F AS 'g'. END FUNCTION F.";
    let (unit, messages) = super::parse_with(text, &[], &Default::default());
    assert_eq!(messages, [""; 0]);
    let shape: Vec<_> =
        unit.programs.iter().map(|program| (&*program.name.text, program.nested.len())).collect();
    assert_eq!(shape, [("Outer", 1), ("OPEN-ENDED", 0), ("F", 0)]);
    let routines =
        crate::text::routines(&format!("{text}\nDISPLAY ' PROGRAM-ID. ' Q. SET P TO ENTRY 'far'."));
    let names: Vec<_> = routines.iter().map(|one| (&*one.text, one.is_function)).collect();
    assert_eq!(names, [("Outer", false), ("OPEN-ENDED", false), ("side", false), ("g", true)]);
}
