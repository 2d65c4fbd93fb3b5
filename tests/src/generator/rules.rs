//! Draws the constraints: patterns over a class of trains, as planners write them, and stray ones.

use std::ops::RangeInclusive;

use super::Shape;
use super::draft::Draft;
use super::fleet::{Class, NAMES};
use super::strays::condition;

/// About the time that all trains need.
pub fn span(classes: &[Class]) -> usize {
    // A run with its move takes about 5, and a train holds up the next for about 7.
    let longest_trip = classes.iter().map(|class| 5 * class.service.runs).max().unwrap_or_default();
    longest_trip + 7 * classes.iter().map(|class| class.count).sum::<usize>()
}

pub fn impose(draft: &mut Draft, shape: Shape, classes: &[Class]) {
    let span = span(classes);
    let has_sidings = matches!(shape, Shape::Overtaking | Shape::Shuttle);
    let common_deadline =
        (has_sidings || !draft.oddity(25)).then(|| draft.deadline(span * 9 / 10..=span * 2));
    let has_pins = !has_sidings && draft.oddity(30);
    for (position, class) in classes.iter().enumerate() {
        let deadline = common_deadline.clone().filter(|_| !draft.oddity(8));
        impose_deadline(draft, class, deadline);
        if has_sidings && position == 0 && class.count > 1 {
            invite_overtaking(draft, class, span);
        } else {
            impose_patterns(draft, class, span, has_pins);
        }
        if draft.extension(25) {
            offer_alternatives(draft, class, span);
        }
    }
    if has_pins {
        pin_two_trains(draft, classes, span);
    }
    let strays = match common_deadline {
        Some(_) => [35, 20].into_iter().filter(|&percent| draft.oddity(percent)).count(),
        None => draft.pick(&[1, 1, 2, 2, 3, 4]),
    };
    for _ in 0..strays {
        let condition = condition(draft, classes, span);
        draft.add(format!("constraint {condition};"));
    }
}

/// An exact time leaves a train no room to give way, which cuts gaps into the region.
fn pin_two_trains(draft: &mut Draft, classes: &[Class], span: usize) {
    let (first, last) = (&classes[0], &classes[classes.len() - 1]);
    let start = format!("departure({}[1], {})", first.name, first.service.origin);
    let other_start = format!("departure({}[{}], {})", last.name, last.count, last.service.origin);
    let other_end = format!("arrival({}[{}], {})", last.name, last.count, last.service.destination);
    let (unknown, time) = (draft.unknown_bound(span), draft.number(span / 4..=span * 2 / 3));
    let comparisons = match draft.number(0..=3) {
        0 => vec![format!("{start} = @{time}"), format!("{other_start} = {unknown}")],
        1 => vec![format!("{start} = @{time}"), format!("{other_end} = {unknown}")],
        2 => vec![format!("{other_start} - {start} = {unknown} - @{time}")],
        _ if unknown.starts_with('@') => vec![format!("{start} = @{time}")],
        _ => vec![format!("{other_end} - {other_start} = {unknown}")],
    };
    comparisons.iter().for_each(|comparison| draft.add(format!("constraint {comparison};")));
}

fn impose_deadline(draft: &mut Draft, class: &Class, deadline: Option<String>) {
    let Some(deadline) = deadline else { return };
    let [_, arrival] = ends(class);
    let stagger = if draft.oddity(12) { format!(" + # * @{}", draft.number(1..=6)) } else { String::new() };
    let at_most = draft.pick(&["<=", "<=", "<=", "≤", "<"]);
    for_each(draft, 1..=class.count, &format!("{arrival} {at_most} {deadline}{stagger}"));
}

/// The trains start in order and the first is held up, so it pays to pass it. Further on they are
/// mostly alike, and which is which matters only where a constraint spans the siding.
fn invite_overtaking(draft: &mut Draft, class: &Class, span: usize) {
    let Class { name, count, service } = class;
    let [departure, arrival] = ends(class);
    if draft.chance(65) {
        for_each(draft, 2..=*count, &format!("{} <= {departure}", departure.replace('#', "$")));
    } else {
        let (comparator, spacing) = (draft.pick(&["=", ">="]), draft.number(7..=16));
        for_each(draft, 1..=*count, &format!("{departure} {comparator} $ * @{spacing}"));
    }
    let delay = draft.allowance(10..=30);
    let hold_up = match service.stops.first() {
        Some(stop) if draft.chance(85) => format!("wait({name}[1], {stop}) >= {delay}"),
        _ => format!("departure({name}[1], {}) >= {delay}", draft.pick(&service.passes)),
    };
    draft.add(format!("constraint {hold_up};"));
    if draft.chance(35) {
        return;
    }
    let (last, anywhere) = (count.to_string(), draft.pick(&service.passes));
    let trip =
        format!("transfer({departure}, {arrival}) <= {}", draft.allowance(span * 2 / 3..=span * 3 / 2));
    let bound = draft.allowance(4..=span);
    let (indices, pattern) = match (draft.number(0..=7), service.stops.last()) {
        (0, _) => (1..=*count, trip),
        (1, _) => (1..=1, trip.replace('#', &last)),
        (2, _) => (2..=*count, format!("{} <= {arrival}", arrival.replace('#', "$"))),
        (3, _) => (1..=*count, format!("arrival({name}[#], {anywhere}) >= {bound}")),
        (4, _) => {
            (1..=*count, format!("{arrival} - departure({name}[#], {anywhere}) <= {bound} + @{span} / 2"))
        }
        (5 | 6, Some(stop)) => (1..=*count, format!("wait({name}[#], {stop}) >= {bound}")),
        _ => (1..=*count, format!("{arrival} - {} >= {bound}", departure.replace('#', &last))),
    };
    for_each(draft, indices, &pattern);
}

