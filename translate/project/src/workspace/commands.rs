//! The workspace's commands.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use rekindle_base::job::Job;
use rekindle_base::options::{Language, Options};
use rekindle_base::source::{Sources, Span};
use rekindle_languages::basic::{LAST_LINE, TypedLine};
use rekindle_runtime::Host;
use rekindle_runtime::basic::Files;
use rekindle_runtime::basic::tools::{self, WORKSPACE};

use super::listing::Listing;
use crate::console::print;
use crate::failure::{Failure, Result, cannot};
use crate::toolchain::{self, Profile};
use crate::translation::Translation;

const HELP: &str = "\
TYPE A NUMBERED LINE TO STORE IT, OR ITS NUMBER ALONE TO DELETE IT. THREE LETTERS OF A COMMAND ARE ENOUGH.
  RUN[-LINE]  LIST[-FIRST][,LAST][,P]  PUNCH  DELETE-FIRST[,LAST]  SCRATCH  LENGTH
  RENUMBER[-START[,INTERVAL[,FIRST[,LAST]]]]
  NAME-NAME  SAVE  CSAVE  GET-NAME  APPEND-NAME  EXECUTE-NAME  LOAD-FILE  PURGE-NAME
  CATALOG[-NAME]  GROUP  LIBRARY  CREATE-NAME,RECORDS[,WORDS]  FILE-NAME,DS
  TIME  BYE
*OUT=FILE* AFTER A COMMAND SENDS ITS OUTPUT TO AN ASCII FILE, AS IN LIST*OUT=PAPER*-10,50
";

/// The commands that have nothing to act on, with the reason.
const NEEDLESS: [(&str, &str); 6] = [
    ("HEL", "THERE ARE NO ACCOUNTS: THE FOLDER IS YOUR LIBRARY"),
    (
        "LOC PRI PRO UNR MWA SWA",
        "THERE ARE NO ACCOUNTS: THE FOLDER'S PERMISSIONS SAY WHO MAY USE A FILE",
    ),
    ("ECH MES", "THERE ARE NO PORTS: THE TERMINAL DOES ITS OWN ECHO, AND HAS NO OPERATOR"),
    ("TAP KEY", "THERE IS NO TAPE: LOAD READS A PROGRAM FROM A TEXT FILE"),
    ("DEV", "THERE ARE NO DEVICES: FILE-NAME,LP MAKES A TEXT FILE THAT STANDS FOR A PRINTER"),
    ("PAU", "PAUSE HAS AN EFFECT ONLY IN A SYSTEM STATEMENT"),
];

pub(super) struct Workspace {
    name: Option<String>,
    listing: Listing,
    host: Host,
    started: Instant,
    pub is_over: bool,
}

/// A command, taken apart.
struct Request {
    verb: String,
    operands: String,
    /// The file that `OUT=` names.
    out: Option<String>,
}

impl Request {
    fn of(line: &str) -> Self {
        let mut line = line.trim().to_owned();
        let out = line.to_ascii_uppercase().find("OUT=").map(|at| {
            let end = line[at..].find(['*', ',']).map_or(line.len(), |end| at + end);
            let name = line[at + "OUT=".len()..end].trim().to_owned();
            line = line[..at].trim_end_matches(['*', ' ']).to_owned()
                + line.get(end + 1..).unwrap_or("");
            name
        });
        let (verb, operands) = line.split_at(
            line.find(|c: char| c.is_ascii_digit() || "-, ".contains(c)).unwrap_or(line.len()),
        );
        let operands =
            operands.trim_start_matches(['-', ' ']).trim_end_matches([',', ' ']).to_owned();
        Self { verb: verb.to_uppercase(), operands, out }
    }

    fn name(&self) -> Result<String> {
        let name =
            self.operands.split(',').next().and_then(|name| tools::plain_name(name.as_bytes()));
        Ok(name.ok_or_else(|| {
            format!("{} needs a name of letters and digits, after a hyphen", self.verb)
        })?)
    }

    /// The operands from `skipped` on, with `defaults` for those that are left out.
    fn numbers<const N: usize>(&self, skipped: usize, mut defaults: [u16; N]) -> Result<[u16; N]> {
        let operands = self.operands.split(',').map(str::trim).skip(skipped);
        for (at, operand) in
            operands.enumerate().filter(|(_, o)| !o.is_empty() && !o.eq_ignore_ascii_case("P"))
        {
            match (defaults.get_mut(at), operand.parse()) {
                (Some(place), Ok(number @ 1..)) => *place = number,
                _ => return Err(format!("{} cannot take `{operand}` there", self.verb).into()),
            }
        }
        Ok(defaults)
    }
}

impl Workspace {
    pub(super) fn new() -> Self {
        Self {
            name: None,
            listing: Listing::default(),
            host: Host::standard(),
            started: Instant::now(),
            is_over: false,
        }
    }

