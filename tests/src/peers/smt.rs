//! Has an SMT solver confirm a region on the emitted SMT-LIB script.

use std::path::Path;

use rail_model::{Linear, Number, ParameterId, Piece, Region, Relation, Row, System};
use rail_pta::{smt2, smt2_row};

use super::{Reply, Run};
use crate::answer::Answer;
use crate::geometry::Point;
use crate::probes::probes;

#[derive(Clone, Copy, Debug)]
pub struct Solver<'a> {
    pub program: &'a Path,
    pub flags: &'a [&'a str],
}

impl Solver<'_> {
    /// An error unless no schedule lies outside the region, and one exists at each probe inside it.
    /// The first is a proof. The second stands for all points, which would need a quantifier.
    pub fn confirm(self, system: &System, region: &Region) -> Reply<()> {
        let answer = Answer::new(system, region.clone());
        let inside: Vec<Point> = probes(&answer).into_iter().filter(|point| region.contains(point)).collect();
        let mut script =
            smt2(system).strip_suffix("(check-sat)\n").ok_or("the script asks nothing")?.to_string();
        for point in &inside {
            script +=
                &format!("(push 1)\n(assert {})\n(check-sat)\n(pop 1)\n", formula(system, &[only(point)]));
        }
        script += &format!("(assert (not {}))\n(check-sat)\n", formula(system, &region.pieces));

        let Some(output) = self.run(&script)? else { return Ok(None) };
        let verdicts: Vec<&str> = output.lines().collect();
        if verdicts.len() != inside.len() + 1 {
            return Err(format!("the solver did not answer each question:\n{output}"));
        }
        if let Some((point, _)) = inside.iter().zip(&verdicts).find(|(_, verdict)| **verdict == "unsat") {
            return Err(format!("the solver finds no schedule at {}", answer.show(point)));
        }
        if verdicts[inside.len()] == "sat" {
            return Err("the solver finds a schedule outside the region".into());
        }
        Ok(verdicts.iter().all(|verdict| ["sat", "unsat"].contains(verdict)).then_some(()))
    }

    /// What it prints for a script. An error if it refuses any part of that.
    pub fn run(self, script: &str) -> Reply<String> {
        let Some(run) = Run::with_flags(self.program, self.flags, &[("m.smt2", script)])? else {
            return Ok(None);
        };
        let output = run.read("stdout");
        if !run.status.success()
            || output.lines().any(|line| line.starts_with("(error") || line == "unsupported")
        {
            return Err(run.failure("the solver refused the script"));
        }
        Ok(Some(output))
    }
}

/// The union of the pieces, in the symbols of the emitted script.
fn formula(system: &System, pieces: &[Piece]) -> String {
    let conjunction = |piece: &Piece| {
        let rows: String =
            piece.iter().map(|row| format!(" {}", smt2_row(&system.parameters, row))).collect();
        format!(" (and true true{rows})")
    };
    format!("(or false false{})", pieces.iter().map(conjunction).collect::<String>())
}

fn only(point: &Point) -> Piece {
    let fixed = |(position, value): (usize, &Number)| Row {
        expression: Linear::new(-value, [(ParameterId::new(position), 1.into())]),
        relation: Relation::Equal,
    };
    point.iter().enumerate().map(fixed).collect()
}
