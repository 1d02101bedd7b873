use serde_json::{Value, json};

use super::rectangle;
use crate::kinds::nesting::Nesting;
use crate::kinds::testing::assert_refused;

fn order() -> Value {
    json!({
        "sheet": {"height": 100},
        "parts": [{"id": "a", "shape": rectangle(10.0, 20.0)}, {"id": "b", "shape": rectangle(5.0, 5.0)}],
    })
}

#[test]
fn bad_input_is_refused_at_its_field() {
    let bow_tie = json!([[0, 0], [9, 9], [9, 0], [0, 9]]);
    let two = "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((5 5, 6 5, 5 6, 5 5)))";
    let far_off = json!([[1e11, 0], [1e11 + 9.0, 0], [1e11, 9]]);
    for (parent, field, value, cause) in [
        ("", "parts", json!([]), "is empty"),
        ("", "gap", json!(-1), "between 0 and"),
        ("", "gap", json!(1e11), "far larger"),
        ("", "margin", json!(-1), "between 0 and"),
        ("", "max_sheets", json!(2), "1 for a strip"),
        ("", "max_sheets", json!(0), "at least 1"),
        ("/sheet", "height", json!(0), "greater than 0"),
        ("/sheet", "width", json!(-3), "greater than 0"),
        ("/sheet", "heigth", json!(3), "height"),
        (
            "/parts/1",
            "id",
            json!("a"),
            "also the id of /input/parts/0",
        ),
        (
            "/parts/1",
            "quantity",
            json!(20_000),
            "limit of 20000 parts",
        ),
        ("/parts/1", "rotations_deg", json!([]), "is empty"),
        ("/parts/1", "allow_mirror", json!("yes"), "boolean"),
        ("/parts/1", "shape", bow_tie, "cross"),
        ("/parts/1", "shape", json!(two), "one polygon"),
        ("/parts/1", "shape", rectangle(9.0, 1e-9), "too thin"),
        ("/parts/1", "shape", far_off, "far from the origin"),
    ] {
        let mut input = order();
        input.pointer_mut(parent).unwrap()[field] = value;
        assert_refused::<Nesting>(&input, &format!("/input{parent}/{field}"), cause);
    }
}

#[test]
fn bad_stock_is_refused_at_its_field() {
    let entry = |id: &str| json!({"id": id, "sheet": super::sheet(100, 100)});
    for (parent, field, value, cause) in [
        ("", "stock", json!([]), "is empty"),
        ("", "stock", json!(vec![entry("a"); 501]), "limit of 500"),
        ("", "max_sheets", json!(2), "cannot be given with `stock`"),
        ("/stock/1", "id", json!("a"), "also the id"),
        ("/stock/1", "quantity", json!(0), "at least 1"),
        ("/stock/1", "cost", json!(-1), "between 0 and"),
        ("/stock/1/sheet", "width", json!(null), "expected a number"),
    ] {
        let mut input = json!({"parts": order()["parts"], "stock": [entry("a"), entry("b")]});
        input.pointer_mut(parent).unwrap()[field] = value;
        assert_refused::<Nesting>(&input, &format!("/input{parent}/{field}"), cause);
    }

    let mut input = order();
    input["stock"] = json!([entry("a")]);
    assert_refused::<Nesting>(&input, "/input/stock", "cannot be given with `sheet`");
    assert_refused::<Nesting>(
        &json!({"parts": order()["parts"]}),
        "/input/sheet",
        "unless `stock`",
    );
}
