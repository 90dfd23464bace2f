//! Whole imports, judged by what the world then answers.

use super::{
    s57::test_chart::{TestChart, position},
    *,
};
use crate::{
    config::Config,
    geo::Geodetic,
    reference_data,
    scenery::baked::{Postponement, if_exact, without_waiting},
    world::{HitMaterial, SightLine, World},
};
use serde_json::Value;
use std::fs;
use tempfile::TempDir;

/// A harbour with land north of 0 and a tide of 3 m, whose quay ends at 100 m east.
fn harbour() -> Vec<u8> {
    let mut chart = TestChart::new("AU5TEST", 10_000, 1, 0);
    chart.rectangle(302, [-800.0, 800.0, -800.0, 500.0], &[(18, "1"), (109, "1")]);
    let coast = [[-800.0, 0.0], [-200.0, 0.0], [-170.0, -90.0], [-140.0, -80.0], [-150.0, 0.0], [100.0, 0.0]];
    chart.line(71, &[&coast[..], &[[800.0, 0.0], [800.0, 500.0], [-800.0, 500.0], [-800.0, 0.0]]].concat(), &[]);
    chart.line(122, &coast, &[(60, "6"), (187, "2")]);
    chart.rectangle(42, [-800.0, 100.0, -800.0, 0.0], &[(87, "10")]);
    chart.rectangle(42, [100.0, 800.0, -60.0, 0.0], &[(87, "-3")]);
    chart.rectangle(42, [100.0, 800.0, -800.0, -60.0], &[(87, "0")]);
    chart.sounding([-300.0, -300.0], 14.2);
    chart.sounding([-290.0, -300.0], 11.0);
    chart.sounding([400.0, -300.0], 3.5);
    chart.rectangle(12, [-60.0, -20.0, 60.0, 90.0], &[(186, "25")]);
    chart.rectangle(11, [-500.0, -480.0, -400.0, 0.0], &[(181, "20")]);
    chart.point(14, [200.0, -400.0], &[(13, "2"), (4, "4"), (75, "2,6,2"), (116, "Say \"east\"\n[[light]]")]);
    chart.point(144, [200.0, -400.0], &[(171, "11"), (75, "2")]);
    chart.point(75, [200.0, -400.0], &[(107, "4"), (141, "(3)"), (142, "10"), (75, "1")]);
    for (colour, sector) in [("3", ["300", "355"]), ("1", ["355", "5"])] {
        let rhythm = [(107, "2"), (141, "(2)"), (142, "6"), (143, "00.3+(00.7)+00.3+(04.7)")];
        chart.point(
            75,
            [0.0, 10.0],
            &[&rhythm[..], &[(75, colour), (136, sector[0]), (137, sector[1]), (95, "12"), (178, "9")]].concat(),
        );
    }
    chart.bytes
}

struct Imported {
    folder: TempDir,
    report: Report,
}

impl Imported {
    fn of_paths(paths: &[PathBuf], folder: TempDir) -> Result<Self, String> {
        let report = import(paths, &folder.path().join("out"), &Options::default(), &|_, _| {});
        Ok(Self { report: report.map_err(|error| error.to_string())?, folder })
    }

    fn of(files: &[(&str, &[u8])]) -> Result<Self, String> {
        let folder = tempfile::tempdir().unwrap();
        let paths: Vec<PathBuf> = files.iter().map(|(name, _)| folder.path().join(name)).collect();
        paths.iter().zip(files).for_each(|(path, (_, bytes))| fs::write(path, bytes).unwrap());
        Self::of_paths(&paths, folder)
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join("out").join(name)
    }

    fn config(&self, settings: &[&str]) -> Config {
        Config::with(&[&[format!("scenery.name={}", self.file("").display()).as_str()], settings].concat())
    }

    fn world(&self) -> World {
        let config = self.config(&["scenery.memory_mib=32"]);
        World::new(&config, Scenery::load(&config.scenery).unwrap().into(), [16, 9])
    }
}

fn first_hit(world: &World, from: [f64; 3], to: [f64; 3]) -> Option<(HitMaterial, f64)> {
    let [from_m, to_m] = [from, to].map(|[east, north, alt_m]| Geodetic { alt_m, ..position([east, north]) }.to_ecef());
    let (direction, length_m) = (to_m - from_m).normalize_and_length();
    let line =
        SightLine { from_m, direction, range_m: 0.0..length_m, materials: !0, min_alpha: 0, source_entity: None };
    world.at(0.0).hits(&line).first().map(|hit| (hit.material, (10.0 * hit.range_m).round() / 10.0))
}

