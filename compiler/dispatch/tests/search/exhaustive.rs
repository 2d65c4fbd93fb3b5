//! The meaning of a problem, stated without any of the search's code.

use rail_dispatch::*;

/// Events in the order in which they happen.
type Order = [(TrainId, EventId)];

/// `later - earlier >= least`, by positions in an order. `None` is time 0.
type Difference = (Option<usize>, Option<usize>, Ticks);

/// The least cost of a problem in which no rate is negative, by trying every order of events.
pub fn optimum(problem: &Problem) -> Option<Price> {
    extend(problem, &mut Vec::new())
}

/// The cost of a timetable, if it is valid.
pub fn replay(problem: &Problem, events: &[TimedEvent]) -> Option<Price> {
    let order: Vec<_> = events.iter().map(|own| (own.train, own.event)).collect();
    let time = |position: Option<usize>| position.map_or(0, |position| events[position].time);
    let holds =
        |differences: &Vec<Difference>| differences.iter().all(|&(a, b, least)| time(b) - time(a) >= least);
    let is_possible =
        (0..order.len()).all(|done| next_events(problem, &order[..done]).contains(&order[done]));
    let mut cost = charges(problem, &order, |position| events[position].time);
    (is_possible && is_finished(problem, &order) && holds(&differences(problem, &order)?)).then_some(())?;
    for (options, price) in choices(problem, &order) {
        cost += if options.iter().any(holds) { 0 } else { price? };
    }
    Some(cost)
}

fn extend(problem: &Problem, order: &mut Vec<(TrainId, EventId)>) -> Option<Price> {
    if is_finished(problem, order) {
        return cheapest(problem, order, differences(problem, order)?, &choices(problem, order));
    }
    let costs = next_events(problem, order).into_iter().filter_map(|next| {
        order.push(next);
        let cost = extend(problem, order);
        order.pop();
        cost
    });
    costs.min()
}

fn event(problem: &Problem, (train, event): (TrainId, EventId)) -> &Event {
    &problem.trains[train].graph.events[event]
}

fn present<'a>(problem: &'a Problem, order: &Order, train: TrainId) -> Option<&'a Event> {
    order.iter().rfind(|own| own.0 == train).map(|&own| event(problem, own))
}

fn is_finished(problem: &Problem, order: &Order) -> bool {
    TrainId::enumerate(&problem.trains)
        .all(|(id, _)| present(problem, order, id).is_some_and(|own| own.steps.is_empty()))
}

/// The events that can come next, since no other train holds their resources.
fn next_events(problem: &Problem, order: &Order) -> Vec<(TrainId, EventId)> {
    let present: Vec<_> =
        TrainId::enumerate(&problem.trains).map(|(id, _)| (id, present(problem, order, id))).collect();
    let mut next = Vec::new();
    for &(id, at) in &present {
        let ways = at.map_or(problem.trains[id].graph.first.clone(), |at| {
            at.steps.iter().map(|step| step.to).collect()
        });
        let held = present
            .iter()
            .filter(|other| other.0 != id)
            .filter_map(|other| other.1)
            .flat_map(|own| &own.holds);
        let is_free = |hold: &Hold| held.clone().all(|other| other.resource != hold.resource);
        next.extend(
            ways.into_iter().map(|to| (id, to)).filter(|&own| event(problem, own).holds.iter().all(is_free)),
        );
    }
    next
}

fn successor(order: &Order, position: usize) -> Option<usize> {
    (position + 1..order.len()).find(|&later| order[later].0 == order[position].0)
}

