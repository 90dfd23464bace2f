//! Reads and writes a packet's fields by a table of their locations, in which each version of CIGI is a column.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Version {
    /// This covers 3.2 and 3.3, which differ only in bits that 3.2 leaves clear.
    V3,
    V4,
    /// This covers 3.0 and 3.1. They have the layouts of `V3`, but their IG Control and Start of Frame end sooner.
    EarlyV3,
}

impl Version {
    /// Its column in the table of packets.
    pub const fn column(self) -> usize {
        matches!(self, Self::V4) as usize
    }

    /// Corrects a size from the table.
    pub const fn packet_size(self, opcode: u16, listed: usize) -> usize {
        if matches!((self, opcode), (Self::EarlyV3, 1 | 101)) { 16 } else { listed }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dialect {
    pub version: Version,
    pub order: ByteOrder,
}

pub struct PacketHeader {
    pub opcode: u16,
    pub size: usize,
}

impl Dialect {
    pub fn read_header(self, bytes: &[u8]) -> Option<PacketHeader> {
        match (self.version, bytes) {
            (Version::V3 | Version::EarlyV3, &[opcode, size, ..]) => {
                Some(PacketHeader { opcode: opcode.into(), size: size.into() })
            }
            (Version::V4, [_, _, _, _, ..]) => {
                let [size, opcode] = [0, 2].map(|offset| u16::read(bytes, at(offset), self.order));
                Some(PacketHeader { opcode, size: size.into() })
            }
            _ => None,
        }
    }

    pub fn write_header(self, header: &PacketHeader, bytes: &mut [u8]) {
        match self.version {
            Version::V3 | Version::EarlyV3 => bytes[..2].copy_from_slice(&[header.opcode as u8, header.size as u8]),
            Version::V4 => {
                (header.size as u16).write(bytes, at(0), self.order);
                header.opcode.write(bytes, at(2), self.order);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum FieldLocation {
    Absent,
    Bytes { offset: usize },
    Bits { offset: usize, lowest_bit: u8, count: u8 },
}

/// Marks a field that a version lacks. Such a field reads as zero.
pub const ABSENT: FieldLocation = FieldLocation::Absent;
/// Stands for the opcode and size of a packet that a version lacks.
pub const NO_PACKET: (u16, usize) = (0, 0);

/// The fields of IG Control and Start of Frame that `Version::EarlyV3` lacks.
pub const ADDED_IN_3_2: [&str; 3] = ["minor_version", "last_ig_frame_number", "last_host_frame_number"];

pub const fn at(offset: usize) -> FieldLocation {
    FieldLocation::Bytes { offset }
}

pub const fn bits(offset: usize, lowest_bit: u8, count: u8) -> FieldLocation {
    FieldLocation::Bits { offset, lowest_bit, count }
}

pub const fn bit(offset: usize, lowest_bit: u8) -> FieldLocation {
    bits(offset, lowest_bit, 1)
}

/// A number on the wire. A field past the packet's end is one that its version lacks.
pub trait WireField: Sized {
    fn read(packet: &[u8], location: FieldLocation, order: ByteOrder) -> Self;
    fn write(self, packet: &mut [u8], location: FieldLocation, order: ByteOrder);
}

macro_rules! impl_wire_field {
    ($($number:ty),*) => {$(
        impl WireField for $number {
            #[inline(always)]
            fn read(packet: &[u8], location: FieldLocation, order: ByteOrder) -> Self {
                match location {
                    FieldLocation::Absent => Self::default(),
                    FieldLocation::Bits { offset, lowest_bit, count } => {
                        (packet[offset] >> lowest_bit & !(u8::MAX << count)) as Self
                    }
                    FieldLocation::Bytes { offset } => {
                        let Some(&bytes) = packet.get(offset..).and_then(<[u8]>::first_chunk) else {
                            return Self::default();
                        };
                        if order == ByteOrder::Big { Self::from_be_bytes(bytes) } else { Self::from_le_bytes(bytes) }
                    }
                }
            }

            fn write(self, packet: &mut [u8], location: FieldLocation, order: ByteOrder) {
                match location {
                    FieldLocation::Absent => {}
                    FieldLocation::Bits { offset, lowest_bit, count } => {
                        packet[offset] |= (self as u8 & !(u8::MAX << count)) << lowest_bit;
                    }
                    FieldLocation::Bytes { offset } => {
                        let bytes = if order == ByteOrder::Big { self.to_be_bytes() } else { self.to_le_bytes() };
                        if let Some(field) = packet.get_mut(offset..).and_then(<[u8]>::first_chunk_mut) {
                            *field = bytes;
                        }
                    }
                }
            }
        }
    )*};
}
impl_wire_field!(u8, i8, u16, u32, f32, f64);

/// Declares the packets: a struct each, and `Packet` to read and write them. Every `[..]` has an entry per version.
macro_rules! packets {
    ($($name:ident [$($header:expr),+] { $($field:ident: $type:ty = [$($location:expr),+],)* })*) => {
        $(
            #[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
            pub struct $name { $(pub $field: $type,)* }
        )*

        #[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
        #[serde(tag = "type", content = "fields", rename_all = "snake_case")]
        pub enum Packet {
            $($name($name),)*
            IgMessage(IgMessage),
            /// A packet that offing does not read.
            Skipped { opcode: u16, size: usize },
        }

        impl Packet {
            /// `None` if `bytes` is too short for the packet that `opcode` names. A longer one is legal.
            pub fn read(dialect: Dialect, opcode: u16, bytes: &[u8]) -> Option<Self> {
                match dialect.version {
                    Version::V3 | Version::EarlyV3 => Self::read_column::<0>(dialect, opcode, bytes),
                    Version::V4 => Self::read_column::<1>(dialect, opcode, bytes),
                }
            }

            /// The column is a constant so that the compiler can fold the tables away.
            fn read_column<const COLUMN: usize>(dialect: Dialect, opcode: u16, bytes: &[u8]) -> Option<Self> {
                let column = COLUMN;
                $(if let (own_opcode, size @ 1..) = [$($header),+][column] && own_opcode == opcode {
                    let bytes = bytes.get(..dialect.version.packet_size(opcode, size))?;
                    return Some(Self::$name($name {
                        $($field: WireField::read(bytes, [$($location),+][column], dialect.order),)*
                    }));
                })*
                let skipped = Self::Skipped { opcode, size: bytes.len() };
                Some(IgMessage::read(dialect, opcode, bytes).map_or(skipped, Self::IgMessage))
            }

            /// The minimum size of the packet that `opcode` names.
            pub fn min_size(version: Version, opcode: u16) -> usize {
                $(if let (own_opcode, size @ 1..) = [$($header),+][version.column()] && own_opcode == opcode {
                    return version.packet_size(opcode, size);
                })*
                8
            }

            pub fn kind(&self) -> MessageKind {
                match self {
                    $(Self::$name(_) => MessageKind::Named(stringify!($name)),)*
                    Self::IgMessage(_) => MessageKind::Named("IgMessage"),
                    Self::Skipped { opcode, .. } => MessageKind::Opcode(*opcode),
                }
            }

            /// Whether `version` has no such field in this packet.
            pub fn lacks(&self, version: Version, field: &str) -> bool {
                match self {
                    $(Self::$name(_) => {
                        let locations = [$((stringify!($field), [$($location),+][version.column()])),*];
                        locations.contains(&(field, ABSENT))
                            || (version == Version::EarlyV3 && ADDED_IN_3_2.contains(&field))
                    })*
                    Self::IgMessage(_) | Self::Skipped { .. } => false,
                }
            }

            /// Writes the packet at the start of `out` and returns its size, or 0 if it does not fit.
            pub fn write(&self, dialect: Dialect, out: &mut [u8]) -> usize {
                let column = dialect.version.column();
                match self {
                    $(Self::$name(packet) => {
                        let (opcode, size) = [$($header),+][column];
                        let size = dialect.version.packet_size(opcode, size);
                        let header = PacketHeader { opcode, size };
                        let Some(out) = out.get_mut(..size).filter(|_| size > 0) else { return 0 };
                        out.fill(0);
                        dialect.write_header(&header, out);
                        $(packet.$field.write(out, [$($location),+][column], dialect.order);)*
                        header.size
                    })*
                    Self::IgMessage(message) => message.write(dialect, out),
                    Self::Skipped { .. } => 0,
                }
            }
        }
    };
}
pub(super) use packets;