#[test]
fn a_chart_gives_its_coast_its_depths_and_its_structures_on_mean_sea_level() {
    let imported = Imported::of(&[("no-telling-name", &harbour())]).unwrap();
    let world = imported.world();
    let ground_m = |at_m: [f64; 2]| world.scenery.ground_m(position(at_m)).unwrap();
    // The quay is a wall, straight or slanting: high water is 1.5 m above the mean, and the chart's datum 1.5 m below.
    for [ashore_m, afloat_m] in
        [[[0.0, 0.4], [0.0, -0.4]], [[-184.5, -45.0], [-185.5, -45.0]], [[-169.5, -88.8], [-170.5, -91.0]]]
    {
        let [top_m, foot_m] = [ashore_m, afloat_m].map(ground_m);
        assert!((top_m - 3.1).abs() < 0.1 && (foot_m + 11.5).abs() < 0.5, "{ashore_m:?}: {top_m} and {foot_m}");
    }
    for (at_m, depth_m) in [([-300.0, -300.0], 14.2), ([-290.0, -300.0], 11.0), ([400.0, -300.0], 3.5)] {
        assert!((ground_m(at_m) + depth_m + 1.5).abs() < 0.7, "{at_m:?}: {}", ground_m(at_m));
    }
    // Beyond the quay, a foreshore that mean sea level covers leads to a bank that rises to the quay's height.
    let [foreshore_m, bank_m, top_m] = [-30.0, 2.0, 20.0].map(|north_m| ground_m([400.0, north_m]));
    assert!((-1.5..0.0).contains(&foreshore_m), "{foreshore_m}");
    assert!((0.1..2.0).contains(&bank_m) && (top_m - 3.1).abs() < 0.3, "{bank_m} and {top_m}");
    // A line of sight meets the quay's facing, and behind that the land.
    assert_eq!(first_hit(&world, [50.0, -100.0, 2.0], [50.0, 100.0, 2.0]), Some((HitMaterial::Structure, 99.8)));
    assert_eq!(first_hit(&world, [50.0, -0.1, 2.0], [50.0, 100.0, 2.0]), Some((HitMaterial::Land, 0.1)));
    assert_eq!(first_hit(&world, [-40.0, -100.0, 20.0], [-40.0, 100.0, 20.0]), Some((HitMaterial::Structure, 160.0)));
    assert_eq!(first_hit(&world, [-490.0, -200.0, 1.0], [-490.0, -200.0, 99.0]), Some((HitMaterial::Structure, 20.5)));
}

#[test]
fn marks_and_lights_are_in_the_manifest_and_a_name_stays_a_name() {
    let imported = Imported::of(&[("AU5TEST.000", &harbour())]).unwrap();
    let manifest = fs::read_to_string(imported.file(MANIFEST_FILE)).unwrap();
    for line in [
        "buoyage = \"A\"",
        "kind = \"east\"",
        "topmark = \"cones-base-to-base\"",
        "character = \"Q(3).W.10s\"",
        "alt_m = 13.50",
    ] {
        assert!(manifest.lines().any(|own| own == line), "{line} is not in {manifest}");
    }
    let world = imported.world();
    let [red, white, cardinal] = &world.scenery.charted.lights.iter().rev().collect::<Vec<_>>()[..] else {
        panic!("{manifest}")
    };
    assert_eq!(cardinal.name, "Say \"east\" [[light]]");
    let towards_deg = [red, white].map(|light| light.towards_deg.unwrap().rem_euclid(360.0).round());
    assert!(
        towards_deg.contains(&180.0) && (towards_deg.contains(&147.0) || towards_deg.contains(&148.0)),
        "{towards_deg:?}"
    );
    let flashes_s: Vec<f64> =
        red.rhythm.flashes_s.iter().map(|[from_s, to_s]| (100.0 * (to_s - from_s)).round()).collect();
    assert_eq!((red.rhythm.period_s, flashes_s, &red.rhythm), (6.0, vec![30.0; 2], &white.rhythm));
    // The suggested start yields to any position that the configuration gives.
    assert!(
        (imported.config(&["start.alt_m=7"]).start.lat_deg + 34.0).abs() < 0.02
            && imported.config(&["start.alt_m=7"]).start.alt_m == 7.0
    );
    assert_eq!(imported.config(&["start.lon_deg=3"]).start.lat_deg, Config::with(&[]).start.lat_deg);
}

