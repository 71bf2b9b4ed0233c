//! No name in a source may change what the Rust means. The names that are tried are those that the
//! runtime's source declares, and those that rustdoc finds in the prelude.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::outside::{Crate, MACROS, ROOT};

type Names = BTreeSet<String>;

fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    words.filter(|word| word.starts_with(|first: char| first.is_ascii_alphabetic()))
}

/// Every function and method under `folder`.
fn functions_in(folder: &Path, names: &mut Names) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            functions_in(&path, names);
            continue;
        }
        let text = fs::read_to_string(path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        names.extend(
            code.split("fn ").skip(1).filter_map(|rest| words(rest).next()).map(str::to_owned),
        );
    }
}

/// What the runtime's root and these modules of it offer by name.
fn exports(modules: &[&str]) -> Names {
    let mut names = Names::new();
    let files =
        modules.iter().map(|module| format!("{module}/mod.rs")).chain(["lib.rs".to_owned()]);
    for file in files {
        let text = fs::read_to_string(format!("{ROOT}/runtime-support/src/{file}")).unwrap();
        for item in text.split("\npub ").skip(1) {
            let head = item.split([';', '(', '<']).next().unwrap();
            let head = if item.starts_with("use") { head } else { head.split('{').next().unwrap() };
            names.extend(words(head).map(str::to_owned));
        }
    }
    names
}

/// The prelude's items, and the methods of its traits.
fn prelude() -> [Names; 2] {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("prelude");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("all.rs"), "#[doc(inline)] pub use std::prelude::rust_2024::*;").unwrap();
    let mut rustdoc = Command::new(Path::new(env!("CARGO")).with_file_name("rustdoc"));
    let made = rustdoc.args(["--edition=2024", "all.rs"]).current_dir(&folder).output().unwrap();
    assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
    let mut items = Names::from(["Some", "None", "Ok", "Err"].map(str::to_owned));
    let mut methods = Names::new();
    for page in fs::read_dir(folder.join("doc/all")).unwrap().map(|entry| entry.unwrap().path()) {
        let file = page.file_name().unwrap().to_str().unwrap();
        let [kind @ ("trait" | "struct" | "enum" | "fn"), name, _] =
            file.split('.').collect::<Vec<_>>()[..]
        else {
            continue;
        };
        items.insert(name.to_owned());
        if kind == "trait" {
            let text = fs::read_to_string(&page).unwrap();
            let anchors = text.split("method.").skip(1).filter_map(|rest| words(rest).next());
            methods.extend(anchors.map(str::to_owned));
        }
    }
    assert!(items.contains("TryInto") && methods.contains("try_into"));
    [items, methods]
}

fn is_type(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}

/// Statements that between them use each sort of thing that the runtime has for a record.
const STATEMENTS: &str = "
    MOVE 'bolt 12,nut' TO CARD
    MOVE FUNCTION UPPER-CASE (CARD) (2:4) TO SHORT-TEXT LONG-TEXT
    DISPLAY SHORT-TEXT LONG-TEXT FUNCTION MODULE-CALLER-ID FUNCTION CURRENCY-SYMBOL
    IF CARD NUMERIC OR CARD ALPHABETIC OR CARD ALPHABETIC-UPPER OR CARD ALPHABETIC-LOWER
        OR CARD IS VOWEL OR CARD < 'a' DISPLAY 'class' END-IF
    INSPECT CARD TALLYING N FOR ALL 't' INSPECT CARD TALLYING N FOR LEADING 'b'
    INSPECT CARD TALLYING N FOR TRAILING ' ' INSPECT CARD TALLYING N FOR CHARACTERS BEFORE ','
    INSPECT CARD TALLYING N FOR ALL 'o' AFTER 'b' BEFORE ',' N FOR ALL 'n'
    INSPECT CARD REPLACING ALL 'o' BY 'e' INSPECT CARD REPLACING FIRST 't' BY 'T'
    INSPECT CARD REPLACING LEADING 'b' BY 'B' INSPECT CARD REPLACING TRAILING ' ' BY '.'
    INSPECT CARD REPLACING CHARACTERS BY '-' AFTER 'T' BEFORE '2'
    INSPECT CARD REPLACING ALL 'n' BY 'N' AFTER ',' INSPECT CARD CONVERTING 'u' TO 'U' BEFORE '.'
    INSPECT CARD REPLACING ALL 'l' BY 'L' ALL '2' BY '3'
    DISPLAY CARD N
    UNSTRING CARD DELIMITED ',' OR ALL '-' INTO SHORT-TEXT LONG-TEXT
    STRING 'x' LONG-TEXT DELIMITED ' ' INTO CARD
    MOVE 2 TO N STRING 'y' DELIMITED SIZE INTO CARD POINTER N
    MOVE CARD TO CARD (3:) DISPLAY CARD FUNCTION LENGTH (CARD) FUNCTION MAX (N 1)
    CALL 'MEASURE' USING CARD BY CONTENT N BY VALUE 3
    COMPUTE N ROUNDED MODE NEAREST-EVEN = N / 2 ON SIZE ERROR DISPLAY 'size' END-COMPUTE
    INITIALIZE CARD MOVE ALL 'ab' TO CARD DISPLAY CARD N
