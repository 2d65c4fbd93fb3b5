//! GTFS feeds.

use rail_import::gtfs::{self, Request};

use crate::laws::{Outcome, files};
use crate::{FEED, assert_has, assert_refused, text, with};

fn import(bundle: &str) -> Outcome {
    crate::laws::import_gtfs(bundle.as_bytes())
}

fn choose(date: &str, routes: &[&str], window: [Option<&str>; 2]) -> Outcome {
    let routes: Vec<String> = routes.iter().map(|&route| route.to_owned()).collect();
    let [from, to] = window.map(|time| time.map(|time| time.parse().unwrap()));
    let request = Request { date: date.parse().unwrap(), routes: &routes, from, to, line: None };
    gtfs::import("feed", &mut files(FEED.as_bytes()), &request)
}

/// The station, km and `from` of each row of the assumed line.
fn line(bundle: &str) -> Vec<String> {
    let row =
        |row: &str| [0, 1, 5].map(|column| row.split(',').nth(column).unwrap()).join(" ").trim().to_owned();
    import(bundle).unwrap().files[2].text.lines().skip(1).map(row).collect()
}

/// A feed with stations a kilometre apart for each step of their digits, and a train for each list of them.
fn on_a_grid(trains: &[&str]) -> String {
    let mut stops = String::from("=== stops.txt\nstop_id,stop_lat,stop_lon\n");
    let mut trips = String::from("=== trips.txt\nroute_id,service_id,trip_id\n");
    let mut times =
        String::from("=== stop_times.txt\ntrip_id,arrival_time,departure_time,stop_id,stop_sequence\n");
    for (hour, train) in trains.iter().enumerate() {
        trips += &format!("x,week,t{hour}\n");
        for (count, stop) in train.split(' ').enumerate() {
            let [north, east] = [0, 1].map(|at| f64::from(stop.as_bytes()[at] - b'0') / 111.195);
            stops += &format!("{stop},{north},{east}\n");
            times += &format!("t{hour},{hour}:{0:02}:00,{hour}:{0:02}:00,{stop},{count}\n", 5 * count);
        }
    }
    [FEED.split("=== stops.txt").next().unwrap(), &stops, &trips, &times].concat()
}

#[test]
fn the_trains_of_a_day() {
    let model = text(import(FEED));
    assert_has(
        &model,
        &[
            "feed, 2024-01-09: 8 trains with 24 stops, from 06:00 to 24:06 on 3 routes",
            "const number_1 = [101, 103, 105]; const start_1 = [08:00, 08:30, 09:10];",
            "train R[number_1[i]]: unit { connection Alder -> \"Birch (R)\"",
            "constraint departure(R[102], \"Birch (R)\") >= 24:03;",
            "train x1: unit { connection Alder -> Damson; }",
            "for i in 1..3 { train \"M to Fir\"[i]",
            "constraint departure(t, \"Birch (M)\") >= 06:00 + (i - 1) * 10 min;",
        ],
    );
    assert!(!model.contains("(t, Cedar)") && !model.contains("tolerance"), "{model}");
}

#[test]
fn the_line_follows_stops_branches_and_shapes() {
    assert_eq!(
        line(FEED),
        [
            "Alder 0",
            "Birch (R) 2.22",
            "Cedar 5.56",
            "Elm 9.18",
            "Damson 8.9 Cedar",
            "Birch (M) 0 -",
            "Fir 2.64"
        ]
    );
}

#[test]
fn stated_distances_count_in_any_unit() {
    for (near, far) in [("0", "2.5"), ("100", "2600")] {
        let feed = with(&on_a_grid(&["00 02"]), "stop_sequence", "stop_sequence,shape_dist_traveled");
        let feed =
            with(&with(&feed, ",00,0\n", &format!(",00,0,{near}\n")), ",02,1\n", &format!(",02,1,{far}\n"));
        assert_eq!(line(&feed), ["00 0", "02 2.5"]);
    }
}

#[test]
fn trains_that_skip_each_others_stops_share_a_line() {
    assert_eq!(line(&on_a_grid(&["00 01 05", "00 03 05"])), ["00 0", "01 1", "03 3", "05 5"]);
    assert_eq!(line(&on_a_grid(&["00 20 23 03", "00 03"])), ["00 0", "20 2", "23 5", "03 7"]);
}

