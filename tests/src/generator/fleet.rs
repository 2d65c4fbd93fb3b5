//! Declares the trains, in classes whose members are alike, almost alike, or all different.

use super::draft::Draft;
use super::{Service, Shape};

pub const NAMES: [&str; 3] = ["t", "u", "w"];

/// The trains `name[1]` to `name[count]`.
pub struct Class {
    pub name: &'static str,
    pub count: usize,
    pub service: Service,
}

pub fn declare(draft: &mut Draft, shape: Shape, services: &[Service]) -> Vec<Class> {
    let mut left = match shape {
        Shape::FlowShop if draft.chance(15) => 3,
        Shape::FlowShop => draft.amount(4..=4, 4..=7),
        Shape::Tangle if draft.chance(8) => 1,
        Shape::Tangle | Shape::Crossovers => draft.amount(2..=3, 3..=4),
        Shape::Terminus => draft.amount(2..=3, 3..=4),
        Shape::Shuttle => draft.amount(2..=2, 2..=3),
        Shape::Bottleneck => draft.amount(2..=4, 4..=5),
        _ => draft.amount(2..=3, 3..=5),
    };
    let one_class_share = match shape {
        Shape::FlowShop => 85,
        Shape::Shuttle => 100,
        Shape::Overtaking | Shape::Parallel | Shape::Terminus => 75,
        Shape::PassingLoops => 0,
        _ => 15,
    };
    let mut classes = Vec::new();
    for (position, (name, service)) in NAMES.into_iter().zip(services).enumerate() {
        let takes_the_rest = left < 2
            || position + 1 == services.len().min(3)
            || draft.chance(if position == 0 { one_class_share } else { 60 });
        let count = if takes_the_rest { left } else { draft.number(1..=left - 1) };
        if count > 0 {
            classes.push(Class { name, count, service: service.clone() });
            declare_class(draft, &classes[position], shape == Shape::FlowShop);
        }
        left -= count;
    }
    classes
}

pub fn declare_class(draft: &mut Draft, class: &Class, all_differ: bool) {
    let Class { name, count, service } = class;
    let stock = declare_stock(draft, class);
    let train = |index: &str, parts: &[String]| {
        let connection = service.connection.join(" -> ");
        format!("train {name}[{index}]{stock} {{ connection {connection};{} }}", statements(parts))
    };
    if all_differ {
        let mut parts = Vec::new();
        for index in 1..=*count {
            // Now and then a train is the twin of the one before.
            if index == 1 || draft.chance(85) {
                parts = service
                    .segments
                    .iter()
                    .map(|on| format!("segment {on} takes {}", running_time(draft)))
                    .collect();
            }
            draft.add(train(&index.to_string(), &parts));
        }
        return;
    }
    let (mut traits, odd_trait) = traits(draft, service);
    if *count > 1 && draft.dialect.is_extended && draft.oddity(22) {
        let originals = draft.pick(&[1, 1, *count - 1]);
        draft.add(format!("for i in 1..{originals} {{ {} }}", train("i", &traits)));
        return declare_copies(draft, class, originals + 1);
    }
    let choice = if draft.oddity(35) { draft.number(2..=5) } else { draft.number(0..=1) };
    match choice {
        0 => draft.add(format!("for i in 1..{count} {{ {} }}", train("i", &traits))),
        2 if odd_trait.contains(" takes ") => {
            traits.push(format!("{odd_trait} + i * @1"));
            draft.add(format!("for i in 1..{count} {{ {} }}", train("i", &traits)));
        }
        _ => {
            let odd = if choice == 1 { 0 } else { draft.number(1..=*count) };
            for index in 1..=*count {
                let parts: Vec<String> =
                    traits.iter().cloned().chain((index == odd).then(|| odd_trait.clone())).collect();
                draft.add(train(&index.to_string(), &parts));
            }
        }
    }
}

/// Mostly constant: a flow shop with an unknown in every step is too much for any oracle.
fn running_time(draft: &mut Draft) -> String {
    if draft.chance(30) { draft.duration(12) } else { format!("@{}", draft.number(1..=12)) }
}

/// What all trains of a class declare, and one more thing that could set one of them apart.
fn traits(draft: &mut Draft, service: &Service) -> (Vec<String>, String) {
    let mut times: Vec<String> =
        service.segments.iter().map(|on| format!("segment {on} takes {}", draft.duration(9))).collect();
    times.extend(service.moves.iter().map(|step| format!("transition {step} takes {}", draft.duration(5))));
    let mut times = draft.shuffled(&times);
    let mut properties = draft.properties(service);
    let odd_trait = if !properties.is_empty() && draft.chance(50) {
        properties.remove(draft.number(0..=properties.len() - 1))
    } else {
        times.pop().expect("a service has a segment")
    };
    times.truncate(draft.pick(&[0, 0, 0, 1, 1, 2]));
    properties.truncate(draft.pick(&[0, 1, 2, 2, 3, 4]));
    ([properties, times].concat(), odd_trait)
}

/// Gives what follows a train's name. The trains may state some of the stock's properties anew.
fn declare_stock(draft: &mut Draft, Class { name, service, .. }: &Class) -> String {
    if !draft.extension(35) {
        return String::new();
    }
    let mut properties = draft.properties(service);
    properties.truncate(draft.number(1..=4));
    draft.add(format!("stock {name}Stock {{{} }}", statements(&properties)));
    format!(": {name}Stock")
}

/// The trains from `first` on, as copies of the one before or of the very first.
fn declare_copies(draft: &mut Draft, Class { name, count, .. }: &Class, first: usize) {
    let interval = draft.allowance(6..=24);
    let (original, shift) = match draft.number(0..=5) {
        0 => ("1", format!("(i - 1) * {interval}")),
        1 => ("i - 1", format!("-{interval}")),
        2 => ("i - 1", format!("{interval} - @{}", draft.number(1..=12))),
        _ => ("i - 1", interval),
    };
    draft.add(format!("for i in {first}..{count} {{ train {name}[i] = {name}[{original}] + {shift}; }}"));
}

fn statements(parts: &[String]) -> String {
    parts.iter().map(|part| format!(" {part};")).collect()
}
