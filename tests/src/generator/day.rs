//! A day on a line: many trains at known times, most of which never meet, and one or two whose times are
//! unknown. Now and then something ties distant hours together, which a search that takes the day apart
//! must notice.

use super::draft::Draft;
use super::fleet::{Class, declare_class};
use super::rules::ends;
use super::{Shape, line, separation};

pub fn fill(draft: &mut Draft) {
    draft.oddities = draft.pick(&[0, 1, 2]);
    draft.is_all_known = draft.chance(85);
    let shape = draft.pick(&[Shape::Parallel, Shape::Overtaking, Shape::Overtaking, Shape::PassingLoops]);
    let shape = if draft.extension(15) { Shape::Terminus } else { shape };
    let services = line::lay(draft, shape);
    let trip = 8 * services.iter().map(|service| service.runs).max().unwrap_or_default() + 6;
    let (rounds, period) = (draft.number(4..=12), draft.number(trip..=3 * trip));

    // A class's own oddity could be a copy at a short interval, which would contradict the day's times.
    let oddities = std::mem::take(&mut draft.oddities);
    let mut classes = Vec::new();
    for (name, service) in ["t", "u"].into_iter().zip(&services).take(draft.number(1..=2)) {
        let offset = if classes.is_empty() { draft.number(0..=trip) } else { draft.number(trip..=2 * trip) };
        classes.push(Class { name, count: rounds, service: service.clone() });
        run_regularly(draft, &classes[classes.len() - 1], offset, period, trip);
    }
    draft.is_all_known = false;
    let extra = Class { name: "w", count: draft.pick(&[1, 1, 2]), service: services[2].clone() };
    declare_class(draft, &extra, false);
    draft.oddities = oddities;
    run_at_unknown_times(draft, &extra, rounds * period, trip);
    if draft.chance(35) {
        tie_hours_together(draft, &classes[0], &extra, period);
    }
    draft.is_all_known = draft.chance(70);
    separation::impose(draft, &classes, 2 * rounds * period);
}

fn run_regularly(draft: &mut Draft, class: &Class, offset: usize, period: usize, trip: usize) {
    let Class { name, count, service } = class;
    let [departure, arrival] = ends(class).map(|pattern| pattern.replace('#', "i"));
    let originals = if draft.extension(25) { 1 } else { *count };
    declare_class(draft, &Class { name, count: originals, service: service.clone() }, false);
    if originals == 1 {
        draft.add(format!("for i in 2..{count} {{ train {name}[i] = {name}[i - 1] + @{period}; }}"));
    }
    let planned = format!("@{offset} + (i - 1) * @{period}");
    let limit = draft.number(trip..=trip * 3 / 2);
    let rules = match draft.number(0..=3) {
        0 => [format!("{departure} >= {planned}"), format!("{arrival} <= {planned} + @{limit}")],
        1 => [
            format!("{planned} <= {departure} <= {planned} + @4"),
            format!("{arrival} - {departure} <= @{limit}"),
        ],
        _ => [format!("{departure} = {planned}"), format!("{arrival} - {departure} <= @{limit}")],
    };
    for rule in rules {
        draft.add(format!("for i in 1..{originals} {{ constraint {rule}; }}"));
    }
}

fn run_at_unknown_times(draft: &mut Draft, class: &Class, day: usize, trip: usize) {
    let [departure, arrival] = ends(class);
    let of = |index: &str, pattern: &str| pattern.replace('#', index);
    let domain = if draft.chance(85) { format!(" in [@0, @{day}]") } else { String::new() };
    draft.add(format!("param leaves{domain};"));
    let start = draft.pick(&["= leaves", "= leaves", "= leaves", ">= leaves"]);
    draft.add(format!("constraint {} {start};", of("1", &departure)));
    let limit = if draft.chance(50) { draft.allowance(trip * 2 / 3..=trip * 2) } else { format!("@{trip}") };
    match draft.number(0..=5) {
        0 => {}
        1 | 2 => draft.add(format!("constraint {} <= leaves + {limit};", of("1", &arrival))),
        _ => draft.add(of("1", &format!("constraint {arrival} - {departure} <= {limit};"))),
    }
    if class.count == 2 {
        let time = match draft.number(0..=2) {
            0 => format!("leaves + @{}", draft.number(5..=day / 2)),
            1 => format!("@{day} - leaves"),
            _ => draft.unknown_bound(day),
        };
        draft.add(of("2", &format!("constraint {departure} = {time};")));
        draft.add(of("2", &format!("constraint {arrival} - {departure} <= @{trip};")));
    }
}

fn tie_hours_together(draft: &mut Draft, class: &Class, extra: &Class, period: usize) {
    let [departure, arrival] = ends(class);
    let early = draft.number(1..=class.count - 2);
    let late = draft.number(early + 2..=class.count);
    let [first, second] = [early, late].map(|index| arrival.replace('#', &index.to_string()));
    let apart = (late - early) * period;
    let extra_arrival = ends(extra)[1].replace('#', "1");
    let rule = match draft.number(0..=3) {
        0 => format!("{second} - {first} = @{apart}"),
        1 => format!("{second} - {first} <= @{apart} - @{}", draft.number(0..=3)),
        2 if draft.dialect.is_extended => {
            format!(
                "{extra_arrival} <= {first} or {extra_arrival} >= {}",
                departure.replace('#', &late.to_string())
            )
        }
        _ => format!("{extra_arrival} <= {second}"),
    };
    draft.add(format!("constraint {rule};"));
}
