//! A line with a siding that ends in a turning loop. Trains come back over the segments that they went out on.

use super::Service;
use super::draft::Draft;

pub fn lay(draft: &mut Draft) -> Vec<Service> {
    let [siding, apex] = [(); 2].map(|_| draft.pick(&["station", "station", "signal"]));
    draft.add(format!("boundary W; node fork, join, neck; {apex} apex;"));
    draft.add(format!("{siding} stop[1..2]; place town = stop[1..2];"));
    for (name, from, to) in
        [("stem", "W", "fork"), ("link", "join", "neck"), ("out", "neck", "apex"), ("back", "apex", "neck")]
    {
        // No train meets its own tail in the loop.
        let attributes = if name == "out" { draft.roomy_attributes() } else { draft.segment_attributes() };
        draft.segment(name, from, to, &attributes);
    }
    let (usual, east) = (draft.segment_attributes(), draft.segment_attributes());
    let second = if draft.oddity(25) { draft.almost_the_same_attributes(&usual) } else { usual.clone() };
    for (k, west) in [(1, usual), (2, second)] {
        draft.segment(&format!("a[{k}]"), "fork", &format!("stop[{k}]"), &west);
        draft.segment(&format!("b[{k}]"), &format!("stop[{k}]"), "join", &east);
    }
    for step in
        ["fork: stem <-> a[1..2]", "join: b[1..2] <-> link", "neck: link -> out", "neck: back -> link"]
    {
        let time = draft.move_time();
        draft.add(format!("transition {step}{time};"));
    }
    let connection = draft.pick(&["W town apex town W", "W town apex town W", "W apex W"]);
    // A train that names a platform uses it one way only, and may choose which.
    let mut passes: Vec<String> = ["stop[1]", "stop[2]", "apex"].map(String::from).into();
    let mut stops = Vec::from_iter((apex == "station").then(|| "apex".into()));
    if draft.dialect.is_extended {
        passes.extend(["town, 1", "town, 2", "stop[1], 2", "neck, 2"].map(String::from));
        if siding == "station" && connection.contains("town") {
            stops.insert(0, format!("town, {}", draft.number(1..=2)));
        }
    }
    vec![Service {
        connection: connection.split(' ').map(String::from).collect(),
        origin: "W".into(),
        destination: "W".into(),
        stops,
        passes,
        segments: ["stem", "a[1..2]", "b[1]", "out"].map(String::from).into(),
        moves: vec!["join: b[1] <-> link".into()],
        runs: 10,
        takes_long_trains: true,
    }]
}
