//! The keys in which a GeoTIFF describes its coordinate system. OGC 19-008 gives their numbers.

use super::{
    Crs, VerticalScale, datum,
    vertical::{epsg_unit_m, unit_m},
};

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const CITATION: u16 = 1026;
const GEODETIC_CRS: u16 = 2048;
const GEODETIC_CITATION: u16 = 2049;
const DATUM: u16 = 2050;
const ANGULAR_UNITS: u16 = 2054;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN_LONGITUDE: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED_CRS: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNITS: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_CITATION: u16 = 4097;
const VERTICAL_UNITS: u16 = 4099;

const MODEL_PROJECTED: u16 = 1;
const MODEL_GEOGRAPHIC: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32_767;
/// EPSG gave the codes of systems on the old datums before it came to this one.
const FIRST_MODERN_CODE: u16 = 6000;

const METHODS: [(u16, &str); 9] = [
    (1, "tmerc"),
    (7, "merc"),
    (8, "lcc"),
    (9, "lcc"),
    (10, "laea"),
    (11, "aea"),
    (14, "stere"),
    (16, "sterea"),
    (18, "cass"),
];
/// Each of PROJ's parameters with the keys that may hold it, and whether it is a length.
const PARAMETERS: [(&str, &[u16], bool); 7] = [
    ("lat_1", &[3078, 3081], false),
    ("lat_2", &[3079], false),
    ("lon_0", &[3080, 3084, 3088], false),
    ("lat_0", &[3081, 3085, 3089], false),
    ("x_0", &[3082, 3086, 3090], true),
    ("y_0", &[3083, 3087, 3091], true),
    ("k_0", &[3092, 3093], false),
];

#[derive(Default)]
pub struct GeoKeys {
    pub directory: Vec<u16>,
    pub doubles: Vec<f64>,
    pub texts: String,
}

impl GeoKeys {
    /// A key's count, and its value or the place of its values.
    fn entry(&self, id: u16) -> Option<(usize, u16)> {
        let entry = self.directory.as_chunks::<4>().0.iter().skip(1).find(|entry| entry[0] == id)?;
        Some((entry[2].into(), entry[3]))
    }

    /// The value of a key, unless it is the one for "undefined" or for "described by other keys".
    fn code(&self, id: u16) -> Option<u16> {
        self.entry(id).map(|(_, code)| code).filter(|code| ![0, USER_DEFINED].contains(code))
    }

    fn numbers(&self, id: u16) -> &[f64] {
        self.entry(id).and_then(|(count, start)| self.doubles.get(start.into()..)?.get(..count)).unwrap_or_default()
    }

    fn number(&self, id: u16) -> Option<f64> {
        self.numbers(id).first().copied()
    }

    fn text(&self, id: u16) -> Option<&str> {
        let (count, start) = self.entry(id)?;
        let rest = self.texts.get(start.into()..)?;
        Some(rest.get(..count).unwrap_or(rest).trim_end_matches(['|', '\0']))
    }

    pub fn pixel_is_point(&self) -> bool {
        self.code(RASTER_TYPE) == Some(PIXEL_IS_POINT)
    }

    pub fn has_vertical_system(&self) -> bool {
        self.entry(VERTICAL_CRS).is_some()
    }

    /// What turns the coordinates of a geographic system into degrees.
    pub fn degrees_per_unit(&self) -> f64 {
        match self.code(ANGULAR_UNITS).filter(|_| self.code(MODEL_TYPE) == Some(MODEL_GEOGRAPHIC)) {
            Some(9101) => 1f64.to_degrees(),
            Some(9103) => 1.0 / 60.0,
            Some(9104) => 1.0 / 3600.0,
            Some(9105) => 0.9,
            _ => 1.0,
        }
    }

    pub fn vertical_scale(&self) -> VerticalScale {
        let citation = self.text(VERTICAL_CITATION).unwrap_or_default().to_lowercase();
        let in_citation = citation.rsplit_once('(').and_then(|(_, unit)| unit_m(unit)).filter(Result::is_ok);
        let described = VerticalScale {
            unit_m: self.code(VERTICAL_UNITS).map(epsg_unit_m).or(in_citation),
            is_depth: citation.contains("depth").then_some(true),
            ..VerticalScale::default()
        };
        let in_esri_text = self.esri_text().map(VerticalScale::of_projection).unwrap_or_default();
        described.or(self.code(VERTICAL_CRS).map(VerticalScale::of_epsg).unwrap_or_default()).or(in_esri_text)
    }

    /// The well-known text in which ArcGIS and GDAL give a system that the keys cannot describe.
    fn esri_text(&self) -> Option<&str> {
        let mut texts = [PROJECTED_CITATION, CITATION].into_iter().filter_map(|id| self.text(id));
        texts.find_map(|text| Some(text.split_once("ESRI PE String = ")?.1))
    }

    pub fn crs(&self) -> Result<Option<Crs>, String> {
        let is_projected =
            self.code(MODEL_TYPE).map_or(self.entry(PROJECTED_CRS).is_some(), |model| model == MODEL_PROJECTED);
        let known = self.code(PROJECTED_CRS).filter(|_| is_projected).map(|code| Crs::from_epsg(code.into()));
        match (known, self.esri_text()) {
            (Some(Ok(crs)), _) => Ok(Some(self.in_own_units(crs))),
            (_, Some(text)) => Crs::parse(text).map(Some),
            (Some(Err(unknown)), None) => Err(unknown),
            (None, None) if is_projected => self.user_defined_projection().map(Some),
            (None, None) => self.geodetic_crs(),
        }
    }

