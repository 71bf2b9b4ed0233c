//! The settings and the file statements that GnuCOBOL's users count on.

use rekindle_tests::Outcome;

use crate::sandbox;

#[test]
fn deleting_a_file_that_is_not_there_gives_35_and_nothing_more() {
    let program = "program-id. tidy.
environment division. input-output section. file-control.
    select plain assign 'a'. select watched assign 'b' file status fs. select used assign 'c'.
data division. file section.
fd plain. 01 a pic x. fd watched. 01 b pic x. fd used. 01 c pic x.
working-storage section. 01 fs pic xx.
procedure division. declaratives.
trouble section. use after error procedure on watched used. display 'USE'.
end declaratives. main section.
    delete file plain delete file used delete file watched display fs
    open output watched delete file watched display fs.";
    assert_eq!(sandbox().with("t.cob", program).rekindle("run t.cob").success(), "35\nUSE\n41\n");
}

#[test]
fn a_configuration_file_sets_the_date_and_mangles_names() {
    let program = "program-id. stamp.
environment division. input-output section. file-control.
    select log-file assign 'run-log' line sequential.
data division. file section. fd log-file. 01 log-line pic x(21).
procedure division.
    open output log-file
    write log-line from function current-date
    accept log-line from environment 'site-name' write log-line
    accept log-line from date yyyymmdd write log-line
    close log-file.";
    let settings = "env_mangle on\ncurrent_date '1999/12/31 23:59:58.5'\nsetenv site_name Leeds\n";
    let sandbox = sandbox().with("s.cob", program).with("site.cfg", settings);
    let mut command = sandbox.command(["run", "s.cob"]);
    command.env_remove("REKINDLE_NOW").env("TZ", "IST-5:30").env("DD_run_log", "log.txt");
    Outcome::of(command.env("COB_RUNTIME_CONFIG", "site.cfg"), "").success();
    assert_eq!(sandbox.read("log.txt"), b"1999123123595850+0530\nLeeds\n19991231\n");
    let missing = Outcome::of(command.env("COB_RUNTIME_CONFIG", "none.cfg"), "").failure();
    assert!(missing.contains("cannot read GnuCOBOL's settings in none.cfg"), "{missing}");
}