/// What every timetable with this order has to meet. `None` if a copy goes another way than its original.
fn differences(problem: &Problem, order: &Order) -> Option<Vec<Difference>> {
    let mut all = Vec::new();
    for (position, own) in order.iter().map(|&own| event(problem, own)).enumerate() {
        let here = Some(position);
        all.extend([(position.checked_sub(1), here, 0), (None, here, own.earliest)]);
        all.extend(own.latest.map(|latest| (here, None, -latest)));
        let Some(next) = successor(order, position) else { continue };
        let step = own.steps.iter().find(|step| step.to == order[next].1)?;
        all.push((here, Some(next), step.duration));
        all.extend((!step.may_wait).then_some((Some(next), here, -step.duration)));
        for hold in &own.holds {
            let takes = |&later: &usize| {
                event(problem, order[later]).holds.iter().any(|own| own.resource == hold.resource)
            };
            let others =
                (next..order.len()).filter(|&later| order[later].0 != order[position].0).filter(takes);
            all.extend(others.map(|later| (Some(next), Some(later), hold.buffer)));
        }
    }
    for (id, train) in TrainId::enumerate(&problem.trains) {
        let Some((original, shift)) = train.copy_of else { continue };
        let positions = |train: TrainId| (0..order.len()).filter(move |&position| order[position].0 == train);
        for (theirs, own) in positions(original).zip(positions(id)) {
            (order[theirs].1 == order[own].1).then_some(())?;
            all.extend([(Some(theirs), Some(own), shift), (Some(own), Some(theirs), -shift)]);
        }
    }
    Some(all)
}

fn position_of(problem: &Problem, order: &Order, visit: Visit) -> Option<usize> {
    order.iter().position(|&own| own.0 == visit.train && event(problem, own).marks.contains(&visit.mark))
}

/// For each condition and each hold on closed track: the ways to meet it, and the price of not doing so.
fn choices(problem: &Problem, order: &Order) -> Vec<(Vec<Vec<Difference>>, Option<Price>)> {
    let find = |visit: &Visit| position_of(problem, order, *visit);
    let option = |Alternative { required, excluded, gaps }: &Alternative| {
        (required.iter().all(|own| find(own).is_some()) && excluded.iter().all(|own| find(own).is_none()))
            .then_some(())?;
        let end = |visit: &Option<Visit>| visit.as_ref().map_or(Some(None), |visit| find(visit).map(Some));
        gaps.iter().map(|gap| Some((end(&gap.earlier)?, end(&gap.later)?, gap.least))).collect()
    };
    let conditions = problem
        .conditions
        .iter()
        .map(|own| (own.alternatives.iter().filter_map(option).collect(), own.price));
    let mut choices: Vec<_> = conditions.collect();
    for closure in &problem.closures {
        let hold = |position: usize| {
            event(problem, order[position]).holds.iter().find(|own| own.resource == closure.resource)
        };
        let goes_on =
            |position: usize| successor(order, position).filter(|&next| hold(next) == hold(position));
        for taken in (0..order.len())
            .filter(|&at| hold(at).is_some() && (0..at).all(|before| goes_on(before) != Some(at)))
        {
            let last = std::iter::successors(Some(taken), |&position| goes_on(position)).last().unwrap();
            let before = successor(order, last).map(|released| vec![(Some(released), None, -closure.from)]);
            choices.push((before.into_iter().chain([vec![(None, Some(taken), closure.to)]]).collect(), None));
        }
    }
    choices
}

fn charges(problem: &Problem, order: &Order, time: impl Fn(usize) -> Ticks) -> Price {
    let charge = |&Charge { visit, due, rate, jump }: &Charge| {
        let late = time(position_of(problem, order, visit)?) - due;
        (late >= 0).then_some(jump + rate * late)
    };
    problem.charges.iter().filter_map(charge).sum()
}

fn cheapest(
    problem: &Problem,
    order: &Order,
    differences: Vec<Difference>,
    choices: &[(Vec<Vec<Difference>>, Option<Price>)],
) -> Option<Price> {
    let times = earliest(order.len(), &differences)?;
    let Some(((options, price), rest)) = choices.split_first() else {
        return Some(charges(problem, order, |position| times[position]));
    };
    let with = |more: &[Difference]| cheapest(problem, order, [&differences, more].concat(), rest);
    let given_up = price.and_then(|price| Some(price + with(&[])?));
    options.iter().filter_map(|option| with(option)).chain(given_up).min()
}

fn earliest(count: usize, differences: &[Difference]) -> Option<Vec<Ticks>> {
    let mut times = vec![0; count];
    for _ in 0..=count {
        let mut is_settled = true;
        for &(earlier, later, least) in differences {
            let needed = earlier.map_or(0, |position| times[position]) + least;
            if needed > later.map_or(0, |position| times[position]) {
                (times[later?], is_settled) = (needed, false);
            }
        }
        if is_settled {
            return Some(times);
        }
    }
    None
}
