//! Counts a train's routes, and lists them when they are few.

use rail_model::RunId;

use crate::passage::HappeningId;
use crate::routes::Routes;

// The vertices here are those whose paths are the routes: the runs, or the happenings of a long train.
impl Routes {
    /// Missing if a route can run in a circle. Stops counting at `u64::MAX`.
    pub fn count(&self) -> Option<u64> {
        let vertex_count = self.long_passage.as_ref().map_or(self.runs.len(), |own| own.happenings.len());
        let mut ways = vec![0_u64; vertex_count];
        for vertex in (0..vertex_count).rev() {
            // In the order of travel, only a cycle leads backwards.
            let onward = self.onward(vertex);
            if onward.iter().any(|&next| next <= vertex) {
                return None;
            }
            ways[vertex] = onward.iter().map(|&next| ways[next]).reduce(u64::saturating_add).unwrap_or(1);
        }
        Some(self.starts().into_iter().map(|vertex| ways[vertex]).fold(0, u64::saturating_add))
    }

    /// All routes, if there are at most `most`.
    pub fn list(&self, most: u64) -> Option<Vec<Vec<RunId>>> {
        self.count().filter(|&count| count <= most)?;
        let (mut routes, mut path) = (Vec::new(), Vec::new());
        let mut branches: Vec<(usize, usize)> =
            self.starts().into_iter().rev().map(|start| (0, start)).collect();
        while let Some((depth, vertex)) = branches.pop() {
            path.truncate(depth);
            path.push(self.run_of_head(vertex));
            let onward = self.onward(vertex);
            if onward.is_empty() {
                let mut route = path.clone();
                route.dedup();
                routes.push(route);
            }
            branches.extend(onward.into_iter().rev().map(|next| (depth + 1, next)));
        }
        Some(routes)
    }

    fn starts(&self) -> Vec<usize> {
        match &self.long_passage {
            Some(passage) => passage.first.iter().map(|first| first.index()).collect(),
            None => self.graph.first().map(RunId::index).collect(),
        }
    }

    fn onward(&self, vertex: usize) -> Vec<usize> {
        match &self.long_passage {
            Some(passage) => {
                let advances = passage.after(HappeningId::new(vertex)).advances.iter();
                advances.flat_map(|advance| &advance.to).map(|next| next.index()).collect()
            }
            None => self.graph.onward(RunId::new(vertex)).map(RunId::index).collect(),
        }
    }

    fn run_of_head(&self, vertex: usize) -> RunId {
        let passage = self.long_passage.as_ref();
        passage.map_or(RunId::new(vertex), |passage| passage.after(HappeningId::new(vertex)).head())
    }
}
