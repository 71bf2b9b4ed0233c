//! HP BASIC's statements, faults and messages.

use rekindle_tests::Outcome;

use crate::sandbox;

fn run(source: &str, input: &str) -> Outcome {
    sandbox().with("p.bas", source).rekindle_with_input("run p.bas", input)
}

/// The words of the output, since the widths of numbers have their own test.
pub fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn numbers_and_zones_are_laid_out_as_on_the_hp() {
    let source = r##"10 PRINT 7;-1000;32768;1/3,1E6
20 PRINT "A","B";TAB(20);"C";SPA(2);"D";LIN(-1);"E"
30 PRINT USING "SDDD,X,DD.DD,X,DDDE/3A";5,-.5,12345,"AB"
40 PRINT USING "#,DD";123
50 PRINT (8388608+1)-8388608;RND(-1);2^3^2;-2^2;NOT 0+1;
60 END
"##;
    let wanted = " 7    -1000     32768.      .333333           1.00000E+06   \n\
        A              B    C  D\nE\n  +5 -0.50 123E+02\nAB \n\n+1.23000E+02\n\
        \x202     .227573     64   -4     2    \n";
    assert_eq!(run(source, "").success(), wanted);
}

#[test]
fn strings_input_and_conversion() {
    let source = r#"10 DIM A$[12],B1$[4],F$[9],V[3]
20 LINPUT A$
30 INPUT I,V[I],B1$[1,3]
40 A$[LEN(A$)+1]=A$[2,9]
50 CONVERT V[2]/8 TO F$
60 PRINT A$;"|";B1$;"|";F$;"|";POS(A$,"b");NUM(UPS$(A$));'34CHR$(65)
70 CONVERT B1$ TO X,90
80 STOP
90 F$="2(A,X),DD"
100 PRINT USING F$;"P","Q",I
110 ENTER #P,5,T,X
120 ENTER 5,U,X
130 PRINT P;T;U;X;TIM(1);TIM(2);TIM(3)
140 V[V[2]-3]=I=V[3]=9
150 MAT PRINT V;
160 INPUT X
170 PRINT "NOT REACHED"
180 END
"#;
    let outcome = run(source, "a,b\n2\n4,WORDS\n1.5\nNO\n");
    assert!(outcome.stderr.contains("(line 160): the input ended"), "{}", outcome.stderr);
    let wanted = "? ?? a,b,b|WOR|.5| 3 65 \"A P Q 2 0 1 -1 1.5 9 154 85 9 4 9 ?";
    assert_eq!(words(&outcome.success()), wanted);
}

#[test]
fn if_error_traps_each_kind_of_fault_and_keeps_open_subroutines() {
    let source = r#"10 DIM A$[5],M[2,2],N[2,2]
20 IF ERROR THEN 300
30 FOR K=1 TO 10
40 GOSUB 100
50 NEXT K
60 PRINT 1/0
70 STOP
100 GOTO K OF 110,120,130,140,150,160,170,190,200
105 RETURN
110 X=Y
120 M[3,1]=1
130 A$[3]="X"
140 READ X
150 X=SQR(-1)
160 MAT M=ZER[3,3]
170 MAT M=CON
180 MAT N=INV(M)
190 PRINT USING "A";1
200 READ #1;X
300 PRINT SYS(0);SYS(1);
310 RETURN
320 END
"#;
    let outcome = run(source, "");
    assert!(
        outcome.stderr.contains("warning: p.bas:6 (line 60): divide by zero"),
        "{}",
        outcome.stderr
    );
    let wanted = "1 110 2 120 3 130 5 140 8 150 9 160 10 180 13 190 12 200 1.70141E+38";
    assert_eq!(words(&outcome.success()), wanted);
}

#[test]
fn a_fault_names_its_line_after_what_was_printed() {
    let source = "10 INPUT K\n20 GOTO K OF 30,40,60,70\n30 PRINT \"SO FAR\";U+1\n40 IF K=2 OR A[11]=0 THEN 90\n\
        60 GOSUB 60\n70 RETURN\n90 END\n";
    let sandbox = sandbox().with("p.bas", source);
    let faults = [
        "(line 30): undefined value accessed",
        "(line 40): subscript out of bounds: 11 is not from 1 to 10",
        "(line 60): GOSUBs nested too deep",
        "(line 70): RETURN with no prior GOSUB",
    ];
    for (fault, choice) in faults.into_iter().zip(1..) {
        let outcome = sandbox.rekindle_with_input("run p.bas", format!("{choice}\n"));
        assert_eq!(outcome.stdout, if choice == 1 { "?\nSO FAR\n" } else { "?\n" });
        let message = outcome.failure();
        assert!(message.contains(fault), "{message}");
    }
}

