//! LINE tables and timetables.

use rail_import::table::{self, Table};

use crate::laws::{Outcome, files};
use crate::{CIRCLES, PRINTED, ROWS, assert_has, assert_refused, text, with};

type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;

fn import(bundle: &str) -> Outcome {
    crate::laws::import_table(bundle.as_bytes())
}

fn on_a_short_line(timetable: &str) -> Outcome {
    let line = "station,km,platforms,tracks,speed\nA,0,2,,\nB,5,2,1,100\nC,9,2,1,100";
    import(&format!("=== line.csv\n{line}\n=== timetable.csv\n{timetable}"))
}

#[test]
fn trains_keep_their_names_and_published_times() {
    assert_has(
        &text(import(ROWS)),
        &[
            "train \"Q 3\": unit { connection Aldermouth -> \"Corrie Junction\" -> \"Glen Quarry\"; }",
            "constraint departure(\"R 1\", Dunmere) >= 07:17;",
            "minimize delay(arrival(\"R 1\", Fernhead), 07:29);",
            "place Dunmere = \"Dunmere platform\"[1..2];",
            "\"Corrie Junction signal\"[3] -- \"Glen Quarry signal\" length 5.35 km speed 50 km/h;",
        ],
    );
}

#[test]
fn a_line_alone_is_a_model() {
    assert_has(&text(import(ROWS.split("=== timetable").next().unwrap())), &["7 stations on 32.9 km"]);
}

#[test]
fn files_as_people_save_them_give_the_same_model() {
    let sample = with(ROWS, "Dunmere", "Dünmere");
    let model = |bytes: Vec<Vec<u8>>| {
        let [line, timetable] = [0, 1].map(|at| Table { name: "t.csv", bytes: &bytes[at] });
        table::import(line, Some(timetable)).unwrap().files
    };
    let saved = |save: Save| {
        model(
            files(sample.as_bytes()).iter().map(|file| save(std::str::from_utf8(file.1).unwrap())).collect(),
        )
    };
    let ways: [Save; 9] = [
        &|text| text.replace(',', ";").replace('.', ",").into(),
        &|text| text.replace(',', "\t").replace('\n', "\r\n").into(),
        &|text| text.chars().map(|c| c as u8).collect(),
        &|text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|text| format!("Valley line, summer\n\n{}", text.replace('\n', "\n,,,\n\n")).into(),
        &|text| {
            text.replace("station", " STATION ")
                .replace("speed", "Speed (km/h)")
                .replace(",Birch", ",BIRCH")
                .into()
        },
        &|text| text.replace("07:", "7.").into(),
        &|text| text.replace("07:", "07").replace("16.5", "1.65E+01").into(),
        &|text| text.replace("R 1,Birchfield", ",Birchfield").replace('ü', "u\u{308}").into(),
    ];
    for (number, way) in ways.into_iter().enumerate() {
        assert_eq!(saved(way), saved(&|text| text.into()), "way {number}");
    }
}

#[test]
fn every_printed_layout_says_the_same_as_rows() {
    let rows = "train,station,arrival,departure\n1001,A,,23:50\n1001,B,23:58,0:01\n1001,C,0:09,\n1002,C,,8:00\n1002,A,8:15,";
    for printed in [
        "station,,1001,1002\nA,dep,23:50,8:15\nB,arr,23:58,|\n,dep,0:01,|\nC,arr,0:09,8:00",
        "Weekdays\n,1001,1002\nDays,Mo-Fr,daily\nA,2350,0815\nB,2358,\nB,0001,\nC,0009,0800\nNo trains on holidays",
        "km,Station,1001,1002\n0,A dep,23.50,8.15\n5,B arr,23.58,(8.07)\n5,B dep,0.01,-\n9,C arr,0.09,8.00",
        "station,1001,notes\nA,23:50,by request\nB,23:58/24:01\nC,24:09\n\nstation,1002\nC,8:00\nB,|\nA,8:15",
        "train,1001,,1002,\nstation,arr,dep,arr,dep\nA,,23:50,8:15,\nB,23:58,0:01,,\nC,0:09,,,8:00",
    ] {
        assert_eq!(
            on_a_short_line(printed).unwrap().files,
            on_a_short_line(rows).unwrap().files,
            "{printed}"
        );
    }
    assert_has(&text(on_a_short_line(rows)), &["departure(\"1001\", B) >= 24:01;"]);
    let lines = |bundle| {
        let mut lines: Vec<_> = import(bundle).unwrap().files[0].text.lines().map(str::to_owned).collect();
        lines.sort();
        lines
    };
    assert_eq!(lines(PRINTED), lines(ROWS));
}

#[test]
fn a_column_that_runs_upwards_has_its_arrivals_below() {
    let model = text(on_a_short_line("station,,up\nA,dep,8:20\nB,arr,8:11\nB,dep,8:09\nC,arr,8:00"));
    assert_has(
        &model,
        &["connection C -> B -> A;", "delay(arrival(up, B), 08:09)", "departure(up, B) >= 08:11"],
    );
}

