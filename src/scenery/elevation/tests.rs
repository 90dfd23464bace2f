use super::*;
use crate::reference_data;
use proptest::prelude::*;
use std::io::Write;
use tiff::{encoder::*, tags::Tag};

const ASCII: &str = "NCOLS 3\nnrows 2\nxllcenter 179.5\nyllcenter -10\ncellsize 0.5\nNODATA_value -9\n1 -9 3\n4 5 6\n";

/// Two meridians of three samples, at 5 W 50 N.
fn dted_file() -> Vec<u8> {
    let mut bytes =
        format!("{:80}{:3428}", "HDR1", format!("UHL10050000W0500000N06000300{:19}00020003", "")).into_bytes();
    for column in [[7u16, 0x8005, 0xffff], [1, 2, -3i16 as u16]] {
        bytes.extend([&[0xaa, 0, 0, 0, 0, 0, 0, 0], column.map(u16::to_be_bytes).as_flattened(), &[0; 4]].concat());
    }
    bytes
}

fn tiff_file(model_type: u16) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<colortype::GrayI16>(2, 2).unwrap();
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[0.5, 0.25, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 10.0, 20.0, 0.0][..]).unwrap();
    image
        .encoder()
        .write_tag(Tag::GeoKeyDirectoryTag, &[1, 1, 0, 2, 1024, 0, 1, model_type, 1025, 0, 1, 2][..])
        .unwrap();
    image.write_data(&[1, 2, 3, -4]).unwrap();
    file.into_inner()
}

/// Loads the first of some files that lie side by side.
fn load(files: &[(&str, &[u8])], keys: &GridKeys) -> Result<Grid, String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    Ok(Grid::load(&folder.path().join(files[0].0), keys).map_err(|error| error.to_string())?.remove(0))
}

fn load_one(name: &str, bytes: impl AsRef<[u8]>) -> Result<Grid, String> {
    load(&[(name, bytes.as_ref())], &GridKeys::default())
}

fn position_deg(grid: &Grid, row: f64, column: f64) -> DVec2 {
    grid.georeference.position_deg(DVec2::new(column, row))
}

fn reference_grid(name: &str) -> Grid {
    Grid::load(&reference_data::path(name), &GridKeys::default()).unwrap().remove(0)
}

#[test]
#[ignore = "needs reference data"]
fn surveyed_grids_give_the_heights_that_gdal_reads() {
    let cases_of = |folder| {
        reference_data::json_lines(&format!("{folder}/expected.jsonl")).into_iter().map(move |case| (folder, case))
    };
    for (folder, case) in ["dem", "more/dem"].into_iter().flat_map(cases_of) {
        let grid = reference_grid(&format!("{folder}/{}", case["file"].as_str().unwrap()));
        for sample in case["samples"].as_array().unwrap() {
            let [row, column, lat_deg, lon_deg] = ["row", "col", "lat", "lon"].map(|key| sample[key].as_f64().unwrap());
            assert!(position_deg(&grid, row, column).abs_diff_eq(DVec2::new(lon_deg, lat_deg), 1e-8), "{sample}");
            let found_m = f64::from(grid.heights_m[row as usize * grid.width + column as usize]);
            assert!(
                sample["height"].as_f64().map_or(found_m.is_nan(), |height_m| (height_m - found_m).abs() < 1e-3),
                "{sample}"
            );
        }
    }
}

#[test]
#[ignore = "needs reference data"]
fn grids_in_the_forms_that_agencies_use_give_their_true_heights_and_places() {
    let case = |name: &str| reference_grid(&format!("field/content/{name}"));
    let [gibraltar_m, tacoma_m] = [[-11.0, 397.0], [0.0, 164.0]];
    let mut ranges = vec![
        ("feet/a.tif".to_owned(), tacoma_m),
        ("feet/b.tif".into(), gibraltar_m),
        ("scale-offset/a.tif".into(), gibraltar_m),
        ("scale-offset/b.tif".into(), tacoma_m),
        ("depth-positive-down/a.tif".into(), [-153.0, -0.3]),
        ("depth-positive-down/b.tif".into(), gibraltar_m),
    ];
    let formats = ["grid.xyz", "south_up.tif", "two_bands.tif", "with_alpha.tif", "zstd.tif"];
    ranges.extend(formats.map(|name| (format!("grid-formats-refused/{name}"), gibraltar_m)));
    for (name, [low_m, high_m]) in ranges {
        let heights_m = case(&name).heights_m;
        let found_m = [f32::min, f32::max].map(|pick| heights_m.iter().copied().fold(f32::NAN, pick));
        assert!((found_m[0] - low_m).abs() < 0.6 && (found_m[1] - high_m).abs() < 0.6, "{name}: {found_m:?}");
    }
    for (name, voids) in [("sparse-tiff/a.tif", 12_395), ("sparse-tiff/b.tif", 6979)] {
        assert_eq!(case(name).heights_m.iter().filter(|height_m| height_m.is_nan()).count(), voids, "{name}");
    }
    for (name, first_deg) in [("old-datum/a.tif", [-5.42, 36.19]), ("old-datum/b.tif", [-122.5, 47.33])] {
        let miss_m = (position_deg(&case(name), 0.0, 0.0) - DVec2::from(first_deg)).length() * METRES_PER_DEG;
        assert!(miss_m < 6.0, "{name} is {miss_m} m off");
    }
    for name in ["lerc.tif", "grid.nc"] {
        let path = reference_data::path(&format!("field/content/grid-formats-refused/{name}"));
        assert!(Grid::load(&path, &GridKeys::default()).unwrap_err().to_string().contains("gdal_translate"));
    }
    let zipped = reference_grid("places/dem/N43E007.hgt.zip");
    assert!(zipped.width == 1201 && position_deg(&zipped, 0.0, 0.0).abs_diff_eq(DVec2::new(7.0, 44.0), 1e-9));
}

