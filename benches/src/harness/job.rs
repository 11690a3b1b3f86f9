//! Cold work: the benchmark binary starts itself again, and reads back what the work cost.

use std::process::{Command, Stdio};
use std::rc::Rc;
use std::time::Instant;
use std::{env, fs};

use super::Fallible;

/// The kernel counts resident pages in batches, so a smaller peak is noise.
const LEAST_PEAK: f64 = 256.0 * 1024.0;

/// Work that runs in a fresh process, where no warm pool or heap can hide what it costs.
#[derive(Clone)]
pub struct Job {
    pub(super) id: String,
    pub(super) size: usize,
    pub(super) work: Rc<dyn Fn(usize)>,
}

/// What can be read from a run of a job. All but the time need Linux.
#[derive(Clone, Copy, PartialEq)]
pub enum Gauge {
    /// The time of the work, without the start and end of its process.
    Time,
    /// The rise in peak resident memory.
    Peak,
    /// The resident memory that stays afterwards.
    KeptResident,
    /// The kernel's page tables that stay afterwards.
    KeptTables,
    /// The address space that stays afterwards.
    KeptAddresses,
}

/// A value for each [`Gauge`], in nanoseconds or bytes.
pub(super) type Cost = [Option<f64>; 5];

impl Job {
    /// The job `work(size)`. Under `--test` it gets a hundredth of the size.
    pub fn new(id: &str, size: usize, work: impl Fn(usize) + 'static) -> Self {
        let (id, work) = (format!("{id}/{size}"), Rc::new(work));
        Self { id, size, work }
    }

    /// Runs the job in a new process.
    pub(super) fn spawn(&self, size: usize) -> Fallible<Cost> {
        let output = Command::new(env::current_exe()?)
            .args(["--job", &self.id, "--size", &size.to_string()])
            .stderr(Stdio::inherit())
            .output()?;
        if !output.status.success() {
            return Err(format!("the job {} failed with {}", self.id, output.status).into());
        }
        Ok(serde_json::from_slice(&output.stdout)?)
    }

    /// Runs the job in this process, and prints its cost for [`spawn`](Self::spawn).
    pub(super) fn serve(&self, size: usize) -> Fallible<()> {
        let status = || fs::read_to_string("/proc/self/status").unwrap_or_default();
        let (before, start) = (status(), Instant::now());
        (self.work)(size);
        let (time, after) = (start.elapsed().as_secs_f64() * 1e9, status());
        let rise = |to: &str, from: &str| Some(bytes(&after, to)? - bytes(&before, from)?);
        // The program's code is a fixed cost, which would flatter the growth from a small job.
        let peak =
            || Some(LEAST_PEAK.max(rise("VmHWM:", "VmRSS:")? - rise("RssFile:", "RssFile:")?));
        let [resident, tables, addresses] =
            ["RssAnon:", "VmPTE:", "VmSize:"].map(|it| rise(it, it));
        let cost: Cost = [Some(time), peak(), resident, tables, addresses];
        Ok(serde_json::to_writer(std::io::stdout(), &cost)?)
    }
}

fn bytes(status: &str, field: &str) -> Option<f64> {
    let value = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(value.trim().strip_suffix(" kB")?.parse::<f64>().ok()? * 1024.0)
}
