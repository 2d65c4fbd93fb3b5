//! The suite `baseline`: `railc` beside another build of it, on the models that both can read.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use rail_tests::answer_difference;

use crate::cases;
use crate::measure::Run;
use crate::table::{Table, Verdict};
use crate::{Bench, Result, generated};

/// A row is marked when `railc` takes more than this share of the baseline's time.
const TOLERATED: f64 = 1.2;
/// The baseline may take this many times `--limit`, so that a large gain can still be measured.
const PATIENCE: u32 = 6;

/// The ratio is the time of `railc` over that of the baseline. Gives the number of rows that disagree.
pub fn compare(bench: &Bench, baseline: &Path) -> Result<usize> {
    let mut comparison = Comparison {
        bench,
        baseline,
        table: Table::start(&["railc", "memory", "baseline", "memory", "ratio"]),
        ratios: Vec::new(),
    };
    let catalogue = &bench.catalogue;
    let regions = [
        catalogue.paper_rows(),
        catalogue.tier("speed"),
        catalogue.named(cases::SIZES),
        catalogue.reach(),
        catalogue.named(&["day/commuter-plain.rail"]),
    ];
    for (command, cases) in [("synth", regions.concat()), ("schedule", catalogue.named(cases::LARGE))] {
        for case in bench.chosen(cases) {
            comparison.row(&format!("{command} {}", case.name), command, case.arguments().collect())?;
        }
    }
    for (name, generator) in generated::NETWORKS.into_iter().filter(|(name, _)| bench.is_chosen(name)) {
        let model = generated::write(bench, generator, generated::MOST_SEGMENTS)?;
        comparison.row(&format!("check {name}"), "check", vec![model.into()])?;
    }
    let Comparison { table, ratios, .. } = comparison;
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len().max(1) as f64).exp();
    let slower = ratios.iter().filter(|&&ratio| ratio > TOLERATED).count();
    println!(
        "\nThe geometric mean is {mean:.2}. {slower} of {} rows are more than a fifth slower.",
        ratios.len()
    );
    Ok(table.wrong)
}

struct Comparison<'a> {
    bench: &'a Bench,
    baseline: &'a Path,
    table: Table,
    ratios: Vec<f64>,
}

impl Comparison<'_> {
    fn row(&mut self, name: &str, subcommand: &str, arguments: Vec<OsString>) -> Result<()> {
        let programs = [(&*self.bench.railc, self.bench.limit), (self.baseline, self.bench.limit * PATIENCE)];
        let commands = programs.map(|(program, limit)| {
            let mut command = Command::new(program);
            command.arg(subcommand).args(&arguments).args(["--format", "json"]);
            (command, limit)
        });
        let [ours, theirs] = self.bench.runner.in_turns(commands)?;
        let ratio = ours.seconds / theirs.seconds;
        self.ratios.push(ratio);
        let text = match (ours.reached_limit, theirs.reached_limit) {
            (true, true) => String::new(),
            (true, false) => format!("**> {ratio:.2}**"),
            (false, true) => format!("< {ratio:.3}"),
            (false, false) if ratio > TOLERATED => format!("**{ratio:.2}**"),
            (false, false) => format!("{ratio:.*}", if ratio < 0.1 { 3 } else { 2 }),
        };
        let figures = [ours.time(), ours.memory(), theirs.time(), theirs.memory(), text];
        self.table.row(name, &figures, agreement(&ours, &theirs));
        Ok(())
    }
}

fn agreement(ours: &Run, theirs: &Run) -> Verdict {
    if ours.reached_limit || theirs.reached_limit {
        return Ok("none in time".to_owned());
    }
    if ours.status != theirs.status || !matches!(ours.status, Some(0 | 3)) {
        return Err(format!("{}, and the baseline {}", ours.ending(), theirs.ending()));
    }
    let (ours, theirs) = (ours.json(), theirs.json());
    if theirs.get("region").is_none() {
        return Ok("the same status".to_owned());
    }
    answer_difference(&theirs, &ours).map_or(Ok("the same region".to_owned()), Err)
}
