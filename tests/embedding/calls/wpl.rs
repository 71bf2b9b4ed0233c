use rekindle_macros::wpl;
use rekindle_runtime::Host;

use crate::printed;

wpl!(mod letter, file = "legacy/letter.wpl", include = "legacy/common");

#[test]
fn variables_and_the_document_go_in_and_come_out() {
    let host = Host::captured();
    let mut letter = letter::Instance::new(&host);
    letter.document.insert("Dear NAME,").unwrap();
    letter.vars.a.set("Harbour Office");
    letter.vars.x = 41;
    assert_eq!(letter.run().unwrap(), 0);
    assert_eq!(letter.document.text(), "Dear Harbour Office,");
    assert_eq!(letter.vars.x, 42);
    assert_eq!(printed(&host), "Signed\n");
}

#[test]
fn unquoted_labels_are_the_least_indented_words() {
    wpl! { mod countdown {
             PSX 3
        more PPR(X)
             PSX -1
             PGO more
    } }
    let host = Host::captured();
    assert_eq!(countdown::run_on(&host).unwrap(), 0);
    assert_eq!(printed(&host), "3\n2\n1\n");
}

#[test]
fn a_fault_in_inline_source_names_the_rust_file_and_line() {
    let line = line!();
    wpl! { mod lost {
        PPRbefore
        L no-such-file
    } }
    let host = Host::captured();
    let place = lost::run_on(&host).unwrap_err().place().unwrap();
    assert_eq!((place.file, place.line), (file!(), line + 3));
    assert_eq!(printed(&host), "before\n");
}

#[test]
fn a_string_with_escaped_line_ends_counts_its_own_lines() {
    wpl!(mod escaped, " PPRbefore\n L no-such-file\n");
    let fault = escaped::run_on(&Host::captured()).unwrap_err();
    assert_eq!(fault.place().unwrap().to_string(), "escaped.wpl:2");
}

#[test]
fn another_macro_can_pass_its_arguments_on() {
    macro_rules! embed {
        ($visibility:vis $name:ident, $source:expr) => {
            wpl!(#[doc = "Greets."] $visibility mod $name, $source);
        };
    }
    embed!(pub(crate) greeting, " PPRhello");
    let host = Host::captured();
    greeting::run_on(&host).unwrap();
    assert_eq!(printed(&host), "hello\n");
}