";

/// A program whose every name of these sorts is spelt by `spell`. Trailing underscores keep the
/// sorts apart in COBOL, and from its reserved words, and do not reach the Rust.
fn cobol(items: &Names, methods: &Names, spell: fn(&str) -> String) -> String {
    let each = |names: &Names, line: &dyn Fn(&str) -> String| -> String {
        names.iter().map(|name| line(&spell(name)) + "\n").collect()
    };
    let types: Names = items.iter().filter(|name| is_type(name)).cloned().collect();
    let values: Names =
        items.iter().filter(|name| name.starts_with(char::is_lowercase)).cloned().collect();
    let conditions = each(methods, &|name| format!("88 {name}_ VALUE 'b'."));
    let views = each(methods, &|name| format!("05 {name}__ REDEFINES OTHER-TEXT PIC X."));
    let groups = each(&types, &|name| format!("01 {}___. 05 FILLER PIC X.", hyphenated(name)));
    let counters = each(&values, &|name| format!("01 {name}____ PIC 9."));
    let loops = each(&values, &|name| {
        format!(
            "PERFORM VARYING {name}____ FROM 1 BY 1 UNTIL {name}____ > 1 ADD {name}____ TO TOTAL"
        )
    });
    let ends = "END-PERFORM\n".repeat(values.len());
    let tests =
        each(methods, &|name| format!("IF NOT {name}_ ADD 1 TO TOTAL END-IF PERFORM {name}_____"));
    let paragraphs =
        each(methods, &|name| format!("{name}_____. IF {name}__ = ' ' ADD 2 TO TOTAL."));
    let on_views = STATEMENTS.replace("CARD", "VIEWED");
    format!(
        "PROGRAM-ID. NAMES. ENVIRONMENT DIVISION. CONFIGURATION SECTION.
         SPECIAL-NAMES. CLASS VOWEL IS 'aeiou'.
         DATA DIVISION. WORKING-STORAGE SECTION.
         01 N PIC 99. 01 TOTAL PIC 9(6). 01 SHORT-TEXT PIC X(3). 01 LONG-TEXT PIC X(8).
         01 CARD. 05 KIND PIC X.\n{conditions} 05 FILLER PIC X(13).
         01 VIEWED. 05 FILLER PIC X(13). 05 OTHER-TEXT PIC X.\n{views}{groups}{counters}
         PROCEDURE DIVISION.\n{loops}{STATEMENTS}{on_views}{ends}{tests} DISPLAY TOTAL GOBACK.\n{paragraphs}
         END PROGRAM NAMES.
         PROGRAM-ID. MEASURE. DATA DIVISION. LINKAGE SECTION. 01 GIVEN PIC X ANY LENGTH.
         PROCEDURE DIVISION USING GIVEN. DISPLAY GIVEN. END PROGRAM MEASURE."
    )
}

/// `TryInto` as `Try-Into`.
fn hyphenated(name: &str) -> String {
    let gap = |(at, letter): (usize, char)| {
        if at > 0 && letter.is_uppercase() { format!("-{letter}") } else { letter.into() }
    };
    name.char_indices().map(gap).collect()
}

fn jpl(values: &Names, spell: fn(&str) -> String) -> String {
    let mut text = "vars the_total\nmath the_total = 0\n".to_owned();
    for name in values.iter().map(|name| spell(name) + "_") {
        let _ =
            writeln!(text, "vars {name}\ncat {name} \"1\" \"2\"\nif {name} > the_total / 7 ^ 2");
        let _ = writeln!(text, "math %6.1 the_total = the_total + {name}");
    }
    text + "msg emsg \":the_total\"\n"
}