    /// Acts on a typed line.
    pub(super) fn take(&mut self, line: &str) -> Result<()> {
        match line.trim_start().chars().next() {
            None => Ok(()),
            Some('0'..='9') => self.listing.enter(line),
            Some(_) if is_statement(line) => {
                Err("a statement needs a line number".to_owned().into())
            }
            Some(_) => self.obey(&Request::of(line)),
        }
    }

    fn obey(&mut self, request: &Request) -> Result<()> {
        let verb: String = request.verb.chars().take(3).collect();
        match &*verb {
            _ if request.verb == "HELP" => print(HELP)?,
            "APP" => self.listing.append(Listing::read(&saved(&request.name()?)?)?)?,
            "BYE" => self.is_over = true,
            "CAT" | "GRO" | "LIB" => {
                let lines = tools::catalog(&self.host, &request.operands.to_uppercase());
                self.answer(
                    request,
                    &lines
                        .iter()
                        .fold("NAME   T  SIZE\n".to_owned(), |all, line| all + line + "\n"),
                )?;
            }
            "CRE" => self.create(request)?,
            "DEL" => {
                let [first, last] = request.numbers(0, [0, LAST_LINE])?;
                if first == 0 {
                    return Err("DELETE needs a first line; SCRATCH deletes them all"
                        .to_owned()
                        .into());
                }
                self.listing.0.retain(|number, _| !(first..=last).contains(number));
            }
            "EXE" => {
                self.get(request)?;
                let outcome = self.run(request, None, "");
                (self.name, self.listing) = (None, Listing::default());
                outcome?;
            }
            "FIL" => {
                tools::create_text(&self.host, &request.operands.replace(' ', "").to_uppercase())?
            }
            "GET" => self.get(request)?,
            "LEN" => {
                let words = self.listing.text().len().div_ceil(2);
                print(&format!(
                    "{} LINES, {words} WORDS = {} RECORDS\n",
                    self.listing.0.len(),
                    words.div_ceil(256)
                ))?;
            }
            "LIS" | "PUN" => self.list(request)?,
            "LOA" => {
                let path = Some(PathBuf::from(&request.operands)).filter(|path| path.is_file());
                let path = path.map_or_else(|| self.data_file(&request.name()?), Ok)?;
                self.listing.0.append(&mut Listing::read(&path)?.0);
            }
            "NAM" => {
                self.name = (!request.operands.is_empty()).then(|| request.name()).transpose()?
            }
            "PUR" => self.purge(request)?,
            "REN" => {
                let [start, interval, first, last] = request.numbers(0, [10, 10, 1, LAST_LINE])?;
                self.listing.renumber(start, interval, first..=last)?;
            }
            "RUN" => {
                let [start] = request.numbers(0, [0])?;
                let heading =
                    self.name.as_ref().map(|name| format!("{name}\n")).unwrap_or_default() + "\n";
                self.run(request, Some(start).filter(|&start| start > 0), &heading)?;
            }
            "SAV" | "CSA" => self.save()?,
            "SCR" => (self.name, self.listing) = (None, Listing::default()),
            "TIM" => print(&format!(
                "CONSOLE TIME = {} MINUTES. THERE IS NO LIMIT.\n",
                self.started.elapsed().as_secs() / 60
            ))?,
            _ => match NEEDLESS
                .iter()
                .find(|(verbs, _)| verbs.split(' ').any(|needless| needless == verb))
            {
                Some((_, why)) => print(&format!("{why}\n"))?,
                None => {
                    let verb = &request.verb;
                    return Err(format!(
                        "{verb} is no command, and a statement needs a line number; try HELP"
                    )
                    .into());
                }
            },
        }
        Ok(())
    }

    fn data_file(&self, name: &str) -> Result<PathBuf> {
        Ok(tools::find(&self.host, name).ok_or_else(|| format!("there is no file {name}"))?)
    }

    /// The ASCII file that `OUT=` names, emptied or made.
    fn out_file(&self, request: &Request) -> Result<Option<(File, PathBuf)>> {
        let Some(out) = &request.out else { return Ok(None) };
        let name = tools::plain_name(out.as_bytes())
            .ok_or_else(|| "OUT= needs a file's name".to_owned())?;
        let path = tools::find_exactly(&self.host, out.as_bytes());
        let path = path.unwrap_or_else(|| self.host.path(&name));
        if path.is_file() && !matches!(tools::Contents::read(&path), Ok(None)) {
            return Err(format!("{name} is not an ASCII file").into());
        }
        Ok(Some((File::create(&path).map_err(cannot("write", &path))?, path)))
    }

    fn answer(&self, request: &Request, text: &str) -> Result<()> {
        match self.out_file(request)? {
            Some((mut file, path)) => {
                file.write_all(text.as_bytes()).map_err(cannot("write", &path))
            }
            None => print(text),
        }
    }

