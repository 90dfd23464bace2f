//! Lays a view's layers over one another, adds the bloom and ends the eye model: from layers to display values.
//!
//! Most rows hold only sky or only sea, which are display values already and are just stretched. So the view is cut
//! into bands of rows, and each is drawn by the cheapest pipeline that serves it.

use super::bloom::BloomPass;
use crate::{
    gpu::{Area, Binding, Bindings, CommandRecorder, Gpu, Image, Pipeline, PipelineSpec, RenderPass, Result, Sampling},
    render::layers::LayerRows,
};
use std::{ops::Range, rc::Rc};

/// A band's layers of sky and sea. Each is an index into `OutputPass::pipelines`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Background {
    Sky,
    Sea,
    Both,
}

/// What lies over a band's background. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Foreground {
    Nothing,
    Scenery,
    Lights,
}

#[derive(Debug, PartialEq)]
struct Band {
    rows: Range<u32>,
    background: Background,
    foreground: Foreground,
}

/// Cuts `height` rows into bands, from the top.
fn bands(layers: &LayerRows, height: u32) -> heapless::Vec<Band, 9> {
    let LayerRows { sky, sea, foreground, lights } = layers;
    let edges = [sky, sea, foreground, lights].into_iter().flat_map(|rows| [rows.start, rows.end]);
    let mut bands = heapless::Vec::<Band, 9>::new();
    let mut top = 0;
    while top < height {
        let bottom = edges.clone().filter(|&edge| edge > top).fold(height, u32::min);
        let band = Band {
            rows: top..bottom,
            background: match (sky.contains(&top), sea.contains(&top)) {
                (true, true) => Background::Both,
                (true, false) => Background::Sky,
                (false, _) => Background::Sea,
            },
            foreground: match (foreground.contains(&top), lights.contains(&top)) {
                (_, true) => Foreground::Lights,
                (true, false) => Foreground::Scenery,
                (false, false) => Foreground::Nothing,
            },
        };
        match bands.last_mut() {
            Some(last) if (last.background, last.foreground) == (band.background, band.foreground) => {
                last.rows.end = bottom;
            }
            _ => bands.extend([band]),
        }
        top = bottom;
    }
    bands
}

pub struct OutputPass {
    /// They are indexed by `Background`, and then by `Foreground`.
    pipelines: Vec<Vec<Pipeline>>,
    /// The bands with no foreground get their bloom by redrawing the tiles that have any. It holds their number too.
    glowing_tiles: Option<(Pipeline, u32)>,
    bloom: Bindings,
    pub rows: LayerRows,
}

impl OutputPass {
    /// `sets` are the frame's and the layers'. Without a bloom, `stand_in` takes its place in the set.
    pub fn new(
        gpu: &Rc<Gpu>,
        pass: &RenderPass,
        [frame, layers]: [&Bindings; 2],
        bloom: Option<&BloomPass>,
        stand_in: &Image,
    ) -> Result<Self> {
        let [sqrt_light, tiles] = bloom.map_or([stand_in; 2], BloomPass::results);
        let bloom_set = [Binding::Texture(sqrt_light, Sampling::Clamped), Binding::Texture(tiles, Sampling::Nearest)];
        let bloom_set = Bindings::new(gpu, &bloom_set)?;
        let spec = PipelineSpec {
            vertex: shader!("layers.vert"),
            fragment: shader!("output.frag"),
            sets: &[frame, layers, &bloom_set],
            ..Default::default()
        };
        let pipeline = |background: Background, foreground: Foreground| {
            let is_mixed = foreground != Foreground::Nothing;
            let constants = [
                background != Background::Sea,
                background != Background::Sky,
                is_mixed,
                foreground == Foreground::Lights,
                is_mixed && bloom.is_some(),
            ];
            Pipeline::new(gpu, pass, PipelineSpec { constants: &constants.map(u32::from), ..spec })
        };
        let with_background = |background: Background| {
            let foregrounds = [Foreground::Nothing, Foreground::Scenery, Foreground::Lights];
            foregrounds.into_iter().map(|foreground| pipeline(background, foreground)).collect()
        };
        let backgrounds = [Background::Sky, Background::Sea, Background::Both];
        let tile_spec = PipelineSpec { vertex: shader!("glow_tile.vert"), constants: &[1, 1, 0, 0, 1], ..spec };
        let tile_pipeline = bloom.map(|_| Pipeline::new(gpu, pass, tile_spec)).transpose()?;
        Ok(Self {
            pipelines: backgrounds.into_iter().map(with_background).collect::<Result<_>>()?,
            glowing_tiles: tile_pipeline.map(|pipeline| (pipeline, Area::whole(tiles.shape.size).pixels())),
            bloom: bloom_set,
            rows: LayerRows::default(),
        })
    }

    /// Call it inside a render pass that follows a barrier for vertex reads, with the viewport on `area`.
    pub fn draw(&self, recorder: &mut CommandRecorder, [frame, layers]: [&Bindings; 2], area: Area) {
        let sets = [frame, layers, &self.bloom];
        for band in bands(&self.rows, area.rows().len() as u32) {
            recorder.scissor(area.within_rows(area.min.y + band.rows.start..area.min.y + band.rows.end));
            recorder.bind(&self.pipelines[band.background as usize][band.foreground as usize], &sets);
            recorder.draw_fullscreen();
            if let Some((pipeline, tiles)) =
                self.glowing_tiles.as_ref().filter(|_| band.foreground == Foreground::Nothing)
            {
                recorder.bind(pipeline, &sets);
                recorder.draw(6 * tiles, 1);
            }
        }
        recorder.scissor(area);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_is_in_one_band_that_has_all_its_layers() {
        let spans = [0..0, 0..7, 2..5, 4..10, 0..10];
        for index in 0..spans.len().pow(4) {
            let [sky, sea, foreground, lights] = [0, 1, 2, 3].map(|digit| spans[index / 5usize.pow(digit) % 5].clone());
            let layers = LayerRows { sky, sea, foreground, lights };
            let bands = bands(&layers, 10);
            assert!(bands.iter().flat_map(|band| band.rows.clone()).eq(0..10), "{bands:?}");
            for (row, band) in bands.iter().flat_map(|band| band.rows.clone().map(move |row| (row, band))) {
                assert_eq!(band.background != Background::Sea, layers.sky.contains(&row));
                assert!(band.background != Background::Sky || !layers.sea.contains(&row));
                assert!(band.foreground != Foreground::Nothing || !layers.foreground.contains(&row));
                assert_eq!(band.foreground == Foreground::Lights, layers.lights.contains(&row));
            }
        }
    }
}
