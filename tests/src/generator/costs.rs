//! Draws an objective: delays, sums of visits and parameters, and wishes.

use super::draft::Draft;
use super::fleet::Class;
use super::rules::{ends, span};
use super::strays::{condition, visit};

pub fn charge(draft: &mut Draft, classes: &[Class]) {
    let span = span(classes);
    for class in classes {
        charge_class(draft, class, span);
    }
    for percent in [35, 15] {
        if draft.oddity(percent) {
            let (condition, price) = (condition(draft, classes, span), draft.number(0..=12));
            draft.add(format!("prefer {condition} costs @{price};"));
        }
    }
    if draft.oddity(25) {
        let class = &classes[draft.number(0..=classes.len() - 1)];
        let index = draft.number(1..=class.count);
        let (factor, visit) =
            (draft.pick(&["", "-", "0.5 * ", "-0.25 * ", "0 * "]), visit(draft, (class, index)));
        draft.add(format!("minimize {factor}{visit};"));
    }
    // Left alone, a free parameter goes wherever it makes the rest cheap.
    if draft.chance(55) {
        let (deadline, allowance) = (draft.deadline(0..=span), draft.allowance(0..=span));
        let sign = draft.pick(&["+", "+", "- 0.5 *", "- 2 *"]);
        draft.add(format!("minimize {deadline} {sign} {allowance};"));
    }
}

/// The same cost for each train of a class, or one that differs by its index or for one of them.
fn charge_class(draft: &mut Draft, class: &Class, span: usize) {
    let Class { name, count, service } = class;
    let [departure, arrival] = ends(class).map(|pattern| pattern.replace('#', "i"));
    let due = if draft.oddity(40) {
        let times: Vec<String> = (0..*count).map(|_| format!("@{}", draft.number(0..=span))).collect();
        draft.add(format!("const {name}Due = [{}];", times.join(", ")));
        format!("{name}Due[i]")
    } else if draft.chance(20) {
        draft.allowance(0..=span / 2)
    } else {
        format!("@{}", draft.number(0..=span * 2 / 3))
    };
    let factor = if draft.oddity(30) { "i * " } else { draft.pick(&["", "", "2 * ", "1.5 * "]) };
    let price = draft.number(1..=10);
    let statement = match draft.number(0..=9) {
        0 => format!("minimize {factor}{arrival}"),
        1 => format!("minimize {factor}({arrival} - {departure}) + delay({departure}, {due})"),
        2 => format!("prefer {arrival} {} {due} costs {factor}@{price}", draft.pick(&["<=", "<"])),
        3 | 4 if !service.passes.is_empty() => format!(
            "prefer arrival({name}[i], {}) >= 0 costs @{price}; minimize {factor}delay({arrival}, {due})",
            draft.pick(&service.passes)
        ),
        5 if !service.stops.is_empty() => {
            format!(
                "minimize {factor}delay({arrival}, {due}) - 0.5 * wait({name}[i], {})",
                draft.pick(&service.stops)
            )
        }
        _ => format!("minimize {factor}delay({arrival}, {due})"),
    };
    let last = if draft.oddity(15) { draft.number(1..=*count) } else { *count };
    draft.add(format!("for i in 1..{last} {{ {statement}; }}"));
}