#[test]
fn a_chart_of_a_larger_scale_rules_and_the_order_of_the_files_does_not_matter() {
    let mut coarse = TestChart::new("AU3TEST", 90_000, 1, 0);
    coarse.rectangle(71, [-3000.0, 3000.0, -200.0, 2000.0], &[]);
    coarse.rectangle(42, [-3000.0, 3000.0, -3000.0, -200.0], &[(87, "20")]);
    [[0.0, -500.0], [2000.0, -500.0]].into_iter().for_each(|at_m| _ = coarse.point(17, at_m, &[(36, "1")]));
    let imported = Imported::of(&[("a.000", &coarse.bytes), ("b.000", &harbour())]).unwrap();
    let world = imported.world();
    assert_eq!(
        [[0.0, -100.0], [2000.0, -100.0]].map(|at_m| world.at(0.0).surface_at(position(at_m)).is_water),
        [true, false]
    );
    assert_eq!(imported.report.used.counts["buoys"], 2);
    let again = Imported::of(&[("a.000", &harbour()), ("b.000", &coarse.bytes)]).unwrap();
    for name in [MANIFEST_FILE, BAKED_FILE, PLAN_FILE, REPORT_FILES[0], REPORT_FILES[1]] {
        assert!(fs::read(imported.file(name)).unwrap() == fs::read(again.file(name)).unwrap(), "{name}");
    }
}

#[test]
fn a_folder_is_replaced_whole_or_not_at_all() {
    let imported = Imported::of(&[("chart.000", &harbour())]).unwrap();
    let [chart, broken] = ["chart.000", "GB500001.000"].map(|name| imported.folder.path().join(name));
    fs::write(&broken, [0x9c; 4000]).unwrap();
    let again = |path: &PathBuf, out: &Path, replaces: bool| {
        let options = Options { replaces, ..Options::default() };
        import(std::slice::from_ref(path), out, &options, &|_, _| {})
            .err()
            .map_or(String::new(), |error| error.to_string())
    };
    assert_eq!(again(&chart, &imported.file(""), false), "");
    let edited = fs::read_to_string(imported.file(MANIFEST_FILE)).unwrap() + "# Mine.\n";
    fs::write(imported.file(MANIFEST_FILE), &edited).unwrap();
    assert!(again(&chart, &imported.file(""), false).contains("has been edited"));
    assert!(again(&broken, &imported.file(""), true).contains("GB500001.000: is encrypted, as S-63 charts are"));
    assert!(again(&chart, imported.folder.path(), true).contains("holds some of the files to import"));
    assert_eq!(fs::read_to_string(imported.file(MANIFEST_FILE)).unwrap(), edited);
    assert_eq!(again(&chart, &imported.file(""), true), "");
    assert_eq!(imported.folder.path().read_dir().unwrap().count(), 3);
}

#[test]
fn runways_alone_get_land_and_their_thresholds_are_displaced() {
    let [south, north] =
        [[0.0, 0.0], [0.0, 2000.0]].map(position).map(|end| format!("{},{}", end.lat_deg, end.lon_deg));
    let heading = "airport_ident,width_ft,surface,lighted,closed,le_ident,le_latitude_deg,le_longitude_deg,le_elevation_ft,\
                   le_displaced_threshold_ft,he_ident,he_latitude_deg,he_longitude_deg,he_elevation_ft";
    for elevation_ft in [5000.0, -13.0] {
        let rows = format!(
            "{heading}\nYAAA,150,ASP,1,0,36L,{south},{elevation_ft},1000,18R,{north},\nYAAA,,,,,H1,,,,,,,,\nZBBB,99,ASP,1,0,9,1,1,,,27,1,1.01,\n"
        );
        let imported = Imported::of(&[("list", rows.as_bytes())]).unwrap();
        let manifest = fs::read_to_string(imported.file(MANIFEST_FILE)).unwrap();
        let threshold = format!("letter = \"L\"\nlat_deg = {:.7}", position([0.0, 304.8]).lat_deg);
        assert!(manifest.contains(&threshold) && manifest.contains("displaced_m = 305"), "{manifest}");
        assert_eq!(imported.report.left_out.counts.values().sum::<usize>(), 2);
        let world = imported.world();
        let [on_paving, aside] = [[10.0, 100.0], [3000.0, 0.0]].map(|at_m| world.at(0.0).surface_at(position(at_m)));
        assert!((on_paving.height_m - 0.3048 * elevation_ft).abs() < 0.05 && !on_paving.is_water && !aside.is_water);
    }
    assert!(
        Imported::of(&[("list", format!("{heading}\nYAAA,wide,,,,,,,,,,,,").as_bytes())])
            .err()
            .unwrap()
            .contains("line 2 has \"wide\" as its width_ft")
    );
}

