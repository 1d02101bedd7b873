//! The release binary on loopback. The clients share the machine with it.

use serde_json::json;
use sqlx::{Connection, SqliteConnection};

use crate::common::{median_seconds, megabytes, table_head};
use crate::grid_placement::input;
use crate::server::Server;

const CLIENTS: usize = 8;

fn per_second(calls_each: usize, call: impl Fn() + Sync) -> f64 {
    let client = || (0..calls_each).for_each(|_| call());
    let round = || std::thread::scope(|scope| (0..CLIENTS).for_each(|_| _ = scope.spawn(client)));
    (CLIENTS * calls_each) as f64 / median_seconds(5, round)
}

pub fn throughput() {
    let server = Server::start(&[]);
    table_head(&["Measure", "Figure"]);
    assert_eq!(server.get("/readyz").status, 200);
    println!(
        "| Memory when idle | {:.0} MB |",
        megabytes(server.process.id(), "VmRSS")
    );

    let outline = json!([[0, 0], [140, 0], [120, 90], [10, 70]]);
    let small = json!({"kind": "grid_placement", "input": {"outline": outline, "cell": {"shape": "triangle", "side": 30}}});
    let job = server.submit(&small);
    let count = server.ended(&job)["summary"]["count"].take();
    println!(
        "| Polls a second | {:.0} |",
        per_second(2000, || assert_eq!(server.get(&job).status, 200))
    );
    let solve = || {
        assert_eq!(
            server.post(&small, &[("Prefer", "wait=60")]).json()["result"]["stop_reason"],
            "optimal"
        )
    };
    println!(
        "| Jobs of {count} modules a second, proven and stored | {:.0} |",
        per_second(100, solve)
    );

    let job = server.submit(&json!({"kind": "grid_placement", "input": input(0.68)}));
    let count = server.ended(&job)["summary"]["count"].take();
    for format in ["json", "svg", "geojson", "csv"] {
        assert_eq!(
            server.get(&format!("{job}/result?format={format}")).status,
            200
        );
    }
    let peak = megabytes(server.process.id(), "VmHWM");
    println!("| Peak memory for {count} cells, fetched in every format | {peak:.0} MB |");
}

pub fn lists() {
    const A_MILLION_JOBS: &str = "
        WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 1000000)
        INSERT INTO jobs (id, kind, status, label, created_at, summary)
        SELECT printf('%036d', n), 'grid_placement', iif(n % 10000 = 0, 'failed', 'succeeded'), 'part ' || (n % 1000), n,
            '{\"count\":10,\"upper_bound\":10}'
        FROM numbers";
    let mut server = Server::start(&["--workers", "0"]);
    server.kill();
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let mut database =
            SqliteConnection::connect(&format!("sqlite://{}", server.database().display()))
                .await
                .unwrap();
        sqlx::query(A_MILLION_JOBS)
            .execute(&mut database)
            .await
            .unwrap();
        database.close().await.unwrap();
    });
    server.restart(&["--workers", "0"]);
    table_head(&["Query", "Time for a page"]);
    for query in [
        "limit=50",
        "cursor=500000",
        "status=failed",
        "label=part+7",
        "kind=grid_placement&status=failed&label=part+0",
    ] {
        let page = || {
            assert_eq!(
                server.get(&format!("/v1/jobs?{query}")).json()["jobs"]
                    .as_array()
                    .unwrap()
                    .len(),
                50
            )
        };
        println!("| `{query}` | {:.1} ms |", 1e3 * median_seconds(51, page));
    }
}

/// The PostgreSQL rows need a server at TILEWRIGHT_TEST_POSTGRES.
pub fn dispatch() {
    const QUEUED: usize = 2000;
    let square = json!([[0, 0], [1, 0], [1, 1], [0, 1]]);
    let trivial = json!({"kind": "lattice_packing", "input": {"part": square}});
    table_head(&[
        "Store",
        "Workers",
        "Jobs a second, submitted and awaited",
        "Time for each queued job",
    ]);
    let stores = [false, true]
        .into_iter()
        .filter(|&is_postgres| !is_postgres || std::env::var("TILEWRIGHT_TEST_POSTGRES").is_ok());
    for (is_postgres, workers) in
        stores.flat_map(|is_postgres| ["1", "2", "8"].map(|workers| (is_postgres, workers)))
    {
        let new_postgres = || {
            tokio::runtime::Runtime::new()
                .unwrap()
                .block_on(crate::scratch_postgres::new_database())
        };
        let database = if is_postgres {
            new_postgres()
        } else {
            "sqlite://tilewright.db".to_owned()
        };
        let mut server = Server::start(&["--database", &database, "--workers", "0"]);
        let last = (0..QUEUED).fold(String::new(), |_, _| server.submit(&trivial));
        server.restart(&["--database", &database, "--workers", workers]);
        let drained = median_seconds(1, || _ = server.ended(&last));
        let rate = per_second(40, || {
            assert_eq!(server.post(&trivial, &[("Prefer", "wait=60")]).status, 201)
        });
        println!(
            "| {} | {workers} | {rate:.0} | {:.2} ms |",
            if is_postgres { "PostgreSQL" } else { "SQLite" },
            1e3 * drained / QUEUED as f64
        );
    }
}
