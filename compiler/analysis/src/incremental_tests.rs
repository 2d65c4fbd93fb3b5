//! Which queries run again after an edit, as salsa's own events tell it.

use std::path::Path;
use std::sync::{Arc, Mutex};

use salsa::{Event, EventKind, IngredientIndex, Storage};

use crate::{Host, MemoryLoader};

const NETWORK: &str =
    "boundary A, B; station halt; segment a: A -- halt takes 3; segment b: halt -- B takes 4;";

const MODEL: &str = "import \"network.rail\";
constraint arrival(local, B) <= 20;
train local { connection A -> halt -> B; segment a takes 5; }
for i in 1..9 { train express[i] { connection A -> B; } }
constraint wait(local, halt) >= 2;
";

/// How often each of these queries ran.
const WATCHED: [&str; 5] = ["parsed", "declared", "elaborate", "route_shape", "step_graph"];

fn runs_after(file: &str, from: &str, to: &str) -> [usize; 5] {
    let executed: Arc<Mutex<Vec<IngredientIndex>>> = Arc::default();
    let log = executed.clone();
    let storage = Storage::new(Some(Box::new(move |event: Event| {
        if let EventKind::WillExecute { database_key } = event.kind {
            log.lock().unwrap().push(database_key.ingredient_index());
        }
    })));
    let mut host =
        Host::with_storage(MemoryLoader::new([("m.rail", MODEL), ("network.rail", NETWORK)]), storage);
    let check = |host: &Host, has_errors: bool| {
        assert_eq!(host.check(Path::new("m.rail"), &[]).unwrap().has_errors(), has_errors);
        let ran = std::mem::take(&mut *executed.lock().unwrap());
        WATCHED
            .map(|query| ran.iter().filter(|&&index| host.db().ingredient_debug_name(index) == query).count())
    };
    assert_eq!(check(&host, false), [2, 6, 9, 2, 2]);
    let text = if file == "m.rail" { MODEL } else { NETWORK };
    assert!(text.contains(from));
    host.set_override(Path::new(file), text.replacen(from, to, 1));
    check(&host, to.contains("MISTAKE"))
}

#[test]
fn editing_a_constraint_recomputes_no_route() {
    assert_eq!(runs_after("m.rail", ">= 2", ">= 3"), [1, 0, 1, 0, 0]);
}

#[test]
fn neither_does_an_edit_that_shifts_the_trains() {
    assert_eq!(runs_after("m.rail", "<= 20", "<=\n\n 2000"), [1, 0, 1, 0, 0]);
    assert_eq!(
        runs_after("m.rail", "import", "constraint departure(local, A) >= 1;\nimport"),
        [1, 0, 1, 0, 0]
    );
    assert_eq!(runs_after("m.rail", "import", "// A comment\nimport"), [1, 0, 0, 0, 0]);
}

#[test]
fn editing_a_train_recomputes_that_train_alone() {
    assert_eq!(runs_after("m.rail", "takes 5", "takes 6"), [1, 1, 1, 0, 1]);
    assert_eq!(runs_after("m.rail", "connection A -> B", "connection B -> A"), [1, 1, 1, 1, 1]);
}

#[test]
fn editing_a_running_time_recomputes_durations_but_searches_no_route() {
    assert_eq!(runs_after("network.rail", "takes 4", "takes 7"), [1, 1, 1, 0, 2]);
}

#[test]
fn durations_wait_until_the_model_has_no_error() {
    assert_eq!(runs_after("network.rail", "takes 4", "takes MISTAKE")[3..], [0, 0]);
}

#[test]
fn a_new_train_of_a_known_kind_recomputes_no_route() {
    assert_eq!(runs_after("m.rail", "1..9", "1..10")[3..], [0, 0]);
}

#[test]
fn editing_the_track_searches_again() {
    assert_eq!(runs_after("network.rail", "takes 4;", "takes 4; transition halt: a -> b;")[3..], [2, 2]);
}
