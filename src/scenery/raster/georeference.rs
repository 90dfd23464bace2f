//! Where a raster's pixels lie. Pixel coordinates are a column and a row, and are whole at the pixels' centres.
//!
//! Hosts ask for heights on the frame thread, and the terrain takes millions of them. So a projection is worked out
//! once, on a lattice, and is interpolated from then on.

use super::Crs;
use crate::geo::signed_deg;
use glam::{DAffine2, DMat2, DVec2};

/// With this many cells a side, the lattice errs by 7 m in 1,200 km, and by the square of the size.
const LATTICE_CELLS: usize = 64;
pub const METRES_PER_DEG: f64 = 111_200.0;

/// What a file says of its place. Either part may be missing.
#[derive(Clone, Debug, Default)]
pub struct RasterPlacement {
    /// It leads from pixel coordinates to those of the system.
    pub to_crs: Option<DAffine2>,
    pub crs: Option<Crs>,
}

#[derive(Debug)]
enum ToPixel {
    Affine(DAffine2),
    /// The pixel coordinates at even steps of longitude and latitude, row by row from the south.
    Lattice(Vec<DVec2>),
}

#[derive(Debug)]
pub struct Georeference {
    pub crs_name: String,
    pub is_datum_shifted: bool,
    /// The least and the greatest longitude and latitude of the pixels' centres. Longitudes may pass 180.
    pub min_deg: DVec2,
    pub max_deg: DVec2,
    /// The longitude and the latitude that a pixel spans, in the middle of the raster.
    pub step_deg: DVec2,
    /// The lengths of a step to the next column and to the next row, there.
    pub step_m: DVec2,
    to_pixel: ToPixel,
}

impl RasterPlacement {
    /// The transform for north-up pixels of a size, where the first one's centre is given.
    pub fn north_up(first: DVec2, step: DVec2) -> DAffine2 {
        DAffine2::from_mat2_translation(DMat2::from_diagonal(step * DVec2::new(1.0, -1.0)), first)
    }

    pub fn or(self, other: Self) -> Self {
        Self { to_crs: self.to_crs.or(other.to_crs), crs: self.crs.or(other.crs) }
    }
}

/// Pixel coordinates all round the edge of a raster.
fn outline(last: DVec2) -> impl Iterator<Item = DVec2> {
    let shares = (0..=LATTICE_CELLS).map(|step| step as f64 / LATTICE_CELLS as f64);
    shares.flat_map(move |share| {
        [[share, 0.0], [share, 1.0], [0.0, share], [1.0, share]].map(|at| last * DVec2::from(at))
    })
}