#[test]
fn an_xyz_file_s_heading_says_which_column_is_which() {
    let file = |heading: &str, line: fn(f64, f64, f64) -> String| {
        let points = [(7.0, 43.5, 10.0), (7.5, 43.5, 20.0), (7.0, 43.0, 30.0), (7.5, 43.0, 40.0)];
        format!("{heading}\n{}", points.map(|(lon, lat, height)| line(lon, lat, height)).join("\n"))
    };
    for text in [
        file("", |lon, lat, height| format!("{lon} {lat} {height}")),
        file("# x and y are in degrees", |lon, lat, height| format!("{lon} {lat} {height}\n# checked")),
        file("# lat lon z", |lon, lat, height| format!("{lat}\t{lon}\t{height}")),
        file("Survey 2024\nz,x,y", |lon, lat, height| format!("{height},{lon},{lat}\n,,")),
        file("id;Latitude;Longitude;Height (ft)", |lon, lat, height| {
            format!("P1;{lat};{lon};{}", height / 0.3048).replace('.', ",")
        }),
        file("POINT_X POINT_Y ELEV [cm]", |lon, lat, height| format!("{lon} {lat} {}", 100.0 * height)),
    ] {
        let grid = load_one("a.xyz", &text).unwrap();
        assert_eq!(
            grid.heights_m.iter().map(|height_m| height_m.round()).collect::<Vec<_>>(),
            [10.0, 20.0, 30.0, 40.0],
            "{text}"
        );
        assert!(position_deg(&grid, 0.0, 0.0).abs_diff_eq(DVec2::new(7.0, 43.5), 1e-9), "{text}");
    }
    for (text, cause) in [("x,y,z\n", "no points"), ("1,2,3\n#N/A,2,3", "line 2"), ("1,2,3,4\n1,,3,4", "line 2")] {
        assert!(load_one("a.xyz", text).unwrap_err().contains(cause), "{text}");
    }
}

#[test]
fn dted_is_read_by_column_with_sign_and_magnitude() {
    let grid = load_one("a.dt0", dted_file()).unwrap();
    assert!(position_deg(&grid, 2.0, 1.0).abs_diff_eq(DVec2::new(-5.0 + 1.0 / 60.0, 50.0), 1e-12));
    assert!(grid.heights_m[0].is_nan());
    assert_eq!(grid.heights_m[1..], [-3.0, -5.0, 2.0, 7.0, 1.0]);
}

#[test]
fn voids_are_filled_and_a_grid_may_cross_the_date_line() {
    let mut grid = load_one("a.asc", ASCII).unwrap();
    assert!(grid.fill_voids());
    assert_eq!(grid.heights_m[1], 3.0);
    let nearest = |lon_deg: f64| {
        let cell = grid.cell_near(DVec2::new(lon_deg, -10.0));
        (cell.mean(|index| grid.heights_m[index]), (cell.outside_m / 1e3).round())
    };
    assert_eq!(nearest(-179.75), (5.5, 0.0));
    assert_eq!(nearest(179.0), (4.0, 55.0));
}

#[test]
fn a_projected_grid_that_does_not_name_its_system_is_refused_until_a_key_does() {
    assert_eq!(position_deg(&load_one("a.tif", tiff_file(2)).unwrap(), 1.0, 1.0), DVec2::new(10.5, 19.75));
    let in_metres = ASCII.replace("179.5", "500000").replace("-10", "0");
    let named_only = load(&[("a.asc", ASCII.as_bytes()), ("a.prj", b"PROJCS[\"UTM 4N\"]")], &GridKeys::default());
    for grid in [load_one("a.tif", tiff_file(1)), load_one("a.asc", &in_metres), named_only] {
        let message = grid.unwrap_err();
        assert!(message.contains("`crs`"), "{message}");
    }
    let crs = Crs::parse("EPSG:32604").ok();
    let keys = GridKeys { crs, unit_m: Some(0.5), is_depth: Some(true), ..GridKeys::default() };
    let grid = load(&[("a.asc", in_metres.as_bytes())], &keys).unwrap();
    assert!(position_deg(&grid, 1.0, 0.0).abs_diff_eq(DVec2::new(-159.0, 0.0), 1e-8));
    assert_eq!(grid.heights_m[3..], [-2.0, -2.5, -3.0]);
}

#[test]
fn a_file_that_unpacks_past_the_limit_is_refused() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    (0..257).for_each(|_| packer.write_all(&[0; 1 << 20]).unwrap());
    assert!(load_one("N00E000.hgt.gz", packer.finish().unwrap()).unwrap_err().contains("limit of 256 MiB"));
}

proptest! {
    #[test]
    fn damaged_files_never_panic(changes in prop::collection::vec((0usize..200, any::<u8>()), 1..4), cut in 0usize..40) {
        let points = b"x y z\n1 5 7\n2 5 8\n1 4 9\n2 4 3\n".to_vec();
        for (name, mut bytes) in [("a.dt0", dted_file()), ("a.tif", tiff_file(2)), ("a.asc", ASCII.into()), ("a.xyz", points)] {
            let length = bytes.len();
            changes.iter().for_each(|&(at, byte)| bytes[at % length] = byte);
            bytes.truncate(length - cut.saturating_sub(30));
            if let Ok(mut grid) = load_one(name, bytes) && grid.fill_voids() {
                prop_assert!(grid.cell_near(DVec2::ZERO).mean(|index| grid.heights_m[index]).is_finite());
            }
        }
    }
}
