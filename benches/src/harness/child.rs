//! Both ends of a [`Job`]: the benchmark binary starts itself again, and reads back the cost.

use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use serde::{Deserialize, Serialize};

use super::Fallible;
use super::measure::Job;

/// The least memory that a job is said to use. The kernel counts resident pages in batches, so
/// smaller readings are noise, and the ratio of two of them would mean nothing.
const MEMORY_FLOOR: f64 = 256.0 * 1024.0;

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub(super) struct Cost {
    pub(super) nanoseconds: f64,
    /// Absent where the system has no `/proc/self/status`.
    pub(super) bytes: Option<f64>,
}

/// Runs `job` at `size` in a new process.
pub(super) fn spawn(job: &Job, size: usize) -> Fallible<Cost> {
    let output = Command::new(env::current_exe()?)
        .args(["--job", &job.id, "--size", &size.to_string()])
        .stderr(Stdio::inherit())
        .output()?;
    if !output.status.success() {
        return Err(format!("the job {} failed with {}", job.id, output.status).into());
    }
    let printed = String::from_utf8_lossy(&output.stdout);
    Ok(serde_json::from_str(printed.lines().last().unwrap_or(""))?)
}

/// Runs `job` in this process, and prints its cost for [`spawn`].
pub(super) fn serve(job: &Job, size: usize) -> Fallible<()> {
    let before = resident_data("VmRSS");
    let start = Instant::now();
    (job.run)(size);
    let cost = Cost {
        nanoseconds: start.elapsed().as_secs_f64() * 1e9,
        bytes: resident_data("VmHWM")
            .zip(before)
            .map(|(peak, before)| MEMORY_FLOOR.max(peak - before)),
    };
    println!("\n{}", serde_json::to_string(&cost)?);
    Ok(())
}

/// A count of resident bytes, less the program's code. That is a fixed cost, which would make a
/// small job look larger and so flatter the growth from it to a large one.
fn resident_data(field: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    Some(bytes(&status, field)? - bytes(&status, "RssFile")?)
}

fn bytes(status: &str, field: &str) -> Option<f64> {
    let value = status
        .lines()
        .find_map(|line| line.strip_prefix(field)?.strip_prefix(':'))?;
    Some(value.trim().strip_suffix(" kB")?.parse::<f64>().ok()? * 1024.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn status_fields_are_read_as_bytes() {
        let status = "Name:\tratios\nVmHWM:\t    2048 kB\nVmRSS:\t       4 kB\n";
        assert_eq!(super::bytes(status, "VmHWM"), Some(2_097_152.0));
        assert_eq!(super::bytes(status, "VmRSS"), Some(4096.0));
        assert_eq!(super::bytes(status, "RssFile"), None);
    }
}
