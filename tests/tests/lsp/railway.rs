//! The editor's features on platforms, stock, copies, alternatives, loops over names and quoted names.

use super::live::{FOREVER, lenses, live};
use super::navigation::rename;
use super::*;

const TERMINUS: &str = r#"boundary City;
signal home facing line;
node points, "buffer stop"[1..2];
segment line: City -- home length 2 km speed 72 km/h;
segment throat: home -- points length 100 m speed 36 km/h;
const room = [200 m, 2 * 150 m];
for k in 1..2 { platform track[k]: points -- "buffer stop"[k] length room[k] speed 36 km/h; }
transition points: throat <-> track[1..2];
place "St. Anna" = track[1..2];
stock emu { length 200 m; dwell 2 * 1 min; }
train "S 1"[1]: emu { connection City -> reverse("St. Anna") -> City; }
train "S 1"[2] = "S 1"[1] + 30 min;
"#;

fn terminus_with(more: &str) -> Project {
    Project::new(&[(MAIN, &format!("{TERMINUS}{more}"))])
}

/// What is offered at `‸`, or at the end, once `marked` is typed after the terminus.
fn offers(project: &mut Project, marked: &str) -> Value {
    let length = project.text(MAIN).len();
    project.edit(MAIN, &[(TERMINUS.len()..length, &marked.replace('‸', ""))]);
    let place = project.at_offset(MAIN, TERMINUS.len() + marked.find('‸').unwrap_or(marked.len()));
    project.request("textDocument/completion", place)
}

#[test]
fn hovers_know_platforms_stock_and_copies() {
    let mut project = terminus_with("for s in home, points { closed s from 0 s to 1 min; }");
    assert_eq!(project.problems(MAIN), [""; 0]);
    for (marked, parts) in [
        ("stock ‸emu", &["Stock `emu` is that of `S 1[1]`."][..]),
        ("signal ‸home", &["acts only on trains that come over `line`"]),
        ("place ‸\"St", &["Place `St. Anna` is any one of `track[1]` and `track[2]`."]),
        ("platform ‸track", &["Platform `track[1]` joins", "May stop here: `S 1[1]` and `S 1[2]`."]),
        ("segment ‸throat", &["| `S 1[1]` and `S 1[2]` | is longer than the segment |"]),
        ("segment ‸line", &["| `90 s` |"]),
        ("const ‸room", &["Their values are `200 m` and `300 m`."]),
        (
            "train ‸\"S 1\"[1]",
            &[
                "train \"S 1\"[1]: emu {",
                "has 2 routes",
                "- `line → throat → reverse(track[2]) → throat → line`: `6 min 20 s`",
            ],
        ),
        (
            "train ‸\"S 1\"[2]",
            &["a copy of `S 1[1]`, with every event `30 min` later", "Least running time: **6 min**"],
        ),
        ("closed ‸s", &["for s in home, points", "stands for `home` and `points` in turn"]),
        ("‸reverse", &["leaves the way that it came"]),
        ("‸dwell", &["each stop that the connection lists"]),
    ] {
        assert_has(&project.hover(MAIN, marked), parts);
    }
}

#[test]
fn a_braking_trains_time_on_a_segment_depends_on_its_rests() {
    let text = "boundary A, B; signal s; segment a: A -> s length 1 km speed 20 m/s; segment b: s -> B length 1 km speed 20 m/s;
        train t { connection A -> B; acceleration 1 m/s²; braking 1 m/s²; }";
    let mut project = Project::new(&[(MAIN, text)]);
    assert_has(
        &project.hover(MAIN, "segment ‸a"),
        &["leads one way, from `A` to `s`", "| `t` | `50 s` to `1 min` |"],
    );
    assert_has(&project.hover(MAIN, "train ‸t"), &["has 1 route", "**100 s**"]);
}

