//! From a name in a program to the file that it stands for.

use std::path::{Path, PathBuf};

use crate::Host;

/// What a program's name for a file stands for in this run.
#[derive(Clone, Debug)]
pub(crate) struct Allocation {
    path: PathBuf,
}

impl Allocation {
    pub(crate) const STANDARD_INPUT: &str = "/dev/stdin";
    pub(crate) const STANDARD_OUTPUT: &str = "/dev/stdout";

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn into_path(self) -> PathBuf {
        self.path
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        self.path == Path::new(Self::STANDARD_INPUT)
    }

    pub(crate) fn is_standard_output(&self) -> bool {
        self.path == Path::new(Self::STANDARD_OUTPUT)
    }

    /// If nothing is there, a file whose name differs only in letter case.
    pub(crate) fn in_other_case(&self) -> Option<Self> {
        let wanted = self.path.file_name().filter(|_| !self.path.exists())?;
        let folder = self.path.parent()?.join(".");
        let names = super::readable_names_in(&folder).into_iter();
        let first = names.filter(|name| name.eq_ignore_ascii_case(wanted)).min()?;
        Some(Self { path: folder.join(first) })
    }
}

impl Host {
    /// Every name of a data file comes through here. `naming` is the language's rule for turning
    /// one into a path, which starts from the host's directory.
    pub(crate) fn allocate(&self, name: &str, naming: fn(&Self, &str) -> PathBuf) -> Allocation {
        let path = naming(self, name);
        Allocation { path: self.directory().join(path) }
    }

    /// The file that the program means by `name`: what `DD_name` or `dd_name` says, else the name
    /// itself, under the host's directory.
    #[must_use]
    pub fn path(&self, name: &str) -> PathBuf {
        self.allocate(name, redirected).into_path()
    }

    /// The folder that relative file names start from.
    pub(crate) fn directory(&self) -> PathBuf {
        self.machine().directory.clone()
    }

    pub(crate) fn set_directory(&self, directory: PathBuf) {
        self.machine().directory = directory;
    }
}

fn redirected(host: &Host, name: &str) -> PathBuf {
    let redirect = ["DD_", "dd_"].iter().find_map(|dd| host.variable(&format!("{dd}{name}")));
    redirect.as_deref().unwrap_or(name).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dd_variable_redirects_a_file_under_the_directory() {
        let host = Host::captured().with_directory("data").with_variable("DD_PAY", "june.dat");
        assert_eq!(host.path("PAY"), PathBuf::from("data").join("june.dat"));
        assert_eq!(host.path("TAX"), PathBuf::from("data").join("TAX"));
    }
}
