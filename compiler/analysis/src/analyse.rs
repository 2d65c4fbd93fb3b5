//! The last query: runs every check, and gives the diagnostics and the system.

use std::sync::{Arc, OnceLock};

use crate::checked::{Checked, Parts, Sites};
use crate::closures::check_closures;
use crate::db::{Db, Model};
use crate::declarations::declarations;
use crate::define::{constants, evaluated_constants};
use crate::diagnose::Messages;
use crate::diagnostic::UsageError;
use crate::elaborate::{Elaboration, Fact, elaboration};
use crate::network::{checked_network, network};
use crate::problem::Problem;
use crate::program::{parsed, program};
use crate::settings::check_settings;
use crate::system::Assembler;
use crate::trains::{step_graphs, trains};
use crate::visits::VisitChecker;
use crate::walk::Mentions;
use crate::warnings::warnings;

#[salsa::tracked(no_eq)]
pub(crate) fn analyse(db: &dyn Db, model: Model) -> Result<Checked, UsageError> {
    let (layout, declarations) = (&program(db, model).layout, declarations(db, model));
    let mut messages = Messages::new(layout, declarations, constants(db, model));
    for (&input, file) in layout.inputs.iter().zip(&layout.files) {
        messages.add_syntax_errors(file, &parsed(db, input).errors);
    }
    let mut problems = Vec::new();
    let is_within_limits = find_errors(db, model, &mut problems)?;
    let is_valid = is_within_limits && problems.is_empty() && messages.is_empty();
    let parts = match is_valid.then(|| gather(db, model)) {
        Some(Ok(parts)) => {
            problems = warnings(&parts, elaboration(db, model));
            Some(parts)
        }
        Some(Err(exceeded)) => {
            problems.push(*exceeded);
            None
        }
        None => None,
    };
    let diagnostics = messages.finish(problems);
    Ok(Checked::new(diagnostics, layout.clone(), parts))
}

/// Stops at the first limit that is passed, and returns whether there was none.
fn find_errors(db: &dyn Db, model: Model, found: &mut Vec<Problem>) -> Result<bool, UsageError> {
    let mut passes = |problems: &[Problem], exceeded: &Option<Problem>| {
        found.extend(problems.iter().chain(exceeded).cloned());
        exceeded.is_none()
    };
    let (program, constants) = (program(db, model), evaluated_constants(db, model));
    if let Some(misuse) = &constants.misuse {
        return Err(misuse.clone());
    }
    if !passes(&program.problems, &program.exceeded) || !passes(&constants.problems, &constants.exceeded) {
        return Ok(false);
    }
    let declarations = declarations(db, model);
    check_settings(db, model)?;
    let elaboration = elaboration(db, model);
    if !passes(&declarations.problems, &declarations.exceeded)
        || !passes(&elaboration.problems, &elaboration.exceeded)
    {
        return Ok(false);
    }
    let trains = trains(db, model);
    if !passes(&checked_network(db, model).problems, &None) || !passes(&trains.problems, &trains.exceeded) {
        return Ok(false);
    }
    let (scope, topology) = (&*declarations.scope, &network(db, model).topology);
    passes(&check_closures(elaboration, scope, topology), &None);
    Ok(passes(&VisitChecker { scope, topology, trains }.check_all(elaboration), &None))
}

/// Builds the system of a model without errors, which may still turn out to be over a limit.
fn gather(db: &dyn Db, model: Model) -> Result<Parts, Box<Problem>> {
    let (constants, declarations) = (constants(db, model).clone(), declarations(db, model).clone());
    let (network, trains) = (network(db, model).clone(), trains(db, model).clone());
    let (elaboration, graphs) = (elaboration(db, model), step_graphs(db, model));
    if let Some(exceeded) = &graphs.exceeded {
        return Err(exceeded.clone().into());
    }
    let assembler = Assembler { scope: &declarations.scope, network: &network };
    let graphs: Vec<_> = graphs.list.iter().flatten().cloned().collect();
    let outline = Arc::new(assembler.system(constants.has_units, elaboration, &trains, &graphs)?);
    let mut mentions = Mentions::default();
    model.settings(db).iter().for_each(|setting| mentions.expression(&setting.value));
    Ok(Parts {
        outline,
        graphs,
        system: OnceLock::new(),
        constants,
        declarations,
        network,
        trains,
        layout: program(db, model).layout.clone(),
        sites: sites(elaboration),
        used_by_settings: mentions.0.into_iter().map(|name| name.text.clone()).collect(),
    })
}

fn sites(elaboration: &Elaboration) -> Sites {
    let mut sites = Sites::default();
    for (statement, fact) in elaboration.facts() {
        match fact {
            Fact::Constraint(constraint) => {
                sites.constraints.push(statement.at(constraint.span));
                sites.first_comparisons.push(sites.comparisons.len());
                sites.comparisons.extend(constraint.bounds().map(|bound| bound.span));
            }
            Fact::Closure(closure) => sites.closures.push(statement.at(closure.span)),
            Fact::Wish(wish) => sites.wishes.push(statement.at(wish.condition.span)),
            _ => {}
        }
    }
    sites
}
