use super::{cascade::FieldPair, fft::InverseFft, grid::*, spectrum::angular_frequency, *};
use crate::{config::Config, geo::Geodetic, random::unit_at};
use glam::{DVec2, Vec2};
use rustfft::num_complex::Complex32;

/// The wind blows towards 0.5 rad on the wave plane.
fn state(wind_mps: f64, time_s: f64) -> SeaState {
    let conditions =
        SeaConditions { wind_mps, wind_from_deg: 270.0, fetch_m: 5e5, whitecaps: 1.0, ..Default::default() };
    SeaState { time_s, conditions, east_rad: 0.5 }
}

fn sea_at(state: SeaState) -> SeaSurface {
    let mut sea = SeaSurface::new(&Config::with(&[]).sea);
    sea.update(state, None, None, true);
    sea
}

fn significant_height_m(sea: &SeaSurface) -> f64 {
    4.0 * (scattered_points().map(|point| sea.height_m(point).powi(2)).sum::<f64>() / scattered_points().count() as f64)
        .sqrt()
}

fn scattered_points() -> impl Iterator<Item = DVec2> {
    (0..20_000).map(|index| DVec2::new(unit_at(1, index, 0), unit_at(2, index, 0)) * 20_000.0)
}

#[test]
fn the_drawn_surface_has_the_significant_height_of_its_spectrum() {
    for (wind_mps, fetch_km, expected_m) in [
        (7.0, 1000.0, 0.0246 * 49.0),
        (10.0, 1000.0, 2.46),
        (18.0, 1000.0, 0.0246 * 324.0),
        (15.0, 50.0, 0.0016 * 15.0 * (50_000.0_f64 / 9.81).sqrt()),
        (30.0, 500.0, 0.0016 * 30.0 * (500_000.0_f64 / 9.81).sqrt()),
    ] {
        let mut state = state(wind_mps, 123.4);
        state.conditions.fetch_m = 1e3 * fetch_km;
        let measured_m = significant_height_m(&sea_at(state));
        println!("{wind_mps} m/s, {fetch_km} km: {measured_m:.3} m against {expected_m:.3} m");
        assert!((measured_m / expected_m - 1.0).abs() < 0.05);
    }
}

#[test]
fn in_light_air_the_ripples_hold_the_rest_of_the_height() {
    let surface = sea_at(state(3.0, 0.0)).open_sea;
    let amplitudes_m = surface.cascades.iter().flat_map(|cascade| &cascade.pairs).flat_map(|pair| pair.amplitudes_m);
    let height_m = 4.0 * amplitudes_m.map(|amplitude| 0.5 * amplitude * amplitude).sum::<f32>().sqrt();
    assert!((height_m / (0.0246 * 9.0) - 1.0).abs() < 0.05, "{height_m}");
}

#[test]
fn the_fft_equals_a_direct_sum_of_travelling_waves() {
    let time_s = 30.0 * 86_400.0 + 0.37;
    let surface = sea_at(state(12.0, time_s)).open_sea;
    let mut fft = InverseFft::new(TEXELS, cascade::MAX_WAVE_NUMBER);
    for (cascade, tile) in surface.cascades.iter().zip(CASCADES) {
        let patches = [FieldPair::HeightAndCompression, FieldPair::Displacement, FieldPair::Slope].map(|fields| {
            let mut patch = vec![Complex32::ZERO; TEXELS * TEXELS];
            cascade.transform(fields, &mut fft, &mut patch);
            patch
        });
        for (x, y) in [(0, 0), (5, 77), (127, 64), (90, 3)] {
            let point_m = DVec2::from_angle(tile.rotation_rad).rotate(DVec2::new(x as f64, y as f64)) * tile.size_m
                / TEXELS as f64;
            let mut sums = [DVec2::ZERO; 3];
            for (pair, sense) in cascade.pairs.iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
                let vector = pair.rad_per_m.as_dvec2() * [1.0, -1.0][sense];
                // The stored vector is f32; a month of phase needs its exact length.
                let periods = (tile.uv_of(vector) * tile.size_m.powi(2) / std::f64::consts::TAU).round();
                let rad_per_m = periods.length() * std::f64::consts::TAU / tile.size_m;
                let phase = vector.dot(point_m) - angular_frequency(rad_per_m) * time_s
                    + f64::from(pair.start_phasors[sense].arg());
                let amplitude_m = f64::from(pair.amplitudes_m[sense] * pair.start_phasors[sense].norm());
                sums[0] += DVec2::new(1.0, rad_per_m) * amplitude_m * phase.cos();
                sums[1] -= vector.normalize() * amplitude_m * phase.sin();
                sums[2] -= vector * amplitude_m * phase.sin();
            }
            for (patch, sum) in patches.iter().zip(sums) {
                let value = patch[y * TEXELS + x];
                assert!(DVec2::new(value.re.into(), value.im.into()).distance(sum) < 1e-4, "{value} against {sum}");
            }
        }
    }
}

#[test]
fn waves_run_downwind() {
    let before = sea_at(state(10.0, 50.0));
    let after = sea_at(state(10.0, 51.0));
    let correlation = |shift_m: f64| -> f64 {
        let shift_m = DVec2::from_angle(0.5) * shift_m;
        scattered_points().take(3000).map(|point| before.height_m(point) * after.height_m(point + shift_m)).sum()
    };
    assert!(correlation(10.0) > 0.0 && correlation(10.0) > 3.0 * correlation(-10.0));
}

