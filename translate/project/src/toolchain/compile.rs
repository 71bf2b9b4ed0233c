//! From a translated program to an executable, by calling rustc against the cached runtime.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::cache::Cache;
use super::libraries::Libraries;
use super::runtime::Runtime;
use super::tools::Toolchain;
use crate::disk;
use crate::failure::{Result, cannot};
use crate::translation::Translation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Quick,
    Optimised,
    /// Optimised for this machine's processor.
    Native,
}

impl Profile {
    fn flags(self) -> &'static [&'static str] {
        match self {
            Self::Quick => &["-Copt-level=0", "-Cdebug-assertions=off"],
            Self::Optimised => &["-Copt-level=3", "-Ccodegen-units=1"],
            Self::Native => &["-Copt-level=3", "-Ccodegen-units=1", "-Ctarget-cpu=native"],
        }
    }
}

/// The program's executable in the cache, built now if it is not there.
pub fn executable(program: &Translation, profile: Profile) -> Result<PathBuf> {
    let cache = Cache::open()?;
    let toolchain = Toolchain::find(&cache.root)?;
    let runtime = Runtime::new(&cache, &toolchain, &program.features);
    let processor = if profile == Profile::Native { toolchain.processor()? } else { String::new() };
    let setting = [env!("CARGO_PKG_VERSION"), &toolchain.identity, &runtime.version, &processor];
    let files = program.files.iter().flat_map(|(name, text)| [name.as_str(), text]);
    let parts =
        setting.iter().chain(profile.flags()).chain(&program.features).copied().chain(files);
    let key = disk::digest(parts.map(str::as_bytes));
    if let Some(executable) = cache.find_program(&key) {
        return Ok(executable);
    }
    if !runtime.was_built() {
        cache.trim_runtimes()?;
    }
    let hold = cache.hold()?;
    let libraries = runtime.libraries()?;
    let scratch = cache.scratch();
    let work = fs::create_dir_all(&scratch).and_then(|()| tempfile::tempdir_in(&scratch));
    let work = work.map_err(cannot("write in", &scratch))?;
    let built = compile(program, profile, &libraries, &toolchain, work.path())?;
    let executable = cache.keep_program(&key, &built)?;
    drop(work);
    drop(hold);
    cache.trim_programs()?;
    Ok(executable)
}

/// Builds in the folder `work`, and gives the executable there.
fn compile(
    program: &Translation,
    profile: Profile,
    libraries: &Libraries,
    toolchain: &Toolchain,
    work: &Path,
) -> Result<PathBuf> {
    for (name, text) in &program.files {
        let path = work.join(name);
        fs::write(&path, text).map_err(cannot("write", &path))?;
    }
    let flag = |prefix: &str, path: &Path| {
        [prefix.as_ref(), path.as_os_str()].into_iter().collect::<OsString>()
    };
    let built = work.join("program").with_extension(std::env::consts::EXE_EXTENSION);
    let mut rustc = toolchain.rustc();
    rustc.current_dir(work).args(["main.rs", "--edition=2024", "--crate-name=program"]);
    rustc.args(profile.flags()).args(["-Cstrip=debuginfo", "--cap-lints=allow"]);
    rustc.arg("--extern").arg(flag("rekindle_runtime=", &libraries.runtime));
    for folder in libraries.folders() {
        rustc.arg("-L").arg(flag("dependency=", folder));
    }
    let output = rustc.arg("-o").arg(&built).output().map_err(cannot("run", Path::new("rustc")))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let cause = cause_of_failure(&said, output.status.code());
        return Err(format!("{cause}:\n{said}").into());
    }
    Ok(built)
}

fn cause_of_failure(said: &str, status: Option<i32>) -> &'static str {
    let says_any = |signs: &[&str]| signs.iter().any(|sign| said.contains(sign));
    if says_any(&["error: linker `"]) {
        "rustc needs a linker; install a C compiler, such as gcc or clang"
    } else if says_any(&["error[E0460]", "error[E0463]", "error[E0786]"]) {
        "the cached runtime library is damaged; run `rekindle cache --clear`"
    } else if status.is_none() || says_any(&["error: link", "(os error ", "No space left"]) {
        "rustc could not finish the executable"
    } else {
        "rustc refused the translation, which is a bug in rekindle"
    }
}

/// Copies an executable to `output` by a rename, which is safe while an older one is running.
pub fn install(executable: &Path, output: &Path) -> Result<()> {
    let copy = || {
        if output.metadata().is_ok_and(|existing| !existing.is_file()) {
            return std::io::copy(&mut fs::File::open(executable)?, &mut fs::File::create(output)?)
                .map(drop);
        }
        let folder = Path::new(".").join(output.parent().unwrap_or(output));
        fs::create_dir_all(&folder)?;
        let temporary = tempfile::NamedTempFile::new_in(folder)?.into_temp_path();
        fs::copy(executable, &temporary)?;
        temporary.persist(output).map_err(|error| error.error)
    };
    copy().map_err(cannot("write", output))
}

/// Runs an executable with this process's streams.
pub fn run(executable: &Path, arguments: &[OsString]) -> Result<ExitCode> {
    let mut command = std::process::Command::new(executable);
    command.args(arguments);
    // Taking this process's place gives the program its signals and its exit status directly.
    #[cfg(unix)]
    let status: std::io::Result<std::process::ExitStatus> =
        Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let status = command.status();
    let code = status.map_err(cannot("run", executable))?.code().unwrap_or(1);
    Ok(ExitCode::from(code.to_le_bytes()[0]))
}