#[test]
fn a_return_with_no_gosub_names_its_own_line() {
    let source = "10 INPUT K\n20 GOSUB 100\n30 GOSUB 200\n40 IF K=4 THEN 200\n50 IF K>4 THEN 300\n\
        100 IF K=1 THEN 150\n110 PRINT\n120 IF K=2 THEN 140\n130 RETURN\n140 PRINT\n150 RETURN\n\
        200 PRINT\n210 RETURN\n300 IF K=5 THEN 320\n310 RETURN\n320 RETURN\n330 END\n";
    let sandbox = sandbox().with("p.bas", source);
    for (line, choice) in [150, 150, 130, 210, 320, 310].into_iter().zip(1..) {
        let message = sandbox.rekindle_with_input("run p.bas", format!("{choice}\n")).failure();
        assert!(message.contains(&format!("(line {line}): RETURN with no")), "{choice}: {message}");
    }
}

#[test]
fn a_comparison_subtracts() {
    let source = "10 INPUT A,B\n20 PRINT A=B;A<B;A>B;A MIN B\n30 GOTO 10\n40 END\n";
    let outcome = run(source, "2.00001E-36,2E-36\n-1E38,1E38\n1E-38,0\n1E38,1.1E38\n");
    assert_eq!(outcome.stderr.matches("(line 20): underflow").count(), 3, "{}", outcome.stderr);
    assert_eq!(outcome.stderr.matches("(line 20): overflow").count(), 2, "{}", outcome.stderr);
    let wanted = "? 1 0 0 2.00000E-36 ? 0 0 1 -1.00000E+38 ? 0 0 1 0 ? 0 1 0 1.00000E+38 ?";
    assert_eq!(words(&outcome.success()), wanted);

    // What the translator works out beforehand must agree.
    let source = "10 PRINT 2.00001E-36=2E-36;-1E38>1E38\n20 X=-1E38\n30 IF X<1E38 THEN 60\n\
        40 Y=X\n50 PRINT Y\n60 X=1E38\n70 IF X>=-1E38 AND X<=1.5E38 THEN 90\n80 PRINT \"OUT\"\n90 END\n";
    assert_eq!(words(&run(source, "").success()), "1 1 -1.00000E+38");
}

#[test]
fn a_number_that_is_read_is_brought_into_range_with_a_warning() {
    let source = "10 FILES F\n20 INPUT A,B,C,D\n30 ENTER 9,T,E\n40 ENTER 9,U,F\n50 READ #1;G,H\n\
        60 PRINT A;B;C;D;E;T;F;G;H\n70 END\n";
    let sandbox = sandbox().with("p.bas", source).with("F", "1E-60,4E44\n");
    let outcome = sandbox.rekindle_with_input("run p.bas", "1E50,-1E-50,.,-.E3\n3 1,4\n1E39\n");
    let warnings: Vec<_> =
        outcome.stderr.lines().filter_map(|l| l.split("(line ").nth(1)).collect();
    let wanted =
        ["20): overflow", "20): underflow", "40): overflow", "50): underflow", "50): overflow"];
    assert_eq!(warnings, wanted);
    assert_eq!(words(&outcome.success()), "? 1.70141E+38 0 0 0 31 1 1.70141E+38 0 1.70141E+38");
}

#[test]
fn a_bad_format_is_a_warning_until_it_is_used() {
    let source = "10 PRINT \"GO\"\n20 INPUT K\n30 GOTO K OF 50,60\n40 STOP\n50 PRINT USING 70;1\n\
        60 PRINT USING \"DA\";1\n70 IMAGE 3(DD\n80 END\n";
    let unused = run(source, "0\n");
    assert!(unused.stderr.contains("line 70: bad format: a group lacks"), "{}", unused.stderr);
    assert!(unused.stderr.contains("line 60: bad format"), "{}", unused.stderr);
    assert_eq!(unused.success(), "GO\n?\n");
    assert!(run(source, "1\n").failure().contains("(line 50): bad format: a group lacks"));
    assert!(run(source, "2\n").failure().contains("(line 60): bad format"));
}

