//! The COPY statement.

use std::path::PathBuf;

use rekindle_base::diagnostic::Problem;
use rekindle_base::options::Format;
use rekindle_base::source::{FileId, Span};

use super::lines::Input;
use super::replace::Rules;
use super::{Reader, Word, WordKind, screenio};
use crate::text::detect;

const MOST_COPY_DEPTH: usize = 50;
const COPYBOOK_SUFFIXES: [&str; 5] = ["cpy", "cbl", "cob", "copy", "cpb"];
/// What a COPY costs against the limit of expansion, however short its text.
const COPY_COST: usize = 512;

impl Reader<'_> {
    /// Carries out `statement`, which runs from the word COPY to just before its period.
    pub(super) fn copy(&mut self, input: &mut Input, statement: &[Word]) {
        let known = self.missing_system_copybooks.len();
        match self.copied_words(input, statement) {
            Some(mut words) => input.words.append(&mut words),
            None => self.text.lacks_copybook |= self.missing_system_copybooks.len() == known,
        }
    }

    fn copied_words(&mut self, input: &Input, statement: &[Word]) -> Option<Vec<Word>> {
        let (copy, rest) = statement.split_first()?;
        let Some((name, span, mut rest)) = self.text_name(rest) else {
            self.error(copy.span, "COPY needs the name of a copybook");
            return None;
        };
        let mut library = None;
        if let [word, after @ ..] = rest
            && (self.is(word, "OF") || self.is(word, "IN"))
            && let Some((name, _, after)) = self.text_name(after)
        {
            (library, rest) = (Some(name), after);
        }
        for noise in ["SUPPRESS", "PRINTING"] {
            rest = &rest[usize::from(rest.first().is_some_and(|word| self.is(word, noise)))..];
        }
        let rules = match rest {
            [] => None,
            [word, rules @ ..] if self.is(word, "REPLACING") => Some(self.rules(word.span, rules)?),
            [word, ..] => {
                self.error(word.span, "expected REPLACING or the period that ends COPY");
                return None;
            }
        };
        let file = self.find_copybook(input.file, &name, library.as_deref(), span)?;
        self.read_copybook(input, file, copy.span.to(span), rules)
    }

    /// A copybook's or library's name, with its place and the words after it.
    fn text_name<'w>(&self, words: &'w [Word]) -> Option<(String, Span, &'w [Word])> {
        let (first, rest) = words.split_first()?;
        let name = match first.kind {
            WordKind::Literal => self.letters(first).trim_matches(['"', '\'']),
            WordKind::Plain => self.letters(first),
            _ => return None,
        };
        Some((name.to_owned(), first.span, rest))
    }

    fn find_copybook(
        &mut self,
        from: FileId,
        name: &str,
        library: Option<&str>,
        span: Span,
    ) -> Option<FileId> {
        let in_library = library.map(|library| format!("{library}/{name}"));
        let names = in_library.iter().map(String::as_str).chain([name]);
        let sources = &mut self.job.sources;
        let paths: Vec<_> =
            names.flat_map(|name| sources.find_all(from, name, &COPYBOOK_SUFFIXES)).collect();
        let mut is_copybook = |path: &&PathBuf| match sources.glance_at(path) {
            Ok(file) => !detect::holds_program(&sources[file].text),
            // With no suffix it may be an executable. Any other earns its error.
            Err(_) => path.extension().is_some(),
        };
        let copybook = paths.iter().find(|path| is_copybook(path));
        // Whole programs can be copied in only where a program can start.
        let may_be_program = !self.in_data;
        if let Some(path) = copybook.or(paths.first().filter(|_| may_be_program)) {
            let read = self.job.sources.read(path);
            return read
                .map_err(|cause| self.job.report(Problem::Unreadable.error(span, cause)))
                .ok();
        }
        let upper = name.to_ascii_uppercase();
        if upper.trim_end_matches(".CPY") == "SCREENIO" {
            return Some(self.job.sources.add("screenio.cpy".as_ref(), &screenio::copybook()));
        }
        let mut help = "put it beside the program, or name its folder with `-I`".to_owned();
        if let Some(other) = paths.first() {
            help = format!("{} is a program, not a copybook; {help}", other.display());
        }
        let error = Problem::MissingCopybook
            .error(span, format!("cannot find the copybook `{name}`"))
            .about(name)
            .help(help);
        if ["DFH", "SQL", "CMQ"].iter().any(|prefix| upper.starts_with(prefix)) {
            // What the others declare is known by its names.
            self.text.lacks_copybook |= upper.starts_with("CMQ");
            self.missing_system_copybooks.push(error);
        } else {
            self.job.report(error);
        }
        None
    }

    fn read_copybook(
        &mut self,
        input: &Input,
        file: FileId,
        site: Span,
        rules: Option<Rules>,
    ) -> Option<Vec<Word>> {
        if self.open_files.contains(&file) {
            let name = self.job.sources[file].name();
            self.error(site, format!("`{name}` copies itself"));
            return None;
        }
        if self.open_files.len() > MOST_COPY_DEPTH {
            self.pass_limit(
                site,
                format!("copybooks are nested past the limit of {MOST_COPY_DEPTH}"),
            );
            return None;
        }
        self.spend(self.job.sources[file].text.len() + COPY_COST, site).then_some(())?;
        let outer = if input.is_fixed { Format::Fixed } else { Format::Free };
        let format = self.format_of(file, outer);
        self.open_files.push(file);
        let file = self.job.sources.include(file, site);
        let words = self.read_file(file, format, rules.is_some());
        self.open_files.pop();
        let Some(mut rules) = rules else { return Some(words) };
        rules.is_for_copy = true;
        let mut replaced = Vec::with_capacity(words.len());
        self.replace(&[rules], &words, &mut replaced);
        replaced.retain(|word| !word.layout.is_dormant);
        Some(replaced)
    }

    /// The copybooks of CICS, SQL and MQ go unmentioned where EXEC itself will be refused.
    pub(super) fn report_system_copybooks(&mut self, words: &[Word]) {
        let errors = std::mem::take(&mut self.missing_system_copybooks);
        if !errors.is_empty() && !words.iter().any(|word| self.is(word, "END-EXEC")) {
            self.text.lacks_copybook = true;
            for error in errors {
                self.job.report(error);
            }
        }
    }
}
