use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};

use super::{Server, small_job, with};

#[test]
fn each_owner_needs_a_key_and_sees_only_their_own() {
    let mut keys = tempfile::NamedTempFile::new().unwrap();
    writeln!(keys, "design aaaaaaaaaaaaaaaa\nplant bbbbbbbbbbbbbbbb").unwrap();
    let server =
        Server::start(&["--api-keys", keys.path().to_str().unwrap(), "--workers", "0", "--max-queued-per-owner", "1"]);
    let [own, other, wrong] =
        ["Bearer aaaaaaaaaaaaaaaa", "bearer bbbbbbbbbbbbbbbb", "Bearer a"].map(|key| [("Authorization", key)]);
    let job = server.post(&small_job(), &own).header("location").to_owned();
    for (method, tail) in
        [("GET", ""), ("GET", "/result"), ("GET", "/request"), ("GET", "/events"), ("POST", "/cancel"), ("DELETE", "")]
    {
        let status = |headers: &[(&str, &str)]| server.call(method, &format!("{job}{tail}"), headers, b"").status;
        assert_eq!([status(&[]), status(&wrong), status(&other)], [401, 401, 404]);
    }
    assert_eq!(server.call("GET", "/v1/jobs", &other, b"").json()["jobs"], json!([]));
    assert_eq!([server.post(&small_job(), &own).status, server.post(&small_job(), &other).status], [429, 202]);
    assert!(server.get("/metrics").text.contains("tilewright_jobs_queued 2"));
}

/// Answers one request with `status`, and returns its head's lines and its body.
fn receive(listener: &TcpListener, status: &str) -> (Vec<String>, String) {
    let mut stream = BufReader::new(listener.accept().unwrap().0);
    let head: Vec<String> = stream.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let mut body = String::new();
    stream.by_ref().take(header(&head, "content-length").parse().unwrap()).read_to_string(&mut body).unwrap();
    write!(stream.get_mut(), "HTTP/1.1 {status}\r\nLocation: /elsewhere\r\nContent-Length: 0\r\n\r\n").unwrap();
    (head, body)
}

fn header<'a>(head: &'a [String], name: &str) -> &'a str {
    head.iter().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap()
}

#[test]
fn a_callback_is_signed_follows_no_redirect_and_outlives_a_kill() {
    const SECRET: [u8; 24] = [7; 24];
    let receiver = TcpListener::bind("127.0.0.1:0").unwrap();
    let (host, secret) = (receiver.local_addr().unwrap().to_string(), BASE64_STANDARD.encode(SECRET));
    let flags = ["--callback-host", &host, "--callback-secret", &secret];
    let mut server = Server::start(&flags);
    let unlisted = server.post(&with(small_job(), "callback_url", "http://unlisted.invalid/"), &[]);
    assert_eq!(unlisted.json()["errors"][0]["pointer"], "/callback_url");

    let job = server.submit(&with(small_job(), "callback_url", format!("http://{host}/done")));
    receive(&receiver, "307 Temporary Redirect");
    server.restart(&flags);
    let (head, body) = receive(&receiver, "204 No Content");
    assert_eq!(
        (&head[0][..], serde_json::from_str::<Value>(&body).unwrap()),
        ("POST /done HTTP/1.1", server.get(&job).json())
    );
    let mut mac = Hmac::<sha2::Sha256>::new_from_slice(&SECRET).unwrap();
    mac.update([header(&head, "webhook-id"), header(&head, "webhook-timestamp"), &body].join(".").as_bytes());
    assert_eq!(
        header(&head, "webhook-signature"),
        format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
    );
}

#[test]
fn metrics_count_solves_and_requests() {
    let server = Server::start(&[]);
    server.ended(&server.submit(&small_job()));
    let metrics = server.get("/metrics").text;
    assert!(
        metrics.contains(r#"tilewright_solve_seconds_count{kind="grid_placement",outcome="succeeded"} 1"#),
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
    let (live, copy) =
        (format!("sqlite://{}", server.database().display()), server.database().with_file_name("copy.db"));
    let back_up = || {
        std::process::Command::new(env!("CARGO_BIN_EXE_tilewright"))
            .args(["backup", "--database", &live])
            .arg(&copy)
            .output()
            .unwrap()
    };
    assert!(back_up().status.success() && !back_up().status.success());
    let restored = Server::start(&["--database", &format!("sqlite://{}", copy.display())]);
    assert_eq!((restored.get(&job).json(), restored.get(&format!("{job}/result")).status), (before, 200));
}

#[test]
fn idle_and_slow_connections_are_closed() {
    let server = Server::start(&["--idle-timeout-s", "1"]);
    let connections =
        ["", "GET /healthz HTTP/1.1\r\n", "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"].map(|sent| {
            let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
            stream.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
            stream.write_all(sent.as_bytes()).unwrap();
            stream
        });
    assert!(connections.into_iter().all(|mut stream| stream.read_to_end(&mut Vec::new()).is_ok()));
}

#[test]
fn a_drawing_goes_in_as_a_form_and_the_layout_comes_out_as_dxf() {
    let request =
        include_str!("../../examples/link_sheet.json").replace("\"time_limit_s\": 3", "\"effort\": \"quick\"");
    let part =
        |names: &str, content: &str| format!("--cut\r\nContent-Disposition: form-data; {names}\r\n\r\n{content}\r\n");
    let form = part("name=job", &request)
        + &part("name=any; filename=link.dxf", include_str!("../../examples/link.dxf"))
        + "--cut--\r\n";
    let server = Server::start(&[]);
    let headers = [("Content-Type", "multipart/form-data; boundary=cut"), ("Prefer", "wait=600")];
    let answer = server.call("POST", "/v1/jobs?format=dxf", &headers, form.as_bytes());
    let parts = server.call("POST", "/v1/outlines?layers=sheet&units=cm", &[], answer.text.as_bytes()).json();
    assert_eq!((answer.status, &parts["parts"][0]["width"]), (201, &json!(60.0)));

    let stored = server.get(&format!("{}/request", answer.header("location"))).json();
    assert_eq!(server.post(&stored, &[]).status, 202);
    assert_eq!(
        server.call("POST", "/v1/jobs", &[], request.as_bytes()).json()["errors"][0]["pointer"],
        "/input/part/file"
    );
}
