use std::fs;

use super::*;
use crate::Host;

fn document(disk: &Disk, text: &str) -> Document {
    let mut document = Document::new(disk);
    document.insert(text).unwrap();
    document
}

fn output(host: &Host) -> String {
    String::from_utf8(host.output()).unwrap()
}

/// The printed lines, with a bar for each line end.
fn printed(text: &str) -> String {
    let host = Host::captured().with_input("\n");
    let (disk, variables) = (Disk::new(&host), Variables { x: 7, ..Variables::default() });
    Printer::new(&disk).print(&document(&disk, text), &variables).unwrap();
    output(&host).replace('\n', "|")
}

#[test]
fn the_four_justifications() {
    let with = |command| printed(&format!(".LM2\n.RM12\n.{command}\naa b cc dddd e"));
    assert_eq!(with("LJ"), "  aa b cc|  dddd e|");
    assert_eq!(with("fj"), "  aa   b  cc|  dddd e|");
    assert_eq!(with("CJ"), "   aa b cc|    dddd e|");
    assert_eq!(with("RJ"), "     aa b cc|      dddd e|");
}

#[test]
fn margins_are_absolute_or_signed_and_a_long_word_is_cut() {
    assert_eq!(printed(".LM1\n.LM+2\n.RM8\n.PM-2\nabc def ghijklm"), " abc def|   ghijk|   lm|");
}

#[test]
fn pages_have_running_lines_margins_and_numbers() {
    let text = ".RM9\n.PL6\n.PI7\n.PN9\n.TL/a/#/c/\n.BL///#/\n1\n2\n3";
    assert_eq!(printed(text), "a   9   c||1|2||        9||a  10   c||3|||       10||");
    assert_eq!(printed(".PL3\n.PI4\n.LI1\na\nb\nc"), "a||b||c||");
}

#[test]
fn a_footnote_goes_to_the_page_of_its_line() {
    assert_eq!(printed(".PL4\n.PI4\na\nb\nc(<note>)d"), "a|b|||cd|||note|");
}

#[test]
fn embedded_commands_feed_mute_and_ask() {
    assert_eq!(printed(".PL4\n.PI5\na\n.FF3\nb\n.FF3\nc\n.FF\n.FF"), "a|b||||c|||||");
    assert_eq!(printed("a\n.EP0\nb\n.LM1\n.EP1\nc"), "a| c|");
    assert_eq!(printed("a\n.inSheet (x)? =$A\nb"), "a|Sheet 7? b|");
    assert_eq!(printed(".5 inch\n.LMN\n.PDFILE\n..."), ".5 inch|.LMN|.PDFILE|...|");
}

#[test]
fn underlining_overstrikes() {
    assert_eq!(printed("a\\b\\c\n.UT*\n\\*d*"), "a_\x08bc|\\_\x08d|");
}

#[test]
fn no_text_is_lost_or_printed_past_the_margin() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..1000 {
        let text: String = (0..random.usize(..80))
            .map(|_| random.choice(['a', 'é', 'b', ' ', ' ', '\n']).unwrap())
            .collect();
        let (left, right, indent) = (random.usize(..4), random.usize(..16), random.i32(-3..3));
        let (how, lines) = (random.choice(["LJ", "FJ", "CJ", "RJ"]).unwrap(), random.usize(..5));
        let page =
            printed(&format!(".LM{left}\n.RM{right}\n.PM{indent}\n.{how}\n.PL{lines}\n{text}"));
        assert_eq!(page.replace([' ', '|'], ""), text.replace([' ', '\n'], ""));
        assert!(page.split('|').all(|line| line.chars().count() <= right.max(left + 3)), "{page}");
    }
}

#[test]
fn continuing_keeps_the_page_and_a_new_print_restarts_the_count() {
    let host = Host::captured();
    let (disk, variables) = (Disk::new(&host), Variables::default());
    let (mut printer, text) = (Printer::new(&disk), document(&disk, ".PL3\n.PI3\n.BM0\n.BL/#/\nx"));
    printer.start_printing(&text, &variables).unwrap();
    (0..2).for_each(|_| printer.continue_printing(&text, &variables).unwrap());
    printer.print(&text, &variables).unwrap();
    assert_eq!(output(&host).replace('\n', "|"), "x|x|1|x||2|x||1|");
}

#[test]
fn a_page_left_open_is_completed_with_the_values_of_its_own_print() {
    let folder = tempfile::tempdir().unwrap();
    let host = Host::captured().with_directory(folder.path());
    let (disk, variables) = (Disk::new(&host), Variables::default());
    let (mut printer, text) = (Printer::new(&disk), document(&disk, ".PL2\n.PI2\n.BM0\nx"));
    for (destination, foot) in [("DRAFT", "one"), (".CONSOLE", "two")] {
        printer.set_destination(destination);
        printer.set_bottom_line(foot);
        printer.start_printing(&text, &variables).unwrap();
    }
    printer.finish().unwrap();
    assert_eq!(fs::read_to_string(folder.path().join("DRAFT")).unwrap(), "x\none\n");
    assert_eq!(output(&host), "x\ntwo\n");
}

#[test]
fn each_destination_gets_its_own_text_and_stored_values_come_back() {
    let stored = "rekindle print values 1\nLM2\nPM-1\nLJ\nUT_\nTL\nBL\nPD.D1/DRAFT\n";
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    fs::write(folder.path().join("SYS.PRT"), stored).unwrap();
    let host = Host::captured().with_directory(folder.path());
    let disk = Disk::new(&host);
    let mut printer = Printer::new(&disk);
    printer.connect("PAPER");
    printer.load_values("sys").unwrap();
    printer.save_values("COPY").unwrap();
    for (destination, text) in
        [(".d1/DRAFT", "a"), (".console", "_b_"), (".printer", "c"), ("draft", "d")]
    {
        printer.set_destination(destination);
        printer.print(&document(&disk, text), &Variables::default()).unwrap();
    }
    assert_eq!([read("DRAFT"), output(&host), read("PAPER")], [" a\n d\n", " b\n", " c\n"]);
    assert_eq!(read("COPY.PRT"), stored);
}
