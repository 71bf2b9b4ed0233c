//! Embeds COBOL, HP 2000 BASIC, JPL, WPL and Chaprola in Rust.

#![forbid(unsafe_code)]

mod call;
mod inline;
mod options;

use std::env;
use std::path::PathBuf;

use proc_macro::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use rekindle::{Invocation, Language};

use call::Call;

#[proc_macro]
pub fn cobol(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Cobol))
}

#[proc_macro]
pub fn copybook(input: TokenStream) -> TokenStream {
    expand(input, Invocation { is_copybook: true, ..invocation(Language::Cobol) })
}

#[proc_macro]
pub fn basic(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Basic))
}

#[proc_macro]
pub fn jpl(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Jpl))
}

#[proc_macro]
pub fn wpl(input: TokenStream) -> TokenStream {
    expand(input, invocation(Language::Wpl))
}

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