/// The patterns of a train's first departure and last arrival.
pub fn ends(Class { name, service, .. }: &Class) -> [String; 2] {
    [
        format!("departure({name}[#], {})", service.origin),
        format!("arrival({name}[#], {})", service.destination),
    ]
}

fn impose_patterns(draft: &mut Draft, class: &Class, span: usize, has_pins: bool) {
    let Class { name, count, service } = class;
    let [departure, arrival] = ends(class);
    if *count > 1 && draft.oddity(if has_pins { 15 } else { 55 }) {
        let event = match draft.number(0..=9) {
            0 | 1 => arrival.clone(),
            2 if !service.passes.is_empty() => format!("arrival({name}[#], {})", draft.pick(&service.passes)),
            _ => departure.clone(),
        };
        let before = event.replace('#', "$");
        let pattern = match draft.number(0..=9) {
            0 => format!("{before} < {event}"),
            1 => format!("{event} <= {before}"),
            2 | 3 => format!("transfer({before}, {event}) >= {}", draft.allowance(0..=12)),
            4 => format!("{event} - {before} = {}", draft.allowance(8..=24)),
            5 => format!("{event} - {before} <= {}", draft.allowance(6..=24)),
            _ => format!("{before} <= {event}"),
        };
        for_each(draft, 2..=*count, &pattern);
    }
    if !has_pins && draft.oddity(35) {
        let (comparator, first) = (draft.pick(&[">=", ">=", "=", "=", "<=", ">"]), draft.allowance(0..=10));
        let spacing =
            if comparator.starts_with('>') { draft.pick(&[0, 0, 2, 5]) } else { draft.number(8..=20) };
        for_each(draft, 1..=*count, &format!("{departure} {comparator} {first} + $ * @{spacing}"));
    }
    if !service.stops.is_empty() && draft.chance(50) {
        let (stop, comparator) =
            (draft.pick(&service.stops), draft.pick(&[">=", ">=", ">=", ">", "=", "<="]));
        let dwell = draft.allowance(2..=20);
        for_each(draft, 1..=*count, &format!("wait({name}[#], {stop}) {comparator} {dwell}"));
    }
    if draft.chance(12) {
        let longest = draft.allowance(span * 2 / 3..=span * 3 / 2);
        for_each(draft, 1..=*count, &format!("transfer({departure}, {arrival}) <= {longest}"));
    }
}

/// An alternative looks like a requirement to a careless search for symmetries.
fn offer_alternatives(draft: &mut Draft, class: &Class, span: usize) {
    let Class { name, count, service } = class;
    let [departure, arrival] = ends(class);
    let [earlier_departure, earlier_arrival] = [&departure, &arrival].map(|visit| visit.replace('#', "$"));
    let (gap, early, late) =
        (draft.allowance(3..=14), draft.allowance(0..=span / 2), draft.number(span / 3..=span));
    let (first, pattern) = match draft.number(0..=5) {
        0 | 1 if *count > 1 => (
            2,
            format!(
                "{departure} - {earlier_departure} >= {gap} or transfer({departure}, {earlier_departure}) >= {gap}"
            ),
        ),
        2 if *count > 1 => (
            2,
            format!(
                "{earlier_departure} <= {departure} and {earlier_arrival} <= {arrival} or {departure} >= @{late}"
            ),
        ),
        3 | 4 if !service.passes.is_empty() => (
            1,
            format!("arrival({name}[#], {}) >= {early} or {arrival} >= @{late}", draft.pick(&service.passes)),
        ),
        _ => (1, format!("{departure} <= {early} or {departure} >= @{late}")),
    };
    for_each(draft, first..=*count, &pattern);
}

/// The pattern at each index, except that it may differ a little at one, or be missing there. In a
/// pattern, `#` is the index of each train and `$` that of the one before.
fn for_each(draft: &mut Draft, indices: RangeInclusive<usize>, pattern: &str) {
    let at = |index: &str, before: &str| {
        pattern
            .replace("[$]", &format!("[{before}]"))
            .replace('$', &format!("({before})"))
            .replace('#', index)
    };
    if draft.chance(35) {
        let (first, last) = indices.into_inner();
        if let Some((class, pattern)) = over_names(pattern).filter(|_| draft.extension(40)) {
            return draft.add(format!("for each in {class}[{first}..{last}] {{ constraint {pattern}; }}"));
        }
        return draft.add(format!("for i in {first}..{last} {{ constraint {}; }}", at("i", "i - 1")));
    }
    let odd = draft.oddity(35).then(|| draft.number(indices.clone()));
    for index in indices {
        let usual = at(&index.to_string(), &(index - 1).to_string());
        let comparison = match odd.filter(|&odd| odd == index).map(|_| draft.number(0..=3)) {
            None => usual,
            Some(0) => continue,
            Some(1) => usual.replace("<=", "<").replace(">=", ">"),
            Some(_) => format!("{usual} {} @{}", draft.pick(&["+", "-"]), draft.number(1..=8)),
        };
        draft.add(format!("constraint {comparison};"));
    }
}

/// The class that a pattern is about, and the pattern with `each` for its train, if it needs no index else.
fn over_names(pattern: &str) -> Option<(&'static str, String)> {
    NAMES.into_iter().find_map(|class| {
        let rewritten = pattern.replace(&format!("({class}[#]"), "(each");
        (rewritten != pattern && !rewritten.contains(['#', '$'])).then_some((class, rewritten))
    })
}
