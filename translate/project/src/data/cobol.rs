//! Export and import of COBOL's indexed and relative files.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use rekindle_runtime::Host;
use rekindle_runtime::cobol::{File, FileError, IndexedLayout, Key, Mode, Outcome, Span};

use super::signs::Survey;
use crate::application::counted;
use crate::console;
use crate::failure::{Failure, Result, cannot};

const NUMBER_DIGITS: usize = 10;

/// What the user says of a COBOL file and its flat form. The command's flags have the same names.
#[derive(Clone)]
pub struct Options {
    pub length: Option<u32>,
    pub min_length: Option<u32>,
    pub relative: bool,
    pub numbered: bool,
    pub format: Option<String>,
    /// The offset and length of each packed or binary field.
    pub binary: Vec<(u32, u32)>,
    pub sign: Vec<u32>,
}

pub struct Keys {
    pub key: Option<Key>,
    pub alternate: Vec<Key>,
}

/// Gives a line for the user, with the flags that import the records again.
pub(super) fn export(path: &Path, flat: &Path, options: &Options) -> Result<String> {
    let layout = match IndexedLayout::of(path).map_err(cannot("read", path))? {
        Some(_) if options.relative => {
            return Err(format!("{} is an indexed file, not a relative one", path.display()).into());
        }
        Some(layout) => layout,
        None if options.relative => options.layout(Vec::new())?,
        None => {
            return Err(format!(
                "{} is not one of rekindle's indexed files; for a relative file, give --relative \
                 and --length",
                path.display()
            )
            .into());
        }
    };
    let mut source = Side::keyed(path, &layout);
    let mut target = Side::flat(flat, &layout, options)?;
    source.open(Mode::Input)?;
    target.open(Mode::Output)?;
    let (mut count, mut last_number, mut written) = (0, 0, DefaultHasher::new());
    let mut record = Vec::new();
    while source.read(&mut record)? {
        count += 1;
        last_number = source.file.relative_key();
        if options.numbered {
            record.splice(..0, format!("{last_number:0NUMBER_DIGITS$}").bytes());
        }
        target.file.write(&record)?;
        trimmed(&record).hash(&mut written);
    }
    target.finish()?;

    // Text formats cannot hold every byte, and an export must not lose any.
    let mut read_back = DefaultHasher::new();
    target.file.open(&target.host, Mode::Input)?;
    while matches!(target.read(&mut record), Ok(true)) {
        trimmed(&record).hash(&mut read_back);
    }
    if read_back.finish() != written.finish() {
        let problem = "the records would not come back the same from this format, as when one \
                       holds the code of a line end; export without --format";
        return Err(problem.to_owned().into());
    }
    if last_number > count && !options.numbered {
        console::say("warning: some record numbers are unused; --numbered keeps the numbers");
    }
    let records = counted(count as usize, "record");
    Ok(format!("Exported {records}; import with {}", import_flags(&layout, options)))
}

