//! The private folder in which one library is built.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::hash::{BuildHasher, RandomState};
use std::path::{self, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, io, process};

const PREFIX: &str = "ctl-";

/// The variable that moves the system's temporary folder.
const VARIABLE: &str = if cfg!(windows) { "TMP" } else { "TMPDIR" };

/// A new folder whose path never repeats. Dropping it removes it.
pub(super) struct Folder {
    path: PathBuf,
    name: String,
}

impl Folder {
    pub(super) fn create() -> Result<Self, String> {
        Self::create_in(&env::temp_dir()).map_err(|cause| cannot("write", cause))
    }

    fn create_in(parent: &Path) -> io::Result<Self> {
        let name = unique_name();
        let path = make_private(&parent.join(&name))?;
        if cfg!(windows) {
            sweep(parent);
        }
        Ok(Self { path, name })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn library(&self) -> PathBuf {
        self.path.join(library_name(&self.name))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if fs::remove_dir_all(&self.path).is_err() {
            set_library_aside(self);
        }
    }
}

/// Explains a failure that another temporary folder may cure.
pub(super) fn cannot(action: &str, cause: impl std::fmt::Display) -> String {
    format!(
        "cannot {action} the generated code under {}: {cause}; set {VARIABLE} to a folder where \
         programs may be written and run",
        env::temp_dir().display()
    )
}

/// A loader knows a library by its path, and would answer a repeated one with the earlier library.
/// The count rules that out, and the random part tells two copies of this crate apart.
fn unique_name() -> String {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let count = COUNT.fetch_add(1, Ordering::Relaxed);
    let random = RandomState::new().hash_one(count);
    format!("{PREFIX}{}-{count}-{random:016x}", process::id())
}

fn library_name(folder: &str) -> String {
    format!("{DLL_PREFIX}{folder}{DLL_SUFFIX}")
}

/// Makes a folder that did not exist, and gives a path to it that rustc and the loader read alike.
fn make_private(path: &Path) -> io::Result<PathBuf> {
    let path = path::absolute(path)?;
    let Some(text) = path.to_str() else {
        return Err(io::Error::other("rustc takes only paths in UTF-8"));
    };
    let mut after_dollars = text.split('$').skip(1);
    let is_expanded = |rest: &str| {
        let mut words = ["LIB", "ORIGIN", "PLATFORM"].into_iter();
        words.any(|word| rest.trim_start_matches('{').starts_with(word))
    };
    if cfg!(unix) && after_dollars.any(is_expanded) {
        return Err(io::Error::other("the loader would expand the `$` in it"));
    }
    let mut folder = fs::DirBuilder::new();
    // Whoever could write here could run code in this process.
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(false).create(&path)?;
    Ok(path)
}

/// Windows does not remove a loaded library, but does move it. So the folder and the source can go
/// now, and the library at a [`sweep`] after this process has ended.
fn set_library_aside(folder: &Folder) {
    let aside = folder.path.with_file_name(library_name(&folder.name));
    let _ = fs::rename(folder.library(), aside);
    // One by one, so that a library that would not move keeps no source beside it.
    for entry in entries(&folder.path) {
        let _ = fs::remove_file(entry);
    }
    let _ = fs::remove_dir(&folder.path);
}

/// Removes the libraries that were set aside in `parent`. The system spares those still loaded.
fn sweep(parent: &Path) {
    let is_ours = |path: &PathBuf| -> Option<bool> {
        let name = path.file_name()?.to_str()?.strip_prefix(DLL_PREFIX)?;
        let numbers = name.strip_prefix(PREFIX)?.strip_suffix(DLL_SUFFIX)?;
        let [_process, _count, random] = Vec::from_iter(numbers.split('-'))[..] else {
            return None;
        };
        Some(random.len() == 16 && u64::from_str_radix(random, 16).is_ok())
    };
    for library in entries(parent).filter(|path| is_ours(path) == Some(true)) {
        let _ = fs::remove_file(library);
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    entries.filter_map(|entry| Some(entry.ok()?.path()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_that_was_set_aside_is_swept_and_nothing_else_is() {
        let parent = tempfile::tempdir().unwrap();
        let folder = Folder::create_in(parent.path()).unwrap();
        let stranger = parent.path().join(library_name("ctl-1-2-beta"));
        for file in [&folder.library(), &folder.path.join("lib.rs"), &stranger] {
            fs::write(file, "").unwrap();
        }

        set_library_aside(&folder);
        assert!(!folder.path.exists());
        assert_eq!(entries(parent.path()).count(), 2);
        sweep(parent.path());
        assert_eq!(Vec::from_iter(entries(parent.path())), [stranger]);
    }

    #[cfg(windows)]
    #[test]
    fn a_folder_goes_although_its_library_is_loaded() {
        let parent = tempfile::tempdir().unwrap();
        let folder = Folder::create_in(parent.path()).unwrap();
        fs::write(folder.path.join("lib.rs"), "").unwrap();
        fs::copy(env::current_exe().unwrap(), folder.library()).unwrap();
        // SAFETY: Windows runs no code of a program that is loaded as a library.
        let library = unsafe { libloading::Library::new(folder.library()) }.unwrap();
        let aside = parent.path().join(library_name(&folder.name));

        drop(folder);
        sweep(parent.path());
        assert_eq!(Vec::from_iter(entries(parent.path())), [aside]);
        drop(library);
        sweep(parent.path());
        assert_eq!(entries(parent.path()).count(), 0);
    }
}