#[test]
fn a_quoted_name_stays_text_in_markdown() {
    let text = "boundary A, B; segment \"`a`  *b*\": A -- B takes 1; train \"x|[y](z)\" { connection A; }
        constraint arrival(\"x|[y](z)\", B) >= 1;";
    let mut project = Project::new(&[(MAIN, text)]);
    let parts = ["segment \"`a`  *b*\": A", "Segment `` `a`  *b* `` joins", "| `x\\|[y](z)` | `1` |"];
    assert_has(&project.hover(MAIN, "*b‸*"), &parts);
    assert_has(&project.hover(MAIN, "train \"‸x"), &["Train `x|[y](z)` has", "- `` `a`  *b* ``: `1`"]);
}

#[test]
fn alternatives_preferences_and_counts_are_read_aloud() {
    let mut project = Project::new(&[(
        MAIN,
        "constraint arrival(t, n, 2) <= 5 and p >= 1 or p > 9;\nprefer wait(t, n, k) >= 2 costs 7;",
    )]);
    assert_eq!(
        project.hover(MAIN, "1 ‸or"),
        "Every timetable must meet one of these:\n\n\
         - The second arrival of `t` at `n` is no later than `5`. `p` is at least `1`.\n- `p` is more than `9`."
    );
    assert_eq!(
        project.hover(MAIN, "‸prefer"),
        "A timetable costs `7` more unless it meets this:\n\n- The `k`th wait of `t` at `n` is at least `2`."
    );
}

#[test]
fn each_new_statement_offers_what_fits_it() {
    let project = &mut terminus_with("");
    for (marked, expected) in [
        ("train t: ", "emu"),
        ("train t = ", r#""S 1"[1] "S 1"[2]"#),
        ("stock s { ", "acceleration braking buffer dwell length speed supplement"),
        ("param p: number; stock s { supplement ", "room[1] room[2] p"),
        ("train t { connection ", r#"City "St. Anna" track[1] track[2]"#),
        ("train t { connection City -> reverse(", r#""St. Anna" track[1] track[2]"#),
        ("signal other ", "facing"),
        ("signal points facing ", "throat track[1] track[2]"),
        ("closed line ", "from"),
        ("closed line from 08:00 ", "to"),
        ("platform p: City -> home takes 1 s ", "length speed buffer"),
        ("prefer room[1] <= room[2] ", "and or costs"),
        ("minimize ", "arrival departure wait delay room[1] room[2]"),
        ("minimize delay(", "arrival departure"),
        (r#"constraint wait("S 1"[2], "#, r#"City "St. Anna" home points track[1] track[2]"#),
        (r#"for t in "S 1"[1..2] { for n in 1..2 { constraint wait("#, r#"t "S 1"[] "S 1"[1] "S 1"[2]"#),
    ] {
        assert_eq!(each(&offers(project, marked), "/label").join(" "), expected, "after {marked:?}");
    }
    assert!(
        each(&offers(project, "train t { connection City -> "), "/label").contains(&"reverse".to_owned())
    );
}

#[test]
fn a_name_is_completed_with_or_without_its_quotes() {
    let project = &mut terminus_with("");
    for (marked, filter, expected) in [
        ("closed St", "St. Anna", r#"closed "St. Anna""#),
        (r#"closed "St. A"#, r#""St. Anna"#, r#"closed "St. Anna""#),
        (r#"closed "St‸" from"#, r#""St. Anna"#, r#"closed "St. Anna" from"#),
        (r#"closed "thr‸""#, r#""throat"#, "closed throat"),
    ] {
        let items = list(&offers(project, marked));
        let item =
            items.iter().find(|item| item["filterText"] == filter).unwrap_or_else(|| panic!("{marked}"));
        assert_eq!(edited(project.text(MAIN), &json!([item["textEdit"]])), format!("{TERMINUS}{expected}"));
    }
    let items = offers(project, r#"train "$1}"[1] { connection City; } for i in 1..1 { train u = "#);
    assert!(each(&items, "/textEdit/newText").contains(&r#""\$1\}"[$1]"#.to_owned()));
}

#[test]
fn a_rename_adds_and_drops_quotes() {
    let more =
        r#"closed "throat", "track[1]" from 0 s to 1 s; prefer wait("S 1"[2], "St. Anna") >= 1 s costs 1 s;"#;
    let mut project = terminus_with(more);
    let text = project.text(MAIN).to_owned();
    for (marked, new, expected) in [
        ("place ‸\"St", "Anna", text.replace("\"St. Anna\"", "Anna")),
        ("train \"S‸ 1", "\"RE 7\"", text.replace("S 1", "RE 7")),
        ("stock ‸emu", "train", text.replace("emu", "\"train\"")),
        ("segment ‸line", "King's Cross", text.replace("line", "\"King's Cross\"")),
        ("segment ‸throat", "to", text.replace("\"throat\"", "to").replace("throat", "to")),
        (
            "platform ‸track",
            "Gleis 1",
            text.replace("\"track[1]\"", "\"Gleis 1[1]\"").replace("track", "\"Gleis 1\""),
        ),
    ] {
        let changes = rename(&mut project, MAIN, marked, new).unwrap();
        assert_eq!(edited(&text, &changes[project.uri(MAIN)]), expected);
        assert!(!Project::new(&[(MAIN, &expected)]).problems(MAIN).iter().any(|found| !found.is_empty()));
    }
    assert_has(&rename(&mut project, MAIN, "stock ‸emu", "St. Anna").unwrap_err(), &["main.rail:9"]);
    assert_eq!(project.feature("prepareRename", MAIN, "place ‸\"St")["placeholder"], "St. Anna");
}

#[test]
fn a_loop_over_names_binds_its_variable_wherever_a_name_stands() {
    let text = "node s;\nfor s in a, b { station s; closed s from 1 to 2; }\nfor s in 1..2 { closed s from s to 9; }\nplace p = a;";
    let mut project = Project::new(&[(MAIN, text)]);
    let renamed = |project: &mut Project, marked| {
        edited(text, &rename(project, MAIN, marked, "z").unwrap()[project.uri(MAIN)])
    };
    assert_eq!(
        renamed(&mut project, "for ‸s in a"),
        text.replace("s in a, b { station s; closed s", "z in a, b { station z; closed z")
    );
    assert_eq!(
        renamed(&mut project, "node ‸s"),
        text.replace("node s", "node z").replace("s from s", "z from s")
    );
    let declared = project.feature("definition", MAIN, "= ‸a");
    assert_eq!(project.lines(&declared), ["main.rail:2"]);
}

#[test]
fn the_outline_hints_and_colours_cover_the_new_statements() {
    let mut project = terminus_with("");
    let symbols = list(&project.feature("documentSymbol", MAIN, ""));
    let last = json!(symbols[symbols.len() - 4..]);
    assert_eq!(each(&last, "/name"), ["\"St. Anna\"", "emu", "\"S 1\"[1]", "\"S 1\"[2]"]);
    assert_eq!(each(&last, "/detail"), ["place", "stock", "train", "train"]);
    assert_eq!(
        each(&project.request("workspace/symbol", json!({"query": "st. a"})), "/name"),
        ["\"St. Anna\""]
    );
    let hints = ["100 s", "10 s", "= 300 m", "20 s to 30 s", "= 2 min", "runs ≥ 6 min"];
    assert_eq!(each(&project.feature("inlayHint", MAIN, ""), "/label"), hints);

    let mut project = Project::new(&[(MAIN, "stock \"a b\" { }\ntrain t: \"a b\" { }")]);
    let tokens = [[0, 6, 5, 6, 1], [1, 6, 1, 5, 1], [0, 3, 5, 6, 0]];
    assert_eq!(project.feature("semanticTokens/full", MAIN, "")["data"], json!(tokens.concat()));
}

#[test]
fn signature_help_knows_counts_delays_and_reversals() {
    let mut project =
        Project::new(&[(MAIN, "minimize delay(arrival(t, A, 2), 5); train t { connection reverse(")]);
    for (marked, label, active) in [
        ("A, ‸", "arrival(train, node, count)", 2),
        ("2), ‸", "delay(visit, due)", 1),
        ("reverse(‸", "reverse(platform)", 0),
    ] {
        let help = project.feature("signatureHelp", MAIN, marked);
        assert_eq!(
            (&help["signatures"][0]["label"], &help["activeParameter"]),
            (&json!(label), &json!(active))
        );
    }
}

#[test]
fn the_lens_shows_the_least_cost() {
    let objective = r#"minimize delay(arrival("S 1"[2], City), 35 min);"#;
    let mut project = live(terminus_with(objective), FOREVER);
    project.solved(MAIN);
    assert_eq!(lenses(&mut project), ["Least cost: 1 min"]);
    for (statements, expected) in [
        (r#"minimize -departure("S 1"[1], City);"#, "Cost has no lower limit"),
        (
            r#"minimize departure("S 1"[1], City); constraint departure("S 1"[1], City) > 1 min;"#,
            "Cost comes close to 1 min",
        ),
        (
            r#"prefer 1 s >= 2 s costs 1 s; constraint arrival("S 1"[1], City) <= 1 s;"#,
            "Infeasible: no timetable exists",
        ),
    ] {
        let length = project.text(MAIN).len();
        project.edit(MAIN, &[(TERMINUS.len()..length, statements)]);
        project.solved(MAIN);
        assert_eq!(lenses(&mut project), [expected]);
    }
}