impl Georeference {
    /// Without a coordinate system, the coordinates must be longitudes and latitudes.
    pub fn new(placement: &RasterPlacement, size: [usize; 2]) -> Result<Self, String> {
        let to_crs = placement.to_crs.ok_or("does not say where on Earth it lies, and has no world file beside it")?;
        if !(to_crs.is_finite() && to_crs.matrix2.determinant().abs() > 1e-18 && to_crs.inverse().is_finite()) {
            return Err("must have a positive step between its samples".into());
        }
        let last = DVec2::from(size.map(|side| side as f64 - 1.0));
        let crs = placement.crs.clone().unwrap_or_else(Crs::wgs84);
        let is_degrees = |at: DVec2| at.y.abs() <= 90.001 && (-180.5..=360.5).contains(&at.x);
        if crs.is_geographic() && !outline(last).all(|pixel| is_degrees(to_crs.transform_point2(pixel))) {
            return Err("has projected coordinates, but does not say in which system; put its .prj file beside it, \
                        or set `crs`, as in crs = \"EPSG:32630\""
                .into());
        }
        let middle = to_crs.transform_point2(0.5 * last);
        let transform = crs.transform(middle)?;
        let outside = || format!("lies outside what its coordinate system \"{}\" covers, or at a pole", crs.name);
        let middle_deg = if transform.is_identity { middle } else { transform.to_deg(middle).ok_or_else(outside)? };
        let unwrapped = |at: DVec2, near: DVec2| at.with_x(near.x + signed_deg(at.x - near.x));
        let to_deg = |pixel: DVec2| match to_crs.transform_point2(pixel) {
            at if transform.is_identity => Ok(at),
            at => transform.to_deg(at).map(|at_deg| unwrapped(at_deg, middle_deg)).ok_or_else(outside),
        };
        let outline_deg = outline(last).map(to_deg).collect::<Result<Vec<_>, _>>()?;
        let min_deg = outline_deg.iter().copied().fold(DVec2::MAX, DVec2::min);
        let max_deg = outline_deg.iter().copied().fold(DVec2::MIN, DVec2::max);

        let from_crs = to_crs.inverse();
        let (to_pixel, steps_deg) = if transform.is_identity {
            (ToPixel::Affine(from_crs), [to_crs.x_axis, to_crs.y_axis])
        } else {
            let pixel = |index: usize| {
                let node = [index % (LATTICE_CELLS + 1), index / (LATTICE_CELLS + 1)].map(|node| node as f64);
                let at = transform
                    .to_coordinates(min_deg + (max_deg - min_deg) * DVec2::from(node) / LATTICE_CELLS as f64)?;
                Some(from_crs.transform_point2(if crs.is_geographic() { unwrapped(at, middle) } else { at }))
            };
            let is_sensible = (max_deg - min_deg).min_element() > 0.0 && max_deg.x - min_deg.x < 180.0;
            let lattice = (0..(LATTICE_CELLS + 1).pow(2)).map(pixel).collect::<Option<_>>().filter(|_| is_sensible);
            let steps_deg = [to_deg(0.5 * last + DVec2::X)? - middle_deg, to_deg(0.5 * last + DVec2::Y)? - middle_deg];
            (ToPixel::Lattice(lattice.ok_or_else(outside)?), steps_deg)
        };
        let degree_m = DVec2::new(middle_deg.y.to_radians().cos().max(1e-3), 1.0) * METRES_PER_DEG;
        Ok(Self {
            is_datum_shifted: transform.is_shifted,
            crs_name: crs.name,
            min_deg,
            max_deg,
            step_deg: steps_deg[0].abs().max(steps_deg[1].abs()),
            step_m: steps_deg.map(|step_deg| (step_deg * degree_m).length()).into(),
            to_pixel,
        })
    }

    /// The longitude and the latitude at pixel coordinates.
    pub fn position_deg(&self, pixel: DVec2) -> DVec2 {
        const NEWTON_STEPS: usize = 4;
        let mut position_deg = 0.5 * (self.min_deg + self.max_deg);
        for _ in 0..NEWTON_STEPS {
            let found = self.pixel(position_deg);
            let [east, north] = DVec2::AXES.map(|axis| self.pixel(position_deg + axis * self.step_deg) - found);
            let steps = DMat2::from_cols(east, north).inverse() * (pixel - found);
            position_deg += steps * self.step_deg;
            if steps.abs().max_element() < 1e-3 {
                break;
            }
        }
        position_deg
    }

    /// The pixel coordinates of a longitude and a latitude, which may lie outside the raster.
    pub fn pixel(&self, position_deg: DVec2) -> DVec2 {
        let middle_deg = 0.5 * (self.min_deg.x + self.max_deg.x);
        let position_deg = position_deg.with_x(middle_deg + signed_deg(position_deg.x - middle_deg));
        match &self.to_pixel {
            ToPixel::Affine(to_pixel) => to_pixel.transform_point2(position_deg),
            ToPixel::Lattice(pixels) => {
                let wanted = (position_deg - self.min_deg) / (self.max_deg - self.min_deg) * LATTICE_CELLS as f64;
                let corner = wanted.floor().clamp(DVec2::ZERO, DVec2::splat(LATTICE_CELLS as f64 - 1.0));
                let first = corner.y as usize * (LATTICE_CELLS + 1) + corner.x as usize;
                let along = |first: usize| pixels[first].lerp(pixels[first + 1], wanted.x - corner.x);
                along(first).lerp(along(first + LATTICE_CELLS + 1), wanted.y - corner.y)
            }
        }
    }
}
