//! WPL programs as command-line tools.

use crate::sandbox;

const SHOUT: &str = "TOP B\n F/a/$A/A\n P\n L .D2/SIGN\n PNP\n PINMore? \n";

#[test]
fn the_command_line_gives_a_document_drives_variables_and_a_printer() {
    let sandbox = sandbox().with("shout.wpl", SHOUT).with("in", "a\r\n").with("two/Sign", "!");
    let run = "run shout.wpl -- in --set A=b --drive D2=two --printer paper --output out";
    assert_eq!(sandbox.rekindle_with_input(run, "\n").success(), "More? ");
    assert_eq!([sandbox.read("paper"), sandbox.read("out")], [&b"b!\n"[..], b"b!\r\n"]);
    assert!(sandbox.rekindle(run).failure().contains("the input ended at a prompt"));
    let fault = sandbox.rekindle("run shout.wpl").failure();
    assert!(fault.contains("shout.wpl:4: cannot load .D2/SIGN: file not found"), "{fault}");
    assert!(sandbox.rekindle("run shout.wpl -- --help").success().starts_with("Usage"));
    assert_eq!(sandbox.rekindle("run shout.wpl -- --set X=big").status, Some(2));
}

#[test]
fn a_prefix_does_not_move_the_files_that_the_command_line_names() {
    let sandbox = sandbox().with("p.wpl", " OHbox\n L NOTE\n PNP\n").with("box/NOTE", "a\n");
    sandbox.rekindle("run p.wpl -- --printer paper --output out").success();
    assert_eq!([sandbox.read("paper"), sandbox.read("out")], [b"a\n"; 2]);
}

#[test]
fn a_disk_starts_at_startup_and_chains_in_a_cycle_from_a_subroutine() {
    let sandbox = sandbox()
        .with("STARTUP", " F//text/\r Y?\r PNP\r PSX 60000\r PDO .D1/ping\r")
        .with("SYS.PRT", "rekindle print values 1\nLM3\nPL4\nPI4\nBL/end/\n")
        .with("WPL.PONG", " PSR AWAY\n PPRnever\nAWAY PDO PING\n")
        .with("ping.wpl", " PSX -1\n PDO wpl.pong\n PCP\n PINWhich? =$A\n PDO .D2/$A\n")
        .with("last.wpl", " PPRlast\n");
    let printed = sandbox.rekindle_with_input("run .", "Last\n").success();
    assert_eq!(printed, "   text\n   text\nWhich? last\n\n   end\n");
    let fault = sandbox.rekindle_with_input("run .", "other\n").failure();
    assert!(fault.contains("ping.wpl:5: the program OTHER was not translated"), "{fault}");
}

#[test]
fn a_computed_do_chooses_among_programs_with_apple_names() {
    let sandbox = sandbox()
        .with("menu.wpl", " PIN=$A\n PDO .D1/WPL.$A\n")
        .with("WPL.ONE", " PPRone\n")
        .with("wpl.two", " PPRtwo\n")
        .with("wpl.txt", "Notes on the menu.\n");
    for name in ["one", "two"] {
        let ran = sandbox.rekindle_with_input("run menu.wpl", format!("{name}\n"));
        assert!(!ran.stderr.contains("wpl.txt"), "{}", ran.stderr);
        assert_eq!(ran.success(), format!("{name}\n"));
    }
}

#[test]
fn a_search_with_no_b_or_e_goes_backward_and_says_if_that_misses() {
    let program = " L NOTE\n F/a/b/A\n PNP\n NY\n L NOTE\n F/a/c/A\n PNP\n E\n X\n NY\n X\n PNP\n\
        \x20NY\n L NOTE\n F/a/d/A\n P\n F/z/y/A\n PNP\n";
    let ran = sandbox().with("p.wpl", program).with("NOTE", "a a z").rekindle("run p.wpl");
    let warnings: Vec<_> = ran.stderr.lines().filter(|line| line.starts_with("warning")).collect();
    assert_eq!(warnings.len(), 1, "{}", ran.stderr);
    assert!(warnings[0].contains("p.wpl:17: this search misses its text"), "{}", ran.stderr);
    assert_eq!(ran.success(), "b b z\nc c z\nc c z\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_of_another_spelling_is_read_but_never_changed() {
    let program = " L MEMO\n F/kept/new/A\n P\n S MEMO\n S LOG+\n S Log+\n S BOX/NOTE\n PPD PAPER\n PNP\n\
        \x20PGO $A\nDELETE OEOLD\nRENAME OBOLD,NEW\nLOCK OCOLD\n";
    let kept = ["memo", "log", "box/note", "paper", "old"];
    for label in ["DELETE", "RENAME", "LOCK"] {
        let sandbox = sandbox().with("p.wpl", program);
        for name in kept {
            sandbox.write(name, "kept\n");
        }
        let said = sandbox.rekindle(&format!("run p.wpl -- --set A={label}")).failure();
        assert!(said.contains("MEMO is a new file; memo is spelt otherwise"), "{said}");
        assert!(said.contains("OLD: no file is spelt so; old differs in letter case"), "{said}");
        for name in kept {
            assert_eq!(sandbox.read(name), b"kept\n", "{name}");
        }
        assert_eq!(["MEMO", "box/NOTE", "PAPER"].map(|name| sandbox.read(name)), [b"new\n"; 3]);
        assert_eq!(sandbox.read("LOG"), b"kept\nnew\nnew\n");
    }
}

#[test]
fn each_stray_return_names_its_own_line() {
    let program = " PCS/$A/first/\n PGO ONE\n PRT\nONE PRT\n";
    let sandbox = sandbox().with("p.wpl", program);
    for (value, line) in [("first", 4), ("other", 3)] {
        let fault = sandbox.rekindle(&format!("run p.wpl -- --set A={value}")).failure();
        assert!(fault.contains(&format!("p.wpl:{line}: RT without SR")), "{fault}");
    }
}

#[test]
fn each_run_time_error_names_its_line() {
    let program = " PGO $A\nLABEL PGO NOWHERE\nRETURN PRT\nDEEP PSR DEEP\nFULL F//*/\n Y?\nMORE L#\n PGO MORE\n";
    let sandbox = sandbox().with("faults.wpl", program);
    for (label, message) in [
        ("none", ":1: Label not found --> none"),
        ("LABEL", ":2: Label not found --> NOWHERE"),
        ("RETURN", ":3: RT without SR"),
        ("DEEP", ":4: more than 32 subroutine calls are open"),
        ("FULL", ":7: the document is full: its limit is 64 MB"),
    ] {
        let fault = sandbox.rekindle(&format!("run faults.wpl -- --set A={label}")).failure();
        assert!(fault.contains(&format!("faults.wpl{message}")), "{fault}");
    }
}

#[test]
fn a_source_gives_the_same_rust_however_it_was_saved() {
    let translation = |source: &[u8]| {
        sandbox().with("WPL.SHOUT", source).rekindle("translate WPL.SHOUT").success()
    };
    let clean = translation(SHOUT.as_bytes());
    let forms: [Vec<u8>; 5] = [
        SHOUT.replace('\n', "\r").bytes().map(|byte| byte | 0x80).collect(),
        format!("\u{feff}{}\x1a", SHOUT.replace('\n', "\r\n")).into(),
        format!("\u{feff}{SHOUT}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        SHOUT.replace("\n ", "\n\t").trim_end_matches('\n').into(),
        SHOUT.replace("PNP", "pnp  ").replace("F/a/$A/A", "f /a/$a/A").into(),
    ];
    forms.iter().for_each(|form| assert_eq!(translation(form), clean, "{form:?}"));
}
