//! JPL programs, run through the real command.

use rekindle_tests::Outcome;

use crate::sandbox;

/// Runs each procedure in turn from one program, and checks what each prints.
fn check(procedures: &[(&str, &str)], helpers: &[(&str, &str)], input: &str) {
    let sandbox = sandbox();
    let (mut main, mut wanted) = (String::new(), String::new());
    for (number, (source, printed)) in procedures.iter().enumerate() {
        sandbox.write(&format!("p{number}.jpl"), source.replace("; ", "\n"));
        main += &format!("msg emsg \"- {number}\"\njpl p{number}.jpl\n");
        wanted += &format!("- {number}\n{}\n", printed.replace("; ", "\n"));
    }
    helpers.iter().for_each(|(name, source)| sandbox.write(name, source.replace("; ", "\n")));
    sandbox.write("main.jpl", main);
    assert_eq!(sandbox.rekindle_with_input("run main.jpl", input).success(), wanted);
}

#[test]
fn commands_do_what_the_manual_says() {
    let procedures = [
        (
            "msg d_msg 'a'; msg qui_msg `b`; msg quiet \"%KPF1\"; msg setbkstat 7; msg err_reset 'it\\'s'",
            "a; ERROR: b; ERROR: PF1; 7; it's",
        ),
        (
            "vars a(3) q[2](1); cat a 'abcdef'; cat q[2] a; msg emsg ':a :q'; vars a(3); msg emsg a",
            "abc a; abc",
        ),
        (
            "vars x; math x = %7.3 2 / 3; msg emsg '<:x>'; math %.0 x = '$1,234.5' == 'a'; msg emsg x",
            "<  0.667>; 0",
        ),
        ("vars x s; cat s '$1,234.50'; math x = s * 2 + -2 ^ 2; msg emsg x", "2473.00"),
        (
            "vars i s; for (i = 3 while (i > 0) step -1); cat s s i ' '; msg emsg ':s:i'",
            "3 2.00 1.00 0.00",
        ),
        (
            "vars i j n; cat n '2'; for i = 1 while (i < 3) step 1; for j = 1 while (1) step 1; break n; msg emsg ':i :j'",
            "1 1",
        ),
        (
            "vars r; retvar r; jpl fact.jpl 10; msg emsg r; retvar; jpl fact 3; msg emsg r",
            "3628800; 3628800",
        ),
        ("vars a e; cat a 'x y'; jpl show.jpl :a ':a'; jpl show.jpl :e a", "x|y|x y; a||"),
        (
            "vars a b w; msg query 'Which?' w; retvar a; if w; retvar b; jpl fact.jpl 3; msg emsg ':a/:b'",
            "Which?; /6",
        ),
        ("jpl calculate.jpl '2 * (k + 1)' out", "8.00; 2 * (k + 1)"),
        ("jpl declare.jpl size[2](3)", "abc"),
        (
            "vars a b c(9); cat c 'end'; cat b '::c'; cat c c; cat a '::*b'; msg emsg ':*a :a'",
            "end :*b",
        ),
        (
            "vars n(9); cat n 'FACT.jpl'; vars r; retvar r; jpl :n 4; msg emsg r; call :r(9)jpl show 1",
            "24; 1||",
        ),
        ("jpl calculate.jpl .5*k out", "1.50"),
        (
            "vars i s t(9); for i = .5 while (i < 1) step .25; cat s s i ' '; cat t '.125'; cat s s :t; msg emsg s",
            ".5 0.75 .125",
        ),
        (
            "vars a; cat a 'x'; msg emsg a; jpl many.jpl 1 2 3 4 5 6 7 :a; jpl many.jpl 1",
            "x; 15 x 13.00; 1  0.00",
        ),
        ("vars s; retvar s; system echo hi && exit 3; msg emsg s", "hi; 3"),
    ];
    let helpers = [
        (
            "fact.jpl",
            "vars n r; parms n; if n <= 1; return 1; retvar r; math r = n - 1; jpl fact.jpl :r; return n * r",
        ),
        (
            "many.jpl",
            "vars a b c d e f g h; parms a b c d e f g h; math g = f + g; msg emsg ':a:e :h :g'",
        ),
        ("show.jpl", "vars a b c; parms a b c; msg emsg ':a|:b|:c'"),
        (
            "calculate.jpl",
            "vars f to k out; parms f to; math k = 3; math :to = :f; msg emsg :to; if :f > 7; msg emsg f",
        ),
        ("declare.jpl", "vars d; parms d; vars :d; cat size[2] 'abcdef'; msg emsg ':size'"),
    ];
    check(&procedures, &helpers, "Yes\r\n");
}

