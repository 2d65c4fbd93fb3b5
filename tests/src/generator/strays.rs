//! Comparisons of any form between visits drawn at random.

use super::draft::Draft;
use super::fleet::Class;

/// One comparison, or several joined by `and` and `or`. `span` is about the time that all trains need.
pub fn condition(draft: &mut Draft, classes: &[Class], span: usize) -> String {
    let mut condition = stray(draft, classes, span);
    for percent in [45, 25] {
        if draft.extension(percent) {
            condition += &format!(" {} {}", draft.pick(&["or", "or", "and"]), stray(draft, classes, span));
        }
    }
    condition
}

fn stray(draft: &mut Draft, classes: &[Class], span: usize) -> String {
    // Two visits of one train mostly settle a comparison by themselves.
    let trains: Vec<_> =
        classes.iter().flat_map(|class| (1..=class.count).map(move |at| (class, at))).collect();
    let trains = if draft.chance(85) { draft.shuffled(&trains) } else { vec![draft.pick(&trains)] };
    let [a, b, c] = [0, 1, 2].map(|position| visit(draft, trains[position % trains.len()]));
    let any = draft.pick(&["<", "<=", "<=", "=", "==", ">=", "≥", ">"]);
    let [up, further] = [(); 2].map(|_| draft.pick(&["<", "<=", "<="]));
    match draft.number(0..=15) {
        0 | 1 => format!("{a} {up} {}", draft.deadline(span / 2..=span)),
        2 | 3 => format!("{a} {any} {}", draft.term(span / 3..=span)),
        4 | 5 => format!("{a} {any} {b}"),
        6 => format!("{a} + {} {any} {b}", draft.allowance(0..=10)),
        7 | 8 => format!("{a} - {b} {any} {}", draft.term(0..=15)),
        9 | 10 => format!("transfer({a}, {b}) {any} {}", draft.allowance(2..=span)),
        11 => format!("{a} {up} {b} {further} {c}"),
        12 => format!("{} {up} {a} {further} {}", draft.allowance(0..=10), draft.deadline(span / 2..=span)),
        13 => format!("{} {up} {} + @{span}", draft.deadline(0..=span), draft.term(0..=span)),
        14 => format!("{a} - {a} + {b} >= @0"),
        _ => format!("-{a} >= -({})", draft.term(span / 2..=span)),
    }
}

pub fn visit(draft: &mut Draft, (Class { name, service, .. }, index): (&Class, usize)) -> String {
    let inner = [&service.stops[..], &service.passes].concat();
    let (kind, place) = match draft.number(0..=3) {
        0 | 1 if !inner.is_empty() => (draft.pick(&["arrival", "departure"]), draft.pick(&inner)),
        0 | 2 => ("departure", service.origin.clone()),
        _ => ("arrival", service.destination.clone()),
    };
    format!("{kind}({name}[{index}], {place})")
}
