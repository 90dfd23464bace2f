//! The records of one S-57 file, and the applying of an update to them (IHO S-57 edition 3.1, part 3, 7 and 8.4).

use super::iso8211::{Fields, Record, records};
use std::collections::BTreeMap;

/// A record's kind and its number.
pub type RecordName = (u8, u32);

const INSERT: u8 = 1;
const DELETE: u8 = 2;
const MODIFY: u8 = 3;
/// An update gives this as the value of an attribute that it deletes.
const DELETED_VALUE: &str = "\x7f";

#[derive(Clone, Debug, Default)]
pub struct Identity {
    /// The cell's name, without an extension.
    pub cell: String,
    pub is_update: bool,
    /// An update of edition 0 cancels its cell.
    pub edition: u32,
    pub update: u32,
    pub issued: String,
    pub agency: u16,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Parameters {
    pub horizontal_datum: u8,
    pub height_datum: u8,
    pub sounding_datum: u8,
    pub scale: u32,
    pub depth_unit: u8,
    pub height_unit: u8,
    pub coordinate_unit: u8,
    pub coordinate_factor: u32,
    pub sounding_factor: u32,
}

#[derive(Clone, Copy)]
pub struct Pointer {
    pub target: RecordName,
    pub is_reversed: bool,
    /// Of an edge's two nodes, this is the one that it ends at.
    pub is_end: bool,
}

/// A feature, a node or an edge.
#[derive(Default)]
pub struct Entry {
    version: u16,
    /// For a feature, its class, and 1, 2 or 3 for a point, a line or an area.
    pub class: u16,
    pub primitive: u8,
    pub attributes: BTreeMap<u16, String>,
    pub pointers: Vec<Pointer>,
    /// Latitude, longitude and depth, each times its factor.
    pub coordinates: Vec<[i32; 3]>,
}

#[derive(Default)]
pub struct Dataset {
    pub identity: Identity,
    pub parameters: Parameters,
    pub entries: BTreeMap<RecordName, Entry>,
}

fn read_identity(mut field: Fields) -> Option<Identity> {
    field.bytes::<5>()?;
    let is_update = field.u8()? == 2;
    field.u8()?;
    let cell = field.text().split('.').next()?.to_uppercase();
    let edition = field.text().trim().parse().ok()?;
    let update = field.text().trim().parse().ok()?;
    field.bytes::<8>()?;
    let issued = Fields(&field.bytes::<8>()?).text();
    field.bytes::<5>()?;
    let _product = [field.text(), field.text()];
    field.u8()?;
    Some(Identity { cell, is_update, edition, update, issued, agency: field.u16()? })
}

fn read_parameters(mut field: Fields) -> Option<Parameters> {
    let [.., horizontal_datum, height_datum, sounding_datum] = field.bytes::<8>()?;
    let scale = field.u32()?;
    let [depth_unit, height_unit, _, coordinate_unit] = field.bytes()?;
    Some(Parameters {
        horizontal_datum,
        height_datum,
        sounding_datum,
        scale,
        depth_unit,
        height_unit,
        coordinate_unit,
        coordinate_factor: field.u32()?,
        sounding_factor: field.u32()?,
    })
}

/// All the repeats of a group of subfields, in all the fields with one tag.
fn repeated<T>(record: &Record, tag: &str, read: impl Fn(&mut Fields) -> Option<T>) -> Option<Vec<T>> {
    let mut items = Vec::new();
    for mut field in record.all(tag) {
        while !field.0.is_empty() {
            items.push(read(&mut field)?);
        }
    }
    Some(items)
}

fn read_pointer(field: &mut Fields, has_topology: bool) -> Option<Pointer> {
    let target = (field.u8()?, field.u32()?);
    let [orientation, _usage] = field.bytes()?;
    let is_end = has_topology && field.u8()? == 2;
    field.u8().map(|_mask| Pointer { target, is_reversed: orientation == 2, is_end })
}

/// Returns the record's name, its instruction, and what it holds.
fn read_entry(record: &Record) -> Option<(RecordName, u8, Entry)> {
    let mut entry = Entry::default();
    let mut head = record.field("FRID").or(record.field("VRID"))?;
    let name = (head.u8()?, head.u32()?);
    if record.field("FRID").is_some() {
        [entry.primitive, _] = head.bytes()?;
        entry.class = head.u16()?;
    }
    entry.version = head.u16()?;
    entry.attributes = repeated(record, "ATTF", |field| Some((field.u16()?, field.text())))?.into_iter().collect();
    entry.pointers = repeated(record, "FSPT", |field| read_pointer(field, false))?;
    entry.pointers.extend(repeated(record, "VRPT", |field| read_pointer(field, true))?);
    entry.coordinates = repeated(record, "SG2D", |field| Some([field.i32()?, field.i32()?, 0]))?;
    entry.coordinates.extend(repeated(record, "SG3D", |field| Some([field.i32()?, field.i32()?, field.i32()?]))?);
    Some((name, head.u8()?, entry))
}

/// Inserts, deletes or replaces a run of a list, as a control field says.
fn splice<T>(list: &mut Vec<T>, control: Option<Fields>, items: Vec<T>) -> Option<()> {
    let Some(mut control) = control else {
        // A node that is moved, and a straight edge that is given points, may come with no control field.
        if !items.is_empty() {
            *list = items;
        }
        return Some(());
    };
    let instruction = control.u8()?;
    let start = usize::from(control.u16()?).checked_sub(1)?;
    let count = usize::from(control.u16()?);
    let [removed, added] = match instruction {
        INSERT => [0, count],
        DELETE => [count, 0],
        MODIFY => [count, count],
        _ => return None,
    };
    (start + removed <= list.len() && items.len() >= added)
        .then(|| drop(list.splice(start..start + removed, items.into_iter().take(added))))
}

impl Entry {
    fn modify(&mut self, record: &Record, change: Self) -> Option<()> {
        self.version = change.version;
        self.attributes.extend(change.attributes);
        self.attributes.retain(|_, value| value != DELETED_VALUE);
        splice(&mut self.pointers, record.field("FSPC").or(record.field("VRPC")), change.pointers)?;
        splice(&mut self.coordinates, record.field("SGCC"), change.coordinates)
    }
}

/// It is `None` for an ISO 8211 file that holds no chart, as an exchange set's catalogue does not.
pub fn identify(bytes: &[u8]) -> Result<Option<Identity>, String> {
    let mut records = records(bytes);
    let Some(description) = records.next().transpose()? else { return Ok(None) };
    let Some(Fields(format)) = description.field("DSID") else { return Ok(None) };
    let has = |text: &str| format.windows(text.len()).any(|window| window == text.as_bytes());
    if !has("EXPP") {
        return Err("is an S-101 chart or another product of S-100, and only S-57 is read".into());
    }
    if !has("b11") {
        return Err("is in S-57's ASCII form, and only the binary form of ENCs is read".into());
    }
    let identity = records.next().transpose()?.and_then(|record| read_identity(record.field("DSID")?));
    identity.map(Some).ok_or_else(|| "has no whole DSID field, which says what cell it is".into())
}

impl Dataset {
    /// Takes in a base cell or, after that, each of its updates in turn.
    pub fn apply(&mut self, bytes: &[u8]) -> Result<(), String> {
        let identity = identify(bytes)?.ok_or("holds no chart")?;
        for (index, record) in records(bytes).enumerate().skip(1) {
            let record = record?;
            let damaged = || format!("has a damaged record, number {index}");
            if let Some(field) = record.field("DSPM") {
                self.parameters = read_parameters(field).ok_or_else(damaged)?;
            }
            if record.field("FRID").or(record.field("VRID")).is_none() {
                continue;
            }
            let (name, instruction, entry) = read_entry(&record).ok_or_else(damaged)?;
            let misfit = || {
                format!("does not fit its cell: its record {index} changes one that is missing or of another version")
            };
            if instruction == INSERT || !identity.is_update {
                self.entries.insert(name, entry);
                continue;
            }
            let target = self.entries.get_mut(&name).filter(|target| target.version.wrapping_add(1) == entry.version);
            match (instruction, target.ok_or_else(misfit)?) {
                (DELETE, _) => drop(self.entries.remove(&name)),
                (MODIFY, target) => target.modify(&record, entry).ok_or_else(damaged)?,
                _ => return Err(damaged()),
            }
        }
        self.identity = identity;
        Ok(())
    }
}
