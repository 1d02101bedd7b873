//! How long an SVG's pixel is. CSS has 96 to the inch, but two programs that name themselves differ.

use roxmltree::Node;

use crate::formats::read::sketch::Unit;

pub struct PixelSize {
    pub per_inch: f64,
    /// It follows "so its pixels are taken as 96 to the inch".
    reason: &'static str,
}

impl PixelSize {
    /// Inkscape keeps Illustrator's comment when it saves a file again, so it is asked first.
    pub fn of_document(root: Node) -> Self {
        let inkscape_version = root.attributes().find(|attribute| {
            attribute.name() == "version"
                && attribute
                    .namespace()
                    .is_some_and(|own| own.contains("inkscape.org/namespaces"))
        });
        let is_before_92 = |version: &str| {
            let minor = version.strip_prefix("0.").and_then(|rest| rest.get(..2));
            minor.is_some_and(|minor| minor < "92")
        };
        let nodes = root.prev_siblings().chain(root.children());
        let mut comments = nodes
            .filter(Node::is_comment)
            .filter_map(|node| node.text());

        let (per_inch, reason) = match inkscape_version {
            Some(version) if is_before_92(version.value()) => {
                (90.0, ", as Inkscape before 0.92 has them")
            }
            None if comments.any(|text| text.contains("Adobe Illustrator")) => {
                (72.0, ", as Illustrator has them")
            }
            // Its "Export As" leaves only this trace.
            None if root
                .descendants()
                .take(50)
                .any(|node| node.has_attribute("data-name")) =>
            {
                (
                    96.0,
                    ", though they are 72, or `pt`, if it is from Illustrator",
                )
            }
            _ => (96.0, ""),
        };
        Self { per_inch, reason }
    }

    /// For a drawing that has no physical size, and whose unit is so many pixels.
    pub fn unit(&self, pixels: f64) -> Unit {
        let Self { per_inch, reason } = self;
        Unit {
            millimetres: pixels * 25.4 / per_inch,
            note: format!(
                "the drawing has no physical size, so its pixels are taken as {per_inch} to the \
                 inch{reason} (`file_units` changes that)"
            ),
        }
    }
}
