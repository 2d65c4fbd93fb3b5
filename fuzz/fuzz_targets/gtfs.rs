//! Any bytes as a GTFS feed, in files that begin with `=== name`.
#![no_main]

use rail_fuzz::import;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| import::check(&import::import_gtfs(bytes)));
