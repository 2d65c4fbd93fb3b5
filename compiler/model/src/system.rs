//! The checked railway system: what a valid model means, with loops unrolled and names resolved.

use crate::{
    Closure, Constraint, Cost, Linear, Node, Parameter, Place, Resource, Row, Segment, Site, Train, domain_of,
};

/// Lists are in the order of declaration. A system holds no source position, so an edit that
/// leaves the meaning alone leaves it equal; [`SourceMap`](crate::SourceMap) has the positions.
///
/// Names are bare, as tables show them: `Frankfurt (Main) Hbf`, `IC 512[2]`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct System {
    /// False for abstract time.
    pub has_units: bool,
    /// Whether some file writes a clock time such as `08:15`.
    pub has_clock_times: bool,
    pub parameters: Vec<Parameter>,
    pub nodes: Vec<Node>,
    pub places: Vec<Place>,
    pub segments: Vec<Segment>,
    /// The model's `buffer`, or 0. The step graphs have it worked in.
    pub buffer: Linear,
    pub closures: Vec<Closure>,
    pub trains: Vec<Train>,
    pub constraints: Vec<Constraint>,
    /// The sum of all `minimize` and `prefer` statements, if there is one. The visits that it requires
    /// bind every timetable, and so the region.
    pub objective: Option<Cost>,
}

impl System {
    /// The bounds of all parameters.
    pub fn domain(&self) -> Vec<Row> {
        domain_of(&self.parameters)
    }

    /// Whether the resource keeps any trains apart that nothing else does.
    pub fn is_exclusive(&self, resource: Resource) -> bool {
        match resource {
            Resource::Segment(_) => true,
            Resource::Node(node) => self.nodes[node].has_disjoint_moves(),
        }
    }

    pub fn site_name(&self, site: Site) -> &str {
        self.resource_name(site.into())
    }

    pub fn resource_name(&self, resource: Resource) -> &str {
        match resource {
            Resource::Segment(segment) => &self.segments[segment].name,
            Resource::Node(node) => &self.nodes[node].name,
        }
    }
}
