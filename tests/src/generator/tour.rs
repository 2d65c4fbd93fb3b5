//! One way to run over a line: through it, or starting, reversing and ending on its platforms.

use super::draft::Draft;
use super::line::Joint;
use super::section::Section;
use super::{Service, counted};

/// Where a train starts, reverses or ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    West,
    /// On a platform of this section.
    On(usize),
    East,
}

/// The train in a section.
#[derive(Clone, Copy)]
struct Passage {
    section: usize,
    starts_or_ends: bool,
    reverses: bool,
}

pub fn service(draft: &mut Draft, joints: &[Joint], sections: &[Section], westward: bool) -> Service {
    let mut turns = turns(draft, joints, sections);
    if westward {
        turns.reverse();
    }
    let passages = passages(&turns, sections.len());
    let mut service = Service { runs: passages.len(), takes_long_trains: true, ..Service::default() };

    // A node that a connection lists is listed whenever the train passes it, so each is decided once.
    let entries: Vec<Option<&String>> = sections.iter().map(|section| entry(draft, section)).collect();
    let lists_joint: Vec<bool> =
        joints.iter().map(|joint| joint.kind == "station" && draft.chance(70)).collect();

    // The towns and joints in the order of the route, each with its entry and whether the train may wait.
    let (mut sites, mut stops) = (Vec::new(), Vec::new());
    for (position, passage) in passages.iter().enumerate() {
        let section = &sections[passage.section];
        if let Some(town) = &section.town {
            let is_turn = passage.starts_or_ends || passage.reverses;
            let runs_through = !is_turn && section.has_platforms() && draft.chance(20);
            let entry = entries[passage.section].filter(|_| !runs_through).or(is_turn.then_some(town));
            let spelt =
                |entry: &String| if passage.reverses { format!("reverse({entry})") } else { entry.clone() };
            service.connection.extend(entry.map(spelt));
            stops.extend((entry.is_some() && section.is_stop).then_some(sites.len()));
            sites.push(town.clone());
            service.runs += usize::from(!section.has_platforms());
        }
        let Some(next) = passages.get(position + 1) else { continue };
        let joint = passage.section.max(next.section);
        if lists_joint[joint] {
            service.connection.push(joints[joint].name.clone());
            stops.push(sites.len());
        }
        sites.push(joints[joint].name.clone());
    }
    service.stops = stops.iter().map(|&position| counted(&sites, position)).collect();
    service.passes = (0..sites.len()).map(|position| counted(&sites, position)).collect();
    add_tracks(draft, &mut service, joints, sections, &passages, &entries);

    service.origin = match boundary(draft, turns[0], joints) {
        Some(boundary) => {
            service.connection.insert(0, boundary.clone());
            boundary
        }
        None => counted(&sites, 0),
    };
    service.destination = match boundary(draft, turns[turns.len() - 1], joints) {
        // After a reversal, the line leads to one end only.
        Some(boundary)
            if service.connection.last().is_some_and(|last| last.starts_with("reverse"))
                && draft.chance(40) =>
        {
            boundary
        }
        Some(boundary) => {
            service.connection.push(boundary.clone());
            boundary
        }
        None => counted(&sites, sites.len() - 1),
    };
    service
}

fn turns(draft: &mut Draft, joints: &[Joint], sections: &[Section]) -> Vec<Turn> {
    use Turn::*;
    let serves_all = |at: &usize| sections[*at].has_platforms() && !sections[*at].open_sites.is_empty();
    let berths: Vec<usize> = (0..sections.len()).filter(serves_all).collect();
    let is_terminus = joints[sections.len()].kind != "boundary";
    if berths.is_empty() || !is_terminus && draft.chance(50) {
        return vec![West, East];
    }
    let far = if is_terminus { berths[berths.len() - 1] } else { draft.pick(&berths) };
    let mut choices = vec![vec![West, On(far), West], vec![West, On(far), West], vec![West, On(far)]];
    if !is_terminus {
        choices.extend([vec![On(far), East], vec![East, On(far), East]]);
    }
    if let Some(&near) = berths.first().filter(|&&near| near < far) {
        choices.extend([
            vec![On(near), On(far)],
            vec![On(near), On(far), On(near)],
            vec![On(near), On(far), West],
        ]);
        choices.extend((!is_terminus).then(|| vec![West, On(far), On(near), East]));
    }
    draft.pick(&choices)
}

fn passages(turns: &[Turn], sections: usize) -> Vec<Passage> {
    let section_of = |turn: Turn| match turn {
        Turn::West => 0,
        Turn::On(section) => section,
        Turn::East => sections - 1,
    };
    let through = |section: usize| Passage { section, starts_or_ends: false, reverses: false };
    let mut passages = vec![through(section_of(turns[0]))];
    for (position, &turn) in turns.iter().enumerate() {
        let (mut here, target) = (passages[passages.len() - 1].section, section_of(turn));
        while here != target {
            here = if here < target { here + 1 } else { here - 1 };
            passages.push(through(here));
        }
        if let (Turn::On(_), Some(passage)) = (turn, passages.last_mut()) {
            passage.starts_or_ends = position == 0 || position + 1 == turns.len();
            passage.reverses = !passage.starts_or_ends;
        }
    }
    passages
}

/// How a connection lists the section's town: as a whole, by its first track, or not at all.
fn entry<'a>(draft: &mut Draft, section: &'a Section) -> Option<&'a String> {
    let town = section.town.as_ref()?;
    if draft.oddity(30) { draft.pick(&[None, section.open_sites.first()]) } else { Some(town) }
}

/// What the train may slow down, and single tracks that a visit may name.
fn add_tracks(
    draft: &mut Draft,
    service: &mut Service,
    joints: &[Joint],
    sections: &[Section],
    passages: &[Passage],
    entries: &[Option<&String>],
) {
    let times_in = |at: usize| passages.iter().filter(|passage| passage.section == at).count();
    for (at, section) in sections.iter().enumerate().filter(|(at, _)| times_in(*at) > 0) {
        service.segments.push(section.west.join(", "));
        if section.east != section.west {
            service.segments.push(draft.pick(&section.east));
        }
        if let Some(next) = sections.get(at + 1).filter(|_| times_in(at + 1) > 0) {
            service.moves.push(format!("{}: {} <-> {}", joints[at + 1].name, section.east[0], next.west[0]));
        }
        let Some(first) = section.open_sites.first() else { continue };
        let is_fixed = entries[at] == Some(first);
        let site = if is_fixed { first.clone() } else { draft.pick(&section.open_sites) };
        let needs_count = times_in(at) > 1 && (is_fixed || section.west.len() == 1);
        let has_count = needs_count || draft.extension(20);
        service.passes.push(if has_count {
            format!("{site}, {}", draft.number(1..=times_in(at)))
        } else {
            site
        });
    }
}

fn boundary(draft: &mut Draft, turn: Turn, joints: &[Joint]) -> Option<String> {
    let joint = match turn {
        Turn::West => &joints[0],
        Turn::On(_) => return None,
        Turn::East => &joints[joints.len() - 1],
    };
    Some(match joint.branches {
        Some(_) if draft.chance(35) => format!("{}s", joint.name),
        Some(count) => joint.node(&draft.number(1..=count).to_string()),
        None => joint.name.clone(),
    })
}
