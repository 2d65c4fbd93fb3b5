//! Timetables for people: train by train, as printed, and with what their cost is made of.

use crate::{Folder, case};

/// A long freight train passes a local that stands in Zürich, and is held at the signal before it.
const OVERTAKING: &str = r#"boundary West, East;
signal home, exit;
segment in_: West -> home length 3 km speed 72 km/h;
segment out: exit -> East length 3 km speed 72 km/h;
for k in 1..2 { platform p[k, 5]: home -> exit length 400 m speed 72 km/h; }
transition home: in_ -> p[1..2, 5];
transition exit: p[1..2, 5] -> out;
place "Zürich" = p[1..2, 5];
train "=1+1" { connection West -> p[2, 5] -> East; length 100 m; dwell 8 min; }
train "3/4" { connection West -> East; length 700 m; }
constraint departure("=1+1", West) = 08:00;
constraint departure("3/4", West) = 08:03:00.4;
constraint arrival("3/4", p[1, 5]) <= 08:06;
"#;

fn squeezed(text: &str) -> String {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[test]
fn the_table_has_places_platform_numbers_and_one_time_for_a_train_that_passes() {
    let text = squeezed(&Folder::with(OVERTAKING).run("schedule m.rail").exits(0).stdout);
    assert!(text.contains("\nZürich 2 08:02:45 08:10:45 stops for 8 min\n"), "{text}");
    assert!(text.contains("\n3/4 West 08:03:00\nZürich 1 08:05:15 passes\nEast 08:07:45\n"), "{text}");
    assert!(text.contains("Times are rounded to the second"));
}

#[test]
fn a_hold_at_a_signal_is_shown_and_is_in_the_json() {
    let model = "boundary A, B; signal s;
        segment a: A -> s length 1 km speed 72 km/h; segment b: s -> B length 1 km speed 72 km/h;
        train t { connection A -> B; acceleration 1 m/s²; braking 1 m/s²; }
        constraint departure(t, A) = 08:00;
        closed b from 07:00 to 08:05;";
    let folder = Folder::with(model);
    let text = squeezed(&folder.run("schedule m.rail").exits(0).stdout);
    assert!(text.contains("\ns 08:01:00 08:05:00 b held at the signal for 4 min\n"), "{text}");
    let visits = &folder.run("schedule m.rail --format json").json()["trains"][0]["visits"];
    assert_eq!([&visits[0]["held"], &visits[1]["held"]], [false, true]);
}

#[test]
fn the_printed_csv_suits_a_spreadsheet() {
    let csv = Folder::with(OVERTAKING).run("schedule m.rail --layout printed --format csv").exits(0).stdout;
    let rows = [
        "\u{feff}station,,'=1+1,'3/4",
        "West,dep,08:00:00,08:03:00",
        "Zürich,arr,08:02:45,",
        "Zürich,dep,08:10:45,|",
        "East,arr,08:13:15,08:07:45",
        "",
    ];
    assert_eq!(csv, rows.join("\r\n"));
}

#[test]
fn the_printed_csv_is_imported_as_the_same_timetable() {
    let folder = Folder::with("");
    folder.write(
        "line.csv",
        "station,km,platforms,tracks,speed\nAu,0,2,,\nZürich,6,2,1,80\n's-Berg,11,2,1,80\n",
    );
    let calls = "1E2,Au,,23:40\n1E2,Zürich,23:50,23:52\n1E2,'s-Berg,24:02,\n@2,'s-Berg,,23:42\n@2,Zürich,23:49,23:53\n@2,Au,24:03,\n";
    folder.write("first.csv", format!("train,station,arrival,departure\n{calls}"));
    let printed = |timetable: &str, model: &str| {
        folder.run(&format!("import table line.csv {timetable} -o {model}")).exits(0);
        folder.run(&format!("schedule {model}/model.rail --layout printed --format csv")).exits(0).stdout
    };
    let first = printed("first.csv", "one");
    assert!(
        first.contains("station,,'1E2")
            && first.contains("station,,'@2")
            && first.contains("Zürich,dep,23:52:00"),
        "{first}"
    );
    folder.write("second.csv", &first);
    assert_eq!(printed("second.csv", "two"), first);
}

#[test]
fn only_text_and_csv_have_a_printed_layout() {
    let folder = Folder::with(OVERTAKING);
    folder.run("schedule m.rail --layout printed").exits(0).prints("(08:05:15)");
    folder.run("schedule m.rail --layout printed --format json").exits(2).says("only text and CSV");
}

#[test]
fn each_late_train_is_listed_with_what_it_waited_for() {
    let folder = Folder::with("");
    let text = |model: &str| squeezed(&folder.run_words(&["schedule", &case(model)]).exits(0).stdout);
    assert!(text("railway/total-delay.rail").contains("\nslow 4 at B waited at A for fast\n"));
    assert!(
        text("railway/keep-the-connection.rail")
            .contains("\nonward 7 min at B waited at Hub for its connection with feeder\n")
    );
    assert!(text("railway/delay-against-works.rail").contains(" to open\n"));
}

#[test]
fn each_preference_that_is_given_up_is_listed() {
    let model = "boundary A, B; segment s: A -- B takes 5 min; train t { connection A -> B; }
        constraint departure(t, A) >= 08:00;
        prefer arrival(t, B) <= 08:04 costs 2 min;
        prefer arrival(t, B) <= 08:06 costs 3 min;";
    let outcome = Folder::with(model)
        .run("schedule m.rail")
        .exits(0)
        .prints("1 of 2 preferences is given up, which costs 2 min.");
    outcome.prints("2 min  t should reach B by 08:04 (m.rail:3)");
}

#[test]
fn a_long_value_is_rounded_to_one_that_is_feasible() {
    let model = "param v: speed; param dwell; boundary A, B; segment s: A -- B length 1 km speed 90 km/h; train t { connection A -> B; speed v; }
        constraint arrival(t, B) <= 77 s and dwell <= 1 min;";
    let folder = Folder::with(model);
    folder
        .run("schedule m.rail --minimize v")
        .exits(0)
        .prints("The least v is 46.76 km/h (rounded up).")
        .prints("has v = 46.76 km/h (rounded up)");
    folder.run_words(&["schedule", "m.rail", "--set", "v=46.76 km/h"]).exits(0);
    folder.run_words(&["schedule", "m.rail", "--set", "v=46.75 km/h"]).exits(3);
}

#[test]
fn a_report_plots_a_sweep_as_a_page_or_a_picture() {
    let folder = Folder::with(
        "const late = 0 min; boundary A, B; segment s: A -- B takes 5 min; train t { connection A -> B; }
        constraint late <= departure(t, A) <= 2 min; minimize delay(arrival(t, B), 6 min);",
    );
    for name in ["m.html", "m.svg"] {
        folder.run(&format!("report m.rail --sweep late=0min..3min:1min -o {name}")).exits(0);
        let text = folder.read(name);
        assert!(
            text.contains("late = 2 min: 1 min<") && text.contains("late = 3 min: no timetable<"),
            "{text}"
        );
    }
}
