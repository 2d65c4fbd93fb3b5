//! Whether a watched visit happens, and when.

use rail_solver::{Engine, Lit, Time};

use super::choice::Vertex;
use super::clauses::{any_of, exactly_one};
use super::demands::Watch;
use super::runner::Runner;

pub(super) struct Sighting {
    /// All are true exactly when the visit happens.
    pub conditions: Vec<Lit>,
    pub time: Time,
}

impl Runner {
    pub(super) fn watch(&self, watch: &Watch, engine: &mut Engine) -> Sighting {
        let marks = watch.marks(&self.blueprint);
        let wanted = watch.count.map_or(1, |count| count.get() as usize);
        if watch.is_required && watch.count.is_none() {
            let cases: Vec<(Lit, usize)> = marks.iter().map(|&mark| (self.passes(mark), mark)).collect();
            exactly_one(Lit::TRUE, &cases.iter().map(|case| case.0).collect::<Vec<_>>(), engine);
            return Sighting { conditions: Vec::new(), time: self.time_of_any(Lit::TRUE, &cases, engine) };
        }
        // No journey passes a milestone twice.
        let (cases, one_more) = match marks[..] {
            _ if wanted > marks.len() => (Vec::new(), Lit::FALSE),
            [only] => (vec![(self.passes(only), only)], Lit::FALSE),
            _ => self.counted(&marks, wanted, watch.count.is_none(), engine),
        };
        let literals: Vec<Lit> = cases.iter().map(|case| case.0).collect();
        if watch.is_required {
            exactly_one(Lit::TRUE, &literals, engine);
            return Sighting { conditions: Vec::new(), time: self.time_of_any(Lit::TRUE, &cases, engine) };
        }
        let happens = any_of(&literals, engine);
        Sighting { conditions: vec![happens, !one_more], time: self.time_of_any(happens, &cases, engine) }
    }

    /// For each event at one of the marks, the literal that it is the `wanted`-th of them on the journey.
    /// With `minds_more`, also the literal that a further one follows.
    fn counted(
        &self,
        marks: &[usize],
        wanted: usize,
        minds_more: bool,
        engine: &mut Engine,
    ) -> (Vec<(Lit, usize)>, Lit) {
        let choices = &self.blueprint.choices;
        let mark_at = |vertex: Vertex| {
            choices
                .event_at(vertex)
                .map(|event| self.blueprint.mark_of(event))
                .filter(|mark| marks.contains(mark))
        };
        let most = wanted + usize::from(minds_more);
        let after = |vertex: Vertex, count: usize| (count + usize::from(mark_at(vertex).is_some())).min(most);

        // First the counts with which each vertex can be reached. Mostly there is just one.
        let mut counts: Vec<Vec<usize>> = vec![Vec::new(); choices.vertex_count()];
        let mut pending = vec![(Vertex::START, 0)];
        while let Some((vertex, count)) = pending.pop() {
            if !counts[vertex.index()].contains(&count) {
                counts[vertex.index()].push(count);
                pending.extend(choices.arcs_from(vertex).iter().map(|arc| (arc.to, after(vertex, count))));
            }
        }

        // Where there are several, each gets a literal, and the arcs carry the true one along.
        let vertices = || (0..choices.vertex_count() as u32).map(Vertex);
        let literals_of = |vertex: Vertex| {
            let used = self.literal(choices.of_vertex(vertex));
            if counts[vertex.index()].len() == 1 {
                return vec![used];
            }
            let literals: Vec<Lit> =
                counts[vertex.index()].iter().map(|_| engine.new_choice(u32::MAX)).collect();
            exactly_one(used, &literals, engine);
            literals
        };
        let literals: Vec<Vec<Lit>> = vertices().map(literals_of).collect();
        let reached_with = |vertex: Vertex, count: usize| {
            let position = counts[vertex.index()].iter().position(|&known| known == count);
            position.map_or(Lit::FALSE, |position| literals[vertex.index()][position])
        };
        for arc in choices.arcs.iter().filter(|arc| counts[arc.to.index()].len() > 1) {
            for &count in &counts[arc.from.index()] {
                let (here, there) =
                    (reached_with(arc.from, count), reached_with(arc.to, after(arc.from, count)));
                engine.add_clause(&[!self.literal(arc.choice), !here, there]);
            }
        }
        let cases =
            vertices().filter_map(|vertex| Some((reached_with(vertex, wanted - 1), mark_at(vertex)?)));
        (cases.filter(|case| case.0 != Lit::FALSE).collect(), reached_with(Vertex::END, wanted + 1))
    }
}
