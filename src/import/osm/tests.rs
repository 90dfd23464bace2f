use super::*;
use crate::{import::geometry::Line, reference_data};
use glam::dvec2;

#[test]
fn an_open_coastline_is_closed_round_the_land_on_its_left() {
    let bounds = Extent { min: DVec2::splat(-1000.0), max: DVec2::splat(1000.0) };
    let land = |rings: &[Line], open: &[&[[f64; 2]]]| {
        let open = open.iter().map(|line| line.iter().map(|&at| at.into()).collect()).collect();
        let land = coastline::land(rings, open, &bounds, |_| false).unwrap();
        [[-900.0, 900.0], [900.0, 900.0], [0.0, 30.0], [0.0, -900.0]].map(|at| land.contains(at.into()))
    };
    // It runs east and ends inside the bounds; then west; then in two pieces with a way missing between them.
    assert_eq!(land(&[], &[&[[-1500.0, 0.0], [800.0, 0.0]]]), [true, true, true, false]);
    assert_eq!(land(&[], &[&[[1500.0, 0.0], [-1500.0, 0.0]]]), [false, false, false, true]);
    assert_eq!(
        land(&[], &[&[[100.0, 0.0], [1500.0, 0.0]], &[[-1500.0, 0.0], [-50.0, 0.0]]]),
        [true, true, true, false]
    );
    // A strait has land on both sides, and an island in it.
    let strait: [&[[f64; 2]]; 2] = [&[[-1500.0, 500.0], [1500.0, 500.0]], &[[1500.0, -500.0], [-1500.0, -500.0]]];
    assert_eq!(land(&[], &strait), [true, true, false, true]);
    let island = vec![dvec2(-90.0, -90.0), dvec2(90.0, -90.0), dvec2(0.0, 90.0)];
    assert_eq!(land(std::slice::from_ref(&island), &strait), [true; 4]);
    assert_eq!(land(&[island], &[]), [false, false, true, false]);
}

#[test]
fn lengths_are_read_in_the_forms_that_mappers_write() {
    let length_m =
        |text: &str| Tags(vec![("height".into(), text.into())]).length_m("height").map(|m| (100.0 * m).round());
    assert_eq!(
        ["12", "12,5 m", "40 ft", "40'6\"", "3;4"].map(length_m),
        [1200.0, 1250.0, 1219.0, 1234.0, 300.0].map(Some)
    );
    assert_eq!(["tall", "NaN", "1e99", ""].map(length_m), [None; 4]);
}

#[test]
fn broken_xml_is_refused_at_its_line_and_deleted_objects_are_left_out() {
    let read = |body: &str| {
        let mut extract = Extract::default();
        extract.read(format!("<osm>\n<node id='1' lat='1' lon='2'/>\n{body}").as_bytes()).map(|()| extract.counts())
    };
    assert_eq!(read("<way id='2' action='delete'/><way id='3'><nd ref='9'/></way></osm>"), Ok([1, 1, 0]));
    assert_eq!(
        read("<node id='2' lat='x' lon='2'/>"),
        Err("cannot be read at line 3: `lat` is missing or is no number".into())
    );
    assert!(read("<node id='2' lat='91' lon='2'/></osm>").unwrap_err().contains("not on the Earth"));
    assert!(read("").unwrap_err().contains("ends before </osm>"));
}

#[test]
#[ignore = "needs reference data"]
fn real_extracts_give_osmiums_counts_and_survive_being_cut() {
    for (name, extension) in [("malta-valletta-luqa", "pbf"), ("monaco", "pbf"), ("monaco-port-hercule", "gz")] {
        let path = reference_data::path(&format!("places/osm/{name}.osm.{extension}"));
        let bytes = crate::scenery::raster::RasterFile::all_by_content(&path).unwrap()[0].bytes().unwrap();
        let expected = std::fs::read(reference_data::path(&format!("places/osm/{name}.expected.json"))).unwrap();
        let expected: serde_json::Value = serde_json::from_slice(&expected).unwrap();
        let mut extract = Extract::default();
        extract.read(&bytes).unwrap();
        assert_eq!(
            extract.counts(),
            ["nodes", "ways", "relations"].map(|kind| expected["objects"][kind].as_u64().unwrap() as usize)
        );
        for (tag, counts) in expected["counts"].as_object().unwrap() {
            let has = |tags: &Tags| tags.0.iter().any(|(key, value)| key == tag || format!("{key}={value}") == *tag);
            let found = [
                extract.node_tags.values().filter(|tags| has(tags)).count(),
                extract.ways.values().filter(|way| has(&way.tags)).count(),
            ];
            assert_eq!(
                found,
                ["nodes", "ways"].map(|kind| counts[kind].as_u64().unwrap_or(0) as usize),
                "{name} {tag}"
            );
        }
        assert!(Extract::default().read(&bytes[..bytes.len() / 2]).is_err());
    }
}