#[test]
fn the_wave_plane_keeps_waves_in_place_far_from_its_centre_and_across_the_date_line() {
    let mut wave_plane = WavePlane::new(Geodetic { lat_deg: 59.0, lon_deg: 24.0, alt_m: 0.0 });
    for (lat_deg, lon_deg) in [(59.0, 24.0), (55.0, 10.0), (-17.0, 179.9999), (89.999, 50.0)] {
        let here = Geodetic { lat_deg, lon_deg, alt_m: 0.0 };
        wave_plane.follow(here);
        let step_m = DVec2::new(60.0, -80.0);
        let there = Geodetic::from_ecef(here.to_ecef() + here.enu_to_ecef() * step_m.extend(0.0));
        let local = wave_plane.local_at(here);
        assert!((local.origin_m + local.offset_m(step_m)).distance(wave_plane.local_at(there).origin_m) < 0.02);
        assert!(wave_plane.place_of(local.origin_m).to_ecef().distance(here.to_ecef()) < 0.01);
        assert!((local.to_east_north.length() - 1.0).abs() < 0.015);
    }
}

#[test]
fn grid_levels_lie_on_fixed_points_and_nest_without_gaps() {
    let mesh = GridMesh::new(16);
    for step in 0..200 {
        let eye_m = DVec2::new(1e6 + 0.37 * f64::from(step), -5e5 - 1.13 * f64::from(step));
        let placement = GridPlacement::new(&mesh, eye_m, 15.0, 200.0, 6.371e6);
        assert!(placement.levels.len() > 5);
        for pair in placement.levels.windows(2) {
            let (fine, coarse) = (pair[0], pair[1]);
            assert_eq!((placement.anchor_m + fine.centre_m.as_dvec2()) % f64::from(fine.cell_m), DVec2::ZERO);
            assert_eq!(fine.hole_centre_m, coarse.centre_m);
            let lag_cells = (fine.centre_m - fine.hole_centre_m) / fine.cell_m;
            assert!(lag_cells.cmpge(Vec2::ZERO).all() && lag_cells.cmple(Vec2::ONE).all());
        }
    }
}

#[test]
fn every_sea_state_can_be_set_and_has_its_height() {
    for number in 0..=9 {
        let mut state = state(wind_for_state_mps(number), 0.0);
        state.conditions.fetch_m = 1e7;
        assert_eq!(state.conditions.wmo_state(), number);
        // Below state 3, most of the height is in ripples.
        assert!(
            number < 3
                || (significant_height_m(&sea_at(state)) / state.conditions.significant_height_m() - 1.0).abs() < 0.06,
            "{number}"
        );
    }
}

#[test]
fn a_swell_has_its_height_and_travels_at_the_speed_of_its_period() {
    for period_s in [5.0, 10.0, 16.0] {
        let [before, after] = [0.0, period_s / 4.0].map(|time_s| {
            let mut state = state(0.0, time_s);
            state.conditions.swell = Swell { height_m: 2.0, period_s, from_deg: 180.0 };
            sea_at(state)
        });
        assert!((significant_height_m(&before) - 2.0).abs() < 0.08);
        let shift_m = DVec2::from_angle(0.5).perp() * 1.56 * period_s * period_s / 4.0;
        let correlation: f64 =
            scattered_points().map(|point| before.height_m(point) * after.height_m(point + shift_m)).sum();
        assert!(correlation / 20_000.0 > 0.9 * 0.25, "{period_s} s");
    }
}

#[test]
fn whitecaps_grow_with_the_wind_decay_and_do_not_depend_on_the_frames_drawn() {
    let foam = |sea: &SeaSurface| -> Vec<u8> {
        sea.open_sea
            .slopes
            .chunks(sea.open_sea.slopes.len() / 4)
            .take(2)
            .flat_map(|chain| &chain[..TEXELS * TEXELS])
            .map(|texel| texel[3])
            .collect()
    };
    let white_share = |sea: &SeaSurface| {
        foam(sea).iter().map(|&level| f64::from(level) / 255.0).sum::<f64>() / (TEXELS * TEXELS) as f64
    };
    assert_eq!(white_share(&sea_at(state(3.0, 9.0))), 0.0);
    for wind_mps in [7.0, 10.0, 15.0, 22.0] {
        let ratio = white_share(&sea_at(state(wind_mps, 9.0))) * shown_share(wind_mps) / whitecaps::coverage(wind_mps);
        println!("{wind_mps} m/s: {ratio:.2} of Monahan's coverage");
        assert!((0.6..1.6).contains(&ratio));
    }
    let mut running = sea_at(state(15.0, 0.0));
    (1..=90).for_each(|frame| running.update(state(15.0, 0.1 * f64::from(frame)), None, None, false));
    assert!(
        foam(&running)
            .iter()
            .zip(foam(&sea_at(state(15.0, 9.0))))
            .all(|(&level, rebuilt)| level.abs_diff(rebuilt) <= 1)
    );
    let mut after_calm = |time_s: f64| {
        running.update(state(0.0, time_s), None, None, false);
        white_share(&running) * shown_share(15.0)
    };
    assert!(after_calm(10.0) > 0.005 && after_calm(13.0) < 0.003 && after_calm(14.5) == 0.0);
}