#[test]
fn trains_circle_and_reverse() {
    let model = text(import(CIRCLES));
    assert_has(&model, &["departure(ring, A, 2) >= 24:06;", "arrival(ring, B, 2), 24:12"]);
    assert_has(
        &model,
        &[
            "reverse(E) -> \"B - E signal\" -> \"B signal\"[3] -> reverse(B)",
            "reverse at B, where the timetable has no stop",
        ],
    );
}

#[test]
fn the_dwell_leaves_a_tight_timetable_possible() {
    let dwell = |arrival: &str| text(on_a_short_line(&format!("station,t\nA,8:00\nB,{arrival}\nC,8:30")));
    assert_has(&dwell("8:04"), &["const dwell = 30 s;"]);
    assert_has(&dwell("8:03"), &["const dwell = 0 s;"]);
}

#[test]
fn names_that_clash_or_need_care_are_kept_apart() {
    let sample = with(&with(ROWS, "Birchfield", "dwell"), "Eastfell", "\"The \"\"Fell\"\"\nhalt\"");
    let model = text(import(&with(&with(&sample, "Q 3", "Dunmere"), "R 2", "train")));
    assert_has(
        &model,
        &["place \"dwell (2)\"", "place \"The 'Fell' halt\"", "train \"Dunmere (2)\"", "train \"train\""],
    );
}

#[test]
fn mistakes_are_named_with_file_row_and_column() {
    for (old, new, message) in [
        (
            "R 1,Dunmere",
            "\n\nR 1,Dunmeer",
            "timetable.csv, row 7, column 2: the line has no station `Dunmeer` / did you mean `Dunmere`?",
        ),
        ("07:04", "7.4", "timetable.csv, row 3, column 4: `7.4` could be more than one time"),
        ("07:04", "07:64", "row 3, column 4: `07:64` is not a time"),
        ("07:08", "06:08", "row 4, column 3: train `R 1` goes back in time, from 07:04 to `06:08`"),
        ("Q 3,Glen", "Q 4,Glen", "row 16, column 2: train `Q 4` stops only at `Glen Quarry`"),
        ("Aldermouth,,07:00", "Aldermouth,,", "train `R 1` has no time at `Aldermouth`, where it starts"),
        ("arrival", "arival", "row 1: there is no column `arrival` / is `arival` meant to be it?"),
        (
            "4.2",
            "\"4,200\"",
            "line.csv, row 3, column 2: `4,200` under `km` could have decimals or thousands",
        ),
        ("4.2", "four", "row 3, column 2: `four` under `km` is not a number"),
        ("4.2", "0", "row 3, column 2: `Aldermouth` is at the same km"),
        ("22.1", "12.1", "row 6, column 2: the kilometres turn back after `Dunmere`"),
        ("4.2,2,2", "4.2,2,3", "row 3, column 4: a line has 1 or 2 tracks, not `3`"),
        ("4.2,2,2", "4.2,0,2", "row 3, column 3: a station has 1 to 100 platforms, not `0`"),
        ("4.2,2,2,100", "4.2,2,2,", "row 3, column 5: `speed` has no value"),
        ("15.3", "15,3", "row 8, column 7: `Corrie Junction` stands under no heading"),
        ("Eastfell,22.1", "Dunmere,22.1", "row 6, column 1: `Dunmere` is in row 5 already"),
        (
            "50,Corrie Junction",
            "50,Corrie",
            "row 8, column 6: no row above has a station `Corrie` / did you mean",
        ),
        ("50,Corrie Junction", "50,-", "row 8, column 1: no line leads to this station"),
        ("speed,from", "speed,km", "row 1, column 6: column 2 is `km` already"),
        ("speed", "speed (knots)", "`knots` is no unit for this column"),
        (
            "Dunmere,16.5,2,1,80,",
            "Dunmere,16.5,2,,,-",
            "goes from `Corrie Junction` to `Dunmere`, but no line joins them",
        ),
    ] {
        assert_refused(import(&with(ROWS, old, new)), message);
    }
    assert_refused(
        import(&with(PRINTED, "Aldermouth,dep", "Aldermoth,dep")),
        "row 2, column 1: the line has no station",
    );
    assert_refused(
        import(&with(PRINTED, ",R 2", ",R 1")),
        "train `R 1` is in timetable.csv, row 2, column 3 already",
    );
    assert_refused(
        on_a_short_line("1,station,2\n8:00,A,9:00\n8:10,B,9:10"),
        "row 2, column 1: `8:00` stands to the left",
    );
    assert_refused(import(&with(PRINTED, ",Q 3", ",")), "row 2, column 4: `07:10` stands under no train");
}
