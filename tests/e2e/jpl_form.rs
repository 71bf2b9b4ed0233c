//! The order form, on a terminal.

use std::process::Command;

use rekindle_tests::pty::{Pty, keys};
use rekindle_tests::{Sandbox, root};

use crate::sandbox;

fn built(sandbox: &Sandbox, main: &str, screen: &str) -> Command {
    let mut build = sandbox.command(["build", "--dev", main, "--screen", screen, "-o", "form"]);
    rekindle_tests::Outcome::of(&mut build, "").success();
    let mut form = Command::new(sandbox.path("form"));
    form.env("REKINDLE_NOW", "1985-06-03");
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