/// A hill of 300 m, on a grid 3 km across.
fn hill() -> String {
    let corner = position([-1500.0, -1500.0]);
    let mut text =
        format!("ncols 101\nnrows 101\nxllcenter {}\nyllcenter {}\ncellsize 0.0003\n", corner.lon_deg, corner.lat_deg);
    for index in 0..101 * 101 {
        let from_middle = f64::from(index % 101 - 50).hypot(f64::from(index / 101 - 50));
        text += &format!(
            "{:.2} ",
            20.0 + 280.0 * (-from_middle * from_middle / 300.0).exp() + (0.3 * f64::from(index)).sin()
        );
    }
    text
}

#[test]
fn an_answer_that_would_wait_for_the_disk_is_put_off_and_then_exact() {
    let imported = Imported::of(&[("heights.txt", hill().as_bytes())]).unwrap();
    let places = (0..40).map(|step| position([70.0 * f64::from(step) - 1400.0, 30.0 * f64::from(step) - 600.0]));
    let [waiting, live] = [(); 2].map(|()| imported.world());
    assert!(without_waiting(|| if_exact(|| live.scenery.ground_m(position([0.0; 2])))).is_none());
    for place in places {
        let mut postponement = Postponement::default();
        let attempts =
            std::iter::repeat_with(|| without_waiting(|| postponement.attempt(|| live.scenery.ground_m(place))));
        assert_eq!(attempts.flatten().next(), Some(waiting.scenery.ground_m(place)));
    }
    let path = imported.folder.path().join("heights.asc");
    fs::write(&path, hill()).unwrap();
    let grid = crate::scenery::elevation::Grid::load(&path, &Default::default()).unwrap().remove(0);
    for (index, &height_m) in
        grid.heights_m.iter().enumerate().step_by(7).filter(|(index, _)| (202..9999).contains(index))
    {
        let at_deg = grid.georeference.position_deg(glam::DVec2::new((index % 101) as f64, (index / 101) as f64));
        let found_m = waiting.scenery.ground_m(Geodetic { lat_deg: at_deg.y, lon_deg: at_deg.x, alt_m: 0.0 }).unwrap();
        assert!((found_m - f64::from(height_m)).abs() < 1.5, "{index}: {found_m} for {height_m}");
    }
}

#[test]
fn a_manifest_gives_the_keys_that_a_grid_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let manifest = folder.path().join("grids.toml");
    fs::write(folder.path().join("heights.asc"), hill()).unwrap();
    fs::write(&manifest, "[[elevation]]\nfile = 'heights.asc'\nunit = 'ft'").unwrap();
    let world = Imported::of_paths(&[manifest], folder).map(|imported| imported.world()).unwrap();
    let summit_m = world.scenery.ground_m(position([-115.0, 164.0])).unwrap();
    assert!((summit_m - 300.0 * 0.3048).abs() < 1.0, "{summit_m}");
}

