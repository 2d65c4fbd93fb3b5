//! A stand-in for an editor: it talks JSON-RPC to a real `railc lsp`, and panics at any surprise.
//! It shares no code with the server, so that positions are worked out twice.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only ends a run that would hang; no test depends on speed.
const PATIENCE: Duration = Duration::from_secs(300);

/// Files are named by their path within the folder.
pub struct Editor {
    pub server: Child,
    folder: PathBuf,
    incoming: Receiver<Value>,
    last_id: u64,
    responses: BTreeMap<u64, Value>,
    /// The version and text of each open file.
    documents: BTreeMap<String, (u64, String)>,
    /// The parameters of the latest `publishDiagnostics`, by URI.
    published: BTreeMap<String, Value>,
    /// The latest state from `rail/status`, by URI.
    states: BTreeMap<String, String>,
}

impl Editor {
    /// Starts a server, and sends it nothing yet.
    pub fn connect(railc: &Path, folder: &Path, arguments: &[&str]) -> Self {
        let mut command = Command::new(railc);
        command
            .arg("lsp")
            .args(arguments)
            .env("RAIL_LSP_TEST_PANIC", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut server = command.spawn().expect("railc starts");
        let mut output = BufReader::new(server.stdout.take().expect("the output is piped"));
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|message| sender.send(message))
        });
        let (responses, documents, published, states) = Default::default();
        let folder = folder.to_owned();
        Self { server, folder, incoming, last_id: 0, responses, documents, published, states }
    }

    /// Starts and initializes a server, as an editor that can show all that it sends.
    pub fn start(railc: &Path, folder: &Path, settings: Value) -> Self {
        let mut editor = Self::connect(railc, folder, &[]);
        let kinds = json!({"valueSet": Vec::from_iter(1..=26)});
        let capabilities = json!({
            "textDocument": {
                "codeAction": {"codeActionLiteralSupport": {}, "isPreferredSupport": true},
                "completion": {
                    "completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]},
                    "completionItemKind": kinds,
                },
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds},
                "hover": {"contentFormat": ["markdown"]},
                "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1]}},
                "signatureHelp": {"signatureInformation": {"documentationFormat": ["markdown"]}},
            },
            "workspace": {"codeLens": {"refreshSupport": true}, "symbol": {"symbolKind": kinds}},
            "experimental": {"railStatus": true},
        });
        let root = editor.uri("");
        editor.request(
            "initialize",
            json!({"rootUri": root, "capabilities": capabilities, "initializationOptions": settings}),
        );
        editor.notify("initialized", json!({}));
        editor
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        let path = self.folder.join(name).to_string_lossy().replace('\\', "/");
        let escaped = path.trim_start_matches('/').bytes().map(|byte| match byte {
            b'/' | b'-' | b'.' | b'_' | b'~' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => {
                char::from(byte).to_string()
            }
            _ => format!("%{byte:02X}"),
        });
        format!("file:///{}", escaped.collect::<String>())
    }

    pub fn text(&self, name: &str) -> &str {
        &self.documents[name].1
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.documents.insert(name.to_owned(), (1, text.to_owned()));
        self.published.remove(&self.uri(name));
        let document = json!({"uri": self.uri(name), "languageId": "rail", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn close(&mut self, name: &str) {
        self.documents.remove(name);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Sends one change of several edits. Each counts bytes in the text that the one before has left.
    pub fn edit(&mut self, name: &str, edits: &[(Range<usize>, &str)]) {
        let uri = self.uri(name);
        let (version, text) = self.documents.get_mut(name).expect("the file is open");
        *version += 1;
        let changes = edits.iter().map(|(bytes, new)| {
            let range = json!({"start": position(text, bytes.start), "end": position(text, bytes.end)});
            text.replace_range(bytes.clone(), new);
            json!({"range": range, "text": new})
        });
        let params = json!({"contentChanges": changes.collect::<Vec<_>>(), "textDocument": {"uri": uri, "version": version}});
        self.notify("textDocument/didChange", params);
    }

    /// Edits the first place that holds `old`.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap_or_else(|| panic!("{name} has no {old:?}"));
        self.edit(name, &[(start..start + old.len(), new)]);
    }

    /// Waits for the diagnostics of the file's present version.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let (uri, version) = (self.uri(name), self.documents[name].0);
        while self.published.get(&uri).is_none_or(|params| params["version"] != version) {
            self.receive();
        }
        list(&self.published[&uri]["diagnostics"])
    }

    /// Waits until the server has said all about what it was sent, and gives the file's state.
    pub fn settle(&mut self, name: &str) -> String {
        self.edit(name, &[]);
        self.diagnostics(name);
        self.states.remove(&self.uri(name));
        self.wait_for_state(name, |_| true)
    }

    /// Waits for the live answer, and gives the file's state.
    pub fn solved(&mut self, name: &str) -> String {
        self.settle(name);
        self.wait_for_state(name, |state| state != "solving")
    }

    /// The diagnostics that are shown, by URI.
    pub fn shown(&self) -> BTreeMap<String, Vec<Value>> {
        let all = self.published.iter().map(|(uri, params)| (uri.clone(), list(&params["diagnostics"])));
        all.filter(|(_, diagnostics)| !diagnostics.is_empty()).collect()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params.clone());
        self.response(id).unwrap_or_else(|error| panic!("{method} with {params} failed: {error}"))
    }

    /// Sends a request without waiting, and gives its id.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    /// The result, or the error object.
    pub fn response(&mut self, id: u64) -> Result<Value, Value> {
        loop {
            match self.responses.remove(&id) {
                Some(response) if response["error"].is_null() => return Ok(response["result"].clone()),
                Some(response) => return Err(response["error"].clone()),
                None => self.receive(),
            }
        }
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    /// Sends bytes as they are.
    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().expect("the input is open").write_all(bytes).expect("the server reads");
    }

    /// Waits for a message that would otherwise be a surprise, or be answered unseen.
    pub fn expect(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            match self.next_message() {
                message if is_wanted(&message) => return message,
                message => self.handle(message),
            }
        }
    }

    /// Waits for the server to end by itself, and gives its exit status.
    pub fn exit_status(&mut self) -> Option<i32> {
        use std::sync::mpsc::RecvTimeoutError::Disconnected;
        let ending = std::iter::repeat_with(|| self.incoming.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(ending, Some(Disconnected), "the server does not end");
        self.server.wait().expect("the server was started").code()
    }

    fn wait_for_state(&mut self, name: &str, is_wanted: impl Fn(&str) -> bool) -> String {
        let uri = self.uri(name);
        while !self.states.get(&uri).is_some_and(|state| is_wanted(state)) {
            self.receive();
        }
        self.states[&uri].clone()
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        if message["params"].is_null() {
            message.as_object_mut().map(|fields| fields.remove("params"));
        }
        let body = message.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    fn next_message(&mut self) -> Value {
        self.incoming.recv_timeout(PATIENCE).expect("the server goes on talking")
    }

    fn receive(&mut self) {
        let message = self.next_message();
        self.handle(message);
    }

    fn handle(&mut self, message: Value) {
        let params = &message["params"];
        let uri = params["uri"].as_str().unwrap_or_default().to_owned();
        match (message["method"].as_str(), message["id"].as_u64()) {
            (None, Some(id)) => drop(self.responses.insert(id, message)),
            (Some(_), Some(id)) => self.send(json!({"id": id, "result": null})),
            (Some("textDocument/publishDiagnostics"), _) => drop(self.published.insert(uri, params.clone())),
            (Some("rail/status"), _) => {
                drop(self.states.insert(uri, params["state"].as_str().unwrap_or_default().into()))
            }
            (Some("window/showMessage"), _) => {}
            _ => panic!("unexpected message: {message}"),
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

/// The protocol's position of a byte offset.
pub fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let line = before.matches('\n').count() + before.matches('\r').count() - before.matches("\r\n").count();
    json!({"line": line, "character": before[line_start..].encode_utf16().count()})
}

/// The items of an array; none for `null`.
pub fn list(value: &Value) -> Vec<Value> {
    value.as_array().cloned().unwrap_or_default()
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let headers: Vec<_> = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length = headers.iter().find_map(|header| header.strip_prefix("Content-Length: ")?.parse().ok())?;
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
