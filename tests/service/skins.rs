//! A mesh in, and a skin out in each format.

use serde_json::{Value, json};

use super::Server;
use super::server::Answer;

const SHELL: &[u8] = include_bytes!("../../examples/shin_shell.stl");

fn submit(server: &Server, surface: Value, file: &[u8]) -> Answer {
    let mut job: Value =
        serde_json::from_str(include_str!("../../examples/shin_shell.json")).unwrap();
    job["effort"] = "quick".into();
    job["time_limit_s"] = 600.into();
    job["input"]["surface"] = surface;
    server.post_files(&job, &[("cover", file)], &[])
}

#[test]
fn the_outside_of_a_shell_gets_a_skin_in_every_format() {
    let server = Server::start(&[]);
    let regions = server.call("POST", "/v1/outlines", &[], SHELL).json()["regions"].take();
    assert_eq!(
        (&regions[0]["faces"], &regions[1]["faces"]),
        (&json!(752), &json!(752))
    );
    assert!(regions[0]["area"].as_f64() > regions[1]["area"].as_f64());

    let answer = submit(&server, json!({"file": "cover", "region": 0}), SHELL);
    let job = answer.header("location");
    let summary = server.ended(job)["summary"].take();
    let count = summary["count"].as_u64().unwrap() as usize;
    assert!(count > 48 && summary["buses"] == 4, "{summary}");

    let result = |format: &str| format!("{job}/result?format={format}");
    let table = server.get(&result("csv")).text;
    assert!(table.starts_with("module,chart,patch,x,y,z,"));
    assert_eq!(table.lines().count(), 1 + count);
    for format in ["svg", "dxf"] {
        let text = server.get(&result(format)).text;
        assert!(text.contains("B3.0") && text.contains("links"), "{format}");
    }

    let mut body = server.open("GET", &result("glb"), &[], b"").into_body();
    let file = gltf::Gltf::from_slice(&body.read_to_vec().unwrap()).unwrap();
    assert_eq!(file.meshes().len(), 1 + 2 * 4);
    let cover = file.meshes().next().unwrap().primitives().next().unwrap();
    assert_eq!(cover.indices().unwrap().count(), 3 * 752);
    let bounds = cover.bounding_box();
    assert!(
        (bounds.max[2] - bounds.min[2] - 0.24).abs() < 1e-6,
        "it is not in metres"
    );
}

#[test]
fn skin_on_the_inside_is_not_placed_in_silence() {
    let server = Server::start(&[]);
    for (surface, is_told) in [
        (json!({"file": "cover", "region": 0}), false),
        (json!({"file": "cover", "region": 1}), true),
        (json!({"file": "cover", "region": [0, 1]}), true),
        (json!({"file": "cover", "region": 1, "flip": true}), false),
    ] {
        let answer = submit(&server, surface.clone(), SHELL);
        let stored = server.get(&format!("{}/request", answer.header("location")));
        assert_eq!(stored.text.contains("looks inward"), is_told, "{surface}");

        if surface["flip"] == true {
            // The cover is an arc round the z axis.
            let job = answer.header("location");
            server.ended(job);
            let module = &server.get(&format!("{job}/result")).json()["solution"]["modules"][0];
            let along = |axis: usize| {
                module["centre"][axis].as_f64().unwrap() * module["normal"][axis].as_f64().unwrap()
            };
            assert!(along(0) + along(1) > 0.0);
        }
    }
}

#[test]
fn what_is_wrong_with_a_mesh_is_said_at_its_field() {
    let server = Server::start(&[]);
    let cases = [
        (json!({"file": "cover"}), &SHELL[..9000], "file", "cut off"),
        (
            json!({"file": "cover", "region": 99}),
            SHELL,
            "region",
            "smooth regions",
        ),
        (
            json!({"file": "cover", "crease_deg": 30}),
            SHELL,
            "region",
            "is required",
        ),
    ];
    for (surface, file, field, cause) in cases {
        let answer = submit(&server, surface, file);
        assert_eq!(
            answer.json()["errors"][0]["pointer"],
            format!("/input/surface/{field}")
        );
        assert!(
            answer.status == 422 && answer.text.contains(cause),
            "{}",
            answer.text
        );
    }

    let flat_job = server.submit(&super::small_job());
    server.ended(&flat_job);
    assert_eq!(
        server.get(&format!("{flat_job}/result?format=glb")).status,
        422
    );
}
