//! MTCT instances.

use crate::laws::Outcome;
use crate::{INSTANCE, assert_has, assert_refused, text, with};

fn import(bundle: &str) -> Outcome {
    crate::laws::import_mtct(bundle.as_bytes())
}

#[test]
fn track_trains_and_times() {
    assert_has(
        &text(import(INSTANCE)),
        &[
            "boundary west, east;",
            "signal w facing west_w;",
            "platform w_e: w -- e length 250 m speed 36 km/h;",
            "segment w_q: w -- q length 120 m speed 30 mph;",
            "transition w: west_w -> w_e, w_q; transition w: w_q -> west_w;",
            "connection west -> \"Old Town\" -> east; length 200 m; speed 108 km/h; acceleration 1 m/s²; braking 0.8 m/s²;",
            "const dwell = 1 min;",
            "constraint departure(up, \"Old Town\") >= 180 s; minimize 2.5 * delay(arrival(up, east), 400 s);",
            "constraint departure(down, east) >= 30 s; minimize delay(arrival(down, west), 300 s);",
        ],
    );
}

#[test]
fn an_entry_on_the_open_line_gets_a_boundary_beside_it() {
    let model = text(import(&with(INSTANCE, "\"entry\": \"east\"", "\"entry\": \"e\"")));
    assert_has(&model, &["connection e_outside -> west;", "segment e_approach: e_outside -- e length 200 m"]);
}

#[test]
fn a_train_reverses_where_it_must_and_may() {
    let back = with(INSTANCE, "\"exit\": \"east\"", "\"exit\": \"west\"");
    assert_refused(import(&back), "train `up` has no way to its exit `west`");
    let turn = "[[\"e\", \"p\"]], \"('e', 'p')\": [[\"p\", \"w\"]], \"('p', 'w')\": [[\"w\", \"west\"]],";
    let back = with(&back, "('p', 'e')\": [[\"e\", \"east\"]],", &format!("('p', 'e')\": {turn}"));
    assert_has(&text(import(&back)), &["connection west -> reverse(\"Old Town\") -> west;"]);
}

#[test]
fn mistakes_are_named() {
    for (old, new, message) in [
        (
            "target=\"east\"",
            "target=\"est\"",
            "instance/network/tracks.graphml, line 18: there is no node `est`",
        ),
        (">900<", ">far<", "line 13: `length` is `far`, not a number"),
        ("</graphml>", "", "the file ends too soon"),
        ("\"station\": \"Old Town\"", "\"station\": \"Old Twon\"", "did you mean `Old Town`?"),
        (
            "\"length\": 200",
            "\"length\": 300",
            "train `up` has no way to a platform of `Old Town` that is at least 300 m long",
        ),
        ("[[\"w\", \"west\"]]", "[]", "train `down` has no way to its exit `west`"),
        ("\"t_0\": 0, ", "", "schedules.json: missing field `t_0` at line 1"),
        ("=== timetable/trains.json", "=== trains.json", "it has no timetable/trains.json"),
    ] {
        assert_refused(import(&with(INSTANCE, old, new)), message);
    }
}
