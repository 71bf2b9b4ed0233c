//! What each language offers.

use rekindle_base::job::Job;
use rekindle_base::options::Language;

use crate::package::Package;
use crate::stages::Stages;

/// One language's way in.
pub struct FrontEnd {
    pub language: Language,
    /// Whether a text with no telling suffix is in this language.
    pub looks_like: fn(&str) -> bool,
    pub way: Way,
}

pub enum Way {
    /// Programs that run together share their state, and so are translated together. This reports
    /// every fault that it finds, and gives `None` only after reporting an error.
    Together(fn(&mut Job) -> Option<Package>),
    Apart(Stages),
}