#[test]
fn a_damaged_tile_costs_only_itself_and_a_damaged_index_is_refused() {
    let imported = Imported::of(&[("heights.asc", hill().as_bytes())]).unwrap();
    let heights_m = |world: &World| -> Vec<f64> {
        let places =
            (0..900).map(|index| position([index % 30, index / 30].map(|step| 100.0 * f64::from(step) - 1450.0)));
        places.map(|place| world.scenery.ground_m(place).unwrap()).collect()
    };
    let whole = imported.world();
    let before_m = heights_m(&whole);
    let archive = &whole.scenery.baked().unwrap().archive;
    let is_summit = |id: &u32| {
        archive.node(*id).first_child == 0 && Extent::of_square(&archive.square_of(*id)).contains(glam::DVec2::ONE)
    };
    let summit = archive.node((2..archive.nodes.len() as u32).find(is_summit).unwrap());
    let mut bytes = fs::read(imported.file(BAKED_FILE)).unwrap();
    bytes[56 + size_of_val(&archive.nodes[..]) + summit.block.offset as usize + 9] ^= 1;
    fs::write(imported.file(BAKED_FILE), &bytes).unwrap();
    let damaged = imported.world();
    let errors_m: Vec<f64> =
        heights_m(&damaged).iter().zip(before_m).map(|(now_m, before_m)| (now_m - before_m).abs()).collect();
    assert!(
        (1..60).contains(&errors_m.iter().filter(|&&error_m| error_m > 0.0).count())
            && errors_m.iter().all(|&m| m < 3.0)
    );
    let [report] = &damaged.scenery.summary().damaged_tiles[..] else { panic!("not one damaged tile") };
    assert!(report.contains("tile of terrain at -33.99") && report.contains("fails its checksum"), "{report}");

    for (place, complaint) in
        [(200, "has a damaged index"), (8, "has format 0, and this offing reads format 1"), (0, "is not a file")]
    {
        bytes[place] ^= 1;
        fs::write(imported.file(BAKED_FILE), &bytes).unwrap();
        assert!(Scenery::load(&imported.config(&[]).scenery).err().unwrap().to_string().contains(complaint));
    }
}

#[test]
#[ignore = "slow, needs reference data"]
fn real_cells_meet_their_sample_points_soundings_and_lights() {
    for (name, grid) in
        [("US4MD81M", None), ("US5MA11M", None), ("US5MD1MC", None), ("US5WA22M", Some("places/dem/tacoma_srtm3.tif"))]
    {
        let cell = reference_data::path(&format!("places/enc/{name}"));
        let expected: Value = serde_json::from_slice(&fs::read(cell.join("expected.json")).unwrap()).unwrap();
        let paths: Vec<PathBuf> = [cell].into_iter().chain(grid.map(reference_data::path)).collect();
        let imported = Imported::of_paths(&paths, tempfile::tempdir().unwrap()).unwrap();
        let world = imported.world();
        let items = |list: &str| {
            let place = |item: &Value| Geodetic {
                lat_deg: item["lat"].as_f64().unwrap(),
                lon_deg: item["lon"].as_f64().unwrap(),
                alt_m: 0.0,
            };
            expected[list].as_array().unwrap().iter().map(move |item| (item, place(item)))
        };
        for (point, place) in items("points") {
            assert_eq!(world.at(0.0).surface_at(place).is_water, point["kind"] == "water", "{name}: {point}");
        }
        // These are half the drying heights of the cells' foreshores.
        let low_water_m = match name {
            "US5MA11M" => 1.5,
            "US5WA22M" => 1.65,
            _ => 0.25,
        };
        for (sounding, place) in items("soundings") {
            let depth_m = sounding["depth_m"].as_f64().unwrap();
            let found_m = -world.scenery.ground_m(place).unwrap() - low_water_m;
            assert!((found_m - depth_m).abs() <= (0.1 * depth_m).max(1.0), "{name}: {found_m} for {sounding}");
        }
        let is_at = |own: Geodetic, place: Geodetic| own.at_sea_level().to_ecef().distance(place.to_ecef()) < 0.1;
        for (mark, place) in items("buoys").chain(items("beacons")) {
            assert!(world.scenery.charted.marks.iter().any(|own| is_at(own.position, place)), "{name}: {mark}");
        }
        let unshown = imported
            .report
            .left_out
            .counts
            .iter()
            .find(|(what, _)| what.starts_with("daytime"))
            .map_or(0, |(_, count)| *count);
        assert_eq!(imported.report.used.counts["lights and sectors"] + unshown, items("lights").count(), "{name}");
        assert!(
            imported.report.guessed.counts.keys().all(|what| !what.starts_with("characters")),
            "{}",
            imported.report.to_text()
        );
    }
}