pub(super) fn import(flat: &Path, path: &Path, options: &Options, keys: Keys) -> Result<String> {
    if keys.key.is_none() && !options.relative {
        let problem =
            "give --length, and --key for an indexed file or --relative for a relative one";
        return Err(problem.to_owned().into());
    }
    let layout = options.layout(keys.key.into_iter().chain(keys.alternate).collect())?;
    let mut source = Side::flat(flat, &layout, options)?;
    let mut target = Side::keyed(path, &layout);
    source.open(Mode::Input)?;
    match source.new_warning() {
        Some(mut doubt) if options.format.is_none() => {
            if doubt.ends_with("--format lines") {
                doubt += &flags_for_signs_in_lines(flat, &layout, options).unwrap_or_default();
            }
            return Err(doubt.into());
        }
        Some(doubt) => console::say(&format!("warning: {doubt}")),
        None => {}
    }
    target.open(Mode::Output)?;
    let (mut count, mut record) = (0, Vec::new());
    let mut survey = Survey::default();
    while source.read(&mut record)? {
        count += 1;
        let place = || format!("record {count} of {}", flat.display());
        let mut number = Some(count);
        if options.numbered {
            let digits: Vec<_> = record.drain(..NUMBER_DIGITS.min(record.len())).collect();
            number = String::from_utf8_lossy(&digits).parse().ok();
        }
        let number = number.ok_or_else(|| format!("{} does not begin with a number", place()))?;
        target.file.set_relative_key(number);
        survey.add(&record);
        record.resize(record.len().max(layout.min.unwrap_or(0)), b' ');
        target.file.write(&record).map_err(|error| format!("{}: {error}", place()))?;
    }
    if let Some(loss) = source.new_warning() {
        return Err(loss.into());
    }
    if let Some(signs) = sign_flags(&survey, options) {
        let words = options.format.as_deref().unwrap_or_default().replace(' ', ",").to_lowercase();
        let format =
            match words.split(',').any(|word| word == "overpunch" || word.starts_with("cp")) {
                true => words,
                false => format!("{words},overpunch").trim_start_matches(',').to_owned(),
            };
        let doubt = format!(
            "{} {} a mainframe's overpunch signs, which programs would misread; \
             use --format {format}{signs}",
            flat.display(),
            if survey.is_sure() { "has" } else { "may have" },
        );
        if survey.is_sure() && options.format.is_none() {
            return Err(doubt.into());
        }
        console::say(&format!("warning: {doubt}"));
    }
    target.finish()?;
    Ok(format!("Imported {}", counted(count as usize, "record")))
}

/// A `--sign` for each that was given or found, if the survey found any outside binary fields.
fn sign_flags(survey: &Survey, options: &Options) -> Option<String> {
    let is_binary =
        |at: u32| options.binary.iter().any(|&(from, length)| (from..from + length).contains(&at));
    let found = survey.offsets().into_iter().map(|at| at as u32).filter(|&at| !is_binary(at));
    let mut offsets: BTreeSet<_> = found.collect();
    if offsets.is_empty() {
        return None;
    }
    offsets.extend(&options.sign);
    Some(offsets.iter().map(|at| format!(" --sign {at}")).collect())
}

/// What must follow `--format lines`, since the transfer that made the lines may have left signs.
fn flags_for_signs_in_lines(
    flat: &Path,
    layout: &IndexedLayout,
    options: &Options,
) -> Option<String> {
    let as_lines = Options { format: Some("lines".to_owned()), ..options.clone() };
    let mut source = Side::flat(flat, layout, &as_lines).ok()?;
    source.open(Mode::Input).ok()?;
    let mut survey = Survey::default();
    let mut record = Vec::new();
    while matches!(source.read(&mut record), Ok(true)) {
        survey.add(record.get(if options.numbered { NUMBER_DIGITS } else { 0 }..)?);
    }
    Some(format!(",overpunch{}", sign_flags(&survey, options)?))
}

impl Options {
    fn layout(&self, keys: Vec<Key>) -> Result<IndexedLayout> {
        if self.min_length > self.length {
            return Err("--min-length is greater than --length".to_owned().into());
        }
        let (min, max) = (self.min_length.map(|min| min as usize), self.length.unwrap_or(1));
        Ok(IndexedLayout { min, max: max as usize, keys })
    }
}

/// One of the two files, on a host of its own so that the environment plays no part.
struct Side {
    host: Host,
    file: File,
    max: usize,
    /// How much of the host's error output has been dealt with.
    heard: usize,
}

impl Side {
    fn new(
        path: &Path,
        min: Option<usize>,
        max: usize,
        declare: impl FnOnce(&str) -> File,
    ) -> Self {
        let host = Host::captured().with_directory(path.parent().unwrap_or(path));
        let file = declare(&path.file_name().unwrap_or_default().to_string_lossy());
        Self { host, file: min.into_iter().fold(file, File::varying), max, heard: 0 }
    }

