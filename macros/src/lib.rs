//! Embeds COBOL, HP 2000 BASIC, JPL, WPL and Chaprola in Rust. Each macro translates its source
//! at compile time, and declares a module. The crate must also depend on `rekindle-runtime`.
//!
//! # The three forms
//!
//! ```
//! use rekindle_macros::cobol;
//!
//! cobol!(mod quoted, r#"PROGRAM-ID. HELLO. PROCEDURE DIVISION. DISPLAY 'HELLO'."#);
//!
//! // Paths start from the folder of the crate's manifest.
//! cobol!(pub mod pricing, file = "../samples/embedding/legacy/pricing.cbl");
//!
//! cobol! { mod unquoted {
//!     PROGRAM-ID. HELLO.
//!     PROCEDURE DIVISION.
//!         DISPLAY "HELLO".
//! } }
//!
//! assert_eq!(quoted::run()?, 0);
//! # Ok::<(), rekindle_runtime::Fault>(())
//! ```
//!
//! Unquoted source must first pass Rust's tokenizer, which refuses `'TEXT'`, `X"0D"`, `PRINT#1`
//! and brackets or quotes that do not pair. A string or a file takes anything.
//!
//! # Options
//!
//! They follow the source as `name = value`. A path is a string, or a list such as `["a", "b"]`.
//!
//! | Option | Macros | Value |
//! |---|---|---|
//! | `file` | all | the main source, then any others |
//! | `include` | all | folders of copybooks, and of called or chained programs |
//! | `encoding` | all | that of files that are not Unicode, such as `"cp850"` |
//! | `dialect` | `cobol!`, `copybook!` | `gnucobol` or `nps` |
//! | `format` | `cobol!`, `copybook!` | `fixed` or `free` |
//! | `charset` | `cobol!`, `copybook!` | the encoding of text in the running program, such as `"utf-8"` |
//! | `tab_width` | `cobol!`, `copybook!` | the columns between tab stops |
//! | `debugging_lines`, `ebcdic_order` | `cobol!`, `copybook!` | `true` or `false` |
//! | `define` | `cobol!`, `copybook!` | `"NAME"` or `"NAME=VALUE"` for `>>IF`, or a list of them |
//! | `screen` | `jpl!`, `chaprola!` | screen files; needs the runtime's feature `forms` |
//!
//! # The module
//!
//! | Item | Does |
//! |---|---|
//! | `run()` | runs the program on the process's console, and gives `Result<i32, Fault>` |
//! | `run_on(&Host)` | the same, with the caller's input, output, clock and directory |
//! | `Instance::new(&Host)` | the program with data of its own, to set, call and read |
//!
//! None of them exits the process or unwinds. A fault names the legacy file and line.

#![forbid(unsafe_code)]

mod call;
mod inline;
mod options;

use std::env;
use std::path::PathBuf;

use proc_macro::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use rekindle_base::options::Language;
use rekindle_project::embed::Invocation;

use call::Call;

/// Embeds a COBOL program, with all that it calls or copies.
///
/// `Instance::run` takes the LINKAGE records and gives RETURN-CODE. Each other program and ENTRY
/// is a method of its own name. `unit.register` supplies a routine for CALL.
///
/// ```
/// use rekindle_runtime::Host;
/// use rekindle_runtime::cobol::Zoned;
///
/// rekindle_macros::cobol! { mod tax {
///     PROGRAM-ID. TAX.
///     DATA DIVISION.
///     WORKING-STORAGE SECTION.
///     01 PERCENT PIC 99.
///     LINKAGE SECTION.
///     01 SALE.
///        05 NET   PIC 9(5)V99 COMP-3.
///        05 GROSS PIC 9(5)V99 COMP-3.
///     PROCEDURE DIVISION USING SALE.
///         CALL "TAX-RATE" USING PERCENT
///         COMPUTE GROSS ROUNDED = NET * (100 + PERCENT) / 100.
/// } }
///
/// let mut tax = tax::Instance::new(&Host::standard());
/// tax.unit.register("TAX-RATE", |arguments, unit| {
///     let (percent,): (&mut Zoned<2>,) = arguments.records(unit)?;
///     *percent = 15.try_into()?;
///     Ok(())
/// });
/// let mut sale = tax::Sale { net: "19.99".parse()?, ..Default::default() };
/// tax.run(&mut sale)?;
/// assert_eq!(sale.gross.to_string(), "22.99");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[proc_macro]
pub fn cobol(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Cobol))
}

/// Declares the record types of a COBOL copybook, each laid out as its bytes.
///
/// `RecordReader` and `RecordWriter`, in `rekindle_runtime::cobol`, move them to and from files,
/// in ASCII or EBCDIC.
///
/// ```
/// use rekindle_runtime::cobol::Record;
///
/// rekindle_macros::copybook! { mod stock {
///     01 PART.
///        05 PART-CODE PIC X(4).
///        05 ON-HAND   PIC S9(3) COMP-3.
///           88 SOLD-OUT VALUE 0.
/// } }
///
/// let part = stock::Part { part_code: "BOLT".try_into()?, on_hand: 125.try_into()? };
/// assert_eq!(part.text().as_bytes(), b"BOLT\x12\x5C");
/// assert!(!part.sold_out());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[proc_macro]
pub fn copybook(input: TokenStream) -> TokenStream {
    expand(input, Invocation { is_copybook: true, ..invocation(Language::Cobol) })
}

