//! Unpacks a buffer view that meshopt has compressed.

use super::schema::Meshopt;
use bytemuck::{cast_slice, cast_slice_mut};
use optimesh::{indexcodec, vertexcodec, vertexfilter};

const MAX_STRIDE: usize = 256;

/// The caller limits the unpacked size. An error completes the words "a view whose".
pub fn unpack(view: &Meshopt, packed: &[u8]) -> Result<Vec<u8>, String> {
    let Meshopt { count, byte_stride: stride, .. } = *view;
    // Words keep it aligned for the filters.
    let mut words = vec![0u32; (count * stride).div_ceil(4)];
    let bytes: &mut [u8] = &mut cast_slice_mut(&mut words)[..count * stride];
    let is_decoded = match (view.mode.as_str(), stride) {
        ("ATTRIBUTES", 4..=MAX_STRIDE) if stride.is_multiple_of(4) => {
            vertexcodec::decode_vertex_buffer(bytes, count, stride, packed).is_ok()
        }
        ("TRIANGLES", 2 | 4) if !count.is_multiple_of(3) => false,
        ("TRIANGLES", 2) => indexcodec::decode_index_buffer::<u16>(cast_slice_mut(bytes), packed).is_ok(),
        ("TRIANGLES", 4) => indexcodec::decode_index_buffer::<u32>(cast_slice_mut(bytes), packed).is_ok(),
        ("INDICES", 2) => indexcodec::decode_index_sequence::<u16>(cast_slice_mut(bytes), packed).is_ok(),
        ("INDICES", 4) => indexcodec::decode_index_sequence::<u32>(cast_slice_mut(bytes), packed).is_ok(),
        (mode, _) => return Err(format!("meshopt mode {mode:?} is unknown, or cannot have a stride of {stride}")),
    };
    if !is_decoded {
        return Err("meshopt data is damaged".into());
    }
    match (view.filter.as_deref().unwrap_or("NONE"), stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => vertexfilter::decode_filter_oct8(cast_slice_mut(bytes)),
        ("OCTAHEDRAL", 8) => vertexfilter::decode_filter_oct16(cast_slice_mut(bytes)),
        ("QUATERNION", 8) => vertexfilter::decode_filter_quat(cast_slice_mut(bytes)),
        ("EXPONENTIAL", 4..) => vertexfilter::decode_filter_exp(cast_slice_mut(bytes)),
        ("COLOR", 4) => vertexfilter::decode_filter_color8(bytes),
        ("COLOR", 8) => vertexfilter::decode_filter_color16(cast_slice_mut(bytes)),
        (filter, _) => {
            return Err(format!("meshopt filter {filter:?} is unknown, or cannot have a stride of {stride}"));
        }
    }
    Ok(cast_slice(&words)[..count * stride].to_vec())
}
