//! A conflict as a diagnostic: the report's words, at the places that analysis knows.

use rail_analysis::{Checked, Diagnostic, Label, Location, Severity, Span};
use rail_model::{Conflict, ConstraintId, SourceMap};
use rail_report::conflict::{Blamed, explain};
use rail_report::quantity::Notation;

/// One diagnostic with a label on each closure and on each constraint, or on just its clashing comparisons.
///
/// # Panics
///
/// When the conflict is not one of the model's system, or `sources` is not its source map.
pub fn conflict_diagnostic(model: &Checked, sources: &SourceMap, conflict: &Conflict) -> Diagnostic {
    let system = model.system().expect("only a system has conflicts");
    let words = explain(&Notation::new(system), sources, conflict);
    let mut labels = words.labels.into_iter().flat_map(|(blamed, message)| {
        let locations = match blamed {
            Blamed::Constraint(id, comparisons) => clashing_parts(model, id, &comparisons),
            Blamed::Closure(id) => vec![model.closure_location(id)],
        };
        let messages = std::iter::once(message).chain(std::iter::repeat("and this".to_owned()));
        locations.into_iter().zip(messages).map(|(location, message)| Label { location, message })
    });
    let without_statement = || {
        let file_start = || Location { file: model.files()[0].clone(), span: Span::default() };
        let location = conflict.trains.first().map_or_else(file_start, |&train| model.train_location(train));
        Label { location, message: String::new() }
    };
    let misread = misread_clock_time(model, conflict);
    Diagnostic {
        severity: Severity::Error,
        code: "infeasible",
        title: words.title,
        primary: labels.next().unwrap_or_else(without_statement),
        secondary: labels.collect(),
        notes: words.notes,
        help: misread.map_or(words.help, |warning| warning.help.clone()),
        fixes: misread.map(|warning| warning.fixes.clone()).unwrap_or_default(),
    }
}

/// A warning that a clock time in one of the constraints is not read as it was meant. That is the likely
/// cause, and better advice than to loosen the constraint.
fn misread_clock_time<'a>(model: &'a Checked, conflict: &Conflict) -> Option<&'a Diagnostic> {
    let is_blamed = |label: &Label| {
        conflict.constraints.iter().map(|&id| model.constraint_location(id)).any(|statement| {
            let Location { file, span } = &label.location;
            file.path == statement.file.path
                && statement.span.start <= span.start
                && span.end <= statement.span.end
        })
    };
    let warnings = model.diagnostics().iter();
    warnings
        .filter(|warning| matches!(warning.code, "past-midnight" | "clock-time-as-duration"))
        .find(|warning| is_blamed(&warning.primary) || warning.secondary.iter().any(is_blamed))
}

/// The comparisons in the order of the text, those that overlap as one. It is the whole statement when none
/// is singled out, or when they cover all that it says.
fn clashing_parts(model: &Checked, id: ConstraintId, comparisons: &[usize]) -> Vec<Location> {
    let count = model.system().map_or(0, |system| system.constraints[id].comparisons().count());
    let clashing = merged(comparisons.iter().map(|&position| model.comparison_location(id, position)));
    let all = merged((0..count).map(|position| model.comparison_location(id, position)));
    if clashing.is_empty() || clashing == all { vec![model.constraint_location(id)] } else { clashing }
}

fn merged(locations: impl Iterator<Item = Location>) -> Vec<Location> {
    let mut locations: Vec<_> = locations.collect();
    locations.sort_by_key(|location| location.span);
    locations.dedup_by(|next, kept| {
        let overlaps = next.span.start <= kept.span.end;
        if overlaps {
            kept.span.end = kept.span.end.max(next.span.end);
        }
        overlaps
    });
    locations
}

#[cfg(test)]
mod tests {
    use rail_analysis::check_source;
    use rail_model::{ClosureId, TrainId};

    use super::*;

    const MODEL: &str = "boundary A, B; segment s: A -- B takes 5; train t { connection A -> B; }
        closed s from 1 to 9;
        constraint 1 <= departure(t, A) <= 2 <= arrival(t, B) and arrival(t, B) = 7;";

    fn of_the_train() -> Conflict {
        Conflict {
            constraints: Vec::new(),
            comparisons: Vec::new(),
            closures: Vec::new(),
            minimal: true,
            trains: vec![TrainId(0)],
            contested: Vec::new(),
        }
    }

    fn marked(comparisons: Option<&[usize]>, closures: &[ClosureId]) -> Vec<String> {
        let (model, id) = (check_source(MODEL), ConstraintId(0));
        let conflict = Conflict {
            constraints: comparisons.iter().map(|_| id).collect(),
            comparisons: comparisons.unwrap_or_default().iter().map(|&position| (id, position)).collect(),
            closures: closures.to_vec(),
            ..of_the_train()
        };
        let diagnostic = conflict_diagnostic(&model, &model.source_map(), &conflict);
        let labels = [&diagnostic.primary].into_iter().chain(&diagnostic.secondary);
        labels.map(|label| label.location.text().to_owned()).collect()
    }

    #[test]
    fn only_the_comparisons_that_clash_are_marked() {
        assert_eq!(marked(Some(&[0, 1]), &[]), ["1 <= departure(t, A) <= 2"]);
        assert_eq!(marked(Some(&[1, 4]), &[]), ["departure(t, A) <= 2", "arrival(t, B) = 7"]);
        assert!(marked(Some(&[]), &[])[0].starts_with("constraint"));
        assert!(marked(Some(&[0, 1, 2, 3]), &[])[0].starts_with("constraint"));
    }

    #[test]
    fn a_deadline_past_midnight_is_not_to_be_loosened() {
        let model = check_source(
            "boundary A, B; segment s: A -- B takes 22 min; train t { connection A -> B; }
             constraint departure(t, A) = 23:50; constraint arrival(t, B) <= 00:20;",
        );
        let help = |id| {
            let conflict = Conflict { constraints: vec![ConstraintId(id)], ..of_the_train() };
            conflict_diagnostic(&model, &model.source_map(), &conflict).help.unwrap()
        };
        assert!(help(1).ends_with("`24:20`") && !help(0).contains("24:20"));
    }

    #[test]
    fn without_a_constraint_the_closure_or_the_train_is_marked() {
        assert_eq!(marked(None, &[ClosureId(0)]), ["closed s from 1 to 9;"]);
        assert_eq!(marked(None, &[]), ["t"]);
    }
}
