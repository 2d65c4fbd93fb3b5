//! The text that `railc schedule` prints, and the counters of `--stats`.

use rail_model::{Number, Objective, ParameterId, Scheduling, SourceMap, Status, Target, Timetable};

use crate::columns::{Align, columns};
use crate::cost::{self, Breakdown};
use crate::quantity::{Notation, Side};
use crate::words::list;
use crate::{chain, optimum, printed, region_text, timetable};

/// How a timetable is laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// Train after train.
    #[default]
    Journeys,
    /// Stations down and trains across.
    Printed,
}

/// What is known about a scheduling beyond its own data.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context<'a> {
    /// What it was asked for. Without one, the model's own objective counts.
    pub objective: Option<&'a Objective>,
    /// A feasible point with short values, next to the timetable's own: see [`short_point`].
    pub short_point: Option<&'a [Number]>,
    pub layout: Layout,
}

/// The summary, the table, and what the optimum is made of or bounded by.
pub fn answer(
    notation: &Notation,
    sources: &SourceMap,
    scheduling: &Scheduling,
    context: &Context,
) -> String {
    let mut text = summary(notation, scheduling, context);
    let Some(timetable) = &scheduling.timetable else { return text };
    if !timetable.journeys.is_empty() {
        text += "\n";
        text += &match context.layout {
            Layout::Journeys => timetable::table(notation, timetable),
            Layout::Printed => printed::text(notation.system, timetable),
        };
    }
    let Some(best) = scheduling.optimum.as_ref().filter(|best| best.value.is_some()) else { return text };
    let objective = optimum::in_force(notation.system, context.objective);
    if let Some(breakdown) = objective.as_ref().and_then(|it| breakdown(notation, sources, timetable, it)) {
        // A timetable of a whole day is long, and its last lines are the ones that stay on the screen.
        return text + "\n" + &breakdown_text(notation, &breakdown);
    }
    if !objective.is_some_and(|it| optimum::has_chains(&it)) {
        return text;
    }
    let chains = chain::chains(notation, sources, timetable, best);
    if chains.is_empty() && scheduling.status == Status::Feasible {
        text += "\nThe bound comes from the parameters' own ranges and constraints, not from the trains.\n";
    }
    for (position, chain) in chains.into_iter().enumerate() {
        text += if position == 0 {
            "\nWith these routes and orders, this chain sets the bound:\n\n"
        } else {
            "\nand so does this one:\n\n"
        };
        let rows: Vec<_> = chain.into_iter().map(|step| [step.time, step.text]).collect();
        text += &columns("  ", &[Align::Right, Align::Left], &rows);
    }
    text
}

/// The outcome, the optimum, the parameters' values and the margin, one sentence a line.
pub fn summary(notation: &Notation, scheduling: &Scheduling, context: &Context) -> String {
    let Some(timetable) = &scheduling.timetable else {
        return region_text::verdict(notation, scheduling.status);
    };
    let mut lines = Vec::new();
    if scheduling.status == Status::Incomplete {
        let warning =
            "Incomplete: the search stopped early. This timetable is valid, but a better one may exist.";
        lines.push(warning.to_owned());
    }
    let objective = optimum::in_force(notation.system, context.objective);
    let mut is_said = false;
    if let Some((objective, best)) = objective.zip(scheduling.optimum.as_ref()) {
        lines.push(optimum::headline(notation, &objective, best, scheduling.status));
        lines.extend(optimum::gap(notation, &objective, scheduling));
        is_said = best.attained
            && timetable.point.len() == usize::from(optimum::lone_parameter(&objective.target).is_some());
    }
    let values = values(notation, &timetable.point, context.short_point);
    let point = match (timetable.journeys.is_empty(), list(&values)) {
        (true, _) if values.is_empty() => Some("The model has no trains.".to_owned()),
        (true, values) => Some(format!("The model has no trains. Its constraints hold for {values}.")),
        (false, _) if is_said => None,
        (false, _) if values.is_empty() => lines.is_empty().then(|| "A timetable exists.".to_owned()),
        (false, values) => Some(format!("This timetable has {values}.")),
    };
    lines.extend(point);
    if let Some(margin) = &timetable.margin {
        lines.push(format!("Strict bounds are met with a margin of {}.", notation.duration(margin)));
    }
    lines.join("\n") + "\n"
}

