//! Turns a message's bytes into what the library accepts, or into the fault to report.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp_server::ls_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams, Uri};

use super::frames::Frame;
use super::spellings::Spellings;
use crate::documents::LostEdit;

const DID_OPEN: &str = "textDocument/didOpen";
const DID_CHANGE: &str = "textDocument/didChange";

pub enum Incoming {
    /// A request or a notification.
    Call(Request),
    Reply(Response),
}

pub struct Fault {
    pub error: Error,
    /// The id to respond to. Without one, the error is logged.
    pub answers: Option<Id>,
    pub lost_edit: Option<LostEdit>,
}

impl Fault {
    fn new(code: ErrorCode, reason: impl std::fmt::Display, answers: Option<Id>) -> Box<Self> {
        let error = Error { code, message: format!("A message was skipped: {reason}").into(), data: None };
        Box::new(Self { error, answers, lost_edit: None })
    }
}

pub fn read(frame: Frame, spellings: &mut Spellings) -> Result<Incoming, Box<Fault>> {
    let mut body = frame.map_err(|reason| Fault::new(ErrorCode::ParseError, reason, Some(Id::Null)))?;
    replace_lone_surrogates(&mut body);
    let text = String::from_utf8_lossy(&body);
    let mut message: Value = serde_json::from_str(&text).map_err(|error| {
        let mut fault = Fault::new(ErrorCode::ParseError, format!("it is not JSON: {error}"), Some(Id::Null));
        fault.lost_edit = text.contains("contentChanges").then_some(LostEdit::Anywhere);
        fault
    })?;
    let id = message.get("id").map(|id| Id::deserialize(id).unwrap_or_default());

    // A message without a method is a response, which must not get one in turn.
    let Some(method) = message["method"].as_str().map(str::to_owned) else {
        let is_response = message.get("result").or(message.get("error")).is_some();
        return Response::deserialize(message).map(Incoming::Reply).map_err(|_| {
            let answers = (!is_response).then(|| id.unwrap_or_default());
            Fault::new(ErrorCode::InvalidRequest, "it is no request, notification or response", answers)
        });
    };
    if method.starts_with("$/") && id.is_some() {
        return Err(Fault::new(ErrorCode::MethodNotFound, format!("there is no request `{method}`"), id));
    }

    message["jsonrpc"] = json!("2.0");
    let params = &mut message["params"];
    simplify(&method, params);
    match (method.as_str(), params.pointer("/textDocument/uri").and_then(Value::as_str)) {
        (DID_OPEN, Some(uri)) => spellings.open(uri),
        ("textDocument/didClose", Some(uri)) => spellings.close(uri),
        _ => {}
    }
    spellings.normalize(params);
    check_content(&method, params)?;
    Request::deserialize(message)
        .map(Incoming::Call)
        .map_err(|error| Fault::new(ErrorCode::InvalidRequest, error, id))
}

/// Takes out what the server has no use for and the library might refuse, and fills in what it demands.
fn simplify(method: &str, params: &mut Value) {
    match method {
        "shutdown" | "exit" => *params = Value::Null,
        "initialized" => *params = json!({}),
        // The client's capabilities pass as they are, under the one key that takes any value.
        "initialize" if params.is_object() => {
            *params = json!({
                "processId": params["processId"].as_i64().and_then(|process| u32::try_from(process).ok()),
                "rootUri": params["rootUri"].take(),
                "workspaceFolders": params["workspaceFolders"].take(),
                "initializationOptions": params["initializationOptions"].take(),
                "capabilities": {"experimental": params["capabilities"].take()},
            });
        }
        DID_OPEN | DID_CHANGE => {
            if let Some(Value::Object(document)) = params.get_mut("textDocument") {
                let version = document.get("version").and_then(Value::as_i64).unwrap_or(0);
                document.insert("version".to_owned(), json!(version));
                document.insert("languageId".to_owned(), json!("rail"));
            }
        }
        _ => {}
    }
}

/// The library drops a notification with bad parameters without a word. With these two, text would be lost.
fn check_content(method: &str, params: &Value) -> Result<(), Box<Fault>> {
    let error = match method {
        DID_OPEN => DidOpenTextDocumentParams::deserialize(params).err(),
        DID_CHANGE => DidChangeTextDocumentParams::deserialize(params).err(),
        _ => None,
    };
    let Some(error) = error else { return Ok(()) };
    let mut fault = Fault::new(ErrorCode::InvalidParams, format!("`{method}` is malformed: {error}"), None);
    fault.lost_edit = Uri::deserialize(&params["textDocument"]["uri"]).ok().map(LostEdit::In);
    Err(fault)
}

/// Half of a surrogate pair, escaped or encoded, becomes U+FFFD. That is one UTF-16 unit too, so positions hold.
fn replace_lone_surrogates(body: &mut [u8]) {
    let escaped_unit = |bytes: &[u8]| {
        let digits = bytes.strip_prefix(b"\\u")?.get(..4)?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < body.len() {
        let rest = &mut body[at..];
        at += match (escaped_unit(rest), &*rest) {
            (Some(0xD800..0xDC00), _) if matches!(escaped_unit(&rest[6..]), Some(0xDC00..0xE000)) => 12,
            (Some(0xD800..0xE000), _) => overwrite(rest, "\\uFFFD"),
            (_, [0xED, 0xA0..0xC0, 0x80..0xC0, ..]) => overwrite(rest, "\u{FFFD}"),
            (_, [b'\\', ..]) => 2,
            _ => 1,
        };
    }
}

fn overwrite(bytes: &mut [u8], start: &str) -> usize {
    bytes[..start.len()].copy_from_slice(start.as_bytes());
    start.len()
}
