//! The command line of `cargo bench`, and the files that a run leaves.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Duration;
use std::{env, fs, thread};

use clap::Parser;

use super::runner::{self, Runner};
use super::table::{Row, Table};
use super::{Fallible, chart, child, report};

/// The lines of the manual's page between which `--publish` writes.
const BEGIN: &str = "<!-- begin figures -->";
const END: &str = "<!-- end figures -->";

/// Measures ctl beside its rivals, and prints each ratio beside its target.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo bench -p ctl-benches --")]
struct Options {
    /// Keep the rows whose heading, title, rival or ids contain one of these
    filters: Vec<String>,
    /// List the rows with their ids, and run nothing
    #[arg(long)]
    list: bool,
    /// Run each measure once, untimed
    #[arg(long)]
    test: bool,
    /// The time to spend on each measure
    #[arg(long, default_value = "2", value_parser = seconds)]
    seconds: Duration,
    /// Write the figures of a full run to docs/performance.md and docs/performance.svg
    #[arg(long, conflicts_with_all = ["filters", "list", "test"])]
    publish: bool,
    /// Passed by `cargo bench`, and not by `cargo test --benches`.
    #[arg(long, hide = true)]
    bench: bool,
    /// With `size`, makes this process the child that runs one job.
    #[arg(long, hide = true, requires = "size")]
    job: Option<String>,
    #[arg(long, hide = true)]
    size: Option<usize>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse() {
        Ok(seconds @ 0.01..=3600.0) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("expected a number from 0.01 to 3600"),
    }
}

/// Does with `table` what the command line asks, and leaves its files in `folder`.
///
/// A missed target is reported, but is no failure: on a busy machine any target can be missed.
pub fn main(table: Table, folder: &Path) -> ExitCode {
    match run(table, folder, &Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(mut table: Table, folder: &Path, options: &Options) -> Fallible<()> {
    if let Some(id) = table.clash() {
        return Err(format!("two different measures have the id {id}").into());
    }
    if let (Some(id), Some(size)) = (&options.job, options.size) {
        return child::serve(table.job(id).ok_or(format!("there is no job {id}"))?, size);
    }
    let filters = &options.filters;
    if let Some(filter) = filters
        .iter()
        .find(|f| !table.rows.iter().any(|row| row.matches(f)))
    {
        return Err(format!("no row matches `{filter}`; `--list` shows them all").into());
    }
    table
        .rows
        .retain(|row| filters.is_empty() || filters.iter().any(|f| row.matches(f)));

    if options.list {
        for row in &table.rows {
            let ids: Vec<&str> = row.measures().map(|measure| measure.id()).collect();
            println!("{}: {} ({})", row.section, row.title, ids.join(", "));
        }
    } else if options.test || !options.bench {
        println!(
            "{} benchmarks ran once each",
            runner::try_each(&table.rows)?
        );
    } else {
        measure(&table.rows, folder, options)?;
    }
    Ok(())
}

fn measure(rows: &[Row], folder: &Path, options: &Options) -> Fallible<()> {
    let (tables_file, chart_file) = (folder.join("ratios.md"), folder.join("ratios.svg"));
    runner::remove_stale(&tables_file)?;
    runner::remove_stale(&chart_file)?;

    let outcomes = Runner::new(folder, options.seconds).outcomes(rows)?;
    println!("\n{}", report::text(&outcomes));

    let tables = format!(
        "Measured on {}.\n\n{}",
        machine(),
        report::markdown(&outcomes)
    );
    let chart = chart::svg(&outcomes);
    fs::create_dir_all(folder)?;
    write(&tables_file, &tables)?;
    write(&chart_file, &chart)?;
    if options.publish {
        publish(&tables, &chart)?;
    }
    Ok(())
}

fn publish(tables: &str, chart: &str) -> Fallible<()> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("docs");
    let file = docs.join("performance.md");
    let page = fs::read_to_string(&file)
        .map_err(|cause| format!("cannot read {}: {cause}", file.display()))?;
    let figures = format!("![Each cost as a multiple of its rival's](performance.svg)\n\n{tables}");
    let page = with_figures(&page, &figures).ok_or(format!(
        "{} needs the lines `{BEGIN}` and `{END}`",
        file.display()
    ))?;
    write(&file, &page)?;
    write(&docs.join("performance.svg"), chart)
}

fn with_figures(page: &str, figures: &str) -> Option<String> {
    let (before, rest) = page.split_once(BEGIN)?;
    let (_, after) = rest.split_once(END)?;
    Some(format!("{before}{BEGIN}\n\n{figures}\n{END}{after}"))
}

fn write(file: &Path, contents: &str) -> Fallible<()> {
    fs::write(file, contents)
        .map_err(|cause| format!("cannot write {}: {cause}", file.display()))?;
    println!("Wrote {}", file.display());
    Ok(())
}

/// As much as can be found out about the processor, the system and the compiler.
fn machine() -> String {
    let processor = fs::read_to_string("/proc/cpuinfo").ok().and_then(|info| {
        let line = info.lines().find(|line| line.starts_with("model name"))?;
        Some(line.split_once(':')?.1.trim().to_owned())
    });
    let cores = thread::available_parallelism()
        .ok()
        .map(|cores| format!("{cores} cores"));
    let system = format!("{} {}", env::consts::ARCH, env::consts::OS);
    let kernel = fs::read_to_string("/proc/sys/kernel/osrelease")
        .ok()
        .map(|release| {
            let version: Vec<&str> = release.trim().split('.').take(2).collect();
            format!("kernel {}", version.join("."))
        });
    let compiler = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
        .arg("--version")
        .output()
        .ok()
        .map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned());
    let known: Vec<String> = [processor, cores, Some(system), kernel, compiler]
        .into_iter()
        .flatten()
        .collect();
    known.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn publishing_replaces_the_old_figures_and_nothing_else() {
        let page = with_figures(&format!("head\n{BEGIN}\nold\n{END}\nfoot\n"), "new\n");
        assert_eq!(page, Some(format!("head\n{BEGIN}\n\nnew\n\n{END}\nfoot\n")));
        assert_eq!(with_figures(&format!("{END}\n{BEGIN}\n"), "new\n"), None);
    }

    #[test]
    fn only_a_full_timed_run_can_be_published() {
        let accepts = |extra| Options::try_parse_from(["ratios", "--publish", extra]).is_ok();
        assert!(accepts("--bench"));
        assert!(!accepts("abort"));
        assert!(!accepts("--test"));
    }
}
