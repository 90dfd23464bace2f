use super::{
    catalogue::attribute::*,
    cell::Geometry,
    test_chart::{TestChart, attributes, coordinates, position},
    *,
};
use crate::reference_data;
use proptest::prelude::*;
use serde_json::Value;

fn read(files: &[&[u8]]) -> Result<Vec<Cell>, String> {
    let file = |bytes: &&[u8]| {
        let identity = identify(bytes)?.ok_or("no chart")?;
        Ok(ChartFile { origin: format!("{}.{:03}", identity.cell, identity.update), identity, bytes: bytes.to_vec() })
    };
    let files = files.iter().map(file).collect::<Result<_, String>>()?;
    read_cells(files, &mut Report::default()).map_err(|error| error.to_string())
}

/// A base cell with a buoy, a light and a pier, and two updates that change them all.
fn updated_cell() -> [Vec<u8>; 3] {
    let mut base = TestChart::new("AU5TEST", 10_000, 3, 0);
    let buoy = base.point(17, [0.0, 0.0], &[(COLOUR, "3"), (OBJNAM, "Old")]);
    let light = base.point(75, [0.0, 0.0], &[]);
    let pier = base.line(122, &[[0.0, 0.0], [10.0, 0.0], [20.0, 0.0], [30.0, 0.0]], &[]);
    let mut first = TestChart::new("AU5TEST", 10_000, 3, 1);
    first.change((100, buoy), 2, 3, &[attributes(&[(COLOUR, "4"), (OBJNAM, "\x7f")])]);
    first.change((110, buoy - 1), 2, 3, &[("SG2D", coordinates([50.0, 60.0]))]);
    first.change((130, pier - 1), 2, 3, &[("SGCC", vec![1, 2, 0, 1, 0]), ("SG2D", coordinates([15.0, 9.0]))]);
    let mut second = TestChart::new("AU5TEST", 10_000, 3, 2);
    second.change((100, light), 2, 2, &[]);
    second.change((130, pier - 1), 3, 3, &[("SGCC", vec![2, 1, 0, 1, 0])]);
    [base.bytes, first.bytes, second.bytes]
}

#[test]
fn updates_insert_delete_and_modify_in_their_own_order() {
    let [base, first, second] = updated_cell();
    let cell = read(&[&second, &base, &first]).unwrap().remove(0);
    let [buoy, pier] = &cell.features[..] else { panic!("{:?}", cell.counts()) };
    assert_eq!((cell.identity.update, buoy.code(COLOUR), buoy.text(OBJNAM)), (2, Some(4), None));
    let found = [buoy.points_deg(), pier.points_deg()].concat();
    let wanted = [[50.0, 60.0], [0.0, 0.0], [15.0, 9.0], [20.0, 0.0], [30.0, 0.0]].map(position);
    assert_eq!(found.len(), wanted.len());
    assert!(found.iter().zip(wanted).all(|(at, wanted)| (at.x - wanted.lon_deg).hypot(at.y - wanted.lat_deg) < 2e-7));
}

#[test]
fn an_update_that_cannot_be_applied_is_named() {
    let [base, first, second] = updated_cell();
    let error = |files: &[&[u8]]| read(files).err().unwrap();
    assert_eq!(error(&[&base, &second]), "AU5TEST.002: is update 2, and update 1 is not among the files");
    assert!(error(&[&first]).contains("its base cell AU5TEST.000 is not among the files"));
    assert!(error(&[&base[..base.len() - 9]]).contains("cut short at byte"));
    let mut stranger = TestChart::new("AU5TEST", 10_000, 3, 1);
    stranger.change((100, 2), 7, 2, &[]);
    assert!(error(&[&base, &stranger.bytes]).contains("AU5TEST.001: does not fit its cell"));
    assert!(read(&[&base, &TestChart::new("AU5TEST", 10_000, 0, 1).bytes]).unwrap().is_empty());
    assert_eq!(read(&[&base, &TestChart::new("AU5TEST", 10_000, 2, 1).bytes]).unwrap()[0].identity.update, 0);
}

