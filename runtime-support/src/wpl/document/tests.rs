use std::fs;

use tempfile::TempDir;

use super::*;
use crate::wpl::Markers;
use crate::{Host, Stop};

fn on_disk(files: &[(&str, &[u8])]) -> (Document, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    (Document::new(&Disk::new(&Host::captured().with_directory(folder.path()))), folder)
}

fn holding(text: &str) -> Document {
    let mut document = Document::new(&Disk::new(&Host::captured()));
    document.insert(text).unwrap();
    document.go_to_start();
    document
}

/// The text, with a bar at the cursor.
fn shown(document: &Document) -> String {
    let mut text = document.text();
    text.insert(document.cursor, '|');
    text
}

fn cause<T: std::fmt::Debug>(result: Result<T>) -> String {
    match result {
        Err(Stop::Fault(fault)) => fault.message().to_owned(),
        other => panic!("{other:?} is no fault"),
    }
}

#[test]
fn replacing_all_agrees_with_the_standard_library_in_both_directions() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut word = |least: usize, most: usize| -> String {
        (0..random.usize(least..=most)).map(|_| random.choice(['a', 'é', '\n']).unwrap()).collect()
    };
    for _ in 0..2000 {
        let (text, old, new) = (word(0, 20), word(1, 3), word(0, 4));
        let mut document = holding(&text);
        assert_eq!(document.replace_all(&old, &new).unwrap(), text.contains(&old));
        assert_eq!(document.text(), text.replace(&old, &new));
        let mut document = holding(&text);
        document.go_to_end();
        document.replace_all(&old, &new).unwrap();
        let mut pieces: Vec<&str> = text.rsplit(&old).collect();
        pieces.reverse();
        assert_eq!(document.text(), pieces.join(&new));
    }
}

#[test]
fn a_repeated_find_moves_on_but_a_replacement_takes_the_match_in_hand() {
    let mut document = holding("ab ab ab");
    assert!(document.find("ab") && document.find_as_typed("=", &[]).unwrap());
    assert_eq!(shown(&document), "ab |ab ab");
    assert!(document.replace_next("ab", "X").unwrap());
    assert_eq!(shown(&document), "ab X| ab");
    document.turn_around();
    assert!(document.find("ab") && !document.find("ab"));
    assert_eq!(shown(&document), "|ab X ab");
}

#[test]
fn answers_choose_among_the_matches() {
    let mut document = holding("a a a a");
    let answers = [Answer::Next, Answer::Replace, Answer::Next, Answer::Replace];
    assert!(document.replace_as_answered("a", "aa", &answers).unwrap());
    assert_eq!(shown(&document), "a aa aa| a");
}

#[test]
fn each_delimiter_has_its_own_wildcards() {
    for argument in ["<b=d?><%><A", "#b$d&%#*%#A", "&b'd)(&%(&A", "*b+d-,*%,*A"] {
        let mut document = holding("abccde\nf");
        assert!(document.find_as_typed(argument, &[]).unwrap(), "{argument}");
        assert_eq!(document.text().replace('*', "%"), "a%\nf");
    }
    assert!(!holding("abc").find_as_typed("!a$c!", &[]).unwrap());
}

#[test]
fn words_and_paragraphs_are_deleted_backward_and_retrieved_forward() {
    let mut document = holding("one\ntwo thrée\n");
    document.go_to_end();
    document.delete_or_retrieve_word().unwrap();
    assert_eq!(shown(&document), "one\ntwo |");
    document.delete_or_retrieve_paragraph().unwrap();
    assert_eq!(shown(&document), "one\n|");
    document.go_to_start();
    document.delete_or_retrieve_paragraph().unwrap();
    assert_eq!(shown(&document), "two thrée\n|one\n");

    let mut document = holding(&"x".repeat(1030));
    document.go_to_end();
    document.delete_or_retrieve_paragraph().unwrap();
    assert_eq!(document.text(), "xxxxxx");
}

#[test]
fn the_arrows_change_case_only_in_that_mode() {
    let mut document = holding("aébC");
    document.step_right().unwrap();
    document.toggle_case_change();
    (0..9).for_each(|_| document.step_right().unwrap());
    document.turn_around();
    document.step_left().unwrap();
    assert_eq!(shown(&document), "aÉB|c");
}

