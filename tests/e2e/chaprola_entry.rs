//! Chaprola's entry host, on the stores sample.

use std::fs;

use rekindle_tests::{Outcome, Sandbox, root};

use crate::chaprola::program;
use crate::sandbox;

fn stores_sources() -> Sandbox {
    let sandbox = sandbox();
    for name in ["stores.chp", "stores.toml", "parts.chp", "parts.toml", "PARTS.DA"] {
        sandbox.write(name, fs::read(root().join("samples/chaprola/stores").join(name)).unwrap());
    }
    sandbox
}

fn stores() -> Sandbox {
    let sandbox = stores_sources();
    sandbox.rekindle("build stores.chp --dev -o program.exe").success();
    sandbox
}

fn parts(sandbox: &Sandbox) -> String {
    String::from_utf8(sandbox.read("PARTS.DA")).unwrap()
}

#[cfg(unix)]
#[test]
fn a_menu_leads_to_a_form_on_a_terminal() {
    use rekindle_tests::pty::{Pty, keys};

    let sandbox = stores();
    let mut pty = Pty::start(&program(&sandbox, "--entry --print orders.txt"));
    pty.wait_for("DOCKYARD STORES");
    pty.send("x\r");
    pty.wait_for("Choose P, N or V.");
    pty.send("n\r");
    pty.wait_for("PARTS: new record");
    pty.send("fd-02\rFid\r4\r2.5\r");
    assert!(pty.wait_for("record 3 of 3 saved").contains("Low stock"));
    assert!(parts(&sandbox).ends_with("FD-02 Fid                     4    2.50     10.00\n"));
    assert_eq!(sandbox.read("orders.txt"), b"ORDER FD-02 \n");

    pty.send(keys::PAGE_UP);
    pty.wait_for("Turnbuckle");
    let theirs = parts(&sandbox).replace("Turnbuckle ", "Bottlescrew");
    sandbox.write("PARTS.DA", &theirs);
    pty.send(keys::TRANSMIT);
    pty.wait_for("someone else has changed this record");
    pty.send(" ");
    pty.wait_for("Bottlescrew");
    pty.send("zz");
    pty.send(keys::ESCAPE);
    pty.wait_for("Discard what you typed?");
    pty.send("y");
    pty.wait_for("DOCKYARD STORES");
    pty.send(keys::ESCAPE);
    assert!(pty.finish().success());
    assert_eq!(parts(&sandbox), theirs);
}

#[cfg(unix)]
#[test]
fn a_form_outlives_a_fault_but_not_its_terminal() {
    use rekindle_tests::pty::{Pty, abandon, keys};

    let display = "version = 1\npicture = 'Name ___ Heads _ Each __'\n[[field]]\nposition = 1\n\
        [[field]]\nposition = 4\n[[field]]\nposition = 5\nprotected = true\n";
    let source = "MOVE \"??\" 5 2\nGET R1 FROM 4 1\nLET R2 = 60 / R1\nPUT R2 INTO 5 2 I 0\n\
        IF R1 EQ 5 MOVE \"7\" 6023 1 MOVE \"GONE\" 6039 8 ;\n";
    let sandbox = sandbox().with("share.chp", source).with("share.toml", display).with("CREW", "");
    sandbox.rekindle("build share.chp --dev -o program.exe").success();
    let command = program(&sandbox, "--entry --primary CREW");
    let mut pty = Pty::start(&command);
    pty.wait_for("new record");
    pty.send("Ada\rx\r");
    pty.wait_for("error: share.chp:2: GET found \"x\"");
    pty.send(" 0\r");
    assert!(pty.wait_for("error: share.chp:3: division by zero").contains("Name Ada Heads 0"));
    assert_eq!(sandbox.read("CREW"), b"");
    pty.send(" ");
    pty.wait_for("new record");
    pty.send(keys::ESCAPE);
    pty.wait_for("Discard what you typed?");
    pty.send("n5\r");
    pty.wait_for("error: there is no data file GONE");
    pty.send(" ");
    assert!(pty.wait_for("record 1 of 1").contains("Name Ada Heads 5 Each 12"));
    pty.send(keys::ESCAPE);
    assert!(pty.finish().success());
    assert_eq!(sandbox.read("CREW"), b"Ada512\n");

    assert_eq!(abandon(&command, "Name", ""), Some(1));
}

#[test]
fn an_empty_file_takes_its_length_from_the_display_and_a_narrow_one_is_refused() {
    let sandbox = stores().with("PARTS.DA", "");
    let typed = |keys: &str| Outcome::of(&mut program(&sandbox, "--entry"), keys);
    typed("p\n<XMIT>a\nOar\n20\n3\n<PGDN>b\nPin\n10\n1\n").success();
    let wanted = "A     Oar                    20    3.00     60.00\n\
                  B     Pin                    10    1.00     10.00\n";
    assert_eq!(parts(&sandbox), wanted);
    sandbox.write("PARTS.DA", "short\n");
    assert!(typed("p\n").failure().contains("the display PARTS reaches column 49"));
    fs::remove_file(sandbox.path("PARTS.DA")).unwrap();
    assert!(typed("p\n").failure().contains("no data file PARTS"));
}

#[test]
fn a_display_is_checked_against_the_memory() {
    let cases = [
        ("position = 4999", "3 characters from 4999 run past the end of the primary record"),
        ("upper_case = true", "what is typed in this field would be lost"),
        ("position = 1\nvalidation = 'x'", "a Chaprola display has no procedures of its own"),
    ];
    for (keys, wanted) in cases {
        let sandbox = stores_sources();
        sandbox.write("parts.toml", format!("version = 1\npicture = '___'\n[[field]]\n{keys}\n"));
        assert!(sandbox.rekindle("check stores.chp").failure().contains(wanted), "{keys}");
    }
}
