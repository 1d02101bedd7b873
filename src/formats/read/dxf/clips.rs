//! The windows through which clipped inserts show their blocks. The numbers are DXF's group codes.

use std::collections::HashMap;

use kurbo::Affine;

use super::records::Record;
use crate::geometry::{Bounds, curve};

/// By the insert's handle: the box of its window, in its block's coordinates.
pub fn windows<'a>(objects: &[Record<'a>]) -> HashMap<&'a [u8], Bounds> {
    let owner = |record: &Record<'a>| record.texts(330).last();
    let dictionaries = objects.iter().filter(|record| record.kind == b"DICTIONARY");
    let owners: HashMap<&[u8], &[u8]> = dictionaries
        .filter_map(|dictionary| dictionary.text(5).zip(owner(dictionary)))
        .collect();

    // A filter is in a dictionary, which is in the insert's own dictionary.
    let insert_of = |filter: &Record<'a>| Some(*owners.get(owners.get(owner(filter)?)?)?);
    let is_in_use =
        |record: &&Record| record.kind == b"SPATIAL_FILTER" && record.number(71, 1.0) != 0.0;
    let filters = objects.iter().filter(is_in_use);
    filters
        .filter_map(|filter| Some((insert_of(filter)?, window(filter))))
        .collect()
}

fn window(filter: &Record) -> Bounds {
    // It ends with two matrices of three rows. The first undoes the insert as it was when clipped.
    let numbers: Vec<f64> = filter.numbers(40).collect();
    let to_block = match numbers.last_chunk::<24>() {
        Some(&[xx, xy, _, dx, yx, yy, _, dy, ..]) => Affine::new([xx, yx, xy, yy, dx, dy]),
        None => Affine::IDENTITY,
    };
    let corners = Bounds::around(filter.points(10)).corners();
    Bounds::around(corners.map(|corner| curve::apply(to_block, corner)))
}
