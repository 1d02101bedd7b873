//! Why a result cannot be given in the format that was asked for.

#[derive(Debug, thiserror::Error)]
pub enum TooLarge {
    #[error(
        "the layout has {count} vertices, past GeoJSON's limit of {limit}; ask for JSON, CSV or SVG"
    )]
    GeoJson { count: usize, limit: usize },
    #[error("the parts have too many splines of a kind that SVG lacks; ask for DXF")]
    Svg,
    #[error("the sheets' files are too large for one archive; ask for one sheet at a time")]
    Zip,
}
