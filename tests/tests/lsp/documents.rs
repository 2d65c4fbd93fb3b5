//! Which document a URI means, and which files are watched.

use super::*;

fn formatted(project: &mut Project, name: &str) -> String {
    let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
    let edits = project.feature_with("formatting", name, "", options).unwrap();
    edited(project.text(name), &edits)
}

#[cfg(unix)]
#[test]
fn a_file_and_a_link_to_it_each_have_their_own_text() {
    const LINK: &str = "link.rail";
    let mut project = Project::example();
    std::os::unix::fs::symlink(NET, project.folder.path().join(LINK)).unwrap();
    project.open(NET, NETWORK);
    project.open(LINK, NETWORK);
    project.replace(NET, "boundary", "// mine\n  boundary");
    project.replace(LINK, "node fork", "node  fork");
    assert_eq!(formatted(&mut project, NET), format!("// mine\n{NETWORK}"));
    assert_eq!(formatted(&mut project, LINK), NETWORK);
    assert_eq!(project.problems(MAIN), [] as [&str; 0]);

    // A rename goes to the text that it was asked in, and to the importer.
    let edit = project.feature_with("rename", NET, "station ‸halt", json!({"newName": "stop"})).unwrap();
    let text = project.text(NET);
    assert_eq!(edited(text, &edit["changes"][project.uri(NET)]), text.replace("halt", "stop"));
    assert_eq!(edited(MODEL, &edit["changes"][project.uri(MAIN)]), MODEL.replace("halt", "stop"));

    // Each has its own mistakes, and outlives the other.
    project.replace(LINK, "halt;", "halt");
    project.replace(NET, "mine", "still mine");
    assert_eq!(project.problems(MAIN), ["link.rail:3 missing-semicolon"]);
    project.close(NET);
    project.replace(LINK, "station halt", "station halt;");
    assert_eq!(project.problems(MAIN), [] as [&str; 0]);
}

#[test]
fn a_uri_is_understood_in_any_spelling_and_comes_back_as_it_was_opened() {
    let mut project = Project::example();
    let raw = project.uri("") + "a b[ü]:.rail";
    project.open(&raw, "import \"net.rail\";\nparam works");
    assert_eq!(each(&json!(project.diagnostics(&raw)), "/code"), ["missing-semicolon"]);

    for spelling in ["a%20b%5B%C3%BC%5D%3A.rail", "a%20b%5b%c3%bc%5d:.rail", "%61 b[ü]%3a.rail"] {
        let document = json!({"uri": project.uri("") + spelling});
        let params =
            json!({"textDocument": document, "position": {"line": 1, "character": 7}, "newName": "w"});
        assert_eq!(project.request("textDocument/definition", params.clone())[0]["uri"], raw);
        assert!(project.request("textDocument/rename", params)["changes"][&raw].is_array());
    }
}

#[test]
fn two_spellings_that_are_open_at_once_are_two_documents() {
    let mut project = Project::example();
    let [raw, escaped] = ["a b.rail", "a%20b.rail"].map(|name| project.uri("") + name);
    project.open(&raw, "node  one;");
    project.open(&escaped, "node  two;");
    assert_eq!(
        [formatted(&mut project, &raw), formatted(&mut project, &escaped)],
        ["node one;\n", "node two;\n"]
    );
}

/// On Windows, resolving these paths would ask the network for the host.
#[cfg(unix)]
#[test]
fn a_file_on_a_share_imports_its_neighbour_there() {
    let mut project = Project::example();
    let [main, net] = [MAIN, NET].map(|name| format!("file://rail-test.invalid/share/{name}"));
    project.open(&net, NETWORK);
    project.open(&main, MODEL);
    assert_eq!(project.diagnostics(&main), [] as [Value; 0]);
    assert_eq!(project.feature("definition", &main, "-> ‸halt")[0]["uri"], net);
}

#[test]
fn an_import_is_watched_whatever_its_name() {
    let watching = json!({
        "workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}},
        "experimental": {"railStatus": true},
    });
    for name in ["NET.RAIL", "net.txt", "network"] {
        let (mut project, _) = Project::initialized(&[], json!({"capabilities": watching}));
        let registration = project.expect(|message| message["method"] == "client/registerCapability");
        let watchers = &registration["params"]["registrations"][0]["registerOptions"]["watchers"];
        assert_eq!(*watchers, json!([{"globPattern": "**/*"}]));

        let path = project.folder.path().join(name);
        save(&path, NETWORK);
        project.open(MAIN, &MODEL.replace(NET, name));
        assert_eq!(project.problems(MAIN), [] as [&str; 0]);
        save(&path, &NETWORK.replace("halt;", "halt"));
        let change = json!({"uri": project.uri(name), "type": 2});
        project.notify("workspace/didChangeWatchedFiles", json!({"changes": [change]}));
        assert_eq!(project.problems(MAIN), [format!("{name}:3 missing-semicolon")]);
    }
}