#[test]
fn a_fault_names_its_line_after_earlier_output() {
    let source = "vars n q[2] x(9)\nmsg emsg 'before'\nmsg query 'a' n\nif n\nmath n = 1 / q[1]\n\
        msg query 'b' n\nif n\ncat q[n + 2] 'x'\nmsg query 'c' n\nif n\ncall post :n\n\
        msg query 'd' n\ncat x 'nosuch'\nif n\nmath n = :x + 1\nmsg query 'e' n\nif n\njpl deep.jpl\n\
        math n = @abort(1)\nmsg emsg 'never'\n";
    let sandbox = sandbox().with("main.jpl", source).with("deep.jpl", "jpl deep.jpl\n");
    for (input, error) in [
        ("y", "main.jpl:5: division by zero"),
        ("n\ny", "main.jpl:8: `q` has no occurrence 3; it has 1 to 2"),
        ("n\nn\ny", "main.jpl:11: no function named `post` is registered"),
        ("n\nn\nn\ny", "main.jpl:15: no variable or field is named `nosuch`"),
        ("n\nn\nn\nn\ny", "deep.jpl:1: more than 10000 calls are open"),
    ] {
        let outcome = sandbox.rekindle_with_input("run main.jpl", input);
        assert!(outcome.stdout.starts_with("before\n"));
        let errors = outcome.failure();
        assert!(errors.contains(error), "{errors}");
    }
    assert!(sandbox.rekindle("run main.jpl").success().ends_with("\ne\n"));
    assert!(
        sandbox
            .rekindle("translate main.jpl")
            .success()
            .contains(r#"CALLED_FUNCTIONS: &[&str] = &["post"]"#)
    );
}

#[test]
fn the_command_line_gives_the_arguments_and_a_screen_with_dates_knows_the_century() {
    let screen = "version = 1\n[[ldb]]\nname = 'today'\nsystem_date = true\n\
                  [[ldb]]\nname = 'day'\ndate = 'Dow YYYY'\n";
    let main = "vars first count\nparms first count\nmath day = @date(today) + count\n\
                msg emsg day\nmath day = @date(first)\nmsg emsg day\n";
    let sandbox = sandbox().with("main.jpl", main).with("s.toml", screen);
    for (now, wanted) in [("2031", "Thu 2031\nWed 2031\n"), ("1985", "Wed 1985\nThu 1931\n")] {
        let mut command = sandbox.command("run main.jpl --screen s.toml -- 1/1/31 2".split(' '));
        command.env("REKINDLE_NOW", format!("{now}-06-03T09:30:00"));
        assert_eq!(Outcome::of(&mut command, "").success(), wanted);
    }
}

#[test]
fn an_abort_as_the_screen_opens_loses_no_key() {
    let sandbox = sandbox()
        .with("main.jpl", "math code = @abort(1)\n")
        .with("s.toml", "version = 1\npicture = '____'\n[[field]]\nname = 'code'\n");
    assert_eq!(
        sandbox.rekindle_with_input("run main.jpl --screen s.toml", "abc\n").success(),
        "abc\n"
    );
}

#[test]
fn routines_are_found_along_smpath() {
    let sandbox =
        sandbox().with("main.jpl", "jpl greet\n").with("lib b/greet", "msg emsg 'found'\n");
    assert!(
        sandbox.rekindle("check main.jpl").failure().contains("cannot find the routine `greet`")
    );
    let mut command = sandbox.command(["translate", "main.jpl"]);
    assert!(Outcome::of(command.env("SMPATH", "lib a|lib b"), "").success().contains("found"));
}

#[test]
fn fields_are_reached_by_name_and_number_and_a_variable_hides_one() {
    let screen = "version = 1\npicture = '__ __ _____ ___'\n\
        [[field]]\nname = 'q'\noccurrences = 2\ndirection = 'across'\nvalidation = 'jpl check.jpl'\n\
        [[field]]\nname = 'sum'\ndecimals = 1\nprotected = true\n\
        [[field]]\nname = 'day'\ndate = 'Dow'\nprotected = true\n";
    let main =
        "math day = @date(6/3/85)\nif day == 'Mon'\nvars day\ncat day 'local'\nmsg emsg day\n";
    let check = "vars n text row flags\nparms n text row flags\nmsg emsg ':n :text :row :flags :#+1'\n\
        if text == 'x'\nmath n = @abort(1)\nmath #3 = @sum(q) / 4\ncat # #(1,1) '!'\n";
    let sandbox = sandbox().with("main.jpl", main).with("check.jpl", check).with("s.toml", screen);
    let printed =
        sandbox.rekindle_with_input("run main.jpl --screen s.toml", "x\t5\t4\t<EXIT>").success();
    assert_eq!(printed, "local\n1 x 1 80 \n1 5 1 80 \n2 4 2 80 1.3\n5! 4!   2.3 Mon\n");
}

#[test]
fn a_bare_array_name_means_the_row_of_the_cursor() {
    let screen = "version = 1\npicture = \"__ __ _____\\n__ __ _____\\n__ __ _____\"\n\
        [[field]]\nname = 'count'\noccurrences = 3\n\
        [[field]]\nname = 'price'\noccurrences = 3\nprocedure = 'math :target = count * price + fee'\n\
        [[field]]\nname = 'cost'\noccurrences = 3\nprotected = true\n\
        [[ldb]]\nname = 'fee'\nvalue = ['1', '2']\n[[ldb]]\nname = 'target'\nvalue = 'cost'\n";
    let sandbox = sandbox().with("p.jpl", "return\n").with("s.toml", screen);
    let typed = |keys| sandbox.rekindle_with_input("run p.jpl --screen s.toml", keys);
    assert_eq!(typed("2\t10\t3\t5<TAB>").success(), "2  10 21.00\n3  5  17.00\n");
    let said = typed("2\t10\t3\t5\t4\t4<TAB>").failure();
    assert!(said.contains("`fee` needs a subscript: the cursor is in occurrence 3"), "{said}");
}
