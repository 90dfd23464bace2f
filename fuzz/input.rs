#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("OFFING_FUZZ").expect("run this through tools/fuzz"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| offing::fuzzing::run(&TARGET, bytes));
