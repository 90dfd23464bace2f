//! What a radar's tracked targets do to the traffic.

use super::{ais::position_report, receive_lines, receiver_and_harness};
use glam::DVec2;

/// The ownship is on the equator, heading east, so that a target's north and east are two of its ECEF axes.
const OWNSHIP: [&str; 2] = ["$GPGLL,0000.000,N,00000.000,E", "$HEHDT,90.0,T"];

#[test]
fn a_target_lies_at_its_range_and_bearing_and_sails_on() {
    for (line, start_m, velocity_mps) in [
        ("$RATTM,01,1.0,45.0,T,19.4384,180.0,T,,,N,,T,,,A", [1309.6, 1309.6], [0.0, -10.0]),
        ("$RATTM,01,2.0,270.0,R,36.0,90.0,T,,,K,,T,,,A", [0.0, 2000.0], [10.0, 0.0]),
        ("$RATLL,07,0001.000,S,00000.000,E,,120000,T,", [0.0, -1842.9], [0.0, 0.0]),
    ] {
        let (mut receiver, mut harness) = receiver_and_harness();
        receive_lines(&mut receiver, &mut harness, 0.0, &[OWNSHIP[0], OWNSHIP[1], line]);
        let ecef_m = harness.world.at(20.0).pose(u16::MAX).unwrap().ecef_m;
        let expected_m = DVec2::from(start_m) + 20.0 * DVec2::from(velocity_mps);
        assert!(DVec2::new(ecef_m.y, ecef_m.z).distance(expected_m) < 0.5, "{line}: {ecef_m}");
    }
}

#[test]
fn a_target_is_shown_once_and_goes_when_it_is_lost() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let echo =
        |radar: &str, number: u32, status: &str| format!("${radar}TTM,{number},1.0,0.0,T,0.0,0.0,T,,,N,,{status},");
    let mut targets_after = |time_s: f64, lines: &[String]| {
        receive_lines(&mut receiver, &mut harness, time_s, &[&OWNSHIP.map(String::from), lines].concat());
        harness.world.entity_count() - 1
    };
    // One radar can tell two targets apart, and a second radar adds nothing.
    assert_eq!(targets_after(0.0, &[echo("RA", 1, "T"), echo("RA", 2, "T"), echo("EI", 1, "T")]), 2);
    assert_eq!(targets_after(1.0, &[echo("RA", 2, "L")]), 1);
    assert_eq!(targets_after(62.0, &[]), 0);
    assert_eq!(targets_after(63.0, &[echo("RA", 1, "T"), position_report(7, 1900.0, 0).remove(0)]), 2);
    assert_eq!(targets_after(64.0, &[echo("RA", 1, "T")]), 1);
}
