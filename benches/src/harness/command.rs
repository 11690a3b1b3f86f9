//! The command line of `cargo bench`, and the files that a run leaves.

use std::env::consts::{ARCH, OS};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Duration;
use std::{fs, thread};

use clap::Parser;

use super::report::{self, Outcome};
use super::runner::Readings;
use super::table::{HEADLINES, Source, Table, Timer};
use super::{Fallible, chart};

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
    let (filters, rows) = (&options.filters, &mut table.rows);
    if let Some(filter) = (filters.iter()).find(|it| !rows.iter().any(|row| row.matches(it))) {
        return Err(format!("no row matches `{filter}`; `--list` shows them all").into());
    }
    rows.retain(|row| filters.is_empty() || filters.iter().any(|it| row.matches(it)));
    let measures = table.distinct_measures()?;

    if let (Some(id), Some(size)) = (&options.job, options.size) {
        match measures.iter().find(|it| it.id == *id).map(|it| &it.source) {
            Some(Source::Cold(job, _)) => job.serve(size)?,
            _ => return Err(format!("there is no job {id}").into()),
        }
    } else if options.list {
        for row in &table.rows {
            println!("{}: {} ({})", row.section, row.title, row.ids().join(", "));
        }
    } else if options.test || !options.bench {
        for measure in &measures {
            println!("Testing {}", measure.id);
            match &measure.source {
                Source::Warm(routine) => routine(Timer(None)),
                Source::Cold(job, _) => _ = job.spawn(job.size.div_ceil(100))?,
            }
        }
        println!("{} benchmarks ran once each", measures.len());
    } else {
        let readings = Readings::take(&measures, folder, options.seconds)?;
        let outcomes = Vec::from_iter(table.rows.iter().map(|row| Outcome::new(row, &readings)));
        save(&outcomes, folder, options.publish)?;
    }
    Ok(())
}

fn save(outcomes: &[Outcome], folder: &Path, publish: bool) -> Fallible<()> {
    println!(
        "\n{}",
        report::sections(outcomes, report::for_a_terminal).join("\n")
    );
    let mut tables = report::sections(outcomes, report::in_markdown);
    tables.insert(0, format!("Measured on {}.\n", machine()));
    let headlines = outcomes.partition_point(|it| it.row.section == HEADLINES);
    let chart = chart::svg(if publish {
        &outcomes[..headlines]
    } else {
        outcomes
    })?;
    fs::create_dir_all(folder)?;
    write(&folder.join("ratios.md"), &tables.join("\n"))?;
    write(&folder.join("ratios.svg"), &chart)?;
    if publish {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("docs/performance.md");
        let page = fs::read_to_string(&file)?;
        let (Some((head, _)), Some((_, foot))) = (page.split_once(BEGIN), page.split_once(END))
        else {
            return Err(format!("{} needs `{BEGIN}` and `{END}`", file.display()).into());
        };
        tables.insert(
            2,
            "![The table above, as a chart](performance.svg)\n".into(),
        );
        write(
            &file,
            &format!("{head}{BEGIN}\n\n{}\n{END}{foot}", tables.join("\n")),
        )?;
        write(&file.with_extension("svg"), &chart)?;
    }
    Ok(())
}

fn write(file: &Path, contents: &str) -> Fallible<()> {
    println!("Writing {}", file.display());
    Ok(fs::write(file, contents)?)
}

/// As much as can be found out about the processor, the system and the compiler.
fn machine() -> String {
    let read = |file: &str| fs::read_to_string(file).unwrap_or_default();
    let (cpu, kernel) = (read("/proc/cpuinfo"), read("/proc/sys/kernel/osrelease"));
    let name = cpu.lines().find_map(|it| it.strip_prefix("model name\t: "));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let kernel = Vec::from_iter(kernel.split('.').take(2)).join(".");
    let rustc = Command::new("rustc").arg("--version").output();
    let rustc = rustc.map(|it| String::from_utf8_lossy(&it.stdout).trim().to_owned());
    let (name, rustc) = (name.unwrap_or(ARCH), rustc.unwrap_or_default());
    format!("{name} ({ARCH}), {cores} cores, {OS} {kernel}, {rustc}")
}
