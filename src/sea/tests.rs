use super::{cascade::Fields, fft::InverseFft, grid::*, spectrum::angular_frequency, *};
use crate::{config::Config, geo::Geodetic, random::unit_at};
use glam::{DVec2, Vec2};
use rustfft::num_complex::Complex32;

fn surface(wind_mps: f64, time_s: f64, overrides: &[&str]) -> Surface {
    let mut surface = Surface::new(&Config::with(overrides).sea);
    surface.update(SeaState { time_s, wind_mps, downwind_rad: 0.5 });
    surface
}

fn scattered_points() -> impl Iterator<Item = DVec2> {
    (0..20_000).map(|index| DVec2::new(unit_at(1, index, 0), unit_at(2, index, 0)) * 20_000.0)
}

#[test]
fn the_drawn_surface_has_the_significant_height_of_its_spectrum() {
    for (wind_mps, fetch, expected_m) in [
        (7.0, "sea.fetch_km=1000", 0.0246 * 49.0),
        (10.0, "sea.fetch_km=1000", 2.46),
        (18.0, "sea.fetch_km=1000", 0.0246 * 324.0),
        (15.0, "sea.fetch_km=50", 0.0016 * 15.0 * (50_000.0_f64 / 9.81).sqrt()),
        (30.0, "sea.fetch_km=500", 0.0016 * 30.0 * (500_000.0_f64 / 9.81).sqrt()),
    ] {
        let surface = surface(wind_mps, 123.4, &[fetch]);
        let heights_m: Vec<f64> = scattered_points().map(|point| surface.height_m(point)).collect();
        let measured_m = 4.0 * (heights_m.iter().map(|h| h * h).sum::<f64>() / heights_m.len() as f64).sqrt();
        println!("{wind_mps} m/s, {fetch}: {measured_m:.3} m against {expected_m:.3} m");
        assert!((measured_m / expected_m - 1.0).abs() < 0.05);
    }
}

#[test]
fn in_light_air_the_ripples_hold_the_rest_of_the_height() {
    let surface = surface(3.0, 0.0, &[]);
    let amplitudes_m = surface.cascades.iter().flat_map(|cascade| &cascade.pairs).flat_map(|pair| pair.amplitudes_m);
    let height_m = 4.0 * amplitudes_m.map(|amplitude| 0.5 * amplitude * amplitude).sum::<f32>().sqrt();
    assert!((height_m / (0.0246 * 9.0) - 1.0).abs() < 0.05, "{height_m}");
}

#[test]
fn the_fft_equals_a_direct_sum_of_travelling_waves() {
    let time_s = 30.0 * 86_400.0 + 0.37;
    let surface = surface(12.0, time_s, &[]);
    let mut fft = InverseFft::new(TEXELS, cascade::REACH);
    for (cascade, tile) in surface.cascades.iter().zip(CASCADES) {
        let patches = [Fields::HeightAndSqueeze, Fields::Displacement, Fields::Slope].map(|fields| {
            let mut patch = vec![Complex32::ZERO; TEXELS * TEXELS];
            cascade.transform(fields, &mut fft, &mut patch);
            patch
        });
        for (x, y) in [(0, 0), (5, 77), (127, 64), (90, 3)] {
            let point_m =
                DVec2::from_angle(tile.turn_rad).rotate(DVec2::new(x as f64, y as f64)) * tile.size_m / TEXELS as f64;
            let mut sums = [DVec2::ZERO; 3];
            for (pair, way) in cascade.pairs.iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
                let vector = pair.rad_per_m.as_dvec2() * [1.0, -1.0][way];
                // The stored vector is f32; a month of phase needs its exact length.
                let periods = (tile.locate(vector) * tile.size_m.powi(2) / std::f64::consts::TAU).round();
                let rad_per_m = periods.length() * std::f64::consts::TAU / tile.size_m;
                let phase = vector.dot(point_m) - angular_frequency(rad_per_m) * time_s
                    + f64::from(pair.start_phasors[way].arg());
                let amplitude_m = f64::from(pair.amplitudes_m[way] * pair.start_phasors[way].norm());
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
    let (before, after) = (surface(10.0, 50.0, &[]), surface(10.0, 51.0, &[]));
    let likeness = |shift_m: f64| -> f64 {
        let shift_m = DVec2::from_angle(0.5) * shift_m;
        scattered_points().take(3000).map(|point| before.height_m(point) * after.height_m(point + shift_m)).sum()
    };
    assert!(likeness(10.0) > 0.0 && likeness(10.0) > 3.0 * likeness(-10.0));
}

#[test]
fn the_chart_keeps_waves_in_place_far_from_its_centre_and_across_the_date_line() {
    let mut chart = Chart::new(Geodetic { lat_deg: 59.0, lon_deg: 24.0, alt_m: 0.0 });
    for (lat_deg, lon_deg) in [(59.0, 24.0), (55.0, 10.0), (-17.0, 179.9999), (89.999, 50.0)] {
        let here = Geodetic { lat_deg, lon_deg, alt_m: 0.0 };
        chart.follow(here);
        let step_m = DVec2::new(60.0, -80.0);
        let there = Geodetic::from_ecef(here.to_ecef() + here.enu_to_ecef() * step_m.extend(0.0));
        let patch = chart.patch_at(here);
        assert!((patch.origin_m + patch.offset_m(step_m)).distance(chart.patch_at(there).origin_m) < 0.02);
        assert!((patch.to_east_north.length() - 1.0).abs() < 0.015);
    }
}

#[test]
fn levels_stand_on_fixed_points_and_fill_each_other_s_holes() {
    for step in 0..200 {
        let eye_m = DVec2::new(1e6 + 0.37 * f64::from(step), -5e5 - 1.13 * f64::from(step));
        let placement = Placement::new(16, eye_m, 15.0, 3000.0, 6.371e6);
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
