//! `railc import`: the files that it writes, and what trains can do on the track that it makes.

use super::Folder;

const HEADER: &str = "station,km,platforms,tracks,speed";
const FEED: &str = include_str!("../../../compiler/import/tests/samples/gtfs/branches.txt");
const INSTANCE: &str = include_str!("../../../compiler/import/tests/samples/mtct/loop.txt");

/// A folder with the files of a sample under `in`.
fn unpacked(bundle: &str) -> Folder {
    let folder = Folder::with("");
    for (name, text) in bundle.split("=== ").filter_map(|file| file.split_once('\n')) {
        folder.write(&format!("in/{}", name.trim_end()), text);
    }
    folder
}

/// The least total delay in seconds.
#[track_caller]
fn least_delay(folder: &Folder, import: &str, settings: &str) -> String {
    folder.run(&format!("import {import} -o out --force")).exits(0).prints("railc schedule out");
    let answer = folder
        .run(&format!("schedule out/model.rail --deny-warnings --format json {settings}"))
        .exits(0)
        .json();
    answer["optimum"].as_str().unwrap_or_else(|| panic!("{answer}")).to_owned()
}

/// A, B and C are ten minutes apart at 60 km/h. The trains are 150 m long, which takes 9 s.
#[track_caller]
fn delay_on(tracks: u32, platforms_at_b: u32, timetable: &str) -> String {
    let folder = Folder::with("");
    folder.write(
        "line.csv",
        format!("{HEADER}\nA,0,2,,\nB,10,{platforms_at_b},{tracks},60\nC,20,2,{tracks},60\n"),
    );
    folder.write("times.csv", timetable);
    least_delay(&folder, "table line.csv times.csv", "--set buffer=0s")
}

#[test]
fn trains_cross_only_where_there_is_room() {
    let crossing = "station,up,down\nA,8:00,8:20\nB,|,|\nC,8:20,8:00";
    assert_eq!(delay_on(2, 2, crossing), "0");
    // Each waits in the loop until the other's tail is in, which is the moment that both arrive.
    assert_eq!(delay_on(1, 2, crossing), "0");
    // One waits for the other to arrive, and so both leaves and arrives 20 minutes late.
    assert_eq!(delay_on(1, 1, crossing), "2400");
}

#[test]
fn trains_overtake_only_where_there_is_room() {
    let overtaking = "station,slow,fast\nA,8:00,8:11\nB,8:11/8:33,|\nC,8:44,8:32";
    for tracks in [1, 2] {
        assert_eq!(delay_on(tracks, 2, overtaking), "0");
        assert_ne!(delay_on(tracks, 1, overtaking), "0");
    }
}

#[test]
fn trains_turn_at_any_station() {
    let there_and_back =
        "train,station,arrival,departure\nt,A,,8:00\nt,B,8:11,8:15\nt,A,8:26,8:30\nt,C,8:52,";
    for (tracks, platforms) in [(1, 1), (1, 2), (2, 1), (2, 2), (2, 3)] {
        assert_eq!(delay_on(tracks, platforms, there_and_back), "0");
    }
}

#[test]
fn a_feed_runs_on_the_assumed_track_and_loses_time_on_a_worse_one() {
    let folder = unpacked(FEED);
    assert_eq!(least_delay(&folder, "gtfs in --date 2024-01-09", ""), "0");
    // At 20 km/h no train reaches Birch in time.
    let worse = |row: &str| match row.split(',').collect::<Vec<_>>()[..] {
        ["Birch (R)", km, platforms, ..] => format!("Birch (R),{km},{platforms},2,20\n"),
        _ => format!("{row}\n"),
    };
    let line: String = folder.read("out/line.csv").lines().map(worse).collect();
    folder.write("out/line.csv", &line);
    assert_ne!(least_delay(&folder, "gtfs in --date 2024-01-09 --line out/line.csv", ""), "0");
    assert_eq!(folder.read("out/line.csv"), line);
}

#[test]
fn an_mtct_instance_runs() {
    assert_eq!(least_delay(&unpacked(INSTANCE), "mtct in", ""), "0");
}

#[test]
fn nothing_is_replaced_without_force_and_no_input_ever() {
    let folder = unpacked(FEED);
    folder.write("out/line.csv", "mine");
    folder.run("import gtfs in --date 2024-01-09 -o out").exits(1).says("it exists already").says("--force");
    assert!(!folder.path("out/model.rail").exists());
    assert_eq!(folder.read("out/line.csv"), "mine");

    folder.write("network.rail", format!("{HEADER}\nA,0,1,,\nB,1,1,1,50\n"));
    folder.run("import table network.rail -o . --force").exits(1).says("it is being imported");
    folder.run("import table network.rail -o m.rail").exits(1).says("it is not a folder");
}

#[test]
fn wrong_usage_and_wrong_files() {
    let folder = unpacked(FEED);
    folder.run("import gtfs in --date 09.01.2024 -o out").exits(2).says("is not a date like");
    folder.run("import gtfs in --date 2024-01-09 --from six -o out").exits(2).says("is not a time like");
    folder.run("import gtfs in --date 2024-01-10 -o out").exits(1).says("2024-01-11");
    folder.run("import gtfs m.rail --date 2024-01-09 -o out").exits(1).says("no ZIP archive");
    folder.run("import mtct nowhere -o out").exits(1).says("no such file or folder");
    assert!(!folder.path("out").exists());
}
