//! Any bytes as an MTCT instance, in files that begin with `=== name`.
#![no_main]

use rail_fuzz::import;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| import::check(&import::import_mtct(bytes)));
