//! Ground images, resampled into pages that line up with the terrain's tiles.
//!
//! A tile is drawn with one page: that of its own square, or of the nearest larger one. So any number of images, in any
//! projections, cost one look-up. A page's alpha is the share of it that the images cover.

use super::square::Square;
use crate::{
    parallel::map_in_parallel,
    scenery::{Bitmap, Encoding, Wrap, map::LocalMap, raster::Georeference},
};
use glam::{DVec2, Vec3, Vec4};
use std::collections::{BTreeMap, VecDeque};

const PAGE: PageLayout = PageLayout { texels: 512 };
/// A page reaches this far past its square, so that filtering finds its neighbours' colours there.
const BORDER_TEXELS: usize = 4;
/// They take 256 MiB with their mip levels.
pub const MAX_PAGES: usize = 192;
/// A finer page is made only for an image whose pixels are this many times smaller than the texels so far.
const MIN_GAIN: f64 = 1.3;
/// Positions in an image are worked out this many texels apart, and interpolated between.
const EXACT_STEP_TEXELS: usize = 16;

#[derive(Clone, Copy)]
pub struct PageLayout {
    /// The number along one side, with the borders.
    pub texels: usize,
}

/// Where an image lies, and how many pixels it has.
pub struct ImageFrame {
    pub georeference: Georeference,
    pub size: [usize; 2],
}

struct Page {
    square: Square,
    /// They are premultiplied by their alpha.
    texels: Vec<[u8; 4]>,
}

pub struct PageSet {
    map: LocalMap,
    pages: Vec<Page>,
    /// The size of the texels at which the budget ran out, if it did.
    pub limit_m: Option<f64>,
}

/// The finished pages. They are consecutive among the scenery's bitmaps.
pub struct Imagery {
    first_bitmap: u16,
    squares: Vec<Square>,
    by_square: BTreeMap<(u32, [u32; 2]), u16>,
}

impl PageLayout {
    pub fn texel_m(self, square: &Square) -> f64 {
        square.side_m / (self.texels - 2 * BORDER_TEXELS) as f64
    }

    /// The outer south-west corner of a square's page. Its rows run northwards.
    pub fn corner_m(self, square: &Square) -> DVec2 {
        square.corner_m - BORDER_TEXELS as f64 * self.texel_m(square)
    }

    /// The uv of the map's origin in a square's page, and its uv per metre.
    pub fn to_page(self, square: &Square) -> Vec3 {
        let uv_per_m = (self.texel_m(square) * self.texels as f64).recip();
        (-self.corner_m(square) * uv_per_m).extend(uv_per_m).as_vec3()
    }
}

impl ImageFrame {
    fn pixel(&self, map: &LocalMap, map_m: DVec2) -> DVec2 {
        let position = map.position(map_m, 0.0);
        self.georeference.pixel(DVec2::new(position.lon_deg, position.lat_deg))
    }

    fn last(&self) -> DVec2 {
        DVec2::from(self.size.map(|side| side as f64 - 1.0))
    }

    /// Whether it would show more in texels finer than these.
    pub fn is_finer_than(&self, texel_m: f64) -> bool {
        texel_m > MIN_GAIN * self.georeference.step_m.min_element()
    }

    /// Lays the image over one row of a square's page. The texels of both must be premultiplied.
    pub fn paint_row(
        &self,
        image: &Bitmap,
        map: &LocalMap,
        (layout, square): (PageLayout, &Square),
        y: usize,
        row: &mut [[u8; 4]],
    ) {
        let texel_m = layout.texel_m(square);
        let pixels_per_texel = texel_m / self.georeference.step_m.max_element();
        let level = (pixels_per_texel.log2().round() as u32).min(image.levels() - 1);
        let pixel =
            |x: usize| self.pixel(map, layout.corner_m(square) + texel_m * (DVec2::new(x as f64, y as f64) + 0.5));
        let exact: Vec<DVec2> = (0..=layout.texels).step_by(EXACT_STEP_TEXELS).map(pixel).collect();
        for (x, texel) in row.iter_mut().enumerate() {
            let step = x / EXACT_STEP_TEXELS;
            let pixel = exact[step].lerp(exact[step + 1], (x % EXACT_STEP_TEXELS) as f64 / EXACT_STEP_TEXELS as f64);
            // An image reaches a texel past its edge, so that no gap opens between two that adjoin.
            if (-pixel).max(pixel - self.last()).max_element() <= 0.5 + 0.5 * pixels_per_texel {
                let over = image.filtered(level, pixel.as_vec2());
                let painted = over + Vec4::from(texel.map(f32::from)) * (1.0 - over.w / 255.0) + 0.5;
                *texel = painted.to_array().map(|level| level as u8);
            }
        }
    }

