//! Tests of analysis through its public interface.

mod arguments;
mod clocks;
mod constraints;
mod costs;
mod help;
mod imports;
mod limits;
mod messages;
mod names;
mod network;
mod platforms;
mod quoted;
mod random;
mod recovery;
mod routes;
mod stock;
mod trains;
mod values;
mod warnings;

use std::sync::Arc;

use rail_analysis::{Checked, Fix, check_source};
use rail_model::{Linear, Number, System};

/// A line with one station and one train, in abstract time.
const LINE: &str = "boundary A, B; station halt; segment a: A -- halt takes 3; segment b: halt -- B takes 4;
    train t { connection A -> halt -> B; }\n";

/// The same with units.
const METRIC_LINE: &str = "boundary A, B; station halt; segment a: A -- halt length 1 km speed 72 km/h;
    segment b: halt -- B takes 1 min; train t { connection A -> halt -> B; }\n";

/// A terminus with two platforms and one train that turns there.
const TERMINUS: &str = "boundary A; signal home; node points, end[1..2];
    segment line: A -- home length 2 km speed 72 km/h; segment throat: home -- points length 100 m speed 36 km/h;
    for k in 1..2 { platform track[k]: points -- end[k] length k * 100 m speed 36 km/h; }
    transition points: throat <-> track[1..2]; place town = track[1..2];
    train t { connection A -> reverse(town) -> A; }\n";

fn rendered(checked: &Checked) -> String {
    checked.diagnostics().iter().map(|diagnostic| diagnostic.render(false)).collect()
}

fn codes(checked: &Checked) -> Vec<&'static str> {
    checked.diagnostics().iter().map(|diagnostic| diagnostic.code).collect()
}

/// The system of a model without errors. It may have warnings.
#[track_caller]
fn valid(source: &str) -> Arc<System> {
    let checked = check_source(source);
    checked.system().unwrap_or_else(|| panic!("{}", rendered(&checked))).clone()
}

#[track_caller]
fn gives(source: &str, expected: &[&str]) -> Checked {
    let checked = check_source(source);
    assert_eq!(codes(&checked), expected, "\n{}", rendered(&checked));
    checked
}

/// Each piece, added to `base`, gives the one error and nothing else.
#[track_caller]
fn each_fails(base: &str, code: &str, pieces: &[&str]) {
    for piece in pieces {
        let checked = check_source(&format!("{base}{piece}"));
        assert_eq!(codes(&checked), [code], "\n{piece}\n{}", rendered(&checked));
        assert!(checked.system().is_none());
    }
}

#[track_caller]
fn each_is_valid(base: &str, pieces: &[&str]) {
    for piece in pieces {
        valid(&format!("{base}{piece}"));
    }
}

fn applied(source: &str, fix: &Fix) -> String {
    let mut text = source.to_owned();
    for edit in fix.edits.iter().rev() {
        text.replace_range(edit.location.span.range(), &edit.replacement);
    }
    text
}

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

/// `2*p + 1/2`, with `1/v` for a speed.
fn linear_text(system: &System, linear: &Linear) -> String {
    let terms = linear.terms().iter().map(|(id, factor)| match factor.is_one() {
        true => system.parameters[*id].key(),
        false => format!("{factor}*{}", system.parameters[*id].key()),
    });
    let constant =
        (linear.terms().is_empty() || !linear.constant().is_zero()).then(|| linear.constant().to_string());
    terms.chain(constant).collect::<Vec<_>>().join(" + ")
}

/// The time of a train's first run, whose `takes` is `expression`.
#[track_caller]
fn takes(declarations: &str, expression: &str) -> String {
    let system = valid(&format!(
        "{declarations} boundary A, B; segment line: A -- B takes {expression}; train t {{ connection A; }}"
    ));
    first_step(&system)
}

/// The time of the first train's first step.
fn first_step(system: &System) -> String {
    let graph = &system.trains[0].steps;
    linear_text(system, &graph.steps[graph.events[graph.first[0]].steps[0]].duration.candidates[0])
}

/// The only message's first fix, applied.
#[track_caller]
fn fixed(source: &str, code: &str) -> String {
    applied(source, &gives(source, &[code]).diagnostics()[0].fixes[0])
}
