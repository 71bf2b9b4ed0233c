//! HP BASIC's files, and its workspace.

use std::process::Stdio;

use crate::basic::words;
use crate::sandbox;

#[test]
fn records_marks_and_return_codes() {
    let source = r#"10 FILES *,*
20 DIM A$[20],M[2,2]
30 CREATE A,"F",3,64
40 CREATE B,"F",3
50 CREATE C,"../F",3
60 ASSIGN "NONE",1,D
70 ASSIGN "F",3,E
80 ASSIGN "f.A100",1,F
90 PRINT A;B;C;D;E;F
100 FOR I=1 TO 33
110 PRINT #1;I
120 NEXT I
130 PRINT #1;"TEXT",END
140 PRINT REC(1);ITM(1);TYP(1)
150 READ #1,1
160 ADVANCE #1;31,L
170 UPDATE #1;-32
180 PRINT L;TYP(-1);TYP(1)
190 ADVANCE #1;5,L
200 READ #1,2;X,A$
210 PRINT L;X;A$
220 IF END #1 THEN 250
230 READ #1,2;X,A$,X
240 STOP
250 ASSIGN "F",2,F,"KEY",WR
260 MAT M=IDN
270 MAT PRINT #2,3;M
280 READ #2,3;X
290 READ #1,3;Y
300 PURGE P,"F"
310 PRINT X;X=Y;P;SYS(2)
320 ASSIGN *,1
330 ASSIGN *,2
340 PURGE P,"F"
350 PURGE Q,"F"
360 SYSTEM R,"FILE-PAPER,LP"
370 ASSIGN "PAPER",1,F
380 PRINT #1;"A",1;CTL(15)
390 PRINT #1;USING "DD.D";2.5
400 PRINT #1;CTL(24)
410 LINPUT #1;A$
420 READ #1;X
430 PRINT P;Q;R;A$;X;TYP(1)
440 SYSTEM A$,"CAT-PAPER"
450 PRINT A$
460 PRINT #1;CTL(20)
470 END
"#;
    let sandbox = sandbox().with("p.bas", source);
    let outcome = sandbox.rekindle("run p.bas");
    let wanted = "0 1 2 3 4 0 2 2 3 0 4 1 3 33 TEXT 1 0 1 1 0 3 0 A 1 2.5 3 PAPER A 1";
    assert_eq!(words(&outcome.stdout), wanted);
    assert!(outcome.failure().contains("(line 460): file error: CTL(20)"));
    assert_eq!(sandbox.read("PAPER"), b"A               1    \n\n 2.5\n");
}

#[test]
fn an_end_of_file_comes_before_later_subscripts_and_an_open_last_line_is_ended() {
    let source = r#"10 FILES BARE,PADDED,BARE
20 DIM A$[9],V[2]
30 IF END #1 THEN 70
40 I=0
45 I=I+1
50 READ #1;N,V[I]
60 GOTO 45
70 PRINT #1;"MORE"
80 LINPUT #2;A$
90 PRINT I;N;V[2];A$;TYP(2)
100 PRINT #2;"MORE"
110 LOCK #1
120 LOCK #1
130 LOCK #3
140 END
"#;
    let sandbox =
        sandbox().with("p.bas", source).with("BARE", "1,2\r\n3,4").with("PADDED", "TEXT\x1aJUNK");
    let outcome = sandbox.rekindle("run p.bas");
    assert_eq!(words(&outcome.stdout), "3 3 4 TEXT 3");
    assert!(outcome.failure().contains("(line 130): file error: BARE: it is locked already"));
    assert_eq!(sandbox.read("BARE"), b"1,2\r\n3,4\nMORE\n");
    assert_eq!(sandbox.read("PADDED"), b"TEXT\nMORE\n");
}

