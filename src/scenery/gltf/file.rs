//! A .glb or .gltf file with the bytes that it refers to. Every index and range in it is checked before it is used.

use super::{meshopt, schema::Root};
use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use std::{
    borrow::Cow,
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

/// The limit for one file, for all its buffers together, and for all that meshopt unpacks.
pub const MAX_GLTF_BYTES: u64 = 128 << 20;
/// These bound the memory that the JSON takes when it is parsed, which can be fifty times its length.
const MAX_JSON_OBJECTS: usize = 1_000_000;
const MAX_JSON_VALUES: usize = 16_000_000;
/// It bounds the time spent on Draco's meshes and on sparse accessors, which many primitives may refer to.
const MAX_UNPACKED_ELEMENTS: usize = 1 << 26;
const READ_EXTENSIONS: [&str; 12] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_transform",
];
/// More kinds of ignored things than this are not named.
const MAX_IGNORED: usize = 64;

pub struct GltfFile<'a> {
    pub root: Root,
    folder: &'a Path,
    buffers: Vec<Cow<'a, [u8]>>,
    unpacked_views: BTreeMap<usize, Vec<u8>>,
    unpacked_elements: Cell<usize>,
    pub ignored: RefCell<BTreeSet<String>>,
}

/// The JSON, and the binary chunk if there is one.
fn chunks(bytes: &[u8]) -> Option<(&[u8], Option<&[u8]>)> {
    fn chunk<'a>(bytes: &'a [u8], kind: &[u8]) -> Option<(&'a [u8], &'a [u8])> {
        let (length, rest) = bytes.split_first_chunk()?;
        rest.strip_prefix(kind)?.split_at_checked(u32::from_le_bytes(*length) as usize)
    }
    if !bytes.starts_with(b"glTF") {
        return Some((bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes), None));
    }
    let (text, rest) = chunk(bytes.get(12..)?, b"JSON")?;
    Some((text, chunk(rest, b"BIN\0").map(|(binary, _)| binary)))
}

fn parse_json(text: &[u8]) -> Result<Root, String> {
    let count = |wanted: &[u8]| text.iter().filter(|byte| wanted.contains(byte)).count();
    if count(b"{[") > MAX_JSON_OBJECTS || count(b",") > MAX_JSON_VALUES {
        return Err(format!(
            "has JSON past the limit of {MAX_JSON_OBJECTS} objects and lists, or {MAX_JSON_VALUES} values"
        ));
    }
    let root: Root = serde_json::from_slice(text).map_err(|error| format!("is not glTF 2.0: {error}"))?;
    match &root.asset {
        None => Err("is not glTF 2.0: it has no `asset`".into()),
        Some(asset) if asset.version.starts_with('1') => Err("is glTF 1; export it again as glTF 2.0".into()),
        Some(_) => Ok(root),
    }
}

/// Looks up one of the file's lists.
pub fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Result<&'a T, String> {
    list.get(index).ok_or_else(|| format!("refers to {kind} {index}, which it does not have"))
}

impl<'a> GltfFile<'a> {
    pub fn parse(bytes: &'a [u8], folder: &'a Path) -> Result<Self, String> {
        let (text, binary) = chunks(bytes).ok_or("is cut short, or is not glTF 2.0")?;
        let mut file = Self {
            root: parse_json(text)?,
            folder,
            buffers: Vec::new(),
            unpacked_views: BTreeMap::new(),
            unpacked_elements: Cell::new(0),
            ignored: RefCell::default(),
        };
        file.check_extensions()?;
        let mut total_bytes = 0;
        for (index, buffer) in file.root.buffers.iter().enumerate() {
            let is_fallback = buffer.extensions.meshopt.as_ref().is_some_and(|meshopt| meshopt.fallback);
            let bytes: Cow<[u8]> = match &buffer.uri {
                // The buffer that meshopt's views stand for need not be marked, but only the first can be the chunk.
                _ if is_fallback => Cow::default(),
                None if index > 0 => Cow::default(),
                None => binary.ok_or("is cut short: its binary chunk is missing")?.into(),
                Some(uri) => file.fetch(uri)?.into(),
            };
            total_bytes += bytes.len() as u64;
            file.buffers.push(bytes);
            if total_bytes > MAX_GLTF_BYTES {
                return Err(format!("has buffers larger than the limit of {} MiB", MAX_GLTF_BYTES >> 20));
            }
        }
        file.unpack_views()?;
        Ok(file)
    }

