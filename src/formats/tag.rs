//! What an entity in one of our own drawings is for. It is written in DXF as extended data, and in
//! SVG as an attribute, so that a cutter's program or our own reader need not guess.

/// The application that DXF's extended data is filed under.
pub const DXF_APPLICATION: &str = "TILEWRIGHT";
pub const SVG_ATTRIBUTE: &str = "data-role";

/// In the order in which they are written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tag {
    /// The edge of the stock, in a file to cut.
    Sheet,
    Mark,
    Hole,
    Outline,
    /// An insert of a whole part.
    Part,
    /// The colour under a part in a picture.
    Tint,
}

impl Tag {
    const ALL: [Self; 6] = [
        Self::Mark,
        Self::Hole,
        Self::Outline,
        Self::Sheet,
        Self::Part,
        Self::Tint,
    ];

    pub fn name(self) -> &'static str {
        ["sheet", "mark", "hole", "outline", "part", "tint"][self as usize]
    }

    pub fn named(name: &[u8]) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|tag| tag.name().as_bytes() == name)
    }
}