/// A point whose values are short, next to `point`, that `is_feasible`. `None` if `point` has short values
/// itself, or no rounding of its long ones is feasible.
pub fn short_point(
    notation: &Notation,
    point: &[Number],
    is_feasible: impl Fn(&[Number]) -> bool,
) -> Option<Vec<Number>> {
    /// The roundings of more values than this are not all tried.
    const MOST_VARIED: usize = 4;
    let rounded = |id: ParameterId, side: Side| {
        let value = notation.unit(id).shortened(&notation.converted(id, &point[id.index()]), side, 0);
        notation.converted(id, &value)
    };
    let all = (0..point.len()).map(ParameterId::new);
    let long: Vec<ParameterId> = all.filter(|&id| rounded(id, Side::Up) != point[id.index()]).collect();
    let candidate = |choice: usize| {
        let mut near = point.to_vec();
        for (rank, &id) in long.iter().enumerate() {
            let is_down = choice >> rank.min(MOST_VARIED - 1) & 1 == 1;
            near[id.index()] = rounded(id, if is_down { Side::Down } else { Side::Up });
        }
        near
    };
    let choices = if long.is_empty() { 0 } else { 1 << long.len().min(MOST_VARIED) };
    (0..choices).map(candidate).find(|near| is_feasible(near))
}

/// `J = 20`, for each parameter. Without a short point, a long value is exact and has its rough size.
fn values(notation: &Notation, point: &[Number], short_point: Option<&[Number]>) -> Vec<String> {
    let value = |id: ParameterId| {
        let (unit, exact) = (notation.unit(id), notation.converted(id, &point[id.index()]));
        let shown =
            short_point.map_or_else(|| exact.clone(), |near| notation.converted(id, &near[id.index()]));
        let text = match shown.cmp(&exact) {
            std::cmp::Ordering::Less => unit.exact(&shown) + Side::Down.mark(),
            std::cmp::Ordering::Equal => unit.explained(&exact),
            std::cmp::Ordering::Greater => unit.exact(&shown) + Side::Up.mark(),
        };
        format!("{} = {text}", notation.name(id))
    };
    (0..point.len()).map(ParameterId::new).map(value).collect()
}

/// The same for a caption, where a long value is only given roughly.
pub(crate) fn rough_values(notation: &Notation, point: &[Number]) -> Vec<String> {
    let value = |id: ParameterId| {
        let (unit, exact) = (notation.unit(id), notation.converted(id, &point[id.index()]));
        let shown = unit.decimal(&exact);
        format!("{} {} {}", notation.name(id), if shown == exact { '=' } else { '≈' }, unit.exact(&shown))
    };
    (0..point.len()).map(ParameterId::new).map(value).collect()
}

pub(crate) fn breakdown(
    notation: &Notation,
    sources: &SourceMap,
    timetable: &Timetable,
    objective: &Objective,
) -> Option<Breakdown> {
    let Target::Sum(cost) = &objective.target else { return None };
    cost::breakdown(notation, sources, timetable, cost)
}

fn breakdown_text(notation: &Notation, Breakdown { summary, late, given_up }: &Breakdown) -> String {
    let mut text = format!("{summary}\n");
    if !late.is_empty() {
        let has_costs = late.iter().any(|train| train.cost != train.delay);
        let row = |[name, delay, place, cost, reasons]: [&str; 5]| {
            [name, delay, place, if has_costs { cost } else { "" }, reasons].map(str::to_owned)
        };
        let mut rows = vec![row(["train", "late by", "", "costs", "why"])];
        for train in late {
            let name = &notation.system.trains[train.train].name;
            rows.push(row([name, &train.delay, &train.place, &train.cost, &train.reasons]));
        }
        text += "\n";
        text += &columns("  ", &[Align::Left, Align::Right, Align::Left, Align::Right, Align::Left], &rows);
    }
    if !given_up.is_empty() {
        let rows = [&[["costs".to_owned(), "given up".to_owned()]], given_up.as_slice()].concat();
        text += "\n";
        text += &columns("  ", &[Align::Right, Align::Left], &rows);
    }
    text
}

/// One line for each counter, and one for the time taken.
pub fn statistics(counters: &[(&str, u64)], elapsed: std::time::Duration) -> String {
    let counters = counters.iter().map(|(name, count)| [name.replace('_', " "), count.to_string()]);
    let time = ["seconds".to_owned(), format!("{:.3}", elapsed.as_secs_f64())];
    columns("", &[Align::Left, Align::Right], &counters.chain([time]).collect::<Vec<_>>())
}
