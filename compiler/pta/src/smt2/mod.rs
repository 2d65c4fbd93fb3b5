//! States "this system has a schedule" in SMT-LIB (QF_LRA), with the parameters free.
//!
//! It shares nothing but the step graphs with the automata or the search, so a solver's verdict on it is a
//! second opinion on both. Booleans choose each train's path, each milestone has one time whatever its
//! variant, and every two holds on a resource come in one order or the other.

mod bounds;
mod constraints;
mod holds;
mod paths;
mod script;
mod symbols;
mod terms;
mod train;

use rail_model::System;

use script::Script;
use symbols::Symbols;
pub use symbols::smt2_parameter;
pub use terms::smt2_row;

/// A script that is satisfiable exactly at the points of the system's region. It ends in `(check-sat)`.
pub fn smt2(system: &System) -> String {
    // Times alone order the events unless a step can take none.
    let mut steps = system.trains.iter().flat_map(|train| &train.steps.steps);
    let is_ranked = steps.any(|step| bounds::shortest(&step.duration, system).is_zero());
    let mut script =
        Script { system, symbols: Symbols::new(&system.parameters), is_ranked, text: String::new() };

    add_preamble(&mut script);
    let visits = constraints::declare_visits(&mut script);
    let journeys = train::add_trains(&mut script);
    holds::add_holds(&mut script, &journeys);
    constraints::add_constraints(&mut script, &journeys, &visits);
    script.text + "\n(check-sat)\n"
}

fn add_preamble(script: &mut Script) {
    let system = script.system;
    script.line("; A railway model, written by railc. It is satisfiable exactly where a schedule exists.");
    script.line("; \"T on S to N\" is true when train T runs over segment S towards node N.");
    if script.is_ranked {
        script.line("; An event's rank is its position in the one order of all events.");
    }
    if system.has_units {
        script.line("; Times are in seconds, and 1/v is in seconds per metre.");
    }
    script.line("(set-info :smt-lib-version 2.6)\n(set-option :produce-models true)\n(set-logic QF_LRA)");
    script.line("\n; Parameters");
    for parameter in &system.parameters {
        script.line(&format!("(declare-const {} Real)", smt2_parameter(parameter)));
    }
    for row in system.domain() {
        script.assert(&smt2_row(&system.parameters, &row));
    }
}
