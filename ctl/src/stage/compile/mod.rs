//! Builds generated code with rustc, and loads it into the running program.

mod folder;
mod host;
mod load;
mod proof;
mod rustc;

use std::any::Any;
use std::collections::BTreeMap;
use std::error::Error;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Code, Signature};

impl<F: Signature> Code<'static, F> {
    #[cfg_attr(not(docsrs), doc = badge!("compile"))]
    /// Compiles the quoted closure with optimisation, loads it, and gives it as a function.
    ///
    /// ```
    /// let greeting = "Hello";
    /// let greet = ctl::stage::code!(|name: &str| format!("{}, {}!", greeting, name)).compile()?;
    /// assert_eq!(greet("world"), "Hello, world!");
    /// # Ok::<(), ctl::stage::CompileError>(())
    /// ```
    ///
    /// This runs the program that `RUSTC` names, or else `rustc` from the path. It must be the
    /// version that built the caller. The same source is compiled once in a process, from however
    /// many threads, and stays loaded until the process ends.
    ///
    /// The function can name only `std` and its prelude. It is built like a release, so integer
    /// overflow wraps. It allocates through the caller's allocator. Its panics go to the caller's
    /// panic hook, as from the file `generated.rs`, whose lines are those of [`to_fn`](Self::to_fn).
    /// They then unwind into the caller, where they can be caught.
    ///
    /// # Errors
    ///
    /// If the compiler is missing or is another version, if it refuses the code, or if the library
    /// cannot be written to the temporary folder or loaded from it.
    #[doc(alias = "run", alias = "jit", alias = "eval")]
    #[track_caller]
    pub fn compile(&self) -> Result<F, CompileError> {
        /// A function for each source. The inner lock is held while that source is compiled.
        type Functions = BTreeMap<String, Arc<Mutex<Option<Box<dyn Any + Send>>>>>;
        static FUNCTIONS: Mutex<Functions> = Mutex::new(BTreeMap::new());

        let code = self.to_fn(rustc::FUNCTION);
        let mut functions = FUNCTIONS.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(functions.entry(code.clone()).or_default());
        drop(functions);

        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&function) = slot.as_ref().and_then(|known| known.downcast_ref()) {
            return Ok(function);
        }
        let function = rustc::build::<F>(&code).and_then(|folder| load::load::<F>(&folder));
        let function = function.map_err(|message| CompileError { message, code })?;
        *slot = Some(Box::new(function));
        Ok(function)
    }
}

#[cfg_attr(not(docsrs), doc = badge!("compile"))]
/// Why [`Code::compile`] gave no function.
///
/// ```
/// let twice = ctl::stage::code!(|s: String| (s, s));
/// let error = twice.compile().unwrap_err();
/// assert!(error.message().contains("use of moved value: `s`"));
/// assert!(error.code().contains("(s, s)"));
/// ```
#[derive(Clone)]
pub struct CompileError {
    message: String,
    code: String,
}

impl CompileError {
    /// What went wrong, with all that rustc said if it refused the code.
    ///
    /// ```
    /// fn local() {}
    /// let error = ctl::stage::code!(|| local()).compile().unwrap_err();
    /// assert!(error.message().contains("cannot find function `local`"));
    /// ```
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The source of the generated function. rustc's line numbers count from its start.
    ///
    /// ```
    /// fn local() {}
    /// let error = ctl::stage::code!(|| local()).compile().unwrap_err();
    /// assert_eq!(error.code().lines().nth(1), Some("    local()"));
    /// ```
    pub fn code(&self) -> &str {
        &self.code
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Shows the message and the source as they are, since this is what `unwrap` prints.
impl fmt::Debug for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CompileError: {}\n\n{}", self.message, self.code)
    }
}

impl Error for CompileError {}
