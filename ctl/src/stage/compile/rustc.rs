//! Runs the compiler.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::{env, fs, io};

use tempfile::TempDir;

use crate::stage::Signature;

/// The name of the generated function in its library.
pub(super) const FUNCTION: &str = "generated_code";

/// A library that the host's own compiler built from `guest.rs`. Dropping it removes its folder.
pub(super) struct Built {
    folder: TempDir,
    /// The type of the library's entry point, as [`signature`] gives it.
    signature: String,
}

impl Built {
    pub(super) fn path(&self) -> PathBuf {
        let name = format!("{DLL_PREFIX}generated{DLL_SUFFIX}");
        self.folder.path().join(name)
    }

    pub(super) fn signature(&self) -> &str {
        &self.signature
    }
}

/// The parameters and result of the entry point for `F`.
pub(super) fn signature<F: Signature>() -> String {
    let parameters = F::parameters().into_iter().enumerate();
    let parameters: Vec<String> = parameters.map(|(n, ty)| format!("a{n}: {ty}")).collect();
    format!("({}) -> {}", parameters.join(", "), F::result())
}

/// Builds `code`, which defines [`FUNCTION`], into a library with an entry point of type `F`.
pub(super) fn build<F: Signature>(code: &str) -> Result<Built, String> {
    let rustc = Rustc::find()?;
    let built = write_crate::<F>(code).map_err(|cause| {
        let parent = env::temp_dir();
        format!(
            "cannot write the generated code under {}: {cause}",
            parent.display()
        )
    })?;

    // The working directory stays as it is, since rustup picks the compiler by it.
    let folder = built.folder.path();
    let mut without_folder = OsString::from(folder);
    without_folder.push("=");
    let mut command = rustc.command();
    command.args([
        "--edition=2024",
        "--crate-type=cdylib",
        "--crate-name=generated",
    ]);
    command.args([
        "--target",
        env!("CTL_TARGET"),
        "--cap-lints=allow",
        "--color=never",
    ]);
    command.args([
        "-Copt-level=3",
        "-Ccodegen-units=1",
        "-Cpanic=unwind",
        "-Cstrip=debuginfo",
    ]);
    command.arg("--remap-path-prefix").arg(without_folder);
    command
        .arg(folder.join("lib.rs"))
        .arg("-o")
        .arg(built.path());
    // Generated code nests more deeply than written code, and rustc recurses through it.
    if env::var_os("RUST_MIN_STACK").is_none() {
        command.env("RUST_MIN_STACK", (256_usize << 20).to_string());
    }

    let output = rustc.run(&mut command)?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let (status, said) = (output.status, said.trim_end());
        return Err(format!(
            "rustc refused the generated code ({status}):\n{said}"
        ));
    }
    Ok(built)
}

fn write_crate<F: Signature>(code: &str) -> io::Result<Built> {
    let mut folder = tempfile::Builder::new();
    // Whoever could write here could run code in this process.
    #[cfg(unix)]
    folder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let folder = folder.prefix("ctl-").tempdir()?;

    let signature = signature::<F>();
    let arguments: String = (0..F::parameters().len())
        .map(|n| format!("a{n},"))
        .collect();
    let may_print = ["print!", "println!", "stdout"]
        .iter()
        .any(|word| code.contains(word));
    let root = format!(
        "{guest}
        mod generated;
        const MAY_PRINT: bool = {may_print};
        #[unsafe(no_mangle)]
        pub fn ctl_entry{signature} {{
            hand_over_panic(move || generated::{FUNCTION}({arguments}))
        }}",
        guest = include_str!("guest.rs"),
    );
    fs::write(folder.path().join("lib.rs"), root)?;
    fs::write(folder.path().join("generated.rs"), code)?;
    Ok(Built { folder, signature })
}

/// A compiler that is known to be the one that built the host.
struct Rustc(PathBuf);

impl Rustc {
    fn find() -> Result<Self, String> {
        let named = env::var_os("RUSTC").filter(|name| !name.is_empty());
        let rustc = Self(named.unwrap_or_else(|| "rustc".into()).into());
        let output = rustc.run(rustc.command().arg("--version"))?;
        let found = match output.status.success() {
            true => String::from_utf8_lossy(&output.stdout),
            false => String::from_utf8_lossy(&output.stderr),
        };
        let (found, needed) = (found.trim(), env!("CTL_RUSTC_VERSION"));
        if !output.status.success() || found != needed {
            return Err(format!(
                "generated code needs the compiler that built this program, `{needed}`, \
                 but `{} --version` says `{found}`; set RUSTC to the right one",
                rustc.0.display()
            ));
        }
        Ok(rustc)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.0);
        command.stdin(Stdio::null());
        command
    }

    fn run(&self, command: &mut Command) -> Result<Output, String> {
        command.output().map_err(|cause| {
            format!(
                "cannot run the compiler `{}`: {cause}; set RUSTC to `{}`, or put that on the path",
                self.0.display(),
                env!("CTL_RUSTC_VERSION")
            )
        })
    }
}