#[test]
fn lock_makes_processes_take_turns() {
    let source = "10 FILES COUNT\n20 FOR I=1 TO 2000\n30 LOCK #1\n40 READ #1,1;N\n50 PRINT #1,1;N+1\n\
        60 UNLOCK #1\n70 NEXT I\n80 END\n";
    let title = "HP BASIC FILE 1: 2 RECORDS OF 64 WORDS\n";
    let sandbox = sandbox().with("p.bas", source).with("zero.txt", format!("{title}1: 0\n"));
    sandbox.rekindle("data import zero.txt COUNT").success();
    sandbox.rekindle("run p.bas").success();
    let start = || sandbox.command(["run", "p.bas"]).stdin(Stdio::null()).spawn().unwrap();
    for mut child in [start(), start(), start()] {
        assert!(child.wait().unwrap().success());
    }
    sandbox.rekindle("data export COUNT count.txt").success();
    assert_eq!(sandbox.read("count.txt"), format!("{title}1: 8000\n").as_bytes());
}

#[test]
fn version_1_of_the_format_is_read_and_written() {
    let mut stored = b"\x89HP BASIC\n\0\x01\0\x01\0\x40\x60\0\0\x02\x02\x03A\"C \xFF\xFF".to_vec();
    stored.resize(16 + 128, 0);
    let sandbox = sandbox().with("OLD", &stored).with("SHORT", &stored[..100]);
    sandbox.rekindle("data export OLD old.txt").success();
    assert_eq!(
        sandbox.read("old.txt"),
        b"HP BASIC FILE 1: 1 RECORDS OF 64 WORDS\n1: 1.5,\"A\"'34\"C\",END\n"
    );
    sandbox.rekindle("data import old.txt NEW").success();
    assert_eq!(sandbox.read("NEW"), stored);
    assert!(sandbox.rekindle("data export SHORT short.txt").failure().contains("length is wrong"));
    sandbox.write("bad.txt", "HP BASIC FILE 1: 1 RECORDS OF 64 WORDS\n1: 1,X\n");
    assert!(sandbox.rekindle("data import bad.txt BAD").failure().contains("bad.txt:2: `X`"));
}

