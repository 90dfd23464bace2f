//! Other people's recordings and expected values, which tests use where they are at hand.

use std::{
    io::Write,
    path::{Path, PathBuf},
};

/// The file or folder under `OFFING_TEST_DATA`. Where that is absent, says that the calling test is skipped.
pub fn path(name: &str) -> Option<PathBuf> {
    let beside_clone = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let path = std::env::var_os("OFFING_TEST_DATA").map_or_else(beside_clone, PathBuf::from).join(name);
    if !path.exists() {
        // Written directly, because the test harness hides what a passing test prints.
        let test = std::thread::current();
        let _ = writeln!(std::io::stderr(), "SKIPPED {}: no reference data {name}", test.name().unwrap_or_default());
        return None;
    }
    Some(path)
}

pub fn json_lines(name: &str) -> Option<Vec<serde_json::Value>> {
    let text = std::fs::read_to_string(path(name)?).unwrap();
    Some(text.lines().map(|line| serde_json::from_str(line).unwrap()).collect())
}

/// For property tests that run the same cases every time.
#[allow(dead_code, reason = "the tests of the whole product share this file and have no use for it")]
pub fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
