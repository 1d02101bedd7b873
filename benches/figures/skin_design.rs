//! Skins on coarse and fine meshes, sent as STL.

use std::f64::consts::{PI, TAU};
use std::time::{Duration, Instant};

use serde_json::json;

use super::common::{first_summary, megabytes, seconds, table_head};
use super::server::Server;

const CANCEL_AFTER: Duration = Duration::from_secs(2);

/// From the unit square into space.
type Surface = fn(f64, f64) -> [f64; 3];

fn shin(u: f64, v: f64) -> [f64; 3] {
    let radius = 38.0 + 14.0 * v + 13.0 * (PI * v.powf(1.4)).sin();
    [
        radius * (3.5 * u).cos(),
        radius * (3.5 * u).sin(),
        240.0 * v,
    ]
}

fn ring(u: f64, v: f64) -> [f64; 3] {
    let radius = 100.0 + 40.0 * (TAU * v).cos();
    [
        radius * (TAU * u).cos(),
        radius * (TAU * u).sin(),
        40.0 * (TAU * v).sin(),
    ]
}

/// A binary STL of `steps` by `steps` pairs of faces.
fn stl(surface: Surface, steps: u32) -> Vec<u8> {
    let mut bytes = vec![0; 80];
    bytes.extend((2 * steps * steps).to_le_bytes());
    for square in 0..steps * steps {
        let corner = |[right, up]: [u32; 2]| {
            let [u, v] = [square % steps + right, square / steps + up].map(f64::from);
            surface(u / f64::from(steps), v / f64::from(steps))
        };
        for face in [[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]] {
            let numbers = [0.0; 3]
                .into_iter()
                .chain(face.into_iter().flat_map(corner));
            bytes.extend(numbers.flat_map(|number| (number as f32).to_le_bytes()));
            bytes.extend([0; 2]);
        }
    }
    bytes
}

pub fn covers() {
    table_head(&[
        "Cover",
        "Faces",
        "Side",
        "First skin",
        "Its modules",
        "At the end",
        "Bound",
        "Time",
        "Peak memory",
        "After a cancellation",
    ]);
    let covers: [(&str, Surface, u32, f64); 7] = [
        ("Shin", shin, 23, 30.0),
        ("Shin", shin, 122, 30.0),
        ("Shin", shin, 387, 30.0),
        ("Ring", ring, 23, 30.0),
        ("Ring", ring, 23, 10.0),
        ("Ring", ring, 387, 30.0),
        ("Ring", ring, 387, 10.0),
    ];
    for (name, surface, steps, side) in covers {
        let file = stl(surface, steps);
        let input =
            json!({"surface": {"file": "cover"}, "cell": {"shape": "triangle", "side": side}});
        let submit = |server: &Server| {
            let answer = server.post_files(
                &json!({"kind": "skin_design", "input": input}),
                &[("cover", &file)],
                &[],
            );
            answer.header("location").to_owned()
        };

        let (server, start) = (Server::start(&[]), Instant::now());
        let job = submit(&server);
        let first = first_summary(&server, &job);
        let shown = start.elapsed().as_secs_f64();
        let last = server.ended(&job)["summary"].take();
        let peak = megabytes(server.process.id(), "VmHWM");
        let took = seconds(&server.get(&format!("{job}/result")).json());

        let job = submit(&server);
        std::thread::sleep(CANCEL_AFTER);
        let cancelled = Instant::now();
        server.call("POST", &format!("{job}/cancel"), &[], b"");
        server.ended(&job);
        println!(
            "| {name} | {} | {side} | {shown:.2} s | {} | {} | {} | {took:.2} s | {peak:.0} MB | {:.2} s |",
            2 * steps * steps,
            first["count"],
            last["count"],
            last["upper_bound"],
            cancelled.elapsed().as_secs_f64()
        );
    }
}
