//! Nodes, segments, transitions and places.

use crate::*;

const STAR: &str = "boundary A, B, C; node x;
    segment a: A -- x takes 1; segment b: B -- x takes 1; segment c: C -- x takes 1;\n";

fn moves_at(source: &str, node: &str) -> String {
    let system = valid(source);
    let moves = &system.nodes.iter().find(|found| found.name == node).unwrap().moves;
    let name = |segment: rail_model::SegmentId| &system.segments[segment].name;
    moves.iter().map(|&(from, to)| format!("{}{}", name(from), name(to))).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_segment_joins_two_different_nodes() {
    each_fails(
        LINE,
        "segment-to-itself",
        &["segment c: halt -- halt takes 1;", "segment c: A -- A takes 1;"],
    );
    each_is_valid(LINE, &["segment c: A -- B takes 1; segment d: B -- A takes 1;"]);
}

#[test]
fn a_segment_needs_takes_or_length_and_speed_or_all_three() {
    let segment = |attributes: &str| format!("boundary A, B; segment s: A -- B {attributes};");
    for attributes in ["takes 1 s", "length 1 m speed 1 m/s", "speed 1 m/s takes 1 s length 1 m"] {
        valid(&segment(attributes));
    }
    for attributes in ["", "length 1 m", "speed 1 m/s", "takes 1 s length 1 m", "takes 1 s speed 1 m/s"] {
        gives(&segment(attributes), &["incomplete-segment"]);
    }
    for attributes in ["takes 1 takes 1", "length 1 m length 2 m speed 1 m/s", "length 1 m length 2 m"] {
        gives(&segment(attributes), &["given-twice"]);
    }
}

#[test]
fn a_transition_allows_each_move_from_left_to_right() {
    assert_eq!(moves_at(&format!("{STAR} transition x: a -> b, c;"), "x"), "ab ac");
    assert_eq!(moves_at(&format!("{STAR} transition x: a, b <-> c;"), "x"), "ac bc ca cb");
    assert_eq!(
        moves_at(&format!("{STAR} transition x: a -> b; transition x: b -> a takes 2;"), "x"),
        "ab ba"
    );
}

#[test]
fn a_move_is_declared_once_and_never_from_a_segment_to_itself() {
    each_fails(
        STAR,
        "repeated-move",
        &[
            "transition x: a <-> b; transition x: b -> a;",
            "transition x: a, a -> b;",
            "for i in 1..3 { transition x: a -> b; }",
        ],
    );
    each_fails(
        STAR,
        "move-to-itself",
        &["transition x: a -> a;", "transition x: a, b <-> b, c;", "transition x: a, b, c <-> a, b, c;"],
    );
}

#[test]
fn a_transition_names_segments_of_its_inner_node() {
    each_fails(LINE, "transition-at-boundary", &["segment c: A -- B takes 1; transition A: a <-> c;"]);
    each_fails(LINE, "segment-not-at-node", &["segment c: A -- B takes 1; transition halt: c -> a;"]);
}

#[test]
fn two_segments_without_a_transition_are_joined() {
    for kind in ["node", "station", "signal"] {
        let source =
            format!("boundary A, B; {kind} x; segment a: A -- x takes 1; segment b: B -- x takes 1;");
        assert_eq!(moves_at(&source, "x"), "ab ba");
        assert_eq!(moves_at(&format!("{source} transition x: b -> a;"), "x"), "ba");
        assert_eq!(moves_at(&format!("{source} transition x: a -> s[1..0];"), "x"), "ab ba");
        gives(&format!("{source} segment c: B -- x takes 1;"), &["junction-without-transition"]);
    }
}

#[test]
fn a_boundary_and_a_dead_end_have_no_moves() {
    let source = "boundary A; node x, y; segment a: A -- x takes 1; segment b: A -- y takes 1;";
    assert_eq!(moves_at(source, "A") + &moves_at(source, "x"), "");
}

#[test]
fn a_place_is_a_set_of_boundaries_or_of_other_nodes() {
    let system =
        valid("boundary A, B; node x; station y; signal z; place ends = B, A, B; place inner = x, y, z;");
    assert_eq!(system.places.iter().map(|place| place.sites.len()).collect::<Vec<_>>(), [2, 3]);
    assert!(system.places[0].sites.is_sorted());
    each_fails(
        LINE,
        "mixed-place",
        &["place p = A, halt;", "place p = halt, A, B; train u { connection A -> p; }"],
    );
}

#[test]
fn the_source_map_leads_back_to_names_and_statements() {
    let source = "boundary Zürich, B;\nsegment s: Zürich -- B takes 1; train t { connection B; }\n\
                  param p;\nfor i in 1..2 { constraint p >= i; }";
    let map = check_source(source).source_map();
    let at = |origin: &rail_model::Origin| (origin.line, origin.column, origin.text.to_string());
    assert_eq!(at(&map.nodes[1]), (1, 18, "B".into()));
    assert_eq!(at(&map.segments[0]), (2, 9, "s".into()));
    assert_eq!(at(&map.trains[0]), (2, 39, "t".into()));
    assert_eq!(at(&map.parameters[0]), (3, 7, "p".into()));
    assert_eq!(map.constraints.len(), 2);
    assert_eq!(at(&map.constraints[1]), (4, 17, "constraint p >= i;".into()));
    assert_eq!(&source[map.constraints[1].bytes.clone()], "constraint p >= i;");
}
