//! The things that can be measured: warm routines, and cold jobs.

use std::fmt;
use std::hint::black_box;
use std::rc::Rc;

/// One figure: a time or an amount of memory. Rows that share a measure share its one reading.
#[derive(Clone, Debug)]
pub struct Measure {
    pub(super) source: Source,
    /// How many operations, items or continuations one reading covers.
    pub(super) count: u64,
}

#[derive(Clone, Debug)]
pub(super) enum Source {
    Routine(Routine),
    JobTime(Job),
    JobMemory(Job),
}

impl Measure {
    /// The best time of what `routine` passes to [`Timer::iter`].
    ///
    /// # Panics
    ///
    /// Unless `id` is `group/name`, in lower-case letters, digits and underscores.
    #[track_caller]
    pub fn time(id: &str, routine: impl Fn(Timer<'_, '_>) + 'static) -> Self {
        Self::of(Source::Routine(Routine {
            id: checked(id),
            run: Rc::new(routine),
        }))
    }

    /// The same measure, for each of the `count` operations that one reading covers.
    #[must_use]
    pub fn per(self, count: u64) -> Self {
        Self { count, ..self }
    }

    fn of(source: Source) -> Self {
        Self { source, count: 1 }
    }

    pub(super) fn id(&self) -> &str {
        match &self.source {
            Source::Routine(routine) => &routine.id,
            Source::JobTime(job) | Source::JobMemory(job) => &job.id,
        }
    }

    pub(super) fn unit(&self) -> Unit {
        match self.source {
            Source::Routine(_) | Source::JobTime(_) => Unit::Nanoseconds,
            Source::JobMemory(_) => Unit::Bytes,
        }
    }

    /// Whether the two run different code under one name, and so would be taken for each other.
    pub(super) fn clashes_with(&self, other: &Self) -> bool {
        let code = |measure: &Self| match &measure.source {
            Source::Routine(routine) => Rc::as_ptr(&routine.run).cast::<()>(),
            Source::JobTime(job) | Source::JobMemory(job) => Rc::as_ptr(&job.run).cast(),
        };
        self.id() == other.id() && code(self) != code(other)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    Nanoseconds,
    Bytes,
}

#[derive(Clone)]
pub(super) struct Routine {
    pub(super) id: String,
    pub(super) run: Rc<dyn Fn(Timer<'_, '_>)>,
}

impl fmt::Debug for Routine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Routine").field(&self.id).finish()
    }
}

/// Marks the timed region of a routine. The routine itself runs afresh for every sample.
#[must_use = "a routine must call `iter`"]
pub struct Timer<'a, 'b>(pub(super) Option<&'a mut criterion::Bencher<'b>>);

impl Timer<'_, '_> {
    /// Times many calls of `work`, with the drop of its result; or under `--test`, makes one.
    pub fn iter<T>(self, mut work: impl FnMut() -> T) {
        match self.0 {
            Some(bencher) => bencher.iter(work),
            None => drop(black_box(work())),
        }
    }
}

impl fmt::Debug for Timer<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Timer").finish_non_exhaustive()
    }
}

/// Work that runs in a fresh process, where no warm pool or heap can hide what it costs.
#[derive(Clone)]
pub struct Job {
    pub(super) id: String,
    pub(super) size: usize,
    pub(super) run: Rc<dyn Fn(usize)>,
}

impl Job {
    /// The job `work(size)`. Under `--test` it gets a hundredth of the size.
    ///
    /// # Panics
    ///
    /// Unless `id` is as for [`Measure::time`]. Jobs of different sizes may share one.
    #[track_caller]
    pub fn new(id: &str, size: usize, work: impl Fn(usize) + 'static) -> Self {
        Self {
            id: format!("{}/{size}", checked(id)),
            size,
            run: Rc::new(work),
        }
    }

    /// The time that the work takes, without the start and end of its process.
    pub fn time(&self) -> Measure {
        Measure::of(Source::JobTime(self.clone()))
    }

    /// How far the work raises the peak resident memory of its process, and at least 256 KiB.
    /// Linux only.
    pub fn memory(&self) -> Measure {
        Measure::of(Source::JobMemory(self.clone()))
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Job").field(&self.id).finish()
    }
}

/// Admits only names that criterion uses unchanged for its folders, where the runner looks.
#[track_caller]
fn checked(id: &str) -> String {
    let plain = |part: &str| {
        (1..=64).contains(&part.len())
            && part
                .bytes()
                .all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'_'))
    };
    assert!(
        id.split_once('/')
            .is_some_and(|(group, name)| plain(group) && plain(name)),
        "`{id}` is not `group/name` in lower-case letters, digits and underscores"
    );
    id.to_owned()
}