#[test]
fn a_ring_stays_a_ring() {
    let feed = on_a_grid(&["00 02 22 20 00", "00 20 22"]);
    assert_eq!(line(&feed), ["00 0", "02 2", "22 4", "20 6", "20 -2 00"]);
    assert!(!text(import(&feed)).contains("reverse"));
}

#[test]
fn the_assumed_line_gives_the_same_model_when_passed_back() {
    for feed in [with(FEED, "Cedar", "=Cédar"), on_a_grid(&["00 02 22 20 00", "22 24 02", "50 20 22 24"])] {
        let first = import(&feed).unwrap();
        let second = import(&format!("{feed}=== line.csv\n{}", first.files[2].text)).unwrap();
        assert_eq!(second.files, first.files[..2]);
    }
    let line = with(&import(FEED).unwrap().files[2].text, "Damson", "Damsen");
    assert_refused(
        import(&format!("{FEED}=== line.csv\n{line}")),
        "no station `Damson`, where trains of the feed stop / is `Damsen`",
    );
}

#[test]
fn calendars_and_their_exceptions() {
    let on = |date| choose(date, &[], [None; 2]);
    assert!(["2024-01-01", "2024-01-13", "20240131"].into_iter().all(|date| on(date).is_ok()));
    assert!(["2023-12-29", "2024-01-14", "2024-02-01"].into_iter().all(|date| on(date).is_err()));
    let offer = "between 2024-01-01 and 2024-01-31; the nearest dates with some are 2024-01-05, 2024-01-08, 2024-01-09, \
        2024-01-11, 2024-01-12 and 2024-01-13";
    assert_refused(on("2024-01-10"), offer);
    assert!(import(&with(&with(FEED, "=== calendar.txt", "=== other.txt"), "20240113", "20240109")).is_ok());
}

#[test]
fn routes_and_windows() {
    let on = |routes: &[&str], window| choose("2024-01-09", routes, window);
    assert_has(&text(on(&["valley", "x"], [None; 2])), &[": 5 trains"]);
    assert_has(&text(on(&[], [Some("06:10"), Some("08:02")])), &[": 3 trains"]);
    assert_has(&text(on(&[], [Some("23:00"), Some("01:00")])), &[": 1 train "]);
    assert_refused(
        on(&["B"], [None; 2]),
        "route `B` is no rail, metro or tram route / its routes on rails are M, R and X",
    );
    assert_refused(on(&["Valey"], [None; 2]), "did you mean `Valley`?");
    assert_refused(
        on(&[], [Some("10:00"), Some("11:00")]),
        "the first starts at 06:00, and the last at 23:55",
    );
}

#[test]
fn trains_that_leave_together_get_a_tolerance() {
    assert_has(
        &text(import(&with(FEED, "x1,08:02:00,08:02:00", "x1,08:00:00,08:00:00"))),
        &["const tolerance = 2 min;"],
    );
}

#[test]
fn a_flawed_trip_is_left_out_and_named() {
    let model = text(import(&with(FEED, "x1,08:09:00,08:09:00", "x1,08:01:00,08:01:00")));
    assert_has(&model, &[": 7 trains", "`x1` goes back in time in row 19"]);
}

#[test]
fn mistakes_are_named() {
    for (old, new, message) in [
        ("08:09:00,d", "8.09,d", "feed/stop_times.txt, row 19, column departure_time: `8.09` is not a time"),
        ("08:09:00,d", "08:09:00,z", "row 19, column stop_id: `z` is not a stop of stops.txt"),
        (
            "Elm,50.07",
            "Elm,",
            "feed/stops.txt, row 9, columns stop_lat and stop_lon: `Elm` has no valid position",
        ),
        (",600", ",0", "feed/frequencies.txt, row 2, column headway_secs: it must be above 0"),
        ("06:30:00,600", "999:00:00,1", "too much for one model"),
        ("=== trips.txt", "=== trip.txt", "feed: it has no trips.txt"),
        ("stop_sequence", "sequence", "there is no column `stop_sequence`"),
        ("20240131", "20240231", "column end_date: `20240231` is not a date"),
    ] {
        assert_refused(import(&with(FEED, old, new)), message);
    }
}

#[test]
fn too_many_trains_at_an_interval_become_copies() {
    let model = &import(&with(FEED, "06:30:00,600", "906:00:00,36")).unwrap().files[0].text;
    assert_has(
        model,
        &["for i in 2..90000 {", "= \"M to Fir\"[1] + (i - 1) * 36 s;", "minimize 90000 * delay("],
    );
}