/// Embeds an HP 2000 BASIC program, with all that it chains to.
///
/// Its COM variables are fields of `Instance`: `N` is `n`, and `T$` is `t_text`.
///
/// ```
/// use rekindle_runtime::Host;
/// use rekindle_runtime::basic::real;
///
/// rekindle_macros::basic! { mod square {
///     10 COM N,S
///     20 LET S=N*N
///     30 END
/// } }
///
/// let mut square = square::Instance::new(&Host::standard());
/// square.n = real(12);
/// square.run()?;
/// assert_eq!(square.s, real(144));
/// # Ok::<(), rekindle_runtime::Fault>(())
/// ```
#[proc_macro]
pub fn basic(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Basic))
}

/// Embeds a JPL procedure, with all that it calls.
///
/// Each procedure is a method of `Instance`, which takes its parameters. Inline source is named
/// after the module. `jpl.register_call` and `jpl.register_attached` supply `call` and `atch`.
///
/// ```
/// use rekindle_runtime::Host;
///
/// rekindle_macros::jpl! { mod greet {
///     vars port berths
///     parms port
///     retvar berths
///     call free_berths :port
///     msg emsg ":port has :berths free"
/// } }
///
/// let host = Host::captured();
/// let mut program = greet::Instance::new(&host);
/// program.jpl.register_call("free_berths", |_, _command| Ok(3));
/// program.greet("Oslo")?;
/// assert_eq!(host.output(), b"Oslo has 3 free\n");
/// # Ok::<(), rekindle_runtime::Fault>(())
/// ```
#[proc_macro]
pub fn jpl(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Jpl))
}

/// Embeds an Apple Writer WPL program, with all that it chains to.
///
/// `Instance` has the `document` and the variables, `vars`. In unquoted source, the lines that
/// are indented least start with labels, unless all lines are indented alike.
///
/// ```
/// use rekindle_runtime::Host;
///
/// rekindle_macros::wpl! { mod letter {
///     B
///     F/PORT/$A/A
/// } }
///
/// let mut letter = letter::Instance::new(&Host::standard());
/// letter.document.insert("We sail for PORT.").unwrap();
/// letter.vars.a.set("Cork");
/// letter.run()?;
/// assert_eq!(letter.document.text(), "We sail for Cork.");
/// # Ok::<(), rekindle_runtime::Fault>(())
/// ```
#[proc_macro]
pub fn wpl(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Wpl))
}

/// Embeds a Chaprola procedure, with all that it switches to.
///
/// The registers that it uses are fields of `Instance`, and its memory is `machine`.
///
/// ```
/// use rekindle_runtime::Host;
///
/// rekindle_macros::chaprola! { mod wage {
///     LET R3 = R1 * R2
///     STOP
/// } }
///
/// let mut wage = wage::Instance::new(&Host::captured());
/// (wage.r1, wage.r2) = (37.5, 12.0);
/// wage.run()?;
/// assert_eq!(wage.r3, 450.0);
/// # Ok::<(), rekindle_runtime::Fault>(())
/// ```
#[proc_macro]
pub fn chaprola(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Chaprola))
}

fn invocation(language: Language) -> Invocation {
    let home = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let home = home.or_else(|| env::current_dir().ok()).unwrap_or_default();
    let mut invocation = Invocation { home, ..Invocation::default() };
    invocation.options.language = Some(language);
    // An editor expands at every key, and does not follow a path out of the crate.
    let compiler = env::current_exe().unwrap_or_default();
    if !compiler.file_name().is_some_and(|name| name.to_string_lossy().contains("rust-analyzer")) {
        invocation.out_dirs.push(env!("OUT_DIR").into());
        invocation.out_dirs.extend(env::var_os("OUT_DIR").map(PathBuf::from));
    }
    invocation
}

fn expand(input: TokenStream, invocation: Invocation) -> TokenStream {
    // The translator works on a thread of its own, where the compiler's tokens cannot be used.
    proc_macro2::fallback::force();
    let Call { declaration, name, invocation } = match Call::parse(input, invocation) {
        Ok(call) => call,
        Err(misuse) => return misuse.report(),
    };
    match invocation.expand() {
        Ok((before, after)) => [code(&before), declaration, code(&after)].into_iter().collect(),
        Err(errors) => {
            // rustc writes its own `error:` first.
            let bare =
                |text: &str| text.trim_start_matches("error").trim_start_matches(": ").to_owned();
            errors.iter().map(|error| Misuse::new(name, bare(error)).report()).collect()
        }
    }
}

fn code(text: &str) -> TokenStream {
    text.parse().expect("rekindle writes whole tokens")
}

/// An error, and the part of the call that rustc underlines.
struct Misuse(Span, String);

impl Misuse {
    fn new(span: Span, message: impl Into<String>) -> Self {
        Self(span, message.into())
    }

    fn report(self) -> TokenStream {
        let message = TokenTree::from(Literal::string(&self.1));
        let argument = Group::new(Delimiter::Brace, message.into());
        let placed = |mut token: TokenTree| {
            token.set_span(self.0);
            token
        };
        code("::core::compile_error!").into_iter().chain([argument.into()]).map(placed).collect()
    }
}
