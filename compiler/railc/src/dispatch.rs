//! Dispatching problems in the format of the DISPLIB benchmark.

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use rail_dispatch::{Instance, Solution, Standing, Verdict};
use rail_import::displib;
use rail_model::Progress;

use crate::{Error, ErrorKind, Search, Status};

const MOST_BYTES: u64 = 256 << 20;

/// A DISPLIB problem. It is solved by the same search as a model with an objective.
///
/// ```
/// let problem = r#"{
///     "trains": [[{"min_duration": 7, "successors": [1]}, {"successors": []}]],
///     "objective": [{"type": "op_delay", "train": 0, "operation": 1, "threshold": 5, "coeff": 3}]
/// }"#;
/// let found = railc::Displib::read("p.json", problem.as_bytes())?.dispatch(&railc::Search::new());
/// assert_eq!((found.status(), found.objective()), (railc::Status::Feasible, Some(6)));
/// # Ok::<(), railc::Error>(())
/// ```
#[derive(Clone)]
pub struct Displib(Arc<Instance>);

/// The best solution found for a DISPLIB problem. It displays as a sentence about that.
#[derive(Clone, Debug)]
pub struct Dispatch {
    standing: Standing,
    solution: Option<Solution>,
}

impl Displib {
    /// Reads a problem from a file.
    pub fn file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display();
        Self::read(
            &name,
            rail_driver::open_file(path.as_ref()).map_err(|reason| Error::unreadable(&name, reason))?,
        )
    }

    /// Reads a problem. Errors call it `name`.
    pub fn read(name: impl fmt::Display, reader: impl Read) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        reader
            .take(MOST_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| Error::unreadable(&name, error))?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(Error::unreadable(
                name,
                format!("it is larger than the limit of {} MiB", MOST_BYTES >> 20),
            ));
        }
        let problem = displib::read_problem(&bytes).map_err(|error| Error::unreadable(&name, error))?;
        let instance = Instance::new(problem).ok().filter(Instance::is_exhaustive).ok_or_else(|| {
            let limits = "its times add up to more than 2^40, its costs to more than 2^60, or its journeys to 2^20 operations";
            Error::new(ErrorKind::Fault, format!("{name} is too large: {limits}"))
        })?;
        Ok(Self(Arc::new(instance)))
    }

    /// Searches until the optimum is proven, or the search is stopped.
    pub fn dispatch(&self, search: &Search) -> Dispatch {
        search.run(|control| {
            let mut search = rail_dispatch::Search::new(&self.0, control.threads, control.stop);
            while search.is_running() {
                search.round();
                let Standing { best_anywhere, bound, timetables, dead_ends, .. } = search.standing();
                let [best, bound] = [best_anywhere, bound].map(|value| value.map(rail_model::Number::from));
                (control.on_progress)(&Progress {
                    schedules: timetables,
                    dead_ends,
                    best,
                    bound,
                    is_refuted: false,
                });
            }
            Dispatch { standing: search.standing(), solution: search.solution(false) }
        })
    }
}

impl Dispatch {
    /// [`Status::Feasible`] says that the solution is proven optimal.
    pub fn status(&self) -> Status {
        match self.standing.verdict {
            Verdict::Optimal => Status::Feasible,
            Verdict::Infeasible => Status::Infeasible,
            _ => Status::Incomplete,
        }
    }

    /// The solution's objective value, if there is a solution.
    pub fn objective(&self) -> Option<i64> {
        self.solution.as_ref().map(|solution| solution.cost)
    }

    /// No solution has a lower objective value.
    pub fn bound(&self) -> i64 {
        self.standing.bound.unwrap_or(0)
    }

    /// The solution in DISPLIB's format, if there is one.
    pub fn to_json(&self) -> Option<String> {
        self.solution.as_ref().map(displib::write_solution)
    }

    /// Counters of the search. Their names may change.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let Standing { timetables, dead_ends, work, .. } = self.standing;
        vec![("schedules", timetables), ("conflicts", dead_ends), ("work", work)]
    }
}

impl fmt::Display for Dispatch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const STOPPED: &str = "Incomplete: the search stopped";
        match (self.status(), self.objective(), self.bound()) {
            (Status::Infeasible, ..) => writeln!(formatter, "The problem has no solution."),
            (_, None, _) => writeln!(formatter, "{STOPPED} before it found a solution."),
            (Status::Feasible, Some(value), _) => writeln!(formatter, "The optimum is {value}."),
            (_, Some(value), bound) => {
                writeln!(
                    formatter,
                    "{STOPPED} early. The best value found is {value}, and the bound is {bound}."
                )
            }
        }
    }
}

impl fmt::Debug for Displib {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Displib").finish_non_exhaustive()
    }
}
