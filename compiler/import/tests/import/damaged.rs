//! Samples with a few random slips give a valid model or a refusal, and never a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{CIRCLES, FEED, INSTANCE, PRINTED, ROWS, laws};

const ODD_WORDS: &[&str] =
    &["", "0", "1", "2", "-", "99999999999999999999", "1e308", "NaN", "24:00:00", "\"", "é\n", "a[1]"];

/// Each slip replaces a word by another of the sample, or by an odd one.
fn damaged(sample: &'static str) -> impl Strategy<Value = String> {
    let is_word = |c: char| c.is_alphanumeric() || ":.".contains(c);
    let words: Vec<&str> = sample.split(|c| !is_word(c)).filter(|word| !word.is_empty()).collect();
    let slip = (any::<Index>(), prop_oneof![select(words), select(ODD_WORDS)]);
    prop::collection::vec(slip, 1..3).prop_map(move |slips| {
        let mut parts: Vec<String> = sample.split_inclusive(|c| !is_word(c)).map(str::to_owned).collect();
        for (position, word) in slips {
            let part = position.get_mut(&mut parts);
            *part = format!("{word}{}", part.trim_start_matches(is_word));
        }
        parts.concat()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(64) })]

    #[test]
    fn tables(bundle in prop_oneof![damaged(ROWS), damaged(PRINTED), damaged(CIRCLES)]) {
        laws::check(&laws::import_table(bundle.as_bytes()));
    }

    #[test]
    fn feeds(bundle in damaged(FEED)) {
        laws::check(&laws::import_gtfs(bundle.as_bytes()));
    }

    #[test]
    fn instances(bundle in damaged(INSTANCE)) {
        laws::check(&laws::import_mtct(bundle.as_bytes()));
    }
}
