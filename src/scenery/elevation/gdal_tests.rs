//! Has GDAL write one grid in many forms, and holds what offing reads of them to what GDAL says.

use super::*;
use std::process::Command;

const SIZE: [usize; 2] = [40, 36];

struct Workshop(tempfile::TempDir);

/// It is a whole number, and differs between any two samples.
fn height_m(column: usize, row: usize) -> f32 {
    (SIZE[0] * row + column) as f32 - 300.0
}

impl Workshop {
    /// `base.asc` has its south-west corner at a longitude and a latitude.
    fn new([lon_deg, lat_deg]: [f64; 2]) -> Self {
        let [width, height] = SIZE;
        let mut text =
            format!("ncols {width}\nnrows {height}\nxllcorner {lon_deg}\nyllcorner {lat_deg}\ncellsize 0.002\n");
        (0..width * height).for_each(|index| text += &format!("{} ", height_m(index % width, index / width)));
        let workshop = Self(tempfile::tempdir().unwrap());
        std::fs::write(workshop.0.path().join("base.asc"), text).unwrap();
        workshop
    }

    #[track_caller]
    fn run(&self, script: &str) -> String {
        let mut shell = Command::new("sh");
        let output =
            shell.args(["-ec", script]).current_dir(self.0.path()).env("PROJ_NETWORK", "OFF").output().unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn load(&self, name: &str) -> Result<Grid, ConfigError> {
        Ok(Grid::load(&self.0.path().join(name), &GridKeys::default())?.remove(0))
    }
}

#[test]
#[ignore = "needs GDAL"]
fn every_packing_unit_and_direction_gives_the_same_heights() {
    let workshop = Workshop::new([-5.4, 36.1]);
    let tiled = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16";
    let feet = format!("-ot Float32 -scale 0 0.3048 0 1 {tiled}");
    for (name, options) in [
        ("a.tif", "-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG"),
        ("b.tif", &format!("-ot Float32 -co COMPRESS=ZSTD -co PREDICTOR=3 {tiled}")),
        ("c.tif", "-ot Float64 -co COMPRESS=DEFLATE -co PREDICTOR=3 -co BIGTIFF=YES"),
        ("d.tif", "-ot Int32 -co COMPRESS=PACKBITS -co BLOCKYSIZE=5 -mo AREA_OR_POINT=Point"),
        ("e.tif", "-ot Float32 -co NBITS=16"),
        ("f.tif", "-ot Float32 -of COG"),
        ("g.tif", &format!("-ot Int16 -b 1 -b mask -co INTERLEAVE=BAND {tiled}")),
        ("h.tif", "-ot Int16 -b 1 -b mask -co COMPRESS=LZW -co PREDICTOR=2"),
        ("i.tif", "-ot UInt16 -scale 0 1 5000 5010 -a_scale 0.1 -a_offset -500"),
        ("j.tif", &format!("{feet} -a_srs EPSG:4269+8228")),
        ("k.tif", &format!("{feet} -a_srs EPSG:4269+6360")),
        ("l.tif", "-ot Float32 -scale 0 1 0 -1 -a_srs EPSG:4326+5715"),
        ("m.tif", "-ot Int16 -co PROFILE=BASELINE -co TFW=YES"),
        ("n.asc", "-ot Int16 -of AAIGrid -scale 0 1 0 10 -a_scale 0.1"),
        ("o.xyz", "-of XYZ -co ADD_HEADER_LINE=YES -co COLUMN_SEPARATOR=,"),
        ("/vsizip/p.zip/folder/p.asc", "-of AAIGrid"),
        ("/vsigzip/q.xyz.gz", "-of XYZ"),
    ] {
        let system = if options.contains("-a_srs") { "" } else { "-a_srs EPSG:4326" };
        workshop.run(&format!("gdal_translate -q {system} {options} base.asc {name}"));
        let grid = workshop.load(name.split('/').nth(2).unwrap_or(name)).unwrap();
        for (column, row) in [(0, 0), (39, 0), (17, 20), (0, 35), (39, 35)] {
            let position_deg = DVec2::new(-5.399 + 0.002 * column as f64, 36.171 - 0.002 * row as f64);
            let found_m = grid.cell_near(position_deg).mean(|index| grid.heights_m[index]);
            assert!((found_m - f64::from(height_m(column, row))).abs() < 0.01, "{name} {column} {row}: {found_m}");
        }
    }
    workshop.run("gdal_translate -q -a_srs EPSG:4326 -ot Float32 -co COMPRESS=LERC base.asc lerc.tif");
    let message = workshop.load("lerc.tif").unwrap_err().to_string();
    let advice = message.split('`').nth(1).unwrap();
    workshop.run(&advice.replace("FILE", "lerc.tif"));
    assert_eq!(workshop.load("new.tif").unwrap().heights_m[0], height_m(0, 0));
}

#[test]
#[ignore = "slow, needs GDAL"]
fn projected_grids_and_old_datums_lie_where_gdal_puts_them() {
    // GDAL chooses among several published shifts for an old datum, and they differ by some metres.
    for (system, corner_deg, tolerance_m) in [
        ("EPSG:32630", [-5.4, 36.1], 0.1),
        ("EPSG:32756", [151.2, -33.9], 0.1),
        ("EPSG:26910", [-122.5, 47.2], 2.0),
        ("EPSG:2927", [-122.5, 47.2], 2.0),
        ("EPSG:2249", [-71.1, 42.3], 2.0),
        ("EPSG:2236", [-80.2, 25.7], 2.0),
        ("EPSG:6339", [-122.5, 37.7], 2.0),
        ("EPSG:5070", [-90.1, 29.9], 2.0),
        ("EPSG:3035", [4.2, 51.9], 0.1),
        ("EPSG:25832", [9.9, 53.5], 0.1),
        ("EPSG:2154", [7.4, 43.7], 0.1),
        ("EPSG:3067", [24.9, 60.1], 0.1),
        ("EPSG:3006", [18.0, 59.3], 0.1),
        ("EPSG:2193", [174.7, -41.3], 0.1),
        ("EPSG:3857", [14.5, 35.9], 0.1),
        ("EPSG:3413", [-51.7, 64.1], 0.1),
        ("EPSG:27700", [-1.4, 50.9], 3.0),
        ("EPSG:28992", [4.7, 52.3], 2.0),
        ("EPSG:2056", [6.1, 46.2], 2.0),
        ("EPSG:31370", [4.4, 51.2], 2.0),
        ("EPSG:31467", [9.9, 53.5], 5.0),
        ("EPSG:29903", [-6.2, 53.3], 2.0),
        ("EPSG:23030", [-5.4, 36.1], 15.0),
        ("EPSG:4230", [4.2, 51.9], 10.0),
        ("EPSG:4267", [-122.5, 47.2], 15.0),
        ("EPSG:26719", [-71.1, 42.3], 15.0),
        ("'+proj=tmerc +lat_0=10 +lon_0=20 +k=0.9999 +x_0=1000 +ellps=GRS80 +units=ft'", [20.1, 10.2], 0.1),
    ] {
        let workshop = Workshop::new(corner_deg);
        workshop.run(&format!("gdalwarp -q -s_srs EPSG:4326 -t_srs {system} -ts 40 36 base.asc a.tif"));
        workshop.run("gdal_translate -q -of AAIGrid -co FORCE_CELLSIZE=NO a.tif b.asc");
        let pixels = [[0.0, 0.0], [21.0, 13.0], [39.0, 35.0]];
        let lines: String = pixels.iter().map(|[x, y]| format!("{} {}\n", x + 0.5, y + 0.5)).collect();
        let answers = workshop.run(&format!("printf '{lines}' | gdaltransform -t_srs EPSG:4326 -output_xy a.tif"));
        let numbers: Vec<f64> = answers.split_whitespace().map(|number| number.parse().unwrap()).collect();
        assert_eq!(numbers.len(), 2 * pixels.len());
        for name in ["a.tif", "b.asc"] {
            let place = workshop.load(name).unwrap_or_else(|error| panic!("{system}: {error}")).georeference;
            for (pixel, position_deg) in pixels.into_iter().zip(numbers.chunks(2).map(DVec2::from_slice)) {
                let miss_m = ((place.pixel(position_deg) - DVec2::from(pixel)) * place.step_m).length();
                assert!(miss_m < tolerance_m, "{system} {name}: {miss_m} m off");
            }
        }
    }
}

#[test]
#[ignore = "needs GDAL"]
fn a_datum_with_no_known_shift_is_refused_by_name() {
    let workshop = Workshop::new([10.0, 10.0]);
    let system = r#"GEOGCS["Harbour",DATUM["Harbour_1890",SPHEROID["Airy",6377563.396,299.3249646]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]"#;
    workshop
        .run(&format!("gdal_translate -q -a_srs '{system}' base.asc a.tif; gdal_translate -q -of AAIGrid a.tif b.asc"));
    for name in ["a.tif", "b.asc"] {
        let message = workshop.load(name).unwrap_err().to_string();
        assert!(message.contains("Harbour") && message.contains("gdalwarp"), "{message}");
    }
}
