//! offing's own sentences, as `docs/hil.md` describes them.

use super::{receive_line, receive_lines, receiver_and_harness};
use crate::{
    geo::Geodetic,
    protocol::{
        LinkHarness,
        nmea::{Checksum, Envelope},
    },
    world::{Command, MaritimeConditions, Timestamp},
};
use proptest::{collection::vec, prelude::*};

const POSE: &str = "$POFF,POSE,59.45,24.7,15,100,1,2";
const GYRO: &str = "$HEHDT,10.0,T";
const INCLINOMETER: &str = "$IIXDR,A,5.0,D,PTCH,A,-6.0,D,ROLL";

/// The eye's heading, pitch and roll, to a hundredth of a degree.
fn angles_deg(harness: &LinkHarness, time_s: f64) -> [f64; 3] {
    let attitude = harness.world.conditions(time_s).eye.attitude();
    [attitude.heading_deg, attitude.pitch_deg, attitude.roll_deg].map(|angle_deg| (angle_deg * 100.0).round() / 100.0)
}

#[test]
fn the_manual_s_rig_examples_are_accepted_and_a_pose_fits_the_line() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let examples: Vec<&str> =
        include_str!("../../../../docs/hil.md").lines().filter_map(|line| line.strip_prefix("    > ")).collect();
    assert!(examples.len() > 10);
    receive_lines(&mut receiver, &mut harness, 0.0, &examples);
    let longest = "$POFF,POSE,-59.12345678,-124.12345678,12345.678,359.999,-89.999,-179.999,86399.9999";
    receive_lines(&mut receiver, &mut harness, 0.0, &[longest]);
    // The checksum and the line end add 5 bytes, and a byte takes 10 bits on the line.
    assert!(60 * 10 * (longest.len() + 5) < 115_200 / 2);
}

#[test]
fn the_manual_s_effects_are_called_up_and_ended_and_mistakes_are_refused() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let examples: Vec<&str> =
        include_str!("../../../../docs/effects.md").lines().filter_map(|line| line.strip_prefix("    > ")).collect();
    let (calls, ends) = examples.split_at(examples.len() - 3);
    for (time_s, lines, expected) in [(0.0, calls, [3, 1, 1]), (1.0, ends, [2, 0, 0])] {
        receive_lines(&mut receiver, &mut harness, time_s, lines);
        let state = harness.world.at(time_s + 0.5);
        let effects = state.plumes().filter(|plume| plume.is_on()).count();
        assert_eq!([effects, state.lines().count(), state.searchlight_carriers().count()], expected);
    }
    for fields in ["FX,1,steam", "FX,9,fire", "FX,1,fire,2", "LINE,11,12", "LINE,11,9,5", "LIGHT,1,deck,3", "ATT,5,0,9"]
    {
        assert!(!receive_line(&mut receiver, &mut harness, 2.0, &format!("$POFF,{fields}")), "{fields}");
    }
}

#[test]
fn an_instrument_outranks_pose_until_it_has_been_silent_for_3_s() {
    let (mut receiver, mut harness) = receiver_and_harness();
    for tenth in 0..140 {
        let time_s = f64::from(tenth) / 10.0;
        // The gyro is last heard at 6 s, and the inclinometer at 8 s. The pose comes last, so it would win a tie.
        let lines: &[&str] = match tenth {
            30..40 => &[GYRO, POSE],
            40..=60 => &[GYRO, INCLINOMETER, POSE],
            61..=80 => &[INCLINOMETER, POSE],
            _ => &[POSE],
        };
        receive_lines(&mut receiver, &mut harness, time_s, lines);
        let expected_deg = match tenth {
            // The ownship is still settling from its configured start.
            ..20 => continue,
            20..30 => [100.0, 1.0, 2.0],
            30..40 => [10.0, 1.0, 2.0],
            40..=90 => [10.0, 5.0, -6.0],
            91..=110 => [100.0, 5.0, -6.0],
            _ => [100.0, 1.0, 2.0],
        };
        assert_eq!(angles_deg(&harness, time_s), expected_deg, "at {time_s} s");
    }
}

#[test]
fn a_tide_leaves_the_rest_of_a_host_s_sea_as_it_is() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let murky = MaritimeConditions { level_m: 0.0, whitecaps: 0.0, clarity: 0.25, temperature_c: 4.0 };
    harness.world.apply(Timestamp::at(0.0), &Command::Maritime(None, Some(murky))).unwrap();
    receive_lines(&mut receiver, &mut harness, 1.0, &["$POFF,TIDE,1.5"]);
    let state = harness.world.at(100.0);
    assert_eq!(state.maritime_at(state.view(0).eye.position()), MaritimeConditions { level_m: 1.5, ..murky });
}

#[test]
fn a_silent_instrument_s_angle_holds_until_the_next_pose() {
    let (mut receiver, mut harness) = receiver_and_harness();
    receive_lines(&mut receiver, &mut harness, 0.0, &[GYRO, POSE]);
    harness.world.advance(10.0);
    assert_eq!(angles_deg(&harness, 10.0), [10.0, 1.0, 2.0]);
    receive_lines(&mut receiver, &mut harness, 10.0, &[POSE]);
    assert_eq!(angles_deg(&harness, 10.0), [100.0, 1.0, 2.0]);
}

proptest! {
    #![proptest_config(crate::reference_data::seeded())]

    #[test]
    fn no_rig_sentence_or_ais_payload_gives_a_non_finite_pose_or_a_malformed_reply(
        lines in vec(r"\$POFF,(POSE|ENT|DEL|WX|TIME|CAM|VIEW|HOT|TIDE|TICK)(,(0|1|-1|4|91|99999999999|0\.5|noise|fov|x|)){0,9}|!AIVDM,[12],[12],1,A,[13459BCEHK][0-W`-w]{20,60},0", 1..9)
    ) {
        let (mut receiver, mut harness) = receiver_and_harness();
        for line in &lines {
            receive_line(&mut receiver, &mut harness, 0.0, line);
        }
        harness.world.advance(3.0);
        let state = harness.world.at(3.0);
        receiver.rig.answer(&state, [0; 2]);
        prop_assert!(state.conditions().eye.ecef_m.is_finite());
        for instance in state.instances(1.0, Geodetic::default()) {
            prop_assert!(instance.place.to_ecef.is_finite() && instance.place.ecef_m.is_finite());
        }
        for reply in &receiver.rig.replies {
            let sentence = reply.to_sentence();
            prop_assert!(Envelope::parse(sentence.as_bytes()).is_ok_and(|line| line.checksum == Checksum::Ok));
        }
    }
}
