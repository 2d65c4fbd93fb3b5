//! A line from west to east, made of sections whose parallel tracks are alike, or almost.

use super::draft::Draft;
use super::section::{Kind, Section};
use super::{Service, Shape, tour};

pub fn lay(draft: &mut Draft, shape: Shape) -> Vec<Service> {
    let mut kinds = kinds(draft, shape);
    add_platforms(draft, shape, &mut kinds);
    let joints: Vec<Joint> =
        (0..=kinds.len()).map(|position| Joint::new(draft, shape, &kinds, position)).collect();
    // With one section as long as any train, no train is longer than the line.
    let roomy = draft.number(0..=kinds.len() - 1);
    let sections: Vec<Section> = (0..kinds.len())
        .map(|at| Section::new(draft, shape, kinds[at], at, &joints[at..at + 2], at == roomy))
        .collect();
    for (joint, pair) in joints[1..].iter().zip(sections.windows(2)) {
        joint.declare(draft, &pair[0].east, &pair[1].west);
        joint.declare_moves(draft, &pair[0], &pair[1]);
    }
    let opposing_share = match shape {
        Shape::PassingLoops => 100,
        Shape::FlowShop => 8,
        _ => 25,
    };
    let directions = [false, draft.chance(opposing_share), draft.chance(opposing_share / 2)];
    let mut services = directions.map(|westward| tour::service(draft, &joints, &sections, westward));
    // A visit to this place may come early on the line or late.
    for kind in [Kind::Halts, Kind::Platforms] {
        let of_kind = sections.iter().filter(|section| section.kind == kind);
        let firsts: Vec<&str> = of_kind.filter_map(|section| Some(&**section.open_sites.first()?)).collect();
        if firsts.len() > 1 && draft.chance(60) {
            let place = if kind == Kind::Halts { "either" } else { "eitherPlatform" };
            draft.add(format!("place {place} = {};", firsts.join(", ")));
            let passing =
                |service: &&mut Service| service.passes.iter().any(|pass| firsts.contains(&&**pass));
            services.iter_mut().filter(passing).for_each(|service| service.passes.push(place.into()));
        }
    }
    services.into()
}

fn kinds(draft: &mut Draft, shape: Shape) -> Vec<Kind> {
    use Kind::*;
    match shape {
        Shape::FlowShop => vec![Link; draft.amount(2..=3, 2..=5)],
        Shape::Bottleneck => {
            let middle = draft.pick(&[&[Link][..], &[Link], &[Link, Link], &[Tracks], &[Link, Halts, Link]]);
            [&[Branches][..], middle, draft.pick(&[&[Branches][..], &[]])].concat()
        }
        Shape::Terminus => {
            let approach = draft.pick(&[
                &[Link][..],
                &[Branches],
                &[Branches, Link],
                &[Link, Link],
                &[Link, Tracks, Link],
            ]);
            [approach, &[Platforms]].concat()
        }
        Shape::PassingLoops => [[Link, Halts].repeat(draft.amount(1..=1, 1..=2)), vec![Link]].concat(),
        Shape::Overtaking => {
            let first = draft.pick(&[&[Link][..], &[Link], &[Link], &[Link], &[Branches, Link], &[]]);
            let siding = draft.pick(&[Halts, Halts, Halts, Tracks]);
            let further =
                if draft.chance(if draft.is_large { 60 } else { 30 }) { &[Halts, Link][..] } else { &[] };
            [first, &[siding, Link], further].concat()
        }
        _ if draft.chance(50) => {
            let group = draft.pick(&[Halts, Halts, Tracks]);
            [[Link, group].repeat(draft.amount(1..=1, 1..=2)), vec![Link]].concat()
        }
        _ => (0..draft.amount(1..=3, 2..=4)).map(|_| draft.pick(&[Link, Tracks, Halts, Halts])).collect(),
    }
}

fn add_platforms(draft: &mut Draft, shape: Shape, kinds: &mut [Kind]) {
    for kind in kinds.iter_mut().filter(|_| shape != Shape::FlowShop) {
        match kind {
            Kind::Halts if draft.extension(65) => *kind = Kind::Platforms,
            Kind::Tracks if draft.extension(35) => *kind = Kind::Platforms,
            Kind::Link if draft.extension(12) => *kind = Kind::Platform,
            _ => {}
        }
    }
}

/// Where two sections meet, or an end of the line.
pub struct Joint {
    /// A node, or the stem of the names of `branches`.
    pub name: String,
    pub kind: &'static str,
    /// At an end of the line, how many tracks end in a node of their own.
    pub branches: Option<usize>,
}

impl Joint {
    fn new(draft: &mut Draft, shape: Shape, kinds: &[Kind], position: usize) -> Self {
        if (1..kinds.len()).contains(&position) {
            let plain = matches!(shape, Shape::FlowShop | Shape::Overtaking) && !draft.oddity(30);
            let kind =
                if plain { "node" } else { draft.pick(&["node", "node", "node", "signal", "station"]) };
            let kind = if !plain && draft.extension(25) { "signal" } else { kind };
            return Self { name: format!("j{position}"), kind, branches: None };
        }
        if shape == Shape::Terminus && position > 0 {
            let (count, kind) = (draft.amount(1..=2, 2..=3), draft.pick(&["node", "node", "signal"]));
            draft.add(format!("{kind} end[1..{count}];"));
            return Self { name: "end".into(), kind, branches: Some(count) };
        }
        let (name, section) = if position == 0 { ("W", kinds[0]) } else { ("E", kinds[position - 1]) };
        let branches = (section == Kind::Branches).then(|| draft.amount(2..=2, 2..=3));
        draft.add(match branches {
            Some(count) => format!("boundary {name}[1..{count}]; place {name}s = {name}[1..{count}];"),
            None => format!("boundary {name};"),
        });
        Self { name: name.into(), kind: "boundary", branches }
    }

    /// The node at which a track ends.
    pub fn node(&self, track: &str) -> String {
        if self.branches.is_some() { format!("{}[{track}]", self.name) } else { self.name.clone() }
    }

    fn declare(&self, draft: &mut Draft, west: &[String], east: &[String]) {
        let mut facing = String::new();
        if self.kind == "signal" && draft.extension(55) {
            let side = draft.pick(&[west, west, east]);
            let faced = if side.len() > 1 && draft.oddity(30) { draft.pick(side) } else { side.join(", ") };
            facing = format!(" facing {faced}");
        }
        draft.add(format!("{} {}{facing};", self.kind, self.name));
    }

    fn declare_moves(&self, draft: &mut Draft, before: &Section, after: &Section) {
        let (west, east) = (&before.east, &after.west);
        if west.len() + east.len() == 2 && draft.chance(30) {
            return;
        }
        let (name, usual) = (&self.name, draft.move_time());
        if !draft.oddity(15) {
            return draft.add(format!(
                "transition {name}: {} <-> {}{usual};",
                west.join(", "),
                east.join(", ")
            ));
        }
        // The last pair is the odd one. Where there is another way, it may be missing.
        let pairs: Vec<_> = west.iter().flat_map(|from| east.iter().map(move |to| (from, to))).collect();
        for (position, (from, to)) in pairs.iter().enumerate() {
            let is_odd = position + 1 == pairs.len();
            if is_odd && before.has_spare_track() && after.has_spare_track() && draft.chance(50) {
                continue;
            }
            let time = if is_odd { draft.move_time() } else { usual.clone() };
            draft.add(format!("transition {name}: {from} <-> {to}{time};"));
        }
    }
}
