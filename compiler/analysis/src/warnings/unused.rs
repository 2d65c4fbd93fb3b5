//! Declarations that make no difference.

use rail_model::{NodeId, ParameterId};
use rustc_hash::FxHashSet;

use super::Warner;
use crate::code::Code;
use crate::ids::Symbol;
use crate::message::Message;
use crate::words::{base_of, spelled};

impl Warner<'_> {
    pub(super) fn unused_values(&mut self) {
        let (scope, statements) = (self.scope, &self.elaboration.statements);
        let used: FxHashSet<_> = statements.iter().flat_map(|statement| &statement.values_used).collect();
        let mut mentioned: FxHashSet<&str> =
            statements.iter().flat_map(|statement| &statement.mentions).map(|name| &**name).collect();
        mentioned.extend(self.parts.used_by_settings.iter().map(|name| &**name));
        // A list is one declaration, of which a model may well need only a part.
        let used_constants = used.iter().filter(|symbol| matches!(symbol, Symbol::Constant(_)));
        let used_lists: FxHashSet<_> =
            used_constants.map(|&&symbol| self.parts.declarations.site(symbol)).collect();
        let constants = (0..scope.constants.len() as u32).map(Symbol::Constant);
        let parameters = (0..scope.parameters.len()).map(|index| ParameterId::new(index).into());
        for symbol in constants.chain(parameters).chain((0..scope.fixed.len() as u32).map(Symbol::Fixed)) {
            let (name, site) = (scope.name(symbol), self.parts.declarations.site(symbol));
            if used.contains(&symbol) || used_lists.contains(&site) || mentioned.contains(base_of(name)) {
                continue;
            }
            if !matches!(symbol, Symbol::Constant(_)) {
                self.problems.add_for_name(Code::UnusedParameter, site, || {
                    Message::new(
                        format!("the parameter `{name}` is never used"),
                        "its value makes no difference",
                    )
                    .help("use it in a `takes`, a `speed` or a constraint, or remove it")
                });
            } else if self.parts.layout.is_in_root(site.statement) {
                // An imported file may well offer more constants than one model needs.
                self.problems.add_for_name(Code::UnusedConstant, site, || {
                    Message::new(
                        format!("the constant `{name}` is never used"),
                        "its value makes no difference",
                    )
                    .help("use it, or remove it")
                });
            }
        }
    }

    pub(super) fn unconnected_nodes(&mut self) {
        for (index, junction) in self.parts.network.topology.track.nodes.iter().enumerate() {
            let node = NodeId::new(index);
            if junction.segments.is_empty() {
                let (name, noun) = (self.scope.name(node), self.scope.noun(node));
                self.problems.add_for_name(
                    Code::UnconnectedNode,
                    self.parts.declarations.site(node.into()),
                    || {
                        Message::new(
                            format!("no segment ends at the {noun} `{name}`"),
                            "no train can get here",
                        )
                        .help(format!(
                            "join it to the network with `segment NAME: {} -- ... takes ...;`, or remove it",
                            spelled(name)
                        ))
                    },
                );
            }
        }
    }

    /// A signal with `facing` to which no train can come over any of those segments.
    pub(super) fn idle_signals(&mut self) {
        let system = &self.parts.outline;
        for (id, node) in NodeId::enumerate(&system.nodes) {
            let Some(facing) = &node.facing else { continue };
            let mut faced = facing.iter().map(|&segment| &system.segments[segment]);
            if faced.all(|segment| segment.is_one_way && segment.ends[0] == id) {
                self.problems.add_for_name(Code::IdleSignal, self.parts.declarations.site(id.into()), || {
                    let label = match facing.first() {
                        Some(&segment) => {
                            format!("`{}` is one-way, and leads away from it", self.scope.name(segment))
                        }
                        None => "none of the segments after `facing` ends here".to_owned(),
                    };
                    Message::new(format!("the signal `{}` acts on no train", node.name), label)
                        .help("after `facing`, name the segment over which trains come to it")
                });
            }
        }
    }
}
