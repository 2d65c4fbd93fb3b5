//! Hover, signature help and inlay hints.

use super::*;

#[test]
fn a_declaration_shows_its_kind_value_and_doc_comment() {
    let mut project = Project::example();
    let works =
        ["param works in [1 min, 10 min];", "Running time over the worksite.", "`1 min <= works <= 10 min`"];
    assert_has(&project.hover(MAIN, "param wo‸rks"), &works);
    assert_has(&project.hover(MAIN, ">= dw‸ell"), &["Constant `dwell` is `1 min`, a duration."]);
    assert_has(
        &project.hover(MAIN, "local, ‸halt"),
        &["station halt;", "The only stop.", "May stop here: `local`."],
    );
    assert_has(&project.hover(MAIN, "local, B‸"), &["boundary B;"]);
}

#[test]
fn a_segment_shows_the_time_of_each_train() {
    let mut project = Project::example();
    project.open(NET, NETWORK);
    assert_has(&project.hover(NET, "segment e‸ast"), &["| `local` | `3 min` |", "| `express` | `90 s` |"]);
}

#[test]
fn a_train_shows_its_routes_and_least_time_even_in_a_broken_file() {
    let mut project = Project::example();
    project.replace(MAIN, "A -> B; }", "A; }\nconstraint ((;");
    let routes =
        ["has 2 routes", "`west → east → main`: `works + 150 s`", "`west → east → siding`: `works + 270 s`"];
    let hover = project.hover(MAIN, "train ‸express");
    assert_has(&hover, &routes);
    assert_has(&hover, &["Least running time: **3 min 30 s**, with `works = 1 min`."]);
}

#[test]
fn many_routes_are_counted_and_circles_are_told() {
    let text = "boundary A, B; node n[0..40];
        segment first: A -- n[0] takes 1; segment last: n[40] -- B takes 1;
        for i in 1..40 { for k in 1..2 { segment s[i, k]: n[i - 1] -- n[i] takes k; } }
        for i in 1..39 { transition n[i]: s[i, 1..2] -> s[i + 1, 1..2]; }
        transition n[0]: first -> s[1, 1..2]; transition n[40]: s[40, 1..2] -> last;
        train t { connection A -> B; }";
    let mut project = Project::new(&[(MAIN, text)]);
    assert_has(&project.hover(MAIN, "train ‸t"), &["has 1,099,511,627,776 routes", "**42**"]);
    assert_has(&project.hover(MAIN, "n[‸i]:"), &["for i in 1..39", "from 1 to 39"]);
    project.replace(
        MAIN,
        "train",
        "transition n[1]: s[1, 1] -> s[1, 2]; transition n[0]: s[1, 2] -> s[1, 1]; train",
    );
    assert_has(&project.hover(MAIN, "train ‸t"), &["may run in a circle", "**42**"]);
}

#[test]
fn every_keyword_is_explained_but_not_in_a_comment() {
    // A word that is not reserved is a keyword only among the right neighbours.
    let among_neighbours = |keyword: &rail_grammar::Keyword| match keyword.text() {
        "number" => "param p: ‸number;".to_owned(),
        word if keyword.starts_item() || keyword.starts_part() => format!("; ‸{word} 1;"),
        word => format!("1 ‸{word}(1);"),
    };
    let keywords = rail_grammar::Keyword::ALL;
    let text: String = keywords.iter().map(among_neighbours).collect();
    let mut project = Project::new(&[(MAIN, &format!("{} // a train", text.replace('‸', "")))]);
    for keyword in keywords {
        assert_has(
            &project.hover(MAIN, &among_neighbours(keyword)),
            &["```rail\n", keyword.text(), "\n```\n\n"],
        );
    }
    assert_eq!(project.hover(MAIN, "a tr‸ain"), "");
}

#[test]
fn a_constraint_is_read_aloud() {
    let mut project = Project::new(&[(MAIN, "")]);
    for (marked, sentences) in [
        (
            "‸constraint arrival(t[i], B) <= end;",
            &["The arrival of `t[i]` at `B` is no later than `end`."][..],
        ),
        ("constraint 08:00 ‸< departure(t, A);", &["The departure of `t` from `A` is after `08:00`."]),
        (
            "for i in 1..2 { node n;‸constraint 1 min ≤ wait(t, n) < 2 * /* ` */ p; }",
            &["The wait of `t` at `n` is at least `1 min`.", "The wait of `t` at `n` is less than `2 * p`."],
        ),
        (
            "constraint arrival(u, B) - departure(t, A) ‸= 5;",
            &["The time from the departure of `t` from `A` to the arrival of `u` at `B` is exactly `5`."],
        ),
        (
            "‸constraint p > transfer(arrival(t, n), arrival(u, n));",
            &[
                "The time from the arrival of `t` at `n` to the arrival of `u` at `n` (in this order) is less than `p`.",
            ],
        ),
        ("constraint p > 1;‸constraint 3 >= p + q;", &["`p + q` is at most `3`."]),
        ("constraint p > 1; const c ‸= 1;", &[]),
    ] {
        let everything = 0..project.text(MAIN).len();
        project.edit(MAIN, &[(everything, &marked.replace('‸', ""))]);
        let hover = project.hover(MAIN, marked);
        assert_eq!(hover.lines().filter_map(|line| line.strip_prefix("- ")).collect::<Vec<_>>(), sentences);
    }
}

#[test]
fn signature_help_follows_the_innermost_call() {
    let mut project = Project::new(&[(MAIN, "constraint transfer(arrival(t[1, 2], A), departure(u")]);
    for (marked, expected) in [
        ("t[1, ‸", ("arrival", 0)),
        ("2], ‸", ("arrival", 1)),
        ("A), ‸", ("transfer", 1)),
        ("(u‸", ("departure", 0)),
    ] {
        let help = project.feature("signatureHelp", MAIN, marked);
        let function = help["signatures"][0]["label"].as_str().unwrap().split('(').next().unwrap();
        assert_eq!((function, help["activeParameter"].as_u64().unwrap()), expected);
    }
    assert_eq!(project.feature("signatureHelp", MAIN, "constraint ‸"), Value::Null);
}

#[test]
fn hints_show_what_is_computed_and_not_what_is_written() {
    let mut project = Project::example();
    let extra = "for i in 1..3 { boundary e[i]; segment x[i]: depot -- e[i] takes i * dwell; }";
    project.open(NET, &format!("{NETWORK}{extra}"));
    assert_eq!(each(&project.feature("inlayHint", NET, ""), "/label"), ["90 s", "= 1 min to 3 min"]);
    let hints = project.feature("inlayHint", MAIN, "");
    assert_eq!(each(&hints, "/label"), ["= 1 min", "runs works + 4 min", "runs works + 150 s"]);
    assert_eq!(hints[0]["position"], project.at(MAIN, "30 s‸")["position"]);
}