fn wpl(methods: &Names, spell: fn(&str) -> String) -> String {
    let mut text = String::new();
    for name in methods {
        let _ = writeln!(text, " PSR {}_", spell(name));
    }
    text += " PPR (X)\n PQT\n";
    for name in methods {
        let _ = writeln!(text, "{}_ PSX +1\n PRT", spell(name));
    }
    text
}

#[test]
fn no_name_in_a_source_takes_the_place_of_the_runtimes_or_the_preludes() {
    let [prelude_items, prelude_methods] = prelude();
    let methods_of = |module: &str| {
        let mut methods = prelude_methods.clone();
        functions_in(&Path::new(ROOT).join("runtime-support/src").join(module), &mut methods);
        methods
    };
    let items_of = |modules: &[&str]| &exports(modules) | &prelude_items;
    let runtime = "[dependencies]\nrekindle-runtime = { path = 'ROOT/runtime-support', features = ['forms'] }\n";
    let user = Crate::new("names", 2024, &format!("{runtime}{MACROS}"));
    let mut modules = String::new();
    let mut runs = String::new();

    type Spell = fn(&str) -> String;
    let spellings: [(&str, Spell); 2] =
        [("real", str::to_owned), ("safe", |name| format!("Q{name}"))];
    for (kind, spell) in spellings {
        let jpl_values = items_of(&["jpl"])
            .into_iter()
            .filter(|name| name.starts_with(char::is_lowercase))
            .collect();
        let programs = [
            ("cobol", "cbl", cobol(&items_of(&["cobol"]), &methods_of("cobol"), spell)),
            ("jpl", "jpl", jpl(&jpl_values, spell)),
            ("wpl", "wpl", wpl(&prelude_methods, spell)),
        ];
        for (language, suffix, text) in programs {
            user.write(&format!("{kind}/names.{suffix}"), &text);
            let _ = writeln!(
                modules,
                "rekindle_macros::{language}!(mod {kind}_{language}, file = \"{kind}/names.{suffix}\");"
            );
        }
    }
    for language in ["cobol", "jpl", "wpl"] {
        let _ = writeln!(
            runs,
            "assert_eq!(printed(real_{language}::run_on), printed(safe_{language}::run_on));"
        );
    }

    // A program's type is named after its file.
    let samples: [(&str, &[&str], &str, &str); 5] = [
        (
            "cobol",
            &["cobol"],
            "cbl",
            "PROGRAM-ID. NAME. DATA DIVISION. WORKING-STORAGE SECTION. 01 A PIC X.\nPROCEDURE DIVISION. MOVE FUNCTION REVERSE ('ab') (1:1) TO A A.",
        ),
        ("basic", &["basic"], "bas", include_str!("../../../samples/basic/trend/trend.bas")),
        ("jpl", &["jpl", "form"], "jpl", "vars a\nmath a = 2 ^ 3\nif a > 1\nmsg emsg \":a\"\n"),
        ("wpl", &["wpl"], "wpl", include_str!("../../../samples/wpl/reminders/reminders.wpl")),
        ("chaprola", &["chaprola"], "chp", "MOVE \"A\" 1 1\nPUT R1 INTO 3 5 I 0\nPRINT 0 7\n"),
    ];
    for (language, parts, suffix, text) in samples {
        for (number, name) in items_of(parts).iter().filter(|name| is_type(name)).enumerate() {
            let file = format!("{language}/{number}/{}.{suffix}", hyphenated(name));
            user.write(&file, &text.replace("ID. NAME.", &format!("ID. '{}'.", hyphenated(name))));
            let _ = writeln!(
                modules,
                "rekindle_macros::{language}!(mod {language}_{number}, file = \"{file}\");"
            );
        }
    }
    let main = "use rekindle_runtime::{Fault, Host};
        fn printed(run: fn(&Host) -> Result<i32, Fault>) -> String {
            let host = Host::captured();
            assert_eq!(run(&host).unwrap(), 0);
            assert!(!host.output().is_empty());
            String::from_utf8(host.output()).unwrap()
        }";
    user.write(
        "src/main.rs",
        &format!("{modules}{main}\nfn main() {{ {runs} println!(\"same\"); }}"),
    );
    let (printed, log) = user.run();
    assert_eq!(printed.as_deref(), Some("same\n"), "{log}");
}
