//! One section of a line: parallel tracks that are alike, or almost.

use super::Shape;
use super::draft::Draft;
use super::line::Joint;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// One segment.
    Link,
    /// Segments side by side.
    Tracks,
    /// Tracks side by side, each with a station or a signal half way.
    Halts,
    /// One platform, and platforms side by side.
    Platform,
    Platforms,
    /// At an end of the line, a branch to each of several boundaries.
    Branches,
}

pub struct Section {
    pub kind: Kind,
    /// The segment of each track at either end.
    pub west: Vec<String>,
    pub east: Vec<String>,
    /// The place of its halts or platforms.
    pub town: Option<String>,
    /// The members of `town` that serve every train in either direction.
    pub open_sites: Vec<String>,
    /// A train whose connection lists the town may wait there.
    pub is_stop: bool,
    /// Some track is one-way, or too short for some train to stop on.
    is_restricted: bool,
}

/// How one track is declared.
#[derive(Clone)]
struct Track {
    /// The attributes of its segment. A halt has another after it, and a move between the two.
    west: String,
    east: String,
    through: String,
    direction: Direction,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Both,
    Eastward,
    Westward,
}

impl Section {
    /// Each track of a section that `is_roomy` is as long as any train.
    pub fn new(
        draft: &mut Draft,
        shape: Shape,
        kind: Kind,
        at: usize,
        ends: &[Joint],
        is_roomy: bool,
    ) -> Self {
        let count = match (ends.iter().find_map(|end| end.branches), kind) {
            (Some(branches), _) => branches,
            (None, Kind::Link | Kind::Platform) => 1,
            _ if draft.chance(if draft.is_large { 35 } else { 12 }) => 3,
            _ => 2,
        };
        let has_platforms = matches!(kind, Kind::Platform | Kind::Platforms);
        let usual = Track {
            west: if is_roomy || has_platforms {
                draft.roomy_attributes()
            } else {
                draft.segment_attributes()
            },
            east: draft.segment_attributes(),
            through: draft.move_time(),
            direction: Direction::Both,
        };
        let mut tracks = vec![usual; count];
        let may_be_one_way = count > 1 && ends.iter().all(|end| end.branches.is_none());
        // The tracks from this one on may not serve every train.
        let mut open = count;
        if may_be_one_way && draft.extension(12) {
            tracks.iter_mut().for_each(|track| track.direction = Direction::Eastward);
            tracks[count - 1].direction = Direction::Westward;
            open = 0;
        } else if count > 1 && draft.oddity(if draft.dialect.is_extended { 40 } else { 30 }) {
            let odd = draft.number(0..=count - 1);
            match draft.number(0..=3) {
                0 if may_be_one_way && odd > 0 && draft.dialect.is_extended => {
                    tracks[odd].direction = draft.pick(&[Direction::Eastward, Direction::Westward]);
                    open = odd;
                }
                1 if kind == Kind::Halts => {
                    tracks[odd].east = draft.almost_the_same_attributes(&tracks[odd].east)
                }
                2 if kind == Kind::Halts => tracks[odd].through = draft.move_time(),
                _ if has_platforms && odd > 0 => {
                    tracks[odd].west = draft.almost_the_same_attributes(&tracks[odd].west);
                    open = odd;
                }
                _ if is_roomy || has_platforms => tracks[odd].west = draft.roomy_attributes(),
                _ => tracks[odd].west = draft.almost_the_same_attributes(&tracks[odd].west),
            }
        }
        let texts = |index: &dyn Fn(usize) -> String| -> Vec<String> {
            tracks.iter().enumerate().map(|(k, track)| track.declaration(kind, at, &index(k), ends)).collect()
        };
        let looped = texts(&|_| "k".into());
        if count > 1 && looped.iter().all(|text| *text == looped[0]) {
            draft.add(format!("for k in 1..{count} {{ {} }}", looped[0]));
        } else {
            texts(&|k| (k + 1).to_string()).into_iter().for_each(|text| draft.add(text));
        }

        let each = |name: &str| -> Vec<String> { (1..=count).map(|k| format!("{name}{at}[{k}]")).collect() };
        let mut section = Self {
            kind,
            west: each("a"),
            east: each(if kind == Kind::Halts { "b" } else { "a" }),
            town: None,
            open_sites: Vec::new(),
            is_stop: has_platforms,
            is_restricted: open < count,
        };
        if kind == Kind::Halts {
            section.is_stop = !draft.chance(if shape == Shape::Overtaking { 10 } else { 25 });
            let is_facing = !section.is_stop && draft.extension(40);
            let facing = if is_facing { format!(" facing a{at}[1..{count}]") } else { String::new() };
            let keyword = if section.is_stop { "station" } else { "signal" };
            draft.add(format!("{keyword} stop{at}[1..{count}]{facing};"));
        }
        if kind == Kind::Halts || has_platforms {
            let sites = if has_platforms { "a" } else { "stop" };
            draft.add(format!("place town{at} = {sites}{at}[1..{count}];"));
            section.town = Some(format!("town{at}"));
            section.open_sites = each(sites)[..open].to_vec();
        }
        section
    }

    pub fn has_platforms(&self) -> bool {
        matches!(self.kind, Kind::Platform | Kind::Platforms)
    }

    /// Every train can do without the last track.
    pub fn has_spare_track(&self) -> bool {
        self.west.len() > 1 && !self.is_restricted
    }
}

impl Track {
    fn declaration(&self, kind: Kind, at: usize, k: &str, ends: &[Joint]) -> String {
        let Self { west, east, through, direction } = self;
        let between = |from: &str, to: &str| match direction {
            Direction::Both => format!("{from} -- {to}"),
            Direction::Eastward => format!("{from} -> {to}"),
            Direction::Westward => format!("{to} -> {from}"),
        };
        let (from, halt, to) = (ends[0].node(k), format!("stop{at}[{k}]"), ends[1].node(k));
        match kind {
            Kind::Platform | Kind::Platforms => {
                format!("platform a{at}[{k}]: {} {west};", between(&from, &to))
            }
            Kind::Halts => format!(
                "segment a{at}[{k}]: {from} -- {halt} {west}; segment b{at}[{k}]: {} {east}; \
                 transition {halt}: a{at}[{k}] <-> b{at}[{k}]{through};",
                between(&halt, &to)
            ),
            _ => format!("segment a{at}[{k}]: {} {west};", between(&from, &to)),
        }
    }
}