#[test]
fn chained_programs_share_com_by_position() {
    let first = "10 COM N,T$[4],A[2]\n20 DIM P$[6]\n30 N=A[2]=1\n40 T$=\"KEPT\"\n\
        50 CHAIN R,\"GONE\"\n60 CHAIN S,\"$TWO\",7\n70 PRINT R;S;\n80 P$=\"TWO\"\n90 CHAIN P$,30\n\
        100 PRINT N\n110 END\n";
    let second = "10 COM K,W$[4],B[2]\n20 STOP\n30 PRINT W$;B[2];\n40 K=K+41\n50 CHAIN \"ONE\",100\n60 END\n";
    let sandbox = sandbox().with("one.bas", first).with("Two.BAS", second);
    assert_eq!(sandbox.rekindle("run one.bas").success(), " 2     1    KEPT 1     42   \n");
}

#[test]
fn an_untidy_listing_translates_as_the_tidy_one_does() {
    let code = |source: &str| {
        let outcome = sandbox().with("p.bas", source).rekindle("translate p.bas");
        let text =
            outcome.stdout.split("mod source_map {").next().unwrap().replace("//! POWERS\n\n", "");
        (text, outcome.stderr)
    };
    let (tidy, _) = code("10 FOR I=1 TO 3\n20 PRINT I^2\n30 NEXT I\n40 END\n");
    let (untidy, warnings) =
        code("\0POWERS\r\r\x0030 next i\r20 STOP\r\t10 fori=1to3\r25 X\r25\r20 p r i n t i↑2\x13");
    assert!(tidy.contains("for i in 1..=3"), "{tidy}");
    assert_eq!(untidy, tidy);
    assert!(
        warnings.contains("replaces an earlier line 20") && warnings.contains("not END"),
        "{warnings}"
    );
}

#[test]
fn mistakes_and_other_dialects_are_named() {
    let deep = format!("X={}1{}", "(".repeat(100), ")".repeat(100));
    let long = format!("X=1{}", "+1".repeat(600));
    let mistakes = [
        ("A=1:B=2", "several statements on a line belongs to another BASIC"),
        ("IF A THEN PRINT", "a statement after THEN belongs"),
        ("ON X GOTO 10", "ON ... GOTO"),
        ("INPUT \"AGE\";A", "a prompt in INPUT"),
        ("PRINT LEFT$(A$,1)", "LEFT$ belongs"),
        ("X=RND*2", "RND with no argument"),
        ("PRNT 1", "did you mean `PRINT`"),
        ("PRINT “HI”", "typographic quote"),
        ("GOTO 15", "line 10: there is no line 15"),
        ("FOR I=1 TO 2", "FOR I has no NEXT"),
        ("X=FNA(1)", "FNA is not defined"),
        ("DEF FNA(X)=FNA(X)", "calls itself"),
        ("A[1]=A[1,1]", "has one subscript"),
        ("DIM A[100,51]", "at most 5000 elements"),
        ("PRINT USING 20;1", "is not an IMAGE"),
        (&deep, "nests at most 60 deep"),
        (&long, "at most 1000 characters"),
    ];
    for (statement, wanted) in mistakes {
        let sandbox = sandbox().with("p.bas", format!("10 {statement}\n20 END\n"));
        let message = sandbox.rekindle("check p.bas").failure();
        assert!(message.contains(wanted), "{statement}: {message}");
    }
}

#[cfg(unix)]
#[test]
fn enter_times_out_and_brk_holds_off_ctrl_c() {
    use std::os::unix::process::ExitStatusExt;

    use rekindle_tests::pty::{Pty, keys};

    // Another thread may take the signal, later than this one takes the input, so line 46 waits.
    let source = "10 B=BRK(0)\n20 ENTER 1,T,X\n30 PRINT \"LATE\";T\n40 INPUT X\n\
        45 S=SYS(3)\n46 IF S=0 THEN 45\n50 PRINT \"PRESSED\";B;S;BRK(1)\n60 LINPUT A$\n70 END\n";
    let sandbox = sandbox().with("p.bas", source);
    sandbox.rekindle("build --dev p.bas -o p").success();
    let mut terminal = Pty::start(&sandbox.command(["run", "p.bas"]));
    terminal.wait_for("LATE-256");
    terminal.send(keys::INTERRUPT);
    terminal.send("5\r");
    terminal.wait_for("PRESSED 1     1     0");
    terminal.send(keys::INTERRUPT);
    assert_eq!(terminal.finish().signal(), Some(2));
}
