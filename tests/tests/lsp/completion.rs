//! What is offered at each place.

use super::*;

/// Types `marked` after the example, and compares what is offered at `‸`.
#[track_caller]
fn check(project: &mut Project, marked: &str, expected: &str) {
    let length = project.text(MAIN).len();
    project.edit(MAIN, &[(MODEL.len()..length, &marked.replace('‸', ""))]);
    let place = project.at_offset(MAIN, MODEL.len() + marked.find('‸').unwrap_or(marked.len()));
    let items = project.request("textDocument/completion", place);
    assert_eq!(each(&items, "/label").join(" "), expected, "after {marked:?}");
}

#[test]
fn a_visit_offers_only_the_nodes_where_that_train_has_it() {
    let project = &mut Project::example();
    check(project, "constraint arrival(", "local express");
    check(project, "constraint arrival(local, ", "halt B fork");
    check(project, "constraint departure(express, ‸) >= 0;", "A halt fork");
    check(project, "constraint 1 min <= wait(local, h", "halt fork");
    check(project, "place ends = B, depot; constraint arrival(express, ", "B halt fork ends");
    check(project, "constraint transfer(arrival(local, B), ", "arrival departure");
    check(project, "constraint arrival(nobody, ", "A B depot halt fork");
}

#[test]
fn an_indexed_train_is_found_through_its_loop() {
    let project = &mut Project::example();
    let trains = "train t[1] { connection A -> B; } train t[2] { connection A -> depot; }\n";
    check(
        project,
        &format!("{trains}for i in 2..2 {{ constraint arrival(t[i], ‸) >= 0; }}"),
        "depot halt fork",
    );
    check(project, &format!("{trains}for i in 1..2 {{ constraint arrival("), "local express t[] t[1] t[2]");
    check(project, &format!("{trains}for i in 1..2 {{ constraint arrival(t["), "i dwell");
}

#[test]
fn each_statement_offers_what_fits_it() {
    let project = &mut Project::example();
    check(
        project,
        "train t { ",
        "acceleration braking buffer connection dwell for length segment speed supplement transition",
    );
    check(project, "train t { connection ", "A B depot");
    check(project, "train t { segment ", "west east main siding");
    check(project, "train t { segment west takes ", "dwell works finish");
    check(project, "train t {\nconstraint ", "arrival departure wait transfer dwell works finish");
    check(project, "transition ", "halt fork");
    check(project, "transition halt: west <-> ", "west east");
    check(
        project,
        "segment s: A -- B length 2 ",
        "s min h m km mi ft m/s km/h mph m/s² % takes speed buffer",
    );
    check(project, "param v: ", "duration speed number");
    check(project, "const c = ", "dwell");
    check(
        project,
        "for i in 1..2 { se",
        "boundary buffer closed constraint for minimize node param place platform prefer segment signal station \
         stock train transition",
    );
}

#[test]
fn nothing_is_offered_in_a_comment_a_number_or_a_new_name() {
    let project = &mut Project::example();
    for marked in [
        "// arrival(",
        "constraint arrival(/* ‸ */",
        "/* open",
        "/// doc",
        "station ",
        "const c = 12",
        "train ",
    ] {
        check(project, marked, "");
    }
    check(project, "constraint arrival(/* closed */", "local express");
}

#[test]
fn an_import_offers_the_other_models() {
    let project = &mut Project::example();
    check(project, "import \"‸\";", "net.rail");
    save(&project.folder.path().join("lib/yard.rail"), "");
    check(project, "import \"lib/y", "yard.rail");
}

#[test]
fn a_completion_replaces_the_word_and_a_space_opens_only_lists_of_names() {
    let mut project = Project::example();
    let items = project.feature("completion", MAIN, "wait(local, ha‸");
    assert_eq!(&MODEL[bytes(MODEL, &items[0]["textEdit"]["range"])], "ha");
    assert_eq!(items[0]["documentation"]["value"], "The only stop.");
    let space = json!({"context": {"triggerKind": 2, "triggerCharacter": " "}});
    assert!(project.feature_with("completion", MAIN, "wait(local, ‸", space.clone()).unwrap().is_array());
    assert!(project.feature_with("completion", MAIN, "<= ‸", space).unwrap().is_null());
}
