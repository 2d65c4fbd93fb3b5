//! The suites of a planner's jobs at full size, each beside the figure that is wanted of it.

use std::time::Duration;

use rail_model::Number;

use crate::compare::{judge, synthesize};
use crate::measure::Run;
use crate::table::{Table, Verdict, percent};
use crate::{Bench, Result};

#[derive(Clone, Copy)]
enum Job {
    Region,
    Timetable,
    /// The best timetable within so many seconds.
    Best(u64),
}

/// `imported/` is for models made by `railc import`, in a folder given by `--cases`.
const JOBS: &[(&str, Job, &str)] = &[
    ("day/commuter-plain.rail", Job::Region, "a twentieth of format 1's time"),
    ("day/commuter-freight.rail", Job::Region, "3 s"),
    ("day/commuter-freight.rail rounds=260", Job::Region, "ten times the row above"),
    ("day/terminus.rail", Job::Region, "3 s"),
    ("day/branch.rail", Job::Region, "100 ms"),
    ("day/branch.rail trains=360", Job::Region, "twice the row above"),
    ("real/munich-true-16.rail", Job::Region, "complete"),
    ("real/munich-true-50.rail", Job::Region, "1.5 s"),
    ("day/commuter-disruption.rail", Job::Best(3), "a gap of 5 %"),
    ("scale/long-single-track.rail", Job::Timetable, "1 s"),
    ("scale/mixed.rail NS=4 NT=10", Job::Region, "10 s"),
    ("scale/single-track.rail L=8 NT=10", Job::Region, "10 s"),
    ("imported/RasPractical.rail", Job::Timetable, "60 s and 2 GB"),
    ("imported/wkd.rail", Job::Timetable, "complete"),
    // Last, since reading so long an answer grows this process, which later ones would count as their memory.
    ("day/commuter-freight.rail", Job::Timetable, "0.5 s"),
    ("day/commuter-freight.rail rounds=260", Job::Timetable, "ten times the row above"),
];

pub fn jobs(bench: &Bench) -> Result<usize> {
    let mut table = Table::start(&["job", "railc", "memory", "wanted"]);
    for &(name, job, wanted) in JOBS.iter().filter(|(name, ..)| bench.is_chosen(name)) {
        let Some(case) = bench.catalogue.find(name) else {
            eprintln!("{name} is not present");
            continue;
        };
        let schedule = |limit: Duration| {
            let mut command = bench.railc("schedule", &case);
            command.args(["--format", "json", "--timeout", &limit.as_secs().to_string()]);
            bench.runner.median(&mut command, limit * 2)
        };
        let (title, run) = match job {
            Job::Region => ("region", synthesize(bench, &case)?),
            Job::Timetable => ("a timetable", schedule(bench.limit)?),
            Job::Best(seconds) => ("the best timetable", schedule(Duration::from_secs(seconds))?),
        };
        let verdict = if matches!(job, Job::Region) { judge(&case, &run) } else { timetable(&run) };
        table.row(name, &[title.to_owned(), run.time(), run.memory(), wanted.to_owned()], verdict);
    }
    Ok(table.wrong)
}

fn timetable(run: &Run) -> Verdict {
    let answer = run.json();
    let number = |key: &str| Some(answer[key].as_str()?.parse::<Number>().ok()?.to_f64().value());
    match (answer["trains"].as_array().map(Vec::len), number("optimum"), number("bound")) {
        _ if run.reached_limit => Ok("none in time".to_owned()),
        _ if !matches!(run.status, Some(0 | 4)) => Err(run.ending()),
        (None | Some(0), ..) => Ok("none in time".to_owned()),
        (_, Some(best), Some(bound)) if bound > best => {
            Err(format!("the bound {bound} lies above the value {best}"))
        }
        (_, Some(best), Some(bound)) => {
            Ok(format!("value {best:.0}, bound {bound:.0}, gap {}", percent(best - bound, bound)))
        }
        (_, Some(best), None) => Ok(format!("value {best:.0}, no bound")),
        (Some(trains), ..) => Ok(format!("{trains} trains")),
    }
}
