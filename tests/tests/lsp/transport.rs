//! Messages that are malformed or unusual, and the end of the client's process.

use std::process::{Command, Stdio};

use super::*;

fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

/// A change that puts `text`, as it stands in JSON, at this column of the first line.
fn insertion(project: &Project, column: u32, text: &[u8]) -> Vec<u8> {
    let place = json!({"line": 0, "character": column});
    let change = json!({"range": {"start": place, "end": place}, "text": "@"});
    let params =
        json!({"textDocument": {"uri": project.uri(MAIN), "version": 2}, "contentChanges": [change]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}).to_string();
    let (before, after) = message.split_once('@').unwrap();
    framed(&[before.as_bytes(), text, after.as_bytes()].concat())
}

#[test]
fn a_message_that_cannot_be_read_is_answered_and_the_next_is_served() {
    let mut project = Project::example();
    let deep = "[".repeat(100_000);
    for (bytes, code) in [
        (framed(b"{\"id\": 1,"), -32700),
        (framed(b""), -32700),
        (framed(b"\xff\xfe"), -32700),
        (framed(deep.as_bytes()), -32700),
        (framed(b"[]"), -32600),
        (framed(b"7"), -32600),
        (framed(br#"{"id": {}, "method": "shutdown"}"#), -32600),
        (b"Content-Type: text/plain\r\n\r\n{}".to_vec(), -32700),
        (b"Content-Length: -1\r\n\r\n".to_vec(), -32700),
        (format!("Content-Length: 99999999999\r\n\r\n{deep}").into_bytes(), -32700),
        (b"Content-Length: 3\r\n\r\n{\"longer\": true}".to_vec(), -32700),
    ] {
        project.write(&bytes);
        let response = project.expect(|message| message.get("id") == Some(&Value::Null));
        assert_eq!(response["error"]["code"], code, "{response}");
        assert_has(&project.hover(MAIN, "param ‸finish"), &["finish"]);
    }
}

#[test]
fn parameters_of_any_shape_do_no_harm() {
    let mut project = Project::example();
    for params in [json!(7), json!([]), json!({"textDocument": 7}), json!({"textDocument": {"uri": 7}})] {
        project.notify("textDocument/didClose", params.clone());
        project.notify("textDocument/didOpen", params);
        let log = project.expect(|message| message["method"] == "window/logMessage");
        assert_has(log["params"]["message"].as_str().unwrap(), &["didOpen"]);
    }
    assert_has(&project.hover(MAIN, "param ‸finish"), &["finish"]);
}

#[test]
fn headers_may_have_any_case_and_order() {
    let mut project = Project::example();
    let body = r#"{"jsonrpc": "2.0", "id": "x", "method": "workspace/symbol", "params": {"query": "halt"}}"#;
    for headers in ["content-length:@\r\n\r\n", "\r\nContent-Type: a/b; charset=utf8\nCONTENT-LENGTH: @ \n\n"]
    {
        project.write((headers.replace('@', &body.len().to_string()) + body).as_bytes());
        assert_eq!(project.expect(|message| message["id"] == "x")["result"][0]["name"], "halt");
    }
}

#[test]
fn half_a_surrogate_pair_keeps_positions_and_is_never_overwritten() {
    let cases: [(&[u8], u64); 5] = [
        (br"\ud83d", 1),
        (br"\ude82\ud83d", 2),
        (b"\xed\xa0\xbd", 1),
        (br"\ud83d\ude82", 2),
        (br"\\ud83d", 6),
    ];
    for (text, units) in cases {
        let mut project = Project::new(&[(MAIN, "/**/param  p;\n")]);
        let change = insertion(&project, 2, text);
        project.write(&change);
        let document = project.at(MAIN, "");
        let symbols = project.request("textDocument/documentSymbol", document.clone());
        assert_eq!(symbols[0]["selectionRange"]["start"]["character"], 11 + units);
        let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
        let edits = project.request("textDocument/formatting", merged(document, options));
        assert!(!list(&edits).is_empty() && !edits.to_string().contains('\u{fffd}'), "{edits}");
    }
}

#[test]
fn after_a_lost_change_no_edit_is_offered_until_the_text_is_known_again() {
    let options = json!({"options": {"tabSize": 4, "insertSpaces": true}, "newName": "q"});
    // The first is no JSON, and the second has a number for its text.
    for lost in [&br#"""#[..], br#"", "text": 7, "other": ""#] {
        let mut project = Project::new(&[(MAIN, "param  p;")]);
        let change = insertion(&project, 0, lost);
        project.write(&change);
        project.expect(|message| message["error"].is_object() || message["method"] == "window/logMessage");
        for feature in ["formatting", "rename"] {
            let refusal = project.feature_with(feature, MAIN, " ‸p", options.clone()).unwrap_err();
            assert_has(refusal["message"].as_str().unwrap(), &["open it again"]);
        }
        project.close(MAIN);
        project.open(MAIN, "param  p;");
        let edits = project.feature_with("formatting", MAIN, "", options.clone()).unwrap();
        assert_eq!(edited("param  p;", &edits), "param p;\n");
    }
}

#[test]
fn a_request_with_a_dollar_is_answered_and_shutdown_takes_empty_parameters() {
    let mut project = Project::example();
    project.notify("$/x", json!({}));
    let id = project.ask("$/x", json!({}));
    assert_eq!(project.response(id).unwrap_err()["code"], -32601);
    assert_eq!(project.request("shutdown", json!({})), Value::Null);
    project.notify("exit", json!({}));
    assert_eq!(project.exit_status(), Some(0));
}

#[test]
fn the_server_ends_with_the_process_that_it_is_told_of() {
    for by_flag in [true, false] {
        // Another server does for a process that runs until its input closes.
        let mut client = Command::new(RAILC).arg("lsp").stdin(Stdio::piped()).spawn().unwrap();
        let flag = format!("--clientProcessId={}", client.id());
        let (mut project, _) = match by_flag {
            true => Project::initialized(&[&flag], json!({"processId": null})),
            false => Project::initialized(&[], json!({"processId": client.id()})),
        };
        project.open(MAIN, MODEL);
        assert_eq!(project.diagnostics(MAIN), [] as [Value; 0]);
        client.wait().unwrap();
        assert_eq!(project.exit_status(), Some(1));
    }
}