    /// A model is still of use without an extension that changes only its shading, even if it requires that.
    fn check_extensions(&self) -> Result<(), String> {
        let is_unread = |name: &&String| !READ_EXTENSIONS.contains(&name.as_str());
        let Root { extensions_used, extensions_required, .. } = &self.root;
        match extensions_required.iter().filter(is_unread).find(|name| !name.starts_with("KHR_materials_")) {
            Some(name) if name == "KHR_texture_basisu" => {
                return Err(format!(
                    "has KTX2 textures ({name}), which offing does not read; \
                     `gltf-transform ktxdecompress IN.glb OUT.glb` converts them"
                ));
            }
            Some(name) => {
                return Err(format!("requires the extension {name:?}, which offing lacks; export it again without"));
            }
            None => {}
        }
        for name in extensions_used.iter().chain(extensions_required).filter(is_unread) {
            self.ignore(format!("the extension {:.60}", name.escape_debug().to_string()));
        }
        Ok(())
    }

    fn unpack_views(&mut self) -> Result<(), String> {
        let packed = || {
            let views = self.root.buffer_views.iter().enumerate();
            views.filter_map(|(index, view)| Some((index, view.extensions.meshopt.as_deref()?)))
        };
        let total_bytes = packed().map(|(_, view)| view.count.saturating_mul(view.byte_stride));
        if total_bytes.fold(0, usize::saturating_add) as u64 > MAX_GLTF_BYTES {
            return Err(format!("would unpack to more than the limit of {} MiB", MAX_GLTF_BYTES >> 20));
        }
        for (index, view) in packed() {
            let bytes = self.span(index, view.buffer, view.byte_offset, view.byte_length)?;
            let bytes =
                meshopt::unpack(view, bytes).map_err(|cause| format!("has buffer view {index}, whose {cause}"))?;
            self.unpacked_views.insert(index, bytes);
        }
        Ok(())
    }

    fn fetch(&self, uri: &str) -> Result<Vec<u8>, String> {
        if let Some(data) = uri.strip_prefix("data:") {
            let encoded = data.split_once(";base64,").map_or(data, |(_, encoded)| encoded);
            return STANDARD_NO_PAD
                .decode(encoded.trim_end_matches('='))
                .map_err(|error| format!("has damaged embedded data: {error}"));
        }
        if uri.contains("://") {
            return Err(format!("refers to {uri:?}; only files beside it are read"));
        }
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
        crate::config::read_bytes(&self.folder.join(name), MAX_GLTF_BYTES).map_err(|error| format!("needs {error}"))
    }

    /// Notes something in the file that has no effect on the picture.
    pub fn ignore(&self, what: impl Into<String>) {
        let mut ignored = self.ignored.borrow_mut();
        let what = if ignored.len() < MAX_IGNORED { what.into() } else { "yet more".into() };
        ignored.insert(what);
    }

    /// Call it before unpacking so many elements.
    pub fn count_unpacked(&self, elements: usize) -> Result<(), String> {
        self.unpacked_elements.set(self.unpacked_elements.get().saturating_add(elements));
        if self.unpacked_elements.get() > MAX_UNPACKED_ELEMENTS {
            return Err(format!("has more than the limit of {MAX_UNPACKED_ELEMENTS} compressed or sparse elements"));
        }
        Ok(())
    }

    fn span(&self, view: usize, buffer: usize, start: usize, length: usize) -> Result<&[u8], String> {
        let bytes = self.buffers.get(buffer).and_then(|buffer| buffer.get(start..)?.get(..length));
        bytes.ok_or_else(|| format!("has buffer view {view} outside its buffer; a file may be cut short"))
    }

    /// A buffer view's bytes, and its stride if it has one.
    pub fn view(&self, index: usize) -> Result<(&[u8], Option<usize>), String> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let bytes = match self.unpacked_views.get(&index) {
            Some(bytes) => bytes,
            None => self.span(index, view.buffer, view.byte_offset, view.byte_length)?,
        };
        Ok((bytes, view.byte_stride.filter(|&stride| stride > 0)))
    }

    pub fn image(&self, index: usize) -> Result<Cow<'_, [u8]>, String> {
        let image = item(&self.root.images, index, "image")?;
        match (&image.uri, image.buffer_view) {
            (Some(uri), _) => Ok(self.fetch(uri)?.into()),
            (_, Some(view)) => Ok(self.view(view)?.0.into()),
            _ => Err(format!("has no data for image {index}")),
        }
    }
}
