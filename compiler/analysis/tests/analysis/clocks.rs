//! Clock times that are easily misread: minutes and seconds, and times past midnight.

use rail_analysis::check_source_with;

use crate::*;

const NIGHT: &str =
    "boundary A, B; station m; segment w: A -- m takes 12 min; segment e: m -- B takes 10 min;
    train t { connection A -> m -> B; } train u { connection B -> A; } constraint departure(t, A) = 23:50;\n";

/// Each piece gets the warning, and its first fix turns `written` into `meant` and ends it.
#[track_caller]
fn each_is_mended(base: &str, code: &str, written: &str, meant: &str, pieces: &[&str]) {
    for piece in pieces {
        let mended = fixed(&format!("{base}{piece}"), code);
        assert_eq!(mended, format!("{base}{}", piece.replace(written, meant)));
        gives(&mended, &[]);
    }
}

#[test]
fn a_clock_time_that_stands_for_a_short_span_is_offered_as_seconds() {
    let pieces = [
        "constraint wait(t, halt) >= 0:30;",
        "constraint 0:30 <= departure(t, halt) - arrival(t, halt);",
        "constraint departure(t, halt) >= arrival(t, halt) + 0:30;",
        "train u { connection A; } constraint transfer(departure(t, A), departure(u, A)) >= 0:30;",
        "constraint departure(t, A) = 08:00 + 0:30;",
        "for i in 1..3 { segment c[i]: A -- B takes i * 0:30; }",
        "buffer 0:30;",
        "stock s { dwell 0:30; }",
        "train u = t + 0:30;",
        "prefer arrival(t, B) <= 09:00 costs 0:30;",
        "const stop = 0:30; constraint wait(t, halt) >= stop; buffer stop;",
        "const stop = [1 s, 0:30]; buffer stop[2];",
        "param p in [0:30, 1 h]; constraint wait(t, halt) >= p;",
        "param p; buffer p; constraint p >= 0:30;",
    ];
    each_is_mended(METRIC_LINE, "clock-time-as-duration", "0:30", "30 s", &pieces);
    each_is_mended(METRIC_LINE, "empty-domain", "0:30", "30 s", &["param p in [0:30, 5 min]; buffer p;"]);
    let longer = ["segment c: A -- B takes 02:30;", "constraint 02:30 <= wait(t, halt);"];
    each_is_mended(METRIC_LINE, "clock-time-as-duration", "02:30", "2 min 30 s", &longer);
    let set = check_source_with(&format!("{METRIC_LINE} param p; buffer p;"), &["p=0:30"]).unwrap();
    assert_eq!(codes(&set), ["clock-time-as-duration"]);
}

#[test]
fn a_time_of_day_or_an_unmistakable_span_is_not() {
    for piece in [
        "segment c: A -- B takes 02:30:00;",
        "segment c: A -- B takes 0:00;",
        "segment c: A -- B takes 08:15 - 08:10;",
        "constraint arrival(t, B) <= 2:30;",
        "constraint 0:30 <= departure(t, A) <= 0:45;",
        "param start in [0:30, 6:00]; constraint departure(t, A) = start;",
        "param start in [0, 08:00]; constraint wait(t, halt) <= 09:00 - start;",
        "constraint arrival(t, B) - departure(t, A) <= 02:30;",
    ] {
        gives(&format!("{METRIC_LINE}{piece}"), &[]);
    }
}

#[test]
fn a_time_long_before_the_train_can_be_there_is_offered_on_the_next_day() {
    let pieces = [
        "constraint departure(t, m) >= 00:20;",
        "constraint arrival(t, B) <= 00:20;",
        "constraint arrival(t, B) = 00:20;",
        "constraint 00:20 <= arrival(t, B) <= 00:20 + 5 min;",
        "const last = 00:20; constraint arrival(t, B) <= last;",
        "constraint arrival(t, B) <= 00:20 or arrival(t, B) >= 25:00;",
        "prefer arrival(t, B) <= 00:20 costs 1 min;",
        "minimize delay(arrival(t, B), 00:20);",
        "train c = t + 5 min; constraint arrival(c, B) <= 00:20;",
        "constraint departure(u, B) >= arrival(t, B); constraint departure(u, B) <= 00:20;",
        "constraint departure(u, B) >= 22:00; closed e from 00:20 to 00:20 + 1 h;",
    ];
    each_is_mended(NIGHT, "past-midnight", "00:20", "24:20", &pieces);
    each_is_mended(NIGHT, "backward-closure", "04:00", "28:00", &["closed e from 22:00 to 04:00;"]);
    each_is_mended(
        NIGHT,
        "empty-domain",
        "01:00",
        "25:00",
        &["param p in [23:00, 01:00]; constraint departure(u, B) = p;"],
    );
    let afternoon = ["constraint departure(u, B) >= 14:00; constraint arrival(u, A) <= 06:00;"];
    each_is_mended(NIGHT, "past-midnight", "06:00", "30:00", &afternoon);
    let third_day = ["constraint departure(u, B) >= 47:00; constraint arrival(u, A) <= 00:20;"];
    each_is_mended(NIGHT, "past-midnight", "00:20", "48:20", &third_day);
}

#[test]
fn an_early_time_that_makes_sense_is_not() {
    for piece in [
        "constraint departure(t, m) >= 20:00;",
        "constraint arrival(u, A) <= 00:30;",
        "constraint departure(u, B) >= 00:10; constraint arrival(u, A) >= 23:00;",
        "for v in t, u { constraint departure(v, m) >= 05:00; }",
        "constraint departure(t, m) >= 05:00; constraint arrival(t, B) <= 24:30;",
        "param late; constraint arrival(t, B) <= 00:20 + late;",
        "closed e from 00:30 to 04:00;",
    ] {
        gives(&format!("{NIGHT}{piece}"), &[]);
    }
}

#[test]
fn a_bare_supplement_above_one_is_offered_in_per_cent() {
    each_is_mended(LINE, "large-supplement", "5", "5 %", &["stock s { supplement 5; }"]);
    gives(&format!("{LINE} stock s {{ supplement 150 %; }} stock r {{ supplement 0.5; }}"), &[]);
}