    pub fn overlaps(&self, map: &LocalMap, square: &Square) -> bool {
        let margin = 0.02;
        let at = |share: [f64; 2]| self.pixel(map, square.corner_m + square.side_m * DVec2::from(share));
        let pixels =
            [-margin, 0.5, 1.0 + margin].into_iter().flat_map(|x| [-margin, 0.5, 1.0 + margin].map(|y| at([x, y])));
        let (min, max) = pixels.fold((DVec2::MAX, DVec2::MIN), |(min, max), pixel| (min.min(pixel), max.max(pixel)));
        max.cmpge(DVec2::splat(-0.5)).all() && min.cmple(self.last() + 0.5).all()
    }
}

impl PageSet {
    /// Plans empty pages, from the coarsest down to what each image can fill.
    pub fn new(map: LocalMap, root: Square, frames: &[&ImageFrame]) -> Self {
        let mut squares = vec![root];
        let mut pending = VecDeque::from([root]);
        let mut limit_m = None;
        while let Some(parent) = pending.pop_front() {
            let is_wanted = |square: &Square| {
                frames.iter().any(|frame| frame.is_finer_than(PAGE.texel_m(&parent)) && frame.overlaps(&map, square))
            };
            let quarters: Vec<Square> = parent.quarters().into_iter().filter(is_wanted).collect();
            if squares.len() + quarters.len() > MAX_PAGES {
                limit_m = Some(PAGE.texel_m(&parent));
                break;
            }
            squares.extend(&quarters);
            pending.extend(quarters);
        }
        let page = |square: Square| Page { square, texels: vec![[0; 4]; PAGE.texels * PAGE.texels] };
        Self { map, pages: squares.into_iter().map(page).collect(), limit_m }
    }

    /// Lays an image over what the pages hold. Its texels must be premultiplied.
    pub fn paint(&mut self, frame: &ImageFrame, image: &Bitmap) {
        for page in self.pages.iter_mut().filter(|page| frame.overlaps(&self.map, &page.square)) {
            let paint_row = |y: usize| {
                let mut row = page.texels[y * PAGE.texels..][..PAGE.texels].to_vec();
                frame.paint_row(image, &self.map, (PAGE, &page.square), y, &mut row);
                row
            };
            page.texels = map_in_parallel(PAGE.texels, paint_row).concat();
        }
    }

    pub fn finish(self, bitmaps: &mut Vec<Bitmap>) -> Imagery {
        let first_bitmap = bitmaps.len() as u16;
        let squares: Vec<Square> = self.pages.iter().map(|page| page.square).collect();
        let bitmap =
            |page: Page| Bitmap::new([PAGE.texels as u32; 2], page.texels, Encoding::Linear).with_wrap(Wrap::Clamp);
        bitmaps.extend(self.pages.into_iter().map(bitmap));
        let by_square =
            squares.iter().zip(first_bitmap..).map(|(square, bitmap)| ((square.level, square.index), bitmap));
        Imagery { first_bitmap, by_square: by_square.collect(), squares }
    }
}

impl Imagery {
    pub(super) fn bitmap_of(&self, square: &Square) -> u16 {
        let above =
            |levels: u32| self.by_square.get(&(square.level - levels, square.index.map(|index| index >> levels)));
        (0..=square.level).find_map(above).copied().unwrap_or(self.first_bitmap)
    }

    /// The size of a square's texels, if any of its quarters has finer ones.
    pub(super) fn refinable_texel_m(&self, square: &Square) -> Option<f64> {
        let has_page = |quarter: &Square| self.by_square.contains_key(&(quarter.level, quarter.index));
        square.quarters().iter().any(has_page).then(|| PAGE.texel_m(square))
    }

    /// The uv of the map's origin in a page, and its uv per metre.
    pub fn to_page(&self, bitmap: u16) -> Vec3 {
        PAGE.to_page(&self.squares[usize::from(bitmap - self.first_bitmap)])
    }
}
