use rekindle_base::job::Job;

use super::{outline, program, source};
use crate::ast::{AlphabetOrder, DataEntry, Usage};

fn shape(entry: &DataEntry) -> String {
    let mut parts = vec![entry.name.as_ref().map_or("_", |name| &name.text).to_owned()];
    parts.extend(entry.picture.iter().map(|picture| picture.text.clone()));
    parts.extend(
        entry
            .occurs
            .iter()
            .flat_map(|occurs| &occurs.most)
            .map(|most| format!("x{}", outline::expr(most))),
    );
    parts.extend(entry.value.iter().map(|value| format!("={}", outline::expr(value))));
    parts.extend(entry.conditions.iter().map(|condition| format!("?{}", condition.name.text)));
    parts.extend(entry.renames.iter().map(|renames| format!("~{}", renames.name.text)));
    parts.extend(entry.children.iter().map(|child| format!("({})", shape(child))));
    parts.join(" ")
}

fn records(text: &str) -> Vec<String> {
    program(text).data.working_storage.iter().map(shape).collect()
}

#[test]
fn levels_make_trees() {
    let data = "1 A. 05 B. 10 PIC x(2), VALUE 'a'. 88 YES VALUE 'a' 'c' THRU 'e'. 05 C PIC $$,$$9.99. 66 D RENAMES C. 77 E PIC 9. .";
    assert_eq!(records(&source(data, "")), ["A ~D (B (_ X(2) =<a> ?YES)) (C $$,$$9.99)", "E 9"]);
}

#[test]
fn constants_are_substituted() {
    let data =
        "78 ROWS VALUE 4. 01 WIDTH CONSTANT AS ROWS * 2 + 1. 01 T. 02 R PIC X(WIDTH) OCCURS ROWS.
        01 N PIC 99 VALUE WIDTH. 78 ALL-OF-T VALUE LENGTH OF T + 1. 01 M PIC 99 VALUE ALL-OF-T.";
    assert_eq!(records(&source(data, "")), ["T (R X(9) x4)", "N 99 =9", "M 99 =(length T + 1)"]);
}

#[test]
fn special_names_apply_to_what_follows() {
    let text = "PROGRAM-ID. P. SPECIAL-NAMES. ALPHABET ODD IS 'C' THRU 'A' 'X' ALSO 'Y' CLASS HEX IS 'A' THRU 'F' '01'
        SYMBOLIC TAB IS 10 DECIMAL-POINT IS COMMA.
        WORKING-STORAGE SECTION. 01 A PIC 9.999,9 VALUE -1,5. 01 B PIC X VALUE TAB.";
    assert_eq!(records(text), ["A 9.999,9 =-1.5", "B X =all <\\t>"]);
    let environment = program(text).environment;
    assert_eq!(environment.classes[0].members, [b'0'..=b'1', b'A'..=b'F']);
    let AlphabetOrder::Listed(order) = &environment.alphabets[0].order else { panic!() };
    assert_eq!(order.join(&b' '), b"C B A XY");
}

#[test]
fn a_usage_can_stand_where_a_name_would() {
    let entries =
        program(&source("01 BINARY-SHORT UNSIGNED. 01 BINARY PIC 9.", "")).data.working_storage;
    let usages: Vec<_> = entries.iter().map(|entry| (entry.name.is_none(), entry.usage)).collect();
    assert_eq!(
        usages,
        [(true, Some(Usage::Integer { bytes: 2, is_signed: false })), (true, Some(Usage::Binary))]
    );
}

#[test]
fn a_copybook_can_start_at_any_level() {
    let mut job = Job::of_text(
        "part.cpy",
        "           05 A PIC X.\n           05 B.\n           10 C PIC 9.",
        &Default::default(),
    );
    let file = job.inputs[0];
    let entries = crate::syntax::parse_copybook(&mut job, file);
    assert_eq!(entries.data.linkage.iter().map(shape).collect::<Vec<_>>(), ["A X", "B (C 9)"]);
    assert!(!job.diagnostics.has_errors());
}

#[test]
fn a_positioned_display_has_a_statement_for_each_place() {
    let text = "PROGRAM-ID. P. PROCEDURE DIVISION. DISPLAY 'a' AT 0210 'b' LINE 3 WITH BLINK.";
    assert_eq!(outline::procedure(&program(text)), "show <a>; show <b>.");
}
