//! Reads glTF accessors, which are arrays of numbers that may be interleaved, quantised or sparse.

use super::{
    MAX_TRIANGLES,
    file::{GltfFile, item},
    primitive::too_many_triangles,
    schema::Accessor,
};
use glam::Vec4;

pub const MAX_ELEMENTS: usize = 3 * MAX_TRIANGLES;

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

#[derive(Clone, Copy)]
pub struct ElementLayout {
    kind: Component,
    pub components: usize,
    normalised: bool,
}

/// An accessor's elements. Those in a buffer are read only when they are asked for, since many primitives may each use
/// a little of one large array.
pub enum Elements<'a> {
    InBuffer { bytes: &'a [u8], stride: usize, count: usize, layout: ElementLayout },
    Unpacked(Vec<Vec4>),
}

impl Component {
    /// The numbers are OpenGL's.
    fn of(number: u32) -> Option<Self> {
        let known = [
            (5120, Self::I8),
            (5121, Self::U8),
            (5122, Self::I16),
            (5123, Self::U16),
            (5125, Self::U32),
            (5126, Self::F32),
        ];
        known.into_iter().find(|&(known, _)| known == number).map(|(_, kind)| kind)
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    fn read(self, bytes: &[u8]) -> f32 {
        match (self, bytes) {
            (Self::I8, &[byte]) => f32::from(byte as i8),
            (Self::U8, &[byte]) => f32::from(byte),
            (Self::I16, &[low, high]) => f32::from(i16::from_le_bytes([low, high])),
            (Self::U16, &[low, high]) => f32::from(u16::from_le_bytes([low, high])),
            // An f32 holds every index within the limit of triangles exactly.
            (Self::U32, &[a, b, c, d]) => u32::from_le_bytes([a, b, c, d]) as f32,
            (_, bytes) => bytes.try_into().map_or(0.0, f32::from_le_bytes),
        }
    }
}

impl ElementLayout {
    pub fn of(accessor: &Accessor, index: usize) -> Result<Self, String> {
        let components = ["SCALAR", "VEC2", "VEC3", "VEC4"].iter().position(|&shape| shape == accessor.shape);
        match Component::of(accessor.component_type).zip(components) {
            Some((kind, more)) => Ok(Self { kind, components: 1 + more, normalised: accessor.normalized }),
            None => Err(format!("has an invalid accessor {index}")),
        }
    }

    /// Components that an element lacks are 0, or 1 for the fourth.
    pub fn element(self, components: impl Iterator<Item = f32>) -> Vec4 {
        let full_scale = match self.kind {
            Component::I8 => 127.0,
            Component::U8 => 255.0,
            Component::I16 => 32_767.0,
            Component::U16 => 65_535.0,
            Component::U32 | Component::F32 => 1.0,
        };
        let mut values = Vec4::W.to_array();
        for (slot, value) in values.iter_mut().zip(components) {
            *slot = if self.normalised { (value / full_scale).max(-1.0) } else { value };
        }
        values.into()
    }

    fn size(self) -> usize {
        self.kind.size() * self.components
    }

    fn in_view<'a>(self, file: &'a GltfFile, view: usize, offset: usize, count: usize) -> Result<Elements<'a>, String> {
        let (bytes, stride) = file.view(view)?;
        let stride = stride.unwrap_or(self.size());
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(self.size()));
        let bytes = bytes.get(offset..).and_then(|bytes| bytes.get(..length));
        let bytes = bytes.ok_or_else(|| format!("reads past the end of buffer view {view}"))?;
        Ok(Elements::InBuffer { bytes, stride, count, layout: self })
    }
}

impl<'a> Elements<'a> {
    pub fn read(file: &'a GltfFile, index: usize) -> Result<Self, String> {
        let accessor = item(&file.root.accessors, index, "accessor")?;
        let layout = ElementLayout::of(accessor, index)?;
        let count = accessor.count;
        if count > MAX_ELEMENTS {
            return Err(too_many_triangles());
        }
        let dense = accessor.buffer_view.map(|view| layout.in_view(file, view, accessor.byte_offset, count));
        let dense = match dense.transpose()? {
            Some(dense) if accessor.sparse.is_none() => return Ok(dense),
            dense => dense,
        };
        file.count_unpacked(count)?;
        let mut values = dense.map_or_else(|| vec![Vec4::W; count], |dense| dense.iter().collect());
        if let Some(sparse) = &accessor.sparse {
            let invalid = || format!("has an invalid accessor {index}");
            let kind = Component::of(sparse.indices.component_type).ok_or_else(invalid)?;
            let changed = count.min(sparse.count);
            let index_layout = ElementLayout { kind, components: 1, normalised: false };
            let indices =
                index_layout.in_view(file, sparse.indices.buffer_view, sparse.indices.byte_offset, changed)?;
            let replacements = layout.in_view(file, sparse.values.buffer_view, sparse.values.byte_offset, changed)?;
            for (element, value) in indices.iter().zip(replacements.iter()) {
                *values.get_mut(element.x as usize).ok_or_else(invalid)? = value;
            }
        }
        Ok(Self::Unpacked(values))
    }

    /// It is empty if there is no accessor.
    pub fn read_optional(file: &'a GltfFile, index: Option<&usize>) -> Result<Self, String> {
        index.map_or(Ok(Self::Unpacked(Vec::new())), |&index| Self::read(file, index))
    }

    pub fn count(&self) -> usize {
        match self {
            Self::InBuffer { count, .. } => *count,
            Self::Unpacked(values) => values.len(),
        }
    }

    pub fn get(&self, index: usize) -> Option<Vec4> {
        match *self {
            Self::InBuffer { bytes, stride, count, layout } => (index < count).then(|| {
                let components = bytes[index * stride..][..layout.size()].chunks_exact(layout.kind.size());
                layout.element(components.map(|bytes| layout.kind.read(bytes)))
            }),
            Self::Unpacked(ref values) => values.get(index).copied(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Vec4> {
        (0..self.count()).filter_map(|index| self.get(index))
    }
}
