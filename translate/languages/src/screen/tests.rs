use rekindle_base::job::Job;
use rekindle_base::options::Options;
use rekindle_rust::{build, print};

use super::read::read;
use super::{Key, Screen};

const STORED: &str = include_str!("version-1.toml");

fn parse(text: &str) -> Result<Screen, String> {
    let mut job = Job::of_text("stock.toml", text, &Options::default());
    let file = job.inputs[0];
    read(&mut job, file).ok_or_else(|| job.diagnostics.into_sorted().remove(0).message)
}

#[test]
fn the_stored_file_gives_its_form() {
    let screen = parse(STORED).unwrap();
    assert_eq!((screen.numbered_fields(), screen.keys[0].0), (5, Key::Function(2)));
    let rust = print::items(vec![screen.builder(&build::ident("stock"))]).text;
    let rust: String = rust.split_whitespace().collect();
    for wanted in [
        r#"Field::new(1,6,6).named("part").upper_case().bound_to(1)"#,
        r#"Field::new(1,20,8).system_date("MM/DD/YY").protected()"#,
        r#"Field::new(2,6,3).named("bins").across(3,1).amount(0)"#,
        r#".named("depot").values(["Leeds"])"#,
    ] {
        assert!(rust.contains(wanted), "{wanted} is not in {rust}");
    }
}

#[test]
fn each_mistake_is_named() {
    for (good, bad, message) in [
        ("version = 1", "version = 2", "`version = 1`"),
        ("upper_case", "uper_case", "unknown key `uper_case`"),
        ("occurrences = 3", "occurrences = 0", "from 1 to"),
        ("name = \"bins\"", "name = \"part\"", "two fields are named"),
        ("decimals = 0", "row = 1\ncolumn = 7\nlength = 2", "overlaps another at row 1, column 7"),
        ("position = 1", "length = 9", "covers the picture's text"),
        ("PF2", "PF25", "not a key"),
        ("\"green\"", "green", "not valid TOML"),
    ] {
        let error = parse(&STORED.replace(good, bad)).unwrap_err();
        assert!(error.contains(message), "{bad}: {error}");
    }
}

#[test]
fn a_damaged_file_is_read_or_refused() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut refused = 0;
    for _ in 0..300 {
        let mut letters: Vec<char> = STORED.chars().collect();
        let at = random.usize(..letters.len());
        letters[at] = random.choice("09_ \n\"é[".chars().collect::<Vec<_>>()).unwrap();
        match parse(&String::from_iter(letters)) {
            Ok(screen) => drop(screen.builder(&build::ident("stock"))),
            Err(_) => refused += 1,
        }
    }
    assert!((1..300).contains(&refused));
}

#[test]
fn underscores_that_no_field_takes_are_warned_of() {
    let warnings = |picture: &str, place: &str| {
        let text = format!("version = 1\npicture = '{picture}'\n[[field]]\n{place}");
        let mut job = Job::of_text("bin.toml", &text, &Options::default());
        let file = job.inputs[0];
        assert!(read(&mut job, file).is_some());
        Vec::from_iter(job.diagnostics.into_sorted().into_iter().map(|warning| warning.message))
    };
    assert_eq!(warnings("Bin_no ____", ""), ["no field takes the underscores at row 1, column 8"]);
    assert_eq!(
        warnings("____", "length = 3"),
        ["no field takes the underscores at row 1, column 4"]
    );
    assert_eq!(warnings("____ in_stock", ""), [""; 0]);
    assert_eq!(warnings("Bin_no ____ ___", "row = 1\ncolumn = 8"), [""; 0]);
}
