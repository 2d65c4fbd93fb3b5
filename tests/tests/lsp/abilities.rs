//! A client gets only what it has said that it can show.

use super::*;

fn client(capabilities: Value, model: &str) -> (Project, Value) {
    let (mut project, result) =
        Project::initialized(&[], json!({"capabilities": capabilities, "trace": "compact"}));
    project.open(MAIN, model);
    (project, result["capabilities"].clone())
}

fn kinds(items: &Value) -> Vec<u64> {
    list(items).iter().map(|item| item["kind"].as_u64().unwrap()).collect()
}

#[test]
fn hovers_come_in_the_first_format_that_both_sides_know() {
    for (formats, kind) in [
        (json!(["asciidoc", "markdown"]), "markdown"),
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["asciidoc"]), "plaintext"),
        (Value::Null, "plaintext"),
    ] {
        let (mut project, _) = client(json!({"textDocument": {"hover": {"contentFormat": formats}}}), MODEL);
        let contents = project.feature("hover", MAIN, "param ‸works")["contents"].clone();
        let text = contents["value"].as_str().unwrap();
        assert_has(text, &["param works", "Running time over the worksite."]);
        assert_eq!((contents["kind"].as_str(), text.contains('`')), (Some(kind), kind == "markdown"));
    }
}

#[test]
fn a_client_without_capabilities_gets_plain_text_flat_symbols_and_the_first_kinds() {
    let (mut project, offered) = client(json!({}), &format!("{MODEL}for i in 1..2 {{ node n[i]; }}"));
    assert_eq!([&offered["codeActionProvider"], &offered["renameProvider"]], [true, true]);

    let completions = project.feature("completion", MAIN, "wait(local, ‸halt");
    let halt = list(&completions).into_iter().find(|item| item["label"] == "halt").unwrap();
    assert_has(halt["documentation"].as_str().unwrap(), &["The only stop."]);
    assert!(project.feature("signatureHelp", MAIN, "wait(‸")["signatures"][0]["documentation"].is_string());

    let symbols = project.feature("documentSymbol", MAIN, "");
    let inner = list(&symbols).pop().unwrap();
    assert_eq!(project.lines(&json!([inner["location"]])), ["main.rail:10"]);
    assert!(inner["containerName"].is_string() && !symbols.to_string().contains("children"));

    let found = project.request("workspace/symbol", json!({"query": "halt"}));
    for items in [completions, symbols, found] {
        assert!(kinds(&items).into_iter().max().is_some_and(|kind| kind <= 18), "{items}");
    }
}

#[test]
fn related_places_and_tags_need_the_clients_word() {
    let (mut project, _) = client(json!({}), "param p;\nparam p;");
    let duplicate = project.diagnostics(MAIN).into_iter().find(|found| found["severity"] == 1).unwrap();
    assert_has(duplicate["message"].as_str().unwrap(), &["\nmain.rail:1: "]);
    assert_eq!(duplicate.get("relatedInformation"), None);

    let (mut project, _) = client(json!({}), &format!("{MODEL}param unused;"));
    let unused = project.diagnostics(MAIN).pop().unwrap();
    assert_eq!((unused["code"].as_str(), unused.get("tags")), (Some("unused-parameter"), None));
}

#[test]
fn without_literals_a_quick_fix_is_a_command_that_applies_the_edit() {
    let context = json!({"context": {"diagnostics": []}});
    let (mut project, _) = client(json!({}), "node n");
    assert_eq!(project.feature_with("codeAction", MAIN, "", context.clone()), Ok(json!([])));

    let (mut project, offered) = client(json!({"workspace": {"applyEdit": true}}), "node n");
    let command = project.feature_with("codeAction", MAIN, "", context).unwrap()[0].clone();
    assert_eq!(offered["executeCommandProvider"]["commands"], json!([command["command"]]));
    project.ask("workspace/executeCommand", command);
    let request = project.expect(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(edited("node n", &request["params"]["edit"]["changes"][project.uri(MAIN)]), "node n;");
}