    fn keyed(path: &Path, layout: &IndexedLayout) -> Self {
        Self::new(path, layout.min, layout.max, |name| {
            let mut keys = layout.keys.iter().cloned();
            let file = match keys.next() {
                Some(key) => File::indexed(name, layout.max, key),
                None => File::relative(name, layout.max),
            };
            keys.fold(file, File::alternate).dynamic()
        })
    }

    fn flat(path: &Path, layout: &IndexedLayout, options: &Options) -> Result<Self> {
        let shift = if options.numbered { NUMBER_DIGITS } else { 0 };
        let binary = options.binary.iter().map(|&(at, length)| (at as usize, length as usize));
        let signs = options.sign.iter().map(|&at| at as usize);
        if binary.clone().chain(signs.clone().map(|at| (at, 1))).any(|(at, n)| at + n > layout.max)
        {
            return Err(format!("a --binary or --sign lies beyond {} bytes", layout.max).into());
        }
        let binary = binary.map(|(at, length)| Span::binary(shift + at, length));
        let spans: Vec<_> = binary.chain(signs.map(|at| Span::sign(shift + at))).collect();
        let (min, max) = (layout.min.map(|min| shift + min), shift + layout.max);
        let mut side = Self::new(path, min, max, |name| File::sequential(name, max).layout(&spans));
        if let Some(format) = &options.format {
            side.host = side.host.with_variable("REKINDLE_FORMAT", format);
        }
        Ok(side)
    }

    fn open(&mut self, mode: Mode) -> Result<()> {
        self.file.open(&self.host, mode)?;
        Ok(())
    }

    /// Whether there was another record. One of a wrong length is an error.
    fn read(&mut self, record: &mut Vec<u8>) -> Result<bool> {
        record.resize(self.max, b' ');
        let outcome = self.file.read(record);
        if outcome.as_ref().is_ok_and(|status| status.as_ref() == b"04") {
            let problem = || "a record's length is outside --min-length and --length".to_owned();
            return Err(self.new_warning().unwrap_or_else(problem).into());
        }
        record.truncate(self.file.record_length() as usize);
        Ok(!outcome.at_end()?)
    }

    fn finish(&mut self) -> Result<()> {
        self.file.commit()?;
        self.file.close()?;
        Ok(())
    }

    fn new_warning(&mut self) -> Option<String> {
        let output = self.host.error_output();
        let text = String::from_utf8_lossy(&output[self.heard..]);
        self.heard = output.len();
        Some(with_flags(text.lines().next()?.trim_start_matches("warning: ")))
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Message(with_flags(&error.to_string()))
    }
}

/// The runtime's advice names the variable that a program's user would set. Here that is a flag.
fn with_flags(message: &str) -> String {
    let advice = message.split_once("set REKINDLE_FORMAT_");
    match advice.and_then(|(before, rest)| Some((before, rest.split_once('=')?.1))) {
        Some((before, words)) => format!("{before}use --format {words}"),
        None => message.replace("REKINDLE_FORMAT", "--format"),
    }
}

fn import_flags(layout: &IndexedLayout, options: &Options) -> String {
    let mut flags = vec![format!("--length {}", layout.max)];
    flags.extend(layout.min.map(|min| format!("--min-length {min}")));
    let names = ["--key"].into_iter().chain(std::iter::repeat("--alternate"));
    flags.extend(names.zip(&layout.keys).map(|(name, key)| format!("{name} {key}")));
    flags.extend(options.relative.then(|| "--relative".into()));
    flags.extend(options.numbered.then(|| "--numbered".into()));
    flags
        .extend(options.format.iter().map(|words| format!("--format {}", words.replace(' ', ","))));
    flags.extend(options.binary.iter().map(|(at, length)| format!("--binary {at}:{length}")));
    flags.extend(options.sign.iter().map(|at| format!("--sign {at}")));
    flags.join(" ")
}

fn trimmed(record: &[u8]) -> &[u8] {
    &record[..record.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]
}
