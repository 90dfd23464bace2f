//! What the tests of the whole product, and its benchmarks, have in common.

pub mod cigi;
pub mod guest;
mod link;
mod picture;
pub mod place;
mod process;
pub mod scenery;
pub mod staging;
pub mod traffic;

pub use link::{host_socket, terminal};
pub use picture::{Camera, Picture};
pub use process::{Running, fail, offing, render, succeed, wait_for};

use serde_json::Value;

pub fn number(value: &Value, pointer: &str) -> f64 {
    value.pointer(pointer).and_then(Value::as_f64).unwrap_or_else(|| panic!("no number at {pointer} in {value}"))
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// The distance from the eye, as a status gives it, to a place nearby.
pub fn distance_m(status: &Value, lat_deg: f64, lon_deg: f64) -> f64 {
    let east_deg = (number(status, "/eye/lon_deg") - lon_deg) * lat_deg.to_radians().cos();
    (number(status, "/eye/lat_deg") - lat_deg).hypot(east_deg) * 111_200.0
}
