//! Runs the compiler.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::{env, fs, io};

use super::folder::{Folder, cannot};
use crate::stage::Signature;

/// The name of the generated function in its library.
pub(super) const FUNCTION: &str = "generated_code";

const FLAGS: &[&str] = &[
    "--edition=2024",
    "--crate-type=cdylib",
    "--crate-name=generated",
    concat!("--target=", env!("CTL_TARGET")),
    "--cap-lints=allow",
    "--color=never",
    "-Copt-level=3",
    "-Ccodegen-units=1",
    "-Cpanic=unwind",
    "-Cstrip=debuginfo",
];

/// Builds `code`, which defines [`FUNCTION`], into a library with an entry point of type `F`.
pub(super) fn build<F: Signature>(code: &str) -> Result<Folder, String> {
    let rustc = Rustc::find()?;
    let folder = Folder::create()?;
    write_crate::<F>(&folder, code).map_err(|cause| cannot("write", cause))?;

    // The working directory stays as it is, since rustup picks the compiler by it.
    let mut without_folder = OsString::from(folder.path());
    without_folder.push("=");
    let mut command = rustc.command();
    command.args(FLAGS);
    command.arg("--remap-path-prefix").arg(without_folder);
    command.arg(folder.path().join("lib.rs"));
    command.arg("-o").arg(folder.library());

    // rustc recurses through the code, which may nest far more deeply than written code does. But
    // each of its threads takes a stack of this size, so a large one is kept for a second attempt.
    const STACK: &str = "RUST_MIN_STACK";
    let asked_for = env::var(STACK).ok().and_then(|bytes| bytes.parse().ok());
    let [usual, large]: [u64; 2] = [16 << 20, asked_for.unwrap_or(0).max(256 << 20)];
    let has_crashed = |output: &Output| !matches!(output.status.code(), Some(0 | 1));
    let mut output = rustc.run(command.env(STACK, usual.to_string()))?;
    if has_crashed(&output) {
        output = rustc.run(command.env(STACK, large.to_string()))?;
    }
    if output.status.success() {
        return Ok(folder);
    }
    let failure = match has_crashed(&output) {
        true => format!("crashed, even with {STACK}={large}, on"),
        false => "refused".to_owned(),
    };
    let said = String::from_utf8_lossy(&output.stderr);
    let (status, said) = (output.status, said.trim_end());
    Err(format!(
        "rustc {failure} the generated code ({status}):\n{said}"
    ))
}

fn write_crate<F: Signature>(folder: &Folder, code: &str) -> io::Result<()> {
    let prototype = F::prototype();
    let (mut parameters, mut arguments) = (String::new(), String::new());
    for (n, ty) in prototype.parameters.iter().enumerate() {
        parameters += &format!("a{n}: {ty}, ");
        arguments += &format!("a{n}, ");
    }
    let signature = format!("({parameters}) -> {}", prototype.result);
    let may_print = ["print!", "println!", "stdout"]
        .iter()
        .any(|word| code.contains(word));
    let root = format!(
        "{guest}
        mod proof {{ {proof} }}
        mod generated;
        const MAY_PRINT: bool = {may_print};
        #[unsafe(no_mangle)]
        pub extern \"C\" fn ctl_proof() -> u64 {{
            proof::proof::<fn{signature}>({name:?})
        }}
        #[unsafe(no_mangle)]
        pub fn ctl_entry{signature} {{
            hand_over_panic(move || generated::{FUNCTION}({arguments}))
        }}",
        guest = include_str!("guest.rs"),
        proof = include_str!("proof.rs"),
        name = folder.name(),
    );
    fs::write(folder.path().join("lib.rs"), root)?;
    fs::write(folder.path().join("generated.rs"), code)
}

/// A compiler that claims to be the one that built the host. Its library will have to prove it.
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
