//! The language server, through JSON-RPC on the standard input and output of the real binary.

mod abilities;
mod completion;
mod diagnostics;
mod documents;
mod hover;
mod incremental;
mod lifecycle;
mod live;
mod navigation;
mod railway;
mod structure;
mod transport;

use std::ops::{Deref, DerefMut, Range};
use std::path::Path;

use rail_tests::editor::{Editor, list, position};
use serde_json::{Value, json};
use tempfile::TempDir;

const RAILC: &str = env!("CARGO_BIN_EXE_railc-under-test");
const MAIN: &str = "main.rail";
const NET: &str = "net.rail";

const NETWORK: &str = "\
boundary A, B, depot;
/// The only stop.
station halt;
node fork;
segment west: A -- halt takes works;
segment east: halt -- fork length 2 km speed 80 km/h;
segment main: fork -- B takes 1 min;
segment siding: fork -- depot takes 3 min;
transition fork: east <-> main, siding;
";

const MODEL: &str = "\
import \"net.rail\";
/// Running time over the worksite.
param works in [1 min, 10 min];
param finish;
const dwell = 2 * 30 s;
train local { connection A -> halt -> B; speed 40 km/h; }
train express { connection A -> B; }
constraint wait(local, halt) >= dwell;
constraint arrival(local, B) <= finish;
";

/// An editor on a folder of its own, with live answers off.
struct Project {
    editor: Editor,
    folder: TempDir,
}

impl Project {
    /// Saves the files, and opens the first.
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::Builder::new().prefix("rail ü#").tempdir().unwrap();
        for (name, text) in files {
            save(&folder.path().join(name), text);
        }
        let mut editor = start(folder.path());
        editor.open(files[0].0, files[0].1);
        Self { editor, folder }
    }

    /// The example, for a client that initializes with `params` and opens nothing.
    fn initialized(arguments: &[&str], params: Value) -> (Self, Value) {
        let folder = tempfile::tempdir().unwrap();
        save(&folder.path().join(NET), NETWORK);
        let mut editor = Editor::connect(Path::new(RAILC), folder.path(), arguments);
        let options =
            json!({"rootUri": editor.uri(""), "initializationOptions": {"liveAnswers": {"enable": false}}});
        let result = editor.request("initialize", merged(options, params));
        editor.notify("initialized", Value::Null);
        (Self { editor, folder }, result)
    }

    fn example() -> Self {
        Self::new(&[(MAIN, MODEL), (NET, NETWORK)])
    }

    fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"rail": settings}}));
    }

    /// Parameters that name the file, the place where `‸` stands in `marked`, and the whole file as a range.
    fn at(&self, name: &str, marked: &str) -> Value {
        let text = self.text(name);
        let start = text.find(&marked.replace('‸', "")).unwrap_or_else(|| panic!("{name} has no {marked:?}"));
        self.at_offset(name, start + marked.find('‸').unwrap_or(0))
    }

    fn at_offset(&self, name: &str, offset: usize) -> Value {
        let text = self.text(name);
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position(text, offset),
            "range": {"start": position(text, 0), "end": position(text, text.len())},
        })
    }

    /// Sends `textDocument/FEATURE`.
    fn feature(&mut self, feature: &str, name: &str, marked: &str) -> Value {
        self.feature_with(feature, name, marked, json!({})).unwrap()
    }

    fn feature_with(&mut self, feature: &str, name: &str, marked: &str, more: Value) -> Result<Value, Value> {
        let id = self.editor.ask(&format!("textDocument/{feature}"), merged(self.at(name, marked), more));
        self.response(id)
    }

    fn hover(&mut self, name: &str, marked: &str) -> String {
        self.feature("hover", name, marked)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// `FILE:LINE CODE` for every diagnostic in every file, once the server is done with the first file.
    fn problems(&mut self, name: &str) -> Vec<String> {
        self.settle(name);
        let shown = self.shown();
        let all =
            shown.iter().flat_map(|(uri, diagnostics)| diagnostics.iter().map(move |found| (uri, found)));
        all.map(|(uri, found)| {
            format!("{} {}", self.line(uri, &found["range"]), found["code"].as_str().unwrap())
        })
        .collect()
    }

    /// `FILE:LINE`, from 1.
    fn line(&self, uri: &str, range: &Value) -> String {
        let name = uri.strip_prefix(&self.uri("")).unwrap_or(uri);
        format!("{name}:{}", range["start"]["line"].as_u64().unwrap() + 1)
    }

    fn lines(&self, locations: &Value) -> Vec<String> {
        list(locations)
            .iter()
            .map(|place| self.line(place["uri"].as_str().unwrap(), &place["range"]))
            .collect()
    }
}

impl Deref for Project {
    type Target = Editor;

    fn deref(&self) -> &Editor {
        &self.editor
    }
}

impl DerefMut for Project {
    fn deref_mut(&mut self) -> &mut Editor {
        &mut self.editor
    }
}

fn start(folder: &Path) -> Editor {
    Editor::start(Path::new(RAILC), folder, json!({"liveAnswers": {"enable": false}}))
}

fn save(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

fn merged(mut params: Value, more: Value) -> Value {
    params.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    params
}

/// The strings under `key` in an array of objects.
fn each(items: &Value, key: &str) -> Vec<String> {
    list(items).iter().map(|item| item.pointer(key).unwrap().as_str().unwrap().to_owned()).collect()
}

fn bytes(text: &str, range: &Value) -> Range<usize> {
    let offset = |wanted| {
        (0..=text.len()).rfind(|&at| text.is_char_boundary(at) && position(text, at) == range[wanted])
    };
    offset("start").unwrap()..offset("end").unwrap()
}

fn edited(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> = list(edits).into_iter().map(|edit| (bytes(text, &edit["range"]), edit)).collect();
    edits.sort_by_key(|(range, _)| range.start);
    let mut result = text.to_owned();
    for (range, edit) in edits.into_iter().rev() {
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is missing from:\n{text}");
    }
}