#[test]
fn a_new_name_is_short_and_the_last_record_ends_the_file() {
    let source = "10 FILES *\n20 CREATE A,\"SEVENTH\",1\n30 CREATE B,\"A-B\",1\n40 CREATE C,\"SIXTH6.A1\",2\n\
        50 SYSTEM D,\"FILE-SEVENTH,DS\"\n60 ASSIGN \"SIXTH6\",1,E\n70 FOR R=1 TO 2\n80 PRINT #1,R;7\n\
        90 READ #1,R\n100 PRINT TYP(-1);\n110 READ #1;X\n120 PRINT TYP(-1);\n130 NEXT R\n140 PRINT A;B;C;D;E\n150 END\n";
    let sandbox = sandbox().with("p.bas", source);
    assert_eq!(words(&sandbox.rekindle("run p.bas").success()), "1 4 1 3 2 2 0 1 0");
    assert!(!sandbox.path("SEVENTH").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_of_another_spelling_is_never_removed_or_overwritten() {
    let source = "10 FILES LOG,NOTES,*\n20 DIM A$[9]\n30 PURGE A,\"STOCK\"\n40 CREATE B,\"STOCK\",1\n\
        50 ASSIGN \"STOCK\",3,C\n60 PRINT #3;1\n70 PURGE D,\"mine\"\n80 LINPUT #1;A$\n90 PRINT #1;\"MORE\"\n\
        100 PRINT A;B;C;D;A$\n110 PRINT #2;\"LOST\"\n120 END\n";
    let kept = ["stock", "stock.txt", "notes.txt", "paper", "Game.bas"];
    let sandbox = sandbox().with("p.bas", source).with("log", "ONE\n").with("mine", "");
    for name in kept {
        sandbox.write(name, "kept\n");
    }
    let outcome = sandbox.rekindle("run p.bas");
    assert_eq!(words(&outcome.stdout), "3 0 0 0 ONE");
    let said = outcome.failure();
    assert!(said.contains("(line 30): stock is not spelt STOCK, so PURGE leaves it"), "{said}");
    assert!(said.contains("(line 110): file error: notes.txt: it is not spelt NOTES"), "{said}");
    assert_eq!(sandbox.read("log"), b"ONE\nMORE\n");

    let typed = "10 END\nLIST*OUT=PAPER*\nPURGE-GAME\nPURGE-NOTES\n";
    let said = sandbox.rekindle_with_input("basic", typed).failure();
    assert!(said.contains("Game.bas is not spelt GAME.bas"), "{said}");
    assert_eq!(sandbox.read("PAPER"), b"10  END\n");
    for name in kept {
        assert_eq!(sandbox.read(name), b"kept\n", "{name}");
    }
}

#[test]
fn a_session_in_the_workspace() {
    let typed = "5 INPUT A\n7 IF A>0 THEN 9\n8 GOTO 5\n9 PRINT A*2\n11 STOP\n11\n12 END\nNAME-TWICE\nren-100,5\n\
        LIST-105,110\nSAVE\nSCR\nCREATE-F,2\nCAT\nGET-twice\nRUN\n0\n21\nLIST*OUT=PAPER*\nDEL-105,110\n\
        LENGTH\nPURGE-F\nTAPE\nBYE\nLIST\n";
    let sandbox = sandbox();
    let shown = "TWICE\n\n105  IF A>0 THEN 115\n110  GOTO 100\n\
        NAME   T  SIZE\nF      F     2\nTWICE        1\n\
        TWICE\n\n?\n?\n 42   \n\nDONE\n3 LINES, 19 WORDS = 1 RECORDS\n\
        THERE IS NO TAPE: LOAD READS A PROGRAM FROM A TEXT FILE\n";
    assert_eq!(sandbox.rekindle_with_input("basic", typed).success(), shown);
    assert_eq!(sandbox.read("PAPER"), [b"TWICE\n\n", &sandbox.read("TWICE.bas")[..]].concat());
    assert!(!sandbox.path("F").exists());

    let outcome = sandbox.rekindle_with_input(
        "basic",
        "GET-TWICE\n100 PRNT\nSAVE\nAPP-TWICE\nREN-9999\nLIST-,100\n",
    );
    assert_eq!(outcome.stdout, "TWICE\n\n100  INPUT A\n");
    let errors = outcome.failure();
    for wanted in ["not a statement", "in the library already", "does not come after", "pass 9999"]
    {
        assert!(errors.contains(wanted), "{errors}");
    }
}

#[test]
fn the_workspace_takes_no_statement_for_a_command() {
    let sandbox = sandbox().with("A", "kept");
    let typed = "10 STOP\n20 END\nPRINT 2\nPURGE A,\"F\"\nFILE SALES,DS\nLIST20\nLIST,10\n";
    let outcome = sandbox.rekindle_with_input("basic", typed);
    assert_eq!(outcome.stdout, "20  END\n10  STOP\n");
    assert_eq!(outcome.failure().matches("needs a line number").count(), 2);
    assert!(sandbox.path("A").exists() && sandbox.path("SALES").exists());
}

#[cfg(unix)]
#[test]
fn the_workspace_edits_lines_and_outlives_ctrl_c() {
    use rekindle_tests::pty::{Pty, keys};

    let sandbox = sandbox().with("p.bas", "10 PRINT 6*7\n20 GOTO 20\n30 END\n");
    let mut terminal = Pty::start(&sandbox.command(["basic"]));
    terminal.wait_for("READY");
    terminal.send("ET-P\x01G\r");
    terminal.wait_for("GET-P");
    terminal.send("RUN\r");
    terminal.wait_for(" 42");
    terminal.send(keys::INTERRUPT);
    terminal.wait_for("STOP");
    terminal.send("BYE\r");
    assert!(terminal.finish().success());
}
