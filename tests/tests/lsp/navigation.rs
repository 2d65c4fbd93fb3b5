//! Definition, references, highlights and rename.

use super::*;

fn definition(project: &mut Project, name: &str, marked: &str) -> Vec<String> {
    let found = project.feature("definition", name, marked);
    project.lines(&found)
}

pub fn rename(project: &mut Project, name: &str, marked: &str, new: &str) -> Result<Value, String> {
    let edit = project.feature_with("rename", name, marked, json!({"newName": new}));
    edit.map(|edit| edit["changes"].clone()).map_err(|error| error["message"].as_str().unwrap().to_owned())
}

#[test]
fn definitions_cross_imports_in_both_directions() {
    let mut project = Project::example();
    project.open(NET, NETWORK);
    assert_eq!(definition(&mut project, MAIN, "local, ‸halt"), ["net.rail:3"]);
    assert_eq!(definition(&mut project, MAIN, "net.‸rail"), ["net.rail:1"]);
    assert_eq!(definition(&mut project, NET, "takes works‸"), ["main.rail:3"]);
}

#[test]
fn an_index_picks_the_declaration() {
    let text = "boundary n[0];\nnode n[1..2];\nconst i = 0;\nfor i in 1..2 {\nsegment s[i]: n[i - 1] -- n[i] takes 1; }";
    let mut project = Project::new(&[(MAIN, text)]);
    assert_eq!(definition(&mut project, MAIN, "-- ‸n"), ["main.rail:2"]);
    assert_eq!(definition(&mut project, MAIN, ": ‸n"), ["main.rail:1", "main.rail:2"]);
    assert_eq!(definition(&mut project, MAIN, "s[‸i]"), ["main.rail:4"]);
}

#[test]
fn references_and_highlights_tell_declarations_from_uses() {
    let mut project = Project::example();
    for (declared, expected) in [(true, &["main.rail:3", "net.rail:5"][..]), (false, &["net.rail:5"])] {
        let context = json!({"context": {"includeDeclaration": declared}});
        let found = project.feature_with("references", MAIN, "param ‸works", context).unwrap();
        assert_eq!(project.lines(&found), expected);
    }
    let highlights = list(&project.feature("documentHighlight", MAIN, "wait(‸local"));
    assert_eq!(highlights.iter().map(|highlight| &highlight["kind"]).collect::<Vec<_>>(), [3, 2, 2]);
}

#[test]
fn a_rename_reaches_every_model_that_shares_the_name_and_no_other() {
    let files = [
        (MAIN, MODEL),
        (NET, NETWORK),
        ("sub/other.rail", &MODEL.replace("net.", "../net.")),
        ("alone.rail", "param works;"),
    ];
    let mut project = Project::new(&files);
    let changes = rename(&mut project, MAIN, "param ‸works", "Gleisbau_ü").unwrap();
    for (name, text) in &files[..3] {
        let expected = text.replace("works in", "Gleisbau_ü in").replace("works;", "Gleisbau_ü;");
        assert_eq!(edited(text, &changes[project.uri(name)]), expected);
    }
    assert_eq!(changes.as_object().unwrap().len(), 3);
    assert_eq!(rename(&mut project, MAIN, "param ‸finish", "end").unwrap().as_object().unwrap().len(), 1);
}

#[test]
fn a_rename_reaches_broken_statements_and_loops_that_never_run() {
    let text = "const é = 1; // é\nfor i in 1..0 { node n[e\u{301}]; }\nsegment s: é é ->;\nconstraint (é é) >= 1;\nfor é in 1..é { node m[é]; }";
    let mut project = Project::new(&[(MAIN, text)]);
    let changes = rename(&mut project, MAIN, "const ‸é", "k").unwrap();
    let expected = "const k = 1; // é\nfor i in 1..0 { node n[k]; }\nsegment s: k k ->;\nconstraint (k k) >= 1;\nfor é in 1..k { node m[é]; }";
    assert_eq!(edited(text, &changes[project.uri(MAIN)]), expected);
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let mut project = Project::example();
    project.edit(MAIN, &[(0..0, "for i in 1..2 { constraint finish >= i * dwell; }\n")]);
    for (marked, new, reason) in [
        ("const ‸dwell", "halt", "net.rail:3"),
        ("const ‸dwell", "i", "main.rail:1"),
        ("for ‸i", "dwell", "main.rail:1"),
        ("const ‸dwell", "a[1]", "indices"),
        ("const ‸dwell", "a\"b", "control character"),
    ] {
        assert_has(&rename(&mut project, MAIN, marked, new).unwrap_err(), &[reason]);
    }
    assert!(rename(&mut project, MAIN, "for ‸i", "halt").is_ok());
    assert_eq!(project.feature("prepareRename", MAIN, "con‸st "), Value::Null);
}