    fn list(&self, request: &Request) -> Result<()> {
        const PAGE: usize = 56;
        const BETWEEN_PAGES: usize = 10;
        let [first, last] = request.numbers(0, [1, LAST_LINE])?;
        let lines: Vec<String> = self.listing.lines(first..=last).collect();
        let is_paged = request.operands.ends_with(['P', 'p']);
        let pages: Vec<String> = lines.chunks(PAGE).map(<[String]>::concat).collect();
        let heading = self.name.as_ref().map(|name| format!("{name}\n\n")).unwrap_or_default();
        self.answer(
            request,
            &(heading + &pages.join(&"\n".repeat(if is_paged { BETWEEN_PAGES } else { 0 }))),
        )
    }

    fn get(&mut self, request: &Request) -> Result<()> {
        let name = request.name()?;
        (self.listing, self.name) = (Listing::read(&saved(&name)?)?, Some(name));
        Ok(())
    }

    fn refuse_duplicate(&self, name: &str) -> Result<()> {
        let program = saved(name).ok();
        if program.is_some() || tools::is_taken(&self.host, name) {
            let stem = program.as_deref().and_then(Path::file_stem);
            let spelt = stem.map_or(name.into(), OsStr::to_string_lossy);
            return Err(
                format!("{name} is in the library already; PURGE-{spelt} removes it").into()
            );
        }
        Ok(())
    }

    fn save(&self) -> Result<()> {
        let name = self.name.as_ref().filter(|_| !self.listing.0.is_empty());
        let name = name.ok_or_else(|| "SAVE needs a program, and a name from NAME".to_owned())?;
        self.refuse_duplicate(name)?;
        let path = PathBuf::from(format!("{name}.bas"));
        let mut file = File::create_new(&path).map_err(cannot("write", &path))?;
        let written = file.write_all(self.listing.text().as_bytes()).and_then(|()| file.sync_all());
        written.inspect_err(|_| drop(fs::remove_file(&path))).map_err(cannot("write", &path))
    }

    fn create(&self, request: &Request) -> Result<()> {
        let name = tools::new_name(request.name()?.as_bytes()).map_err(str::to_owned)?;
        let [records, words] = request.numbers(1, [0, 256])?;
        self.refuse_duplicate(&name)?;
        let path = self.host.path(&name);
        tools::create(&path, records.into(), words.into()).map_err(cannot("create", &path))
    }

    fn purge(&self, request: &Request) -> Result<()> {
        let name = request.name()?;
        let typed = request.operands.split([',', '.']).next().unwrap_or_default();
        for path in [&name, typed].map(|stem| PathBuf::from(format!("{stem}.bas"))) {
            if path.is_file() {
                return fs::remove_file(&path).map_err(cannot("remove", &path));
            }
        }
        if let (Ok(other), None) = (saved(&name), tools::find_exactly(&self.host, typed.as_bytes()))
        {
            let other = other.display();
            return Err(format!("{other} is not spelt {name}.bas, so PURGE leaves it").into());
        }
        match Files::new(&self.host).purge(typed) {
            0 => Ok(()),
            1 => Err(format!("{name} is in use").into()),
            3 => Err(format!("there is no program or file {name}").into()),
            _ => Err(format!("{name} cannot be removed").into()),
        }
    }

    fn run(&self, request: &Request, start_line: Option<u16>, heading: &str) -> Result<()> {
        let options = Options { language: Some(Language::Basic), start_line, ..Options::default() };
        let file = format!("{}.bas", self.name.as_deref().unwrap_or("workspace"));
        let program = Translation::of(Job::of_text(&file, &self.listing.text(), &options))?;
        let executable = toolchain::executable(&program, Profile::Quick)?;
        let mut command = Command::new(&executable);
        match self.out_file(request)? {
            Some((file, _)) => command.env(WORKSPACE, "file").stdout(file),
            None => command.env(WORKSPACE, "terminal"),
        };
        print(heading)?;
        match command.status().map_err(cannot("run", &executable))?.code() {
            Some(0) => print("DONE\n"),
            Some(_) => Err(Failure::Reported),
            None => print("\nSTOP\n"),
        }
    }
}

/// Whether `line` only lacks its number. `PRINT` and `PURGE A,"F"` start as commands do.
fn is_statement(line: &str) -> bool {
    // `FILE SALES,DS` would read as the declaration `FILES`.
    TypedLine::of(&format!("1 {line}"), Span::default()).is_ok_and(|line| line.acts)
}

/// The file that holds a saved program.
fn saved(name: &str) -> Result<PathBuf> {
    let mut sources = Sources::default();
    let here = sources.add(Path::new("workspace"), "");
    let found = sources.find(here, name, &["bas"]).filter(|path| path.extension().is_some());
    Ok(found.ok_or_else(|| format!("there is no program {name}"))?)
}
