use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::json;

use super::waiting::eventually;
use super::{Server, small_job};

#[test]
fn each_owner_needs_a_key_and_sees_only_their_own() {
    let mut keys = tempfile::NamedTempFile::new().unwrap();
    writeln!(keys, "design aaaaaaaaaaaaaaaa\nplant bbbbbbbbbbbbbbbb").unwrap();
    let server = Server::start(&[
        "--api-keys",
        keys.path().to_str().unwrap(),
        "--workers",
        "0",
        "--max-queued-per-owner",
        "1",
    ]);
    let [own, other, wrong] = [
        "Bearer aaaaaaaaaaaaaaaa",
        "bearer bbbbbbbbbbbbbbbb",
        "Bearer a",
    ]
    .map(|key| [("Authorization", key)]);
    let job = server
        .post(&small_job(), &own)
        .header("location")
        .to_owned();
    for (method, tail) in [
        ("GET", ""),
        ("GET", "/result"),
        ("GET", "/request"),
        ("GET", "/history"),
        ("GET", "/events"),
        ("POST", "/cancel"),
        ("DELETE", ""),
    ] {
        let status = |headers: &[(&str, &str)]| {
            server
                .call(method, &format!("{job}{tail}"), headers, b"")
                .status
        };
        assert_eq!(
            [status(&[]), status(&wrong), status(&other)],
            [401, 401, 404]
        );
    }
    assert_eq!(
        server.call("GET", "/v1/jobs", &other, b"").json()["jobs"],
        json!([])
    );
    assert_eq!(
        [
            server.post(&small_job(), &own).status,
            server.post(&small_job(), &other).status
        ],
        [429, 202]
    );
    assert!(
        server
            .get("/metrics")
            .text
            .contains("tilewright_jobs_queued 2")
    );
}

#[test]
fn metrics_count_solves_and_requests() {
    let server = Server::start(&[]);
    server.ended(&server.submit(&small_job()));
    let metrics = server.get("/metrics").text;
    assert!(
        metrics.contains(
            r#"tilewright_solve_seconds_count{kind="grid_placement",outcome="succeeded"} 1"#
        ),
        "{metrics}"
    );
    assert!(
        metrics.contains(r#"tilewright_http_request_seconds_count{route="/v1/jobs/{id}",method="GET",status="200"} 1"#),
        "{metrics}"
    );
}

#[test]
fn a_backup_of_a_running_service_restores() {
    let server = Server::start(&[]);
    let job = server.submit(&small_job());
    let before = server.ended(&job);
    let (live, copy) = (
        format!("sqlite://{}", server.database().display()),
        server.database().with_file_name("copy.db"),
    );
    let back_up = || {
        std::process::Command::new(env!("CARGO_BIN_EXE_tilewright"))
            .args(["backup", "--database", &live])
            .arg(&copy)
            .output()
            .unwrap()
    };
    assert!(back_up().status.success() && !back_up().status.success());
    let restored = Server::start(&["--database", &format!("sqlite://{}", copy.display())]);
    assert_eq!(
        (
            restored.get(&job).json(),
            restored.get(&format!("{job}/result")).status
        ),
        (before, 200)
    );
}

#[test]
fn idle_and_slow_connections_are_closed() {
    let server = Server::start(&["--idle-timeout-s", "1"]);
    let connections = [
        "",
        "GET /healthz HTTP/1.1\r\n",
        "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n",
    ]
    .map(|sent| {
        let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
        stream
            .set_read_timeout(Some(std::time::Duration::from_secs(60)))
            .unwrap();
        stream.write_all(sent.as_bytes()).unwrap();
        stream
    });
    assert!(
        connections
            .into_iter()
            .all(|mut stream| stream.read_to_end(&mut Vec::new()).is_ok())
    );
}

#[test]
fn a_client_that_never_reads_its_answer_is_dropped() {
    let server = Server::start(&["--idle-timeout-s", "1", "--workers", "0"]);
    // More than the sockets' buffers hold.
    let padded = small_job().to_string() + &" ".repeat(16_000_000);
    let job = server
        .call("POST", "/v1/jobs", &[], padded.as_bytes())
        .header("location")
        .to_owned();

    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    write!(
        stream,
        "GET {job}/request HTTP/1.1\r\nHost: localhost\r\n\r\n"
    )
    .unwrap();
    // Writing fails once the other end has closed the connection.
    eventually(|| stream.write_all(b"\r\n").is_err());
}

#[test]
fn a_drawing_goes_in_as_a_form_and_the_layout_comes_out_as_dxf() {
    let request = include_str!("../../examples/link_sheet.json")
        .replace("\"time_limit_s\": 3", "\"effort\": \"quick\"");
    let part = |names: &str, content: &str| {
        format!("--cut\r\nContent-Disposition: form-data; {names}\r\n\r\n{content}\r\n")
    };
    let form = part("name=job", &request)
        + &part(
            "name=any; filename=link.dxf",
            include_str!("../../examples/link.dxf"),
        )
        + "--cut--\r\n";
    let server = Server::start(&[]);
    let headers = [
        ("Content-Type", "multipart/form-data; boundary=cut"),
        ("Prefer", "wait=600"),
    ];
    let answer = server.call("POST", "/v1/jobs?format=dxf", &headers, form.as_bytes());
    let parts = server
        .call(
            "POST",
            "/v1/outlines?layers=sheet&units=cm",
            &[],
            answer.text.as_bytes(),
        )
        .json();
    assert_eq!(
        (answer.status, &parts["parts"][0]["width"]),
        (201, &json!(60.0))
    );

    assert_eq!(answer.header("tilewright-warnings"), "");

    let stored = server
        .get(&format!("{}/request", answer.header("location")))
        .json();
    assert_eq!(server.post(&stored, &[]).status, 202);
    assert_eq!(
        server
            .call("POST", "/v1/jobs", &[], request.as_bytes())
            .json()["errors"][0]["pointer"],
        "/input/part/file"
    );
}