    fn geodetic_crs(&self) -> Result<Option<Crs>, String> {
        let citation = self.text(GEODETIC_CITATION).unwrap_or_default();
        let datum_name = citation.split('|').find_map(|part| part.strip_prefix("Datum = ")).unwrap_or(citation);
        // EPSG numbers the older datums 2000 above their geographic systems.
        let of_datum = self.code(DATUM).filter(|code| (6001..7000).contains(code)).map(|code| code - 2000);
        let code = self.code(GEODETIC_CRS).or(of_datum);
        let datum = match (code.map(|code| Crs::from_epsg(code.into())), self.number(SEMI_MAJOR_AXIS)) {
            (Some(Ok(crs)), _) if crs.is_geographic() => crs.definition.replace("+proj=longlat", ""),
            (_, Some(radius_m)) => match (self.number(INVERSE_FLATTENING), self.number(SEMI_MINOR_AXIS)) {
                (Some(inverse), _) if inverse != 0.0 => format!("+a={radius_m} +rf={inverse}"),
                (_, minor_m) => format!("+a={radius_m} +b={}", minor_m.unwrap_or(radius_m)),
            },
            _ if code.is_some_and(|code| code >= FIRST_MODERN_CODE) => "+ellps=GRS80".into(),
            (Some(Err(unknown)), None) => return Err(unknown),
            _ if self.code(ELLIPSOID).is_none_or(|code| [7019, 7030].contains(&code)) => return Ok(None),
            _ => datum::parameters_by_name(datum_name).ok_or_else(|| Crs::new(citation, "", "").unusable())?,
        };
        let shift: Vec<String> = self.numbers(TO_WGS84).iter().map(f64::to_string).collect();
        let shift = if shift.is_empty() { String::new() } else { format!(" +towgs84={}", shift.join(",")) };
        let meridian = self.number(PRIME_MERIDIAN_LONGITUDE).filter(|&longitude| longitude != 0.0 && code.is_none());
        let meridian = meridian.map(|longitude| format!(" +pm={longitude}")).unwrap_or_default();
        let name = code.map_or(datum_name.into(), |code| format!("EPSG:{code}"));
        // The first of two equal parameters counts, so the file's own shift overrules the usual one.
        Ok(Some(Crs::new(&name, &format!("+proj=longlat{shift}{meridian} {datum}"), datum_name)))
    }

    fn linear_unit_m(&self) -> Result<Option<f64>, String> {
        let coded = self.code(LINEAR_UNITS).map(epsg_unit_m).transpose();
        Ok(coded
            .map_err(|unit| format!("has coordinates in the unknown unit {unit}"))?
            .or(self.number(LINEAR_UNIT_SIZE)))
    }

    /// A file may use a known system with another unit of length.
    fn in_own_units(&self, crs: Crs) -> Crs {
        let Ok(Some(unit_m)) = self.linear_unit_m() else { return crs };
        let is_unit = |parameter: &&str| parameter.starts_with("+units=") || parameter.starts_with("+to_meter=");
        let others: Vec<&str> = crs.definition.split_whitespace().filter(|parameter| !is_unit(parameter)).collect();
        Crs { definition: format!("{} +to_meter={unit_m}", others.join(" ")), ..crs }
    }

    fn user_defined_projection(&self) -> Result<Crs, String> {
        let geodetic = self.geodetic_crs()?.unwrap_or_else(Crs::wgs84);
        let name = self.text(PROJECTED_CITATION).or(self.text(CITATION)).unwrap_or("unnamed");
        let unit_m = self.linear_unit_m()?.unwrap_or(1.0);
        let method = METHODS.iter().find(|(code, _)| Some(*code) == self.code(METHOD));
        let projection = match (self.code(PROJECTION), method) {
            (Some(code @ 16_001..=16_060), _) => format!("+proj=utm +zone={}", code - 16_000),
            (Some(code @ 16_101..=16_160), _) => format!("+proj=utm +zone={} +south", code - 16_100),
            (_, Some((_, method))) => {
                let parameter = |&(name, ids, is_length): &(&str, &[u16], bool)| {
                    let value = ids.iter().find_map(|&id| self.number(id))?;
                    // A Mercator's standard parallel has another name, and its origin is no standard parallel.
                    let is_mercators = *method == "merc" && name == "lat_1" && self.number(ids[0]).is_some();
                    let name = if is_mercators { "lat_ts" } else { name };
                    Some(format!(" +{name}={}", if is_length { value * unit_m } else { value }))
                };
                format!("+proj={method}{}", PARAMETERS.iter().filter_map(parameter).collect::<String>())
            }
            _ => return Err(Crs::new(name, "", "").unusable()),
        };
        let definition = geodetic.definition.replace("+proj=longlat", &format!("{projection} +to_meter={unit_m}"));
        Ok(Crs::new(name, &definition, &geodetic.datum_name))
    }
}
