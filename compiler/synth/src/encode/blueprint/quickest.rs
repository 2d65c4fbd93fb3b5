//! The journey that the search tries first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rail_model::Integer;
use rail_solver::Point;

use super::spans::Span;
use crate::encode::choice::{Arc, ChoiceId, Choices, Vertex};

/// The choices that the quickest journey makes. Of equal ways it takes the one that was declared first,
/// which is also the one that is kept among [like tracks](crate::encode::like_tracks).
pub(super) fn journey(choices: &Choices, steps: &[Span], sample: &Point) -> Vec<ChoiceId> {
    let mut reached_by: Vec<Option<Arc>> = vec![None; choices.vertex_count()];
    let mut queue = BinaryHeap::new();
    let mut next = Some((Integer::ZERO, Vertex::START));
    while let Some((mut time, vertex)) = next.take().filter(|(_, vertex)| *vertex != Vertex::END) {
        if let Some(step) = choices.step_at(vertex) {
            time += steps[step.index()].least.at(sample);
        }
        queue.extend((0..choices.arcs_from(vertex).len()).map(|exit| Reverse((time.clone(), vertex, exit))));
        while let Some(Reverse((time, from, exit))) = queue.pop() {
            let arc = choices.arcs_from(from)[exit];
            if reached_by[arc.to.index()].is_none() {
                reached_by[arc.to.index()] = Some(arc);
                next = Some((time, arc.to));
                break;
            }
        }
    }
    let mut is_made = vec![false; choices.count()];
    for arc in std::iter::successors(reached_by[Vertex::END.index()], |arc| reached_by[arc.from.index()]) {
        is_made[arc.choice.index()] = true;
        is_made[choices.of_vertex(arc.to).index()] = true;
    }
    for (whole, parts) in &choices.splits {
        is_made[whole.index()] |= parts.iter().any(|part| is_made[part.index()]);
    }
    (0..).map(ChoiceId).zip(is_made).filter_map(|(choice, is_made)| is_made.then_some(choice)).collect()
}
