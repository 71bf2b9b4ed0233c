//! COBOL beyond the 1985 standard. `calls.out`, `corners.out` and `routines.out` are GnuCOBOL
//! 3.1.2's output.

use crate::sandbox;

const START: &str = "identification division.\nprogram-id. sample.\ndata division.\n";

#[test]
fn functions_entries_recursion_and_pointers_work_as_in_gnucobol() {
    let sandbox = sandbox().with("calls.cob", include_str!("cobol_modern/calls.cob"));
    assert_eq!(sandbox.rekindle("run calls.cob").success(), include_str!("cobol_modern/calls.out"));
}

#[test]
fn corners_come_out_as_in_gnucobol() {
    let sandbox = sandbox().with("corners.cob", include_str!("cobol_modern/corners.cob"));
    let printed = sandbox.rekindle("run corners.cob").success();
    assert_eq!(printed, include_str!("cobol_modern/corners.out"));
}

#[test]
fn a_table_of_floats_that_are_nearly_equal_is_sorted_exactly() {
    let program = format!(
        "{START}working-storage section.
01 readings. 05 reading comp-2 occurs 2000.
01 i pic 9(4) comp. 01 shown pic 9(4)v9(5).
procedure division.
    perform varying i from 1 by 1 until i > 2000
        compute reading(i) = 1000 + (function mod(i * 733, 2000) + 0.5) / 100000
    end-perform
    sort reading descending
    perform varying i from 1 by 1 until i > 2000
        compute shown = reading(i) + (i - 1) / 100000
        if shown not = 1000.01999 display i ' ' shown end-if
    end-perform
    display 'sorted'."
    );
    assert_eq!(sandbox().with("s.cob", program).rekindle("run s.cob").success(), "sorted\n");
}

#[test]
fn a_picture_can_take_its_size_from_the_length_of_another_item() {
    let data = "working-storage section.
01 heading-line. 05 pic x(4). 05 pic 9(5) comp-3.
78 width value length of heading-line + 1.
01 ruler pic x(width) value all '-'.
01 amount pic z(width)9.";
    let program =
        format!("{START}{data} procedure division. move 7 to amount display ruler amount.");
    let sandbox = sandbox().with("p.cob", program);
    assert_eq!(sandbox.rekindle("run p.cob").success(), "--------        7\n");
    sandbox
        .write("q.cob", format!("{START}working-storage section. 78 n value 'a'. 01 x pic x(n)."));
    assert!(sandbox.rekindle("check q.cob").failure().contains("must be a whole number"));
}

#[test]
fn text_of_zeros_is_zero_and_a_counter_times_minus_one_is_negated() {
    let program = format!(
        "{START}working-storage section.
01 code-in pic x(5) value '00000'. 01 n pic s9. 01 r pic s99.
procedure division.
    if code-in is zero display 'zero' end-if
    perform varying n from 2 by 1 until n > 3
        compute r = n * n * -1
        display r
    end-perform."
    );
    let sandbox = sandbox().with("p.cob", program);
    assert_eq!(sandbox.rekindle("run p.cob").success(), "zero\n-04\n-09\n");
    assert!(sandbox.rekindle("translate p.cob").success().contains("-(n * n)"));
}

#[test]
fn all_rows_of_a_long_table_are_summed_and_a_result_is_given_at_the_very_end() {
    let program = format!(
        "{START}working-storage section.
01 grid. 05 row-of occurs 200. 10 cell pic 9 occurs 3 value 1.
01 total pic 999.
procedure division.
    move 9 to cell(200 3)
    compute total = function sum(2 cell(all all) cell(all 3) cell(1 all))
    display total
    move function max(cell(all all)) to total
    display total
    call 'seven' returning total
    display total
    stop run.
end program sample.
program-id. seven.
data division. linkage section. 01 answer pic 9.
procedure division returning answer.
    move 7 to answer
    if answer = 7 go to done end-if
    goback.
done.
end program seven."
    );
    let printed = sandbox().with("grid.cob", program).rekindle("run grid.cob").success();
    assert_eq!(printed, "821\n009\n007\n");
}

#[cfg(unix)]
#[test]
fn system_routines_work_as_in_gnucobol() {
    let sandbox = sandbox().with("routines.cob", include_str!("cobol_modern/routines.cob"));
    let printed = sandbox.rekindle("run routines.cob").success();
    assert_eq!(printed, include_str!("cobol_modern/routines.out"));
    assert_eq!(sandbox.read("yard/spare"), b"\0\0abcde");
}

#[test]
fn a_screen_is_filled_in_from_a_script_and_on_a_terminal() {
    let sandbox = sandbox().with("screens.cob", include_str!("cobol_modern/screens.cob"));
    let keys = "nut<TAB>-2.5<TAB>zz<F3>\n42\n";
    let printed = sandbox.rekindle_with_input("run screens.cob", keys).success();
    assert_eq!(printed, include_str!("cobol_modern/screens.out"));
    assert!(sandbox.rekindle("run screens.cob").stderr.contains("the input has ended"));
    #[cfg(unix)]
    {
        let mut pty = rekindle_tests::pty::Pty::start(&sandbox.command(["run", "screens.cob"]));
        pty.wait_for("Part: bolt__|");
        pty.send("cap\r");
        pty.wait_for("Total   $1.50");
        pty.send("7\r");
        assert!(pty.wait_for("Press a key").contains("==== 007"));
        pty.send(" ");
        assert!(pty.finish().success());
    }
}