#[test]
fn a_save_keeps_the_form_of_its_file_or_else_of_the_document() {
    let (mut document, folder) =
        on_disk(&[("Old.Txt", b"\xE1\xA0\xE2\x8D"), ("LOG", b"x\r\n\x1a"), ("DOS", b"y\r\n")]);
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    document.load(".d2/OLD.TXT").unwrap();
    document.insert("c\n").unwrap();
    ["=", "NEW", "DOS"].iter().for_each(|name| document.save(name).unwrap());
    (0..2).for_each(|_| document.append_to("LOG").unwrap());
    assert_eq!(read("Old.Txt"), b"\xE1\xA0\xE2\x8D\xE3\x8D");
    assert_eq!(read("NEW"), read("Old.Txt"));
    assert_eq!(read("DOS"), b"a b\r\nc\r\n");
    assert_eq!(read("LOG"), b"x\r\na b\r\nc\r\na b\r\nc\r\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn a_letter_that_the_encoding_lacks_is_not_lost() {
    let (mut document, folder) = on_disk(&[("OLD", b"\xE1\xA0\x8D")]);
    document.insert("é\n").unwrap();
    document.append_to("OLD").unwrap();
    assert_eq!(fs::read(folder.path().join("OLD")).unwrap(), "a \ré\r".as_bytes());
    assert!(String::from_utf8(document.disk.host().error_output()).unwrap().contains("UTF-8"));
}

#[test]
fn a_guessed_encoding_is_warned_of_once() {
    let (mut document, _folder) = on_disk(&[("OLD", b"caf\xE9 ")]);
    (0..2).for_each(|_| document.load("OLD").unwrap());
    assert_eq!(document.text(), "café café ");
    let warning = b"warning: OLD is not UTF-8, so it is read as Windows-1252; see its line 1\n";
    assert_eq!(document.disk.host().error_output(), warning);
}

#[test]
fn a_file_is_read_again_after_it_is_saved_under_another_spelling() {
    let (mut document, _folder) = on_disk(&[]);
    for text in ["one", "two"] {
        document.clear();
        document.insert(text).unwrap();
        document.save(".D1/work").unwrap();
        assert_eq!(document.read_part("WORK", Markers::new("", "")).unwrap().unwrap(), text);
    }
}

#[test]
fn a_failed_save_leaves_the_file_alone() {
    let (mut document, folder) = on_disk(&[("KEEP", b"kept")]);
    document.insert("new").unwrap();
    assert!(cause(document.save_part("KEEP", "absent")).contains("nothing was saved"));
    document.disk.lock("KEEP").unwrap();
    assert_eq!(cause(document.save("KEEP")), "cannot save KEEP: it is locked");
    assert_eq!(cause(document.disk.delete("KEEP")), "cannot delete KEEP: it is locked");
    assert_eq!(fs::read(folder.path().join("KEEP")).unwrap(), b"kept");
    assert_eq!(cause(document.load(".D1/GONE")), "cannot load .D1/GONE: file not found");
}

#[test]
fn drives_prefixes_and_the_file_menu_work_together() {
    let (mut document, _folder) = on_disk(&[("A", b"1"), ("B", b"22")]);
    let disk = document.disk.clone();
    disk.make_folder("Box").unwrap();
    disk.mount("d2", "box");
    assert!(cause(disk.rename("A", "B")).contains("exists already"));
    disk.rename("A", ".D2/C").unwrap();
    disk.rename(".D2/c", "D").unwrap();
    disk.delete("B").unwrap();
    disk.set_prefix(".D1/BOX").unwrap();
    disk.lock("d").unwrap();
    document.catalog_as_typed(".D1#").unwrap();
    document.catalog_as_typed("#").unwrap();
    assert_eq!(document.text(), " DIR          0 Box\n*TEXT         1 D\n");
    disk.unlock("d").unwrap();
    disk.delete(".d2/d").unwrap();
}

#[test]
fn a_rename_can_change_only_the_case() {
    let (document, _folder) = on_disk(&[("note", b"1")]);
    document.disk.rename(".D1/note", "Note").unwrap();
    assert_eq!(document.disk.catalog("").unwrap(), " TEXT         1 Note\n");
}

#[test]
fn the_document_reads_itself_across_an_edit() {
    let mut document = holding("[a c]");
    document.replace_next(" ", "é").unwrap();
    assert!(document.load_part("#", Markers::new("[", "]").excluded()).unwrap());
    assert_eq!(shown(&document), "[aéaéc|c]");
}

#[test]
fn a_stored_tab_file_and_a_glossary_load_and_save_unchanged() {
    let (tabs, glossary) = ("rekindle tab stops 1\n4\n10\n", "aanvil\nbbellows\n");
    let (mut document, folder) =
        on_disk(&[("SYS.TAB", tabs.as_bytes()), ("G", glossary.as_bytes())]);
    document.load_tabs("sys").unwrap();
    document.load_glossary("g").unwrap();
    document.insert_from_glossary('a').unwrap();
    document.tab().unwrap();
    document.glossary_as_typed("b").unwrap();
    assert_eq!(document.text(), "anvil     bellows");
    document.save_tabs("COPY").unwrap();
    document.save_glossary("COPY").unwrap();
    assert_eq!(fs::read_to_string(folder.path().join("COPY.TAB")).unwrap(), tabs);
    assert_eq!(fs::read_to_string(folder.path().join("COPY")).unwrap(), glossary);
}
