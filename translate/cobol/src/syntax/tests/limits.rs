use rekindle_base::job::Job;
use rekindle_base::options::{Dialect, Options};

use super::{lowering, parse_with, source, titles};

#[test]
fn input_at_the_limits_is_parsed() {
    let ifs = format!("{} GO X.", "IF A = 1 ".repeat(199));
    let phrases = format!("{} GO X.", "READ F AT END ".repeat(199));
    let parentheses = format!("IF {}A{} GO X.", "(T (".repeat(99), "))".repeat(99));
    for procedure in [ifs, phrases, parentheses, format!("COMPUTE A = 1{}.", " + 1".repeat(256))] {
        assert_eq!(titles(&source("", &procedure)), [""; 0]);
    }
}

#[test]
fn input_past_a_limit_gets_one_refusal() {
    let doubling = |first: &str, operator: &str| -> String {
        let steps =
            (0..40).map(|step| format!("78 C{} VALUE C{step} {operator} C{step}.\n", step + 1));
        format!("78 C0 VALUE {first}.\n") + &steps.collect::<String>()
    };
    let sources = [
        source("", &"IF A = 1 ".repeat(5000)),
        source("", &"(".repeat(2_000_001)),
        source("", &format!("{}1 ", "1+".repeat(999)).repeat(1001)),
        source("", &"REPLACE ALSO ==A== BY ==B==. ".repeat(5000)),
        source("", &format!("COMPUTE A = {}", "(".repeat(5000))),
        source("", &format!("COMPUTE A = {}B.", "- ".repeat(5000))),
        source("", &format!("IF {}A GO X.", "NOT ".repeat(5000))),
        source("", &format!("ADD {} TO B.", "A ".repeat(5000))),
        source("", &format!("IF A = 1 {} GO X.", "OR 2 ".repeat(5000))),
        "PROGRAM-ID. P.\n".repeat(5000) + &"END PROGRAM P.\n".repeat(5000),
    ];
    for text in sources {
        let titles = titles(&text);
        assert!(titles.len() == 1 && titles[0].contains("limit"), "{titles:?}");
    }
    for data in [doubling("'AB'", "&"), doubling("LENGTH OF A", "+")] {
        assert!(titles(&source(&data, ""))[0].contains("limit"));
    }
}

#[test]
fn copybooks_cannot_multiply_without_end() {
    let refusal = |books: &[(&str, &str)]| {
        parse_with(&source("", "COPY A."), books, &Options::default()).1.remove(0)
    };
    assert!(refusal(&[("a.cpy", "COPY B."), ("b.cpy", "COPY A.")]).contains("copies itself"));
    let comment = format!("*>{}", "-".repeat(1 << 20));
    assert!(
        refusal(&[
            ("a.cpy", &"COPY B.\n".repeat(9)),
            ("b.cpy", &"COPY C.\n".repeat(9)),
            ("c.cpy", &comment)
        ])
        .contains("32 MB")
    );
}

/// Damaged programs get messages, never a panic or a hang.
#[test]
fn mutations_are_survived() {
    const PIECES: [&str; 24] = [
        "(",
        ")",
        ". ",
        "'",
        "==",
        "\n      -    ",
        "\n      D",
        "\t",
        "é",
        "“",
        "\n>>IF ",
        "*>",
        " COPY ",
        " REPLACE ==",
        ":",
        ",",
        " 88 ",
        " 78 ",
        " NOT ",
        " ALL ",
        " END ",
        " SECTION ",
        " DIVISION ",
        "99999999999",
    ];
    let mut random = fastrand::Rng::with_seed(85);
    let originals = [lowering::REPORT, lowering::DEBUGGING];
    let mut refused = 0;
    for _ in 0..1500 {
        let original = random.choice(originals).unwrap();
        let indent = if random.bool() { "\n       " } else { "\n" };
        let mut text = format!("\n{original}").replace('\n', indent);
        for _ in 0..random.usize(1..8) {
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.floor_char_boundary(start + random.usize(..12));
            let from = random.usize(..original.len() - 40);
            let piece = if random.bool() {
                random.choice(PIECES).unwrap()
            } else {
                &original[from..from + random.usize(..40)]
            };
            text.replace_range(start..end, piece);
        }
        let options = Options {
            dialect: (random.u8(..4) == 0).then_some(Dialect::Nps),
            ..Options::default()
        };
        let mut job = Job::of_text("no-such-folder/main.cbl", &text, &options);
        let file = job.inputs[0];
        crate::syntax::parse(&mut job, file);
        refused += usize::from(job.diagnostics.has_errors());
    }
    assert!(refused > 1000, "{refused}");
}
