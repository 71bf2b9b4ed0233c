//! Every reader of data files and typed input. The first byte chooses one, the second a length.

#![no_main]

use rekindle_runtime::cobol::{File, Key, Mode, Span};
use rekindle_runtime::internal::IndexedFile;
use rekindle_runtime::{Host, Result, chaprola, wpl};

const MOST_RECORDS: usize = 500;
const FORMATS: [&str; 8] =
    ["", "lines", "fixed", "rdw", "bdw", "cp037", "cp500,lines", "overpunch"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, length, bytes @ ..] = input else { return };
    let (choice, length) = (usize::from(*choice), usize::from(*length).max(1));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("F"), bytes).unwrap();
    let host = Host::captured().with_directory(folder.path()).with_input(bytes);
    let host = host.with_variable("REKINDLE_FORMAT", FORMATS[choice / 32]);
    let cobol = |file: File| read_cobol(&host, file, length);
    rekindle_fuzz::allowing_faults(|| match choice % 16 {
        0 => cobol(File::sequential("F", length)),
        1 => cobol(File::sequential("F", length).varying(1)),
        2 => cobol(File::sequential("F", length).nps()),
        3 => cobol(File::line_sequential("F", length)),
        4 => cobol(File::relative("F", length)),
        5 => cobol(File::relative("F", length).nps()),
        // The keys of the stored file that seeds this reader.
        6 => {
            let file = File::indexed("F", 4, Key::new(0, 2)).alternate(Key::new(2, 1).duplicates());
            read_cobol(&host, file.alternate(Key::new(3, 1).suppress(b'-')), 4);
        }
        7 => _ = read_chaprola(&host, length),
        8 => _ = copy_wpl(&host),
        9 => {
            let signs = Span::any_of(&[&[Span::signed(0, length)], &[Span::sign(length / 2)]]);
            let host = host.clone().with_variable("COB_LS_NULLS", "true");
            read_cobol(&host, File::line_sequential("F", length).layout(&[signs]), length);
        }
        10 => _ = IndexedFile::compact(&folder.path().join("F")),
        _ => while let Ok(Some(_)) = host.read_line() {},
    });
});

fn read_cobol(host: &Host, mut file: File, length: usize) {
    let mut area = vec![0; length];
    if file.open(host, Mode::Input).is_ok() {
        let _ = (0..MOST_RECORDS).try_for_each(|_| file.read(&mut area).map(drop));
        let _ = file.close();
    }
    if file.open(host, Mode::Extend).is_ok() {
        let _ = (file.write(&area), file.close());
    }
}

fn read_chaprola(host: &Host, length: usize) -> Result<()> {
    let mut machine = chaprola::Machine::new(host);
    machine.open("F", length as f64)?;
    (1..MOST_RECORDS).try_for_each(|record| machine.read(record as f64))?;
    machine.find(chaprola::secondary(1, 1), chaprola::user(1, 1))?;
    machine.append()
}

fn copy_wpl(host: &Host) -> Result<()> {
    let mut document = wpl::Document::new(&wpl::Disk::new(host));
    document.load("F")?;
    document.append_to("F")?;
    document.save("G")
}
