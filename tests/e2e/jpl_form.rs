//! The order form, on a terminal.

use std::process::Command;

use rekindle_tests::pty::{Pty, abandon, keys};
use rekindle_tests::{Sandbox, root};

use crate::sandbox;

fn built(sandbox: &Sandbox, main: &str, screen: &str) -> Command {
    let mut build = sandbox.command(["build", "--dev", main, "--screen", screen, "-o", "form"]);
    rekindle_tests::Outcome::of(&mut build, "").success();
    let mut form = Command::new(sandbox.path("form"));
    form.env("REKINDLE_NOW", "1985-06-03").current_dir(sandbox.path(""));
    form
}

#[test]
fn an_order_is_entered_and_every_way_out_restores_the_terminal() {
    let sandbox = sandbox();
    let sample = |name: &str| root().join("samples/jpl/order").join(name).display().to_string();
    let form = built(&sandbox, &sample("order.jpl"), &sample("order.toml"));
    let mut pty = Pty::start(&form);
    assert!(pty.wait_for("or press F1.").contains("Due 06/17/85"));
    assert!(pty.screen().cell(2, 10).unwrap().underline());
    pty.send(keys::F1);
    pty.wait_for("Quayside Boatyard");
    pty.send("\t\t\t\tnail\r");
    pty.wait_for("NAIL is not stocked");
    pty.send(" hinge\r12\r");
    pty.wait_for("83.60");
    pty.send(keys::TRANSMIT);
    pty.wait_for("File 83.60 for Quayside Boatyard?");
    pty.send("y");
    assert!(pty.finish().success());

    for (key, status) in
        [(Some(keys::ESCAPE), Some(0)), (Some(keys::INTERRUPT), Some(130)), (None, None)]
    {
        let mut pty = Pty::start(&form);
        pty.wait_for("or press F1.");
        // Once this shows, the form is surely reading keys.
        pty.send("\t");
        pty.wait_for("An entry is required.");
        pty.send(" Z");
        pty.wait_for("Customer Z");
        match key {
            Some(key) => pty.send(key),
            None => pty.terminate(),
        }
        let ended = pty.finish().code();
        // Ctrl-C is a signal in the moment between drawing and reading.
        assert!(ended == status || (key == Some(keys::INTERRUPT) && ended.is_none()), "{ended:?}");
    }
}

#[test]
fn a_fault_or_an_endless_loop_leaves_the_terminal_usable() {
    let main = "vars n\nmsg query 'Loop?' n\nmsg d_msg 'Working'\nwhile n\n{\n}\nmath n = 1 / n\n";
    let sandbox =
        sandbox().with("main.jpl", main).with("s.toml", "version = 1\npicture = 'Title'\n");
    let form = built(&sandbox, "main.jpl", "s.toml");
    let mut pty = Pty::start(&form);
    pty.wait_for("Loop?");
    pty.send("n");
    assert_eq!(pty.finish().code(), Some(1));
    assert!(pty.screen().contents().contains("main.jpl:7: division by zero"));

    let mut pty = Pty::start(&form);
    pty.wait_for("Loop?");
    pty.send("y");
    pty.wait_for("Working");
    pty.send(keys::INTERRUPT);
    assert_eq!(pty.finish().code(), None);
}

const SHARES: &str = r#"version = 1
picture = "Name ______ Heads __ Each ______"
[[field]]
name = "name"
[[field]]
name = "heads"
procedure = "math each = 60 / heads"
[[field]]
name = "each"
protected = true
[keys]
PF1 = "jpl quiet.jpl"
PF2 = "jpl loud.jpl"
PF3 = "jpl missing_function.jpl"
EXIT = "jpl missing_function.jpl"
"#;

fn shares(sandbox: &Sandbox) -> Command {
    sandbox.write("s.toml", SHARES);
    sandbox.write("main.jpl", "msg d_msg 'Ready'\n");
    sandbox.write("quiet.jpl", "system test -d .\nmsg d_msg 'Tested'\n");
    sandbox.write("loud.jpl", "system test -t 1 && echo Listed >&2\nmsg d_msg 'Back'\n");
    sandbox.write("missing_function.jpl", "call save\n");
    built(sandbox, "main.jpl", "s.toml")
}

#[test]
fn a_form_shows_a_fault_and_keeps_the_typing() {
    let sandbox = sandbox();
    let mut form = shares(&sandbox);
    let mut pty = Pty::start(&form);
    pty.wait_for("Ready");
    pty.send("Ada\t0\t");
    assert!(pty.wait_for("error: procedure of heads:1: division by zero").contains("Name Ada"));
    pty.send(" 4\t");
    pty.wait_for("Name Ada    Heads 4  Each 15.00");
    pty.send(keys::F3);
    pty.wait_for("error: missing_function.jpl:1: no function named `save`");
    pty.send(" ");
    pty.wait_for("Ready");
    pty.send(keys::ESCAPE);
    pty.wait_for("no function named");
    pty.send(" ");
    assert!(pty.wait_for("Leave the form anyway?").contains("Name Ada"));
    pty.send("y");
    assert!(pty.finish().success());

    let scripted = rekindle_tests::Outcome::of(&mut form, "Ada\t0\t4<TAB>");
    assert!(scripted.stdout.contains("Name Ada    Heads 4  Each 15.00"), "{}", scripted.stdout);
    assert_eq!(scripted.failure(), "error: procedure of heads:1: division by zero\n");
}

#[test]
#[cfg(target_os = "linux")]
fn system_waits_only_if_its_command_wrote_to_the_terminal() {
    let sandbox = sandbox();
    let mut pty = Pty::start(&shares(&sandbox));
    pty.wait_for("Ready");
    pty.send(keys::F1);
    pty.wait_for("Tested");
    pty.send(keys::F2);
    assert!(pty.wait_for("Press Enter").starts_with("Listed"));
    pty.send(keys::ENTER);
    assert!(pty.wait_for("Back").contains("Heads"));
}

#[test]
fn a_program_ends_when_its_terminal_goes_away() {
    let sandbox = sandbox();
    let form = shares(&sandbox);
    // Idle, under an error message, and part of the way through a key's sequence.
    for keys in ["", "\t0\t", "\x1b["] {
        assert_eq!(abandon(&form, "Ready", keys), Some(1), "{keys:?}");
    }
    let screen = "PROGRAM-ID. P.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\n01 A PIC X(4).\n\
        SCREEN SECTION.\n01 S.\n05 LINE 1 COLUMN 1 VALUE \"Ready\".\n05 LINE 2 COLUMN 1 PIC X(4) TO A.\n\
        PROCEDURE DIVISION.\nAGAIN. DISPLAY S. ACCEPT S ON EXCEPTION CONTINUE END-ACCEPT. GO TO AGAIN.\n";
    sandbox.write("p.cbl", screen);
    sandbox.rekindle("build --dev p.cbl -o p").success();
    assert_eq!(abandon(&Command::new(sandbox.path("p")), "Ready", ""), Some(1));
}
