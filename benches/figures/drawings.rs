use crate::common::{blob, median_seconds, megabytes, table_head};
use crate::server::Server;

/// One outline as loose lines, out of order and every other one reversed.
fn loose_lines(count: usize) -> String {
    const STRIDE: usize = 7919;
    let vertices = blob(count);
    let line = |number: usize| {
        let at = number * STRIDE % count;
        let ([x1, y1], [x2, y2]) = (
            vertices[(at + at % 2) % count],
            vertices[(at + 1 - at % 2) % count],
        );
        format!(
            "0\nLINE\n5\n{number:X}\n8\ncut\n10\n{x1:.10}\n20\n{y1:.10}\n30\n0.0\n11\n{x2:.10}\n21\n{y2:.10}\n31\n0.0\n"
        )
    };
    format!(
        "0\nSECTION\n2\nENTITIES\n{}0\nENDSEC\n0\nEOF\n",
        (0..count).map(line).collect::<String>()
    )
}

pub fn large_dxf() {
    table_head(&["Lines", "Size", "Time", "Peak memory"]);
    for count in [1000, 10_000, 100_000] {
        let (server, text) = (Server::start(&[]), loose_lines(count));
        let took = median_seconds(3, || {
            assert_eq!(
                server
                    .call("POST", "/v1/outlines", &[], text.as_bytes())
                    .status,
                200
            )
        });
        println!(
            "| {count} | {:.1} MB | {took:.3} s | {:.0} MB |",
            text.len() as f64 / 1e6,
            megabytes(server.process.id(), "VmHWM")
        );
    }
}