#[test]
fn a_feature_far_outside_its_cell_is_counted_as_broken() {
    let mut chart = TestChart::new("AU5TEST", 10_000, 1, 0);
    chart.rectangle(302, [0.0, 1000.0, 0.0, 1000.0], &[(CATCOV, "1")]);
    chart.rectangle(42, [0.0, 1000.0, 0.0, 1000.0], &[(DRVAL1, "5")]);
    chart.rectangle(42, [0.0, 900_000.0, 0.0, 1000.0], &[(DRVAL1, "9")]);
    let cell = read(&[&chart.bytes]).unwrap().remove(0);
    let corners: Vec<usize> = cell.features.iter().map(|feature| feature.points_deg().len()).collect();
    assert_eq!((corners, cell.broken_features), (vec![4, 4, 0], 1));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, ..reference_data::seeded() })]

    #[test]
    fn damage_gives_an_error_or_a_cell_on_the_earth(file in 0..3_usize, damage in prop::collection::vec((0..2000_usize, any::<u8>()), 1..5)) {
        let mut files = updated_cell();
        for (place, byte) in damage {
            let place = place % files[file].len();
            files[file][place] = byte;
        }
        for cell in read(&files.each_ref().map(|bytes| &bytes[..])).unwrap_or_default() {
            prop_assert!(cell.features.iter().flat_map(cell::Feature::points_deg).all(|at| at.y.abs() <= 90.0));
        }
    }
}

/// Whether a feature has the position and the attributes that GDAL read.
fn is_same(feature: &cell::Feature, expected: &Value) -> bool {
    let numbers = [
        ("LITCHR", LITCHR),
        ("SIGPER", SIGPER),
        ("HEIGHT", HEIGHT),
        ("VALNMR", VALNMR),
        ("SECTR1", SECTR1),
        ("SECTR2", SECTR2),
        ("ORIENT", ORIENT),
        ("CATLAM", CATLAM),
        ("BOYSHP", BOYSHP),
        ("BCNSHP", BCNSHP),
        ("TOPSHP", TOPSHP),
        ("VERCLR", VERCLR),
    ];
    let at = feature.points_deg()[0];
    let colours =
        expected["COLOUR"].as_array().map_or(Vec::new(), |codes| codes.iter().filter_map(Value::as_u64).collect());
    expected["lat"]
        .as_f64()
        .zip(expected["lon"].as_f64())
        .is_none_or(|(lat, lon)| (at.x - lon).hypot(at.y - lat) < 2e-7)
        && numbers.iter().all(|&(name, code)| feature.number(code) == expected[name].as_f64())
        && feature.text(SIGSEQ) == expected["SIGSEQ"].as_str()
        && feature.codes(COLOUR).map(u64::from).eq(colours)
}

#[test]
#[ignore = "needs reference data"]
fn real_cells_give_gdals_counts_lights_and_marks() {
    for name in ["US4MD81M", "US5MA11M", "US5MD1MC", "US5WA22M"] {
        let folder = reference_data::path(&format!("places/enc/{name}"));
        let files: Vec<Vec<u8>> =
            (0..9).filter_map(|update| std::fs::read(folder.join(format!("{name}.00{update}"))).ok()).collect();
        let cell = read(&files.iter().map(|bytes| &bytes[..]).collect::<Vec<_>>()).unwrap().remove(0);
        let expected: Value = serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
        assert_eq!((serde_json::json!(cell.counts()), cell.broken_features), (expected["counts"].clone(), 0), "{name}");
        let points =
            |feature: &cell::Feature| if let Geometry::Points(points) = &feature.geometry { points.len() } else { 0 };
        assert_eq!(cell.of_class("SOUNDG").map(points).sum::<usize>(), expected["sounding_count"], "{name}");
        for list in ["lights", "buoys", "beacons", "topmarks_and_daymarks", "landmarks", "bridges", "leading_lines"] {
            for item in expected[list].as_array().unwrap() {
                assert!(
                    cell.of_class(item["class"].as_str().unwrap()).any(|feature| is_same(feature, item)),
                    "{name}: {item}"
                );
            }
        }
    }
}
