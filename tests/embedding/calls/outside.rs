//! Crates that are not in the workspace, built by cargo as their owners would build them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

pub struct Crate(PathBuf);

impl Crate {
    /// `dependencies` may write `ROOT` for the checkout.
    pub fn new(name: &str, edition: u32, dependencies: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside").join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder).unwrap();
        }
        let made = Self(folder);
        let package = format!("[package]\nname = '{name}'\nedition = '{edition}'\n");
        let rest = "[workspace]\n[profile.dev]\ndebug = false\n";
        made.write(
            "Cargo.toml",
            &format!("{package}{}\n{rest}", dependencies.replace("ROOT", ROOT)),
        );
        made.write("Cargo.lock", &fs::read_to_string(format!("{ROOT}/Cargo.lock")).unwrap());
        made
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Standard output if `cargo run` succeeds, and standard error.
    pub fn run(&self) -> (Option<String>, String) {
        let output = Command::new(env!("CARGO"))
            .args(["run", "--offline", "--color=never"])
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", crate::shared_target())
            .env("CARGO_INCREMENTAL", "0")
            .env_remove("RUSTFLAGS")
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.success().then(|| text(output.stdout)), text(output.stderr))
    }

    /// Builds, prints `expected`, and then has nothing more to build.
    #[track_caller]
    fn prints(&self, expected: &str) {
        let (printed, log) = self.run();
        assert_eq!(printed.as_deref(), Some(expected), "{log}");
        let (_, log) = self.run();
        assert!(!log.contains("Compiling"), "{log}");
    }

    #[track_caller]
    fn fails_with(&self, parts: &[&str]) {
        let (printed, log) = self.run();
        assert!(printed.is_none() && parts.iter().all(|part| log.contains(part)), "{log}");
    }
}

const RUNTIME: &str = "[dependencies]\nrekindle-runtime = { path = 'ROOT/runtime-support' }\n";
pub const MACROS: &str = "rekindle-macros = { path = 'ROOT/macros' }\n";
const GREETER: &str = "\
PROGRAM-ID. GREET.
DATA DIVISION.
WORKING-STORAGE SECTION.
COPY PORT.
01 BERTHS.
   05 BERTH PIC X OCCURS 2.
01 CHOSEN PIC 9 VALUE 3.
PROCEDURE DIVISION.
    DISPLAY PORT
    DISPLAY BERTH (CHOSEN).
";
const MAIN: &str = "fn main() { println!(\"{}\", greet::run().unwrap_err().place().unwrap()); }";

/// A change to the copybook rebuilds the crate, and a fault in it stops the build.
fn follows_its_copybook(user: &Crate) {
    user.write("legacy/greet.cbl", GREETER);
    user.write("copy/port.cpy", "01 PORT PIC X(4) VALUE 'OSLO'.\n");
    user.prints("OSLO\ngreet.cbl:10\n");
    user.write("copy/port.cpy", "01 PORT PIC X(4) VALUE 'CORK'.\n");
    user.prints("CORK\ngreet.cbl:10\n");
    user.write("copy/port.cpy", "\n01 PORT PIC X(4) VALEU 'CORK'.\n");
    user.fails_with(&["--> copy/port.cpy:2:18", "01 PORT PIC X(4) VALEU", "^^^^^"]);
}

#[test]
fn a_crate_needs_only_the_macros_and_the_runtime() {
    let user = Crate::new("with-macros", 2021, &format!("{RUNTIME}{MACROS}"));
    let head = "//! A user.\n#![deny(warnings, missing_docs)]\n#![forbid(unsafe_code)]\n";
    let call =
        "rekindle_macros::cobol!(pub mod greet, file = \"legacy/greet.cbl\", include = \"copy\");";
    user.write("src/main.rs", &format!("{head}{call}\n{MAIN}"));
    follows_its_copybook(&user);

    let folder = format!("{ROOT}/samples/chaprola/stores");
    let call = format!(
        "rekindle_macros::chaprola!(mod stores, file = r\"{folder}/stores.chp\", \
         screen = [r\"{folder}/stores.toml\", r\"{folder}/parts.toml\"]);"
    );
    user.write("src/main.rs", &format!("{call}\nfn main() {{}}"));
    user.fails_with(&["error: `stores` needs the feature `forms` of rekindle-runtime"]);
}

#[test]
fn a_build_script_needs_no_command_line() {
    let builder =
        "[build-dependencies]\nrekindle = { path = 'ROOT/translate', default-features = false }";
    let user = Crate::new("with-script", 2024, &format!("{RUNTIME}{builder}"));
    user.write(
        "build.rs",
        r#"fn main() -> Result<(), rekindle::BuildError> {
            rekindle::Build::copybook("copy/port.cpy").write("port")?;
            rekindle::Build::program("legacy/greet.cbl").include("copy").write("greet").map(drop)
        }"#,
    );
    let modules = r#"#![deny(warnings)]
        include!(concat!(env!("OUT_DIR"), "/greet.rs"));
        include!(concat!(env!("OUT_DIR"), "/port.rs"));
        const _: () = assert!(size_of::<port::Port>() == 4);"#;
    user.write("src/main.rs", &format!("{modules}\n{MAIN}"));
    follows_its_copybook(&user);
    assert!(!fs::read_to_string(user.0.join("Cargo.lock")).unwrap().contains("\"clap\""));
}