#[test]
fn a_bad_pointer_is_a_fault_at_its_line() {
    let program = format!(
        "{START}working-storage section.
01 which pic x(8).
01 place usage pointer.
01 spare usage pointer.
01 block-of pic x(4) based.
procedure division chaining which.
    if which = 'null' display block-of end-if
    allocate block-of returning place
    set spare to place
    if which = 'stray' set spare up by 9 set address of block-of to spare display block-of end-if
    free place
    if which = 'stale' display block-of end-if
    if which = 'twice' free spare end-if
    call 'CEE3ABD' using 999 0."
    );
    let sandbox = sandbox().with("bad.cob", program);
    for (which, message) in [
        ("null", ":10: this item has no address"),
        ("stray", ":13: this item lies outside"),
        ("stale", ":15: this item's storage has been freed"),
        ("twice", ":16: FREE of storage"),
        ("none", ":17: the program ends itself with abend U0999"),
    ] {
        let fault = sandbox.rekindle(&format!("run bad.cob -- {which}")).failure();
        assert!(fault.contains(&format!("bad.cob{message}")), "{fault}");
    }
}

#[test]
fn results_definitions_nested_copies_and_ebcdic_order() {
    let program = format!(
        "{START}working-storage section.
01 depot constant from site.
01 label-of pic x(6).
01 callee pic x(8) value 'namer'.
01 codes value '1aA'. 05 one-code pic x occurs 3.
01 outer. copy outer replacing leading ==in== by ==out==.
procedure division.
>>if level > 2
    display depot ' ' out-first in-second
>>end-if
    call 'namer' returning label-of display label-of
    move spaces to label-of
    call callee returning label-of display label-of
    sort one-code ascending
    if 'z' < one-code(3) display codes end-if
    stop run.
end program sample.
identification division.
program-id. namer.
data division.
linkage section.
01 answer pic x(4).
procedure division returning answer.
    move 'gear' to answer.
end program namer."
    );
    let sandbox = sandbox()
        .with("p.cob", program)
        .with(
            "outer.cpy",
            "05 in-first pic 9 value 1.\ncopy inner replacing leading ==x== by ==in==.",
        )
        .with("inner.cpy", "05 x-second pic 9 value 2.");
    let printed = sandbox.rekindle("run p.cob -D LEVEL=3 -D site=north --ebcdic-order").success();
    assert_eq!(printed, "north 12\ngear  \ngear  \naA1\n");
}

#[test]
fn misuses_are_refused_before_anything_is_built() {
    let program = format!(
        "{START}working-storage section.
01 early same as late.
01 late pic x.
screen section.
01 vast. 05 occurs 9000. 10 value 'x'.
procedure division.
    call 'CBL_OR' using 'a'
    call 'CBL_DELETE_FIL' using 'a'
    display 'a' line plus 1."
    );
    let errors = sandbox().with("p.cob", program).rekindle("check p.cob").failure();
    for message in [
        "limit of 5000 entries",
        "takes 3 arguments",
        "`CBL_DELETE_FILE`",
        "PLUS and",
        "described before",
    ] {
        assert!(errors.contains(message), "{message}: {errors}");
    }
}

#[test]
fn a_parm_types_long_redefinitions_and_a_reversed_ebcdic_file_of_two_layouts() {
    let sandbox = sandbox().with("records.cob", include_str!("cobol_modern/records.cob"));
    let mut run = sandbox.command(["run", "records.cob", "--", "June", "1"]);
    let printed = run.env("REKINDLE_FORMAT", "cp037").output().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&printed.stdout),
        "+0006 June 1    |\nBree12Bree12Bree07 6\nabcdef! abcd |\nnone\n-001.50 -0007 sales  y\nnear|\n"
    );
    let (heading, sale) =
        (b"\xC8\xA2\x81\x93\x85\xA2\x40\x40", b"\xE2\x00\x15\x0D\xF0\xF0\xF0\xD7");
    assert_eq!(sandbox.read("TAPE"), [*heading, *sale].concat());
    let rust = sandbox.rekindle("translate records.cob").success();
    assert_eq!(rust.matches("\"none\"").count(), 1, "{rust}");
}

#[test]
fn a_program_for_cics_gets_one_message_and_is_still_checked() {
    let program = format!(
        "{START}working-storage section.
copy dfhaid.
linkage section.
01 dfhcommarea. 05 sent pic x occurs 1 to 99 depending on eibcalen.
procedure division.
    if eibaid = dfhenter exec cics return end-exec end-if
    move 1 to misspelt."
    );
    let errors = sandbox().with("p.cob", program).rekindle("check p.cob").failure();
    let titles: Vec<&str> =
        errors.lines().filter_map(|line| line.strip_prefix("error: ")).collect();
    assert_eq!(
        titles[..2],
        [
            "this program uses EXEC CICS, which rekindle does not translate",
            "`MISSPELT` is not declared"
        ]
    );
    assert!(!errors.contains("EIBCALEN"), "{errors}");
}

#[test]
fn a_range_that_is_both_performed_and_fallen_into_is_written_once() {
    let program = format!(
        "{START}working-storage section.
01 n pic 9.
procedure division.
    perform greet thru greet-exit.
greet.
    accept n
    if n = 1 go to greet-exit.
sign-off.
    display 'once'.
greet-exit.
    exit."
    );
    let rust = sandbox().with("p.cob", program).rekindle("translate p.cob").success();
    assert_eq!(
        [rust.matches("once").count(), rust.matches("self.greet()").count()],
        [1, 2],
        "{rust}"
    );
}
