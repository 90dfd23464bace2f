//! What the files beside a raster say of it: a world file, a .prj file, and the .aux.xml file that GDAL writes.

use super::{Crs, RasterFile, RasterPlacement, VerticalScale, vertical::unit_m};
use glam::{DAffine2, DVec2};

/// The text of the first element of XML whose opening tag holds `marker`.
pub(super) fn element_text<'a>(xml: &'a str, marker: &str) -> Option<&'a str> {
    Some(xml.split_once(marker)?.1.split_once('>')?.1.split_once('<')?.0.trim())
}

fn six_numbers(text: &str) -> Option<[f64; 6]> {
    let words = text.split(|letter: char| letter.is_whitespace() || letter == ',').filter(|word| !word.is_empty());
    words.map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl RasterFile {
    fn auxiliary_xml(&self) -> Result<String, String> {
        let own = self.name.extension().unwrap_or_default().to_string_lossy();
        Ok(self.sidecar(&format!("{own}.aux.xml"))?.unwrap_or_default())
    }

    /// The text that describes its coordinate system.
    fn projection(&self) -> Result<Option<String>, String> {
        let in_xml = element_text(&self.auxiliary_xml()?, "<SRS").map(|text| text.replace("&quot;", "\""));
        Ok(in_xml.or(self.sidecar("prj")?).filter(|text| !text.trim().is_empty()))
    }

    pub fn sidecar_crs(&self) -> Result<Option<Crs>, String> {
        self.projection()?.as_deref().map(Crs::parse).transpose()
    }

    /// The transform from pixel coordinates to those of the coordinate system.
    pub fn sidecar_transform(&self) -> Result<Option<DAffine2>, String> {
        if let Some([x, x_across, x_down, y, y_across, y_down]) =
            element_text(&self.auxiliary_xml()?, "<GeoTransform").and_then(six_numbers)
        {
            let from_corner = DAffine2::from_cols_array(&[x_across, y_across, x_down, y_down, x, y]);
            return Ok(Some(from_corner * DAffine2::from_translation(DVec2::splat(0.5))));
        }
        let own = self.extension();
        let short: String = own.chars().take(1).chain(own.chars().last()).collect();
        for extension in [format!("{short}w"), format!("{own}w"), "wld".into()] {
            if let Some(text) = self.sidecar(&extension)? {
                let numbers = six_numbers(&text).ok_or(format!("has a .{extension} file that is not six numbers"))?;
                return Ok(Some(DAffine2::from_cols_array(&numbers)));
            }
        }
        Ok(None)
    }

    /// Fills in what `placement` lacks.
    pub fn complete(&self, placement: RasterPlacement) -> Result<RasterPlacement, String> {
        Ok(RasterPlacement {
            to_crs: placement.to_crs.map_or_else(|| self.sidecar_transform(), |to_crs| Ok(Some(to_crs)))?,
            crs: placement.crs.map_or_else(|| self.sidecar_crs(), |crs| Ok(Some(crs)))?,
        })
    }

    /// How a band's numbers become heights, and the number that marks a void. Bands count from 0.
    pub fn sidecar_band(&self, band: usize) -> Result<(VerticalScale, Option<f64>), String> {
        let xml = self.auxiliary_xml()?;
        let of_band = xml.split_once(&format!("<PAMRasterBand band=\"{}\"", band + 1)).map_or("", |(_, rest)| rest);
        let of_band = of_band.split("</PAMRasterBand").next().unwrap_or_default();
        let number = |marker: &str| element_text(of_band, marker)?.parse().ok();
        let own = VerticalScale {
            scale: number("<Scale"),
            offset: number("<Offset"),
            unit_m: element_text(of_band, "<UnitType").and_then(unit_m),
            is_depth: None,
        };
        let of_system = VerticalScale::of_projection(&self.projection()?.unwrap_or_default());
        Ok((own.or(of_system), number("<NoDataValue")))
    }
}
