//! A program in a one-byte code page, where it meets people, the system and its files.

use rekindle_runtime::encoding::Charset;
use rekindle_tests::pty::Pty;
use rekindle_tests::{Outcome, Sandbox};

use crate::sandbox;

const GREETER: &str = r#"
identification division. program-id. greeter.
environment division. input-output section. file-control.
    select log-file assign log-name line sequential.
data division. file section.
fd log-file. 01 log-line pic x(6).
working-storage section.
01 log-name pic x(12) value "été.txt".
01 task pic x(6).
01 guest pic x(4).
01 town pic x(6).
procedure division.
    accept task from argument-value
    accept town from environment "TOWN"
    display "Gast aus " town "?"
    if task = "écran"
        display "Prénom" at 0101
        accept guest at 0201
    else
        accept guest
    end-if
    if guest = "José" display "¡" guest "!" else display "wer?" end-if
    open output log-file
    write log-line from town
    close log-file
    stop run.
"#;

fn built_in_cp850() -> Sandbox {
    let sandbox = sandbox().with("greeter.cbl", Charset::Cp850.encode(GREETER).unwrap());
    sandbox.rekindle("build greeter.cbl --dev --encoding cp850 -o greeter").success();
    sandbox
}

fn greeter(sandbox: &Sandbox, task: &str, town: &str) -> std::process::Command {
    let mut command = std::process::Command::new(sandbox.path("greeter"));
    command.arg(task).env("TOWN", town).current_dir(sandbox.path("."));
    command
}

#[test]
fn people_and_the_system_get_letters_while_files_and_pipes_keep_bytes() {
    let sandbox = built_in_cp850();

    let mut terminal = Pty::start(&greeter(&sandbox, "lines", "Zürich"));
    terminal.wait_for("Gast aus Zürich?");
    terminal.send("José\r");
    terminal.wait_for("¡José!");
    assert!(terminal.finish().success());
    assert_eq!(sandbox.read("été.txt"), b"Z\x81rich\n");

    let mut screen = Pty::start(&greeter(&sandbox, "écran", "Zürich"));
    screen.wait_for("Prénom");
    screen.send("José\r");
    screen.wait_for("¡José!");
    screen.wait_for("Press a key");
    screen.send(" ");
    assert!(screen.finish().success());

    let piped = greeter(&sandbox, "lines", "Zürich").stdin(input(&sandbox)).output().unwrap();
    assert_eq!(piped.stdout, b"Gast aus Z\x81rich?\n\xADJos\x82!\n");

    let lacking = Outcome::of(&mut greeter(&sandbox, "lines", "Łódź"), "x\n");
    assert!(lacking.stderr.contains("the program's code page has no `Ł`"), "{lacking:?}");
}

fn input(sandbox: &Sandbox) -> std::fs::File {
    sandbox.write("input", b"Jos\x82\n");
    std::fs::File::open(sandbox.path("input")).unwrap()
}
