use super::*;
use crate::{geo::Geodetic, random::unit_at, reference_data, scenery::elevation::GridKeys};

const SIDE: usize = 60;

/// A grid whose samples are about 30 m apart.
fn survey_of(keys: WaterKeys, height_m: impl Fn(usize, usize) -> f32) -> Survey {
    let mut text =
        format!("ncols {SIDE}\nnrows {SIDE}\nxllcenter 0\nyllcenter 0\ncellsize 0.00027\nNODATA_value -999\n");
    (0..SIDE * SIDE).for_each(|index| text += &format!("{} ", height_m(index % SIDE, index / SIDE)));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.asc"), text).unwrap();
    Survey::new(Grid::load(&folder.path().join("a.asc"), &GridKeys::default()).unwrap().remove(0), keys, None).unwrap()
}

/// Noise from 0 to 1, as surveyed land has it.
fn rough(x: usize, y: usize) -> f32 {
    unit_at(1, x as i64, y as i64) as f32
}

fn ground(survey: &Survey, x: usize, y: usize) -> GroundPoint {
    let position_deg = survey.grid.georeference.position_deg(DVec2::new(x as f64, y as f64));
    survey.ground(&survey.grid.cell_near(position_deg))
}

fn is_sea(point: GroundPoint) -> bool {
    !point.is_clear_of(-0.01)
}

fn notes(survey: &Survey) -> String {
    survey.grid.notes.join("\n")
}

/// Land that rises eastwards from column 20, with `sea` west of that.
fn coast(sea: f32) -> impl Fn(usize, usize) -> f32 {
    move |x, y| if x < 20 { sea } else { (x - 19) as f32 + rough(x, y) }
}

#[test]
fn a_sea_of_zeros_or_voids_is_found_and_a_key_overrules_that() {
    let not_sea = WaterKeys { zero_is_sea: Some(false), voids_are_sea: Some(false), ..WaterKeys::default() };
    for (sea, key) in [(0.0, "`zero_is_sea`"), (-999.0, "`voids_are_sea`")] {
        let guessed = survey_of(WaterKeys::default(), coast(sea));
        assert!(is_sea(ground(&guessed, 10, 30)) && !is_sea(ground(&guessed, 21, 30)));
        assert!(notes(&guessed).contains(key), "{}", notes(&guessed));
        assert!(!is_sea(ground(&survey_of(not_sea, coast(sea)), 10, 30)));
    }
}

#[test]
fn a_void_on_a_hill_and_the_blank_corner_of_a_turned_grid_are_no_sea() {
    for blank in [0.0, -999.0] {
        let survey = survey_of(WaterKeys::default(), |x, y| if x + y < 25 { blank } else { 300.0 + rough(x, y) });
        assert!(!is_sea(ground(&survey, 5, 5)));
    }
    let holed = |x: usize, y: usize| if x.abs_diff(45).max(y.abs_diff(30)) < 6 { -999.0 } else { coast(0.0)(x, y) };
    assert!(ground(&survey_of(WaterKeys::default(), holed), 45, 30).height_m > 20.0);
}

#[test]
fn a_polder_is_dry_behind_a_dyke_and_a_surveyed_bed_is_not() {
    let polder = |x: usize, y: usize| if x < 15 { 0.0 } else { -3.0 - rough(x, y) };
    let survey = survey_of(WaterKeys::default(), polder);
    let field = ground(&survey, 40, 30);
    assert!(field.is_clear_of(2.0) && field.height_m < -2.9 && notes(&survey).contains("dry land"));
    assert!(ground(&survey, 15, 30).height_m > 2.4 && is_sea(ground(&survey, 10, 30)));
    let flooded = WaterKeys { below_zero_is_sea: Some(true), ..WaterKeys::default() };
    assert!(is_sea(ground(&survey_of(flooded, polder), 40, 30)));

    let bed = |x: usize, _: usize| 0.2 * (x as f32 - 30.5);
    assert!(is_sea(ground(&survey_of(WaterKeys::default(), bed), 10, 30)));
    let dry = WaterKeys { below_zero_is_sea: Some(false), ..WaterKeys::default() };
    assert!(!is_sea(ground(&survey_of(dry, bed), 10, 30)));
}

#[test]
fn a_level_hollow_is_a_lake_but_a_plateau_and_a_terrace_are_not() {
    let from_middle = |x: usize, y: usize| (x as f32 - 30.0).hypot(y as f32 - 30.0);
    let hollow = |x: usize, y: usize| (75.0 + 3.0 * (from_middle(x, y) - 12.0).max(0.0)).ceil();
    let survey = survey_of(WaterKeys::default(), hollow);
    let lake = ground(&survey, 30, 30);
    assert!(lake.is_water() && (lake.height_m - 75.0).abs() < 1e-6 && !ground(&survey, 30, 44).is_water());
    assert!((200.0..400.0).contains(&lake.lake.unwrap().fetch_m));
    let no_lakes = WaterKeys { has_lakes: Some(false), ..WaterKeys::default() };
    assert!(!ground(&survey_of(no_lakes, hollow), 30, 30).is_water());
    assert!(!ground(&survey_of(WaterKeys::default(), |x, y| 150.0 - hollow(x, y)), 30, 30).is_water());
    assert!(!ground(&survey_of(WaterKeys::default(), |x, _| (10 + x / 8) as f32), 28, 30).is_water());
}

#[test]
#[ignore = "needs reference data"]
fn real_bays_polders_and_lakes_are_what_they_are() {
    let at = |name: &str, Geodetic { lat_deg, lon_deg, .. }| {
        let path = reference_data::path(&format!("field/content/{name}"));
        let survey =
            Survey::new(Grid::load(&path, &GridKeys::default()).unwrap().remove(0), WaterKeys::default(), None)
                .unwrap();
        survey.ground(&survey.grid.cell_near(DVec2::new(lon_deg, lat_deg)))
    };
    let place = |lat_deg, lon_deg| Geodetic { lat_deg, lon_deg, alt_m: 0.0 };
    for name in ["sea-is-nodata/a/nd_nan.tif", "sea-is-zero-geotiff/a/cog.tif"] {
        assert!(is_sea(at(name, place(36.135, -5.39))) && !is_sea(at(name, place(36.135, -5.345))), "{name}");
    }
    for name in ["sea-is-nodata/b/tac_nd.tif", "sea-is-zero-geotiff/b/tac_cog.tif"] {
        assert!(is_sea(at(name, place(47.285, -122.445))) && !is_sea(at(name, place(47.26, -122.47))), "{name}");
    }
    let marsh = at("below-sea-level/a/wilster.tif", place(53.95, 9.32));
    assert!(marsh.is_lowland && marsh.height_m < 0.0, "{marsh:?}");
    let lake = at("lake/a/lake.tif", place(47.1232, -122.5727));
    assert!(lake.is_water() && (70.0..76.0).contains(&lake.height_m), "{lake:?}");
}
