//! Two tracks side by side, joined by a single crossover or by two that meet in a diamond.

use super::Service;
use super::draft::Draft;

pub fn lay(draft: &mut Draft) -> Vec<Service> {
    let kinds = [(); 2].map(|_| draft.pick(&["node", "signal", "station"]));
    draft.add("boundary W[1..2], E[1..2]; place West = W[1..2]; place East = E[1..2];".into());
    draft.add(format!(
        "{} x[1..2]; {} y[1..2]; place entry = x[1..2]; place exit = y[1..2];",
        kinds[0], kinds[1]
    ));
    let roomy = draft.pick(&["a", "c"]);
    for (name, from, to) in [("a", "W", "x"), ("b", "x", "y"), ("c", "y", "E")] {
        let draw = if name == roomy { Draft::roomy_attributes } else { Draft::segment_attributes };
        let usual = draw(draft);
        let second = if draft.chance(20) { draw(draft) } else { usual.clone() };
        for (k, attributes) in [(1, usual), (2, second)] {
            draft.segment(
                &format!("{name}[{k}]"),
                &format!("{from}[{k}]"),
                &format!("{to}[{k}]"),
                &attributes,
            );
        }
    }
    let (straight, turning, across) = (draft.move_time(), draft.move_time(), draft.segment_attributes());
    draft.add(format!(
        "for k in 1..2 {{ transition x[k]: a[k] <-> b[k]{straight}; transition y[k]: b[k] <-> c[k]{straight}; }}"
    ));
    let has_diamond = draft.chance(60);
    if has_diamond {
        let through = draft.move_time();
        draft.add("node diamond;".into());
        draft.add(format!(
            "for k in 2 downto 1 {{ segment d[k]: x[k] -- diamond {across}; segment e[k]: diamond -- y[3 - k] {across}; \
             transition x[k]: a[k] <-> d[k]{turning}; transition diamond: d[k] <-> e[k]{through}; \
             transition y[3 - k]: e[k] <-> c[3 - k]{turning}; }}"
        ));
    } else {
        draft.segment("d", "x[1]", "y[2]", &across);
        draft.add(format!("transition x[1]: a[1] <-> d{turning}; transition y[2]: d <-> c[2]{turning};"));
    }
    (0..3).map(|_| service(draft, kinds, has_diamond)).collect()
}

fn service(draft: &mut Draft, kinds: [&str; 2], has_diamond: bool) -> Service {
    let (from, to) = draft.pick(&[(1, 1), (2, 2), (1, 2), (1, 2), if has_diamond { (2, 1) } else { (2, 2) }]);
    let mut end = |place: &str, node: String| if draft.chance(35) { place.to_string() } else { node };
    let mut connection = vec![end("West", format!("W[{from}]")), end("East", format!("E[{to}]"))];
    let mut stops = Vec::new();
    for (place, kind) in ["entry", "exit"].into_iter().zip(kinds) {
        if kind == "station" && draft.chance(70) {
            connection.insert(connection.len() - 1, place.into());
            stops.push(place.into());
        }
    }
    if draft.chance(35) {
        connection.reverse();
    }
    let mut passes = vec!["entry".into(), format!("x[{from}]"), format!("y[{to}]")];
    passes.extend((has_diamond && from != to).then(|| "diamond".into()));
    Service {
        origin: connection[0].clone(),
        destination: connection[connection.len() - 1].clone(),
        connection,
        stops,
        passes,
        segments: ["a[1..2]", "b[1]", "c[1..2]"].map(String::from).into(),
        moves: vec![format!("x[{from}]: a[{from}] <-> b[{from}]")],
        runs: 3,
        takes_long_trains: true,
    }
}
