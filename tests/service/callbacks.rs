use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::Value;
use tempfile::NamedTempFile;

use super::scratch::block_on;
use super::waiting::eventually;
use super::{Server, small_job, with};

const SECRET: [u8; 24] = [7; 24];

struct Receiver {
    listener: TcpListener,
    host: String,
}

struct Delivery {
    head: Vec<String>,
    body: String,
}

impl Receiver {
    fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        Self {
            host: listener.local_addr().unwrap().to_string(),
            listener,
        }
    }

    fn flags(&self) -> [String; 2] {
        [
            format!("--callback-host={}", self.host),
            format!("--callback-secret={}", BASE64_STANDARD.encode(SECRET)),
        ]
    }

    fn job(&self, scheme: &str) -> Value {
        with(
            small_job(),
            "callback_url",
            format!("{scheme}://{}/done", self.host),
        )
    }

    fn receive(&self, answer: &str) -> Delivery {
        Delivery::read(self.listener.accept().unwrap().0, answer)
    }
}

impl Delivery {
    /// `answer` is a status, and perhaps headers.
    fn read(stream: impl Read + Write, answer: &str) -> Self {
        let mut stream = BufReader::new(stream);
        let head = stream
            .by_ref()
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        let mut delivery = Self {
            head,
            body: String::new(),
        };
        let length = delivery.header("content-length").parse().unwrap();
        stream
            .by_ref()
            .take(length)
            .read_to_string(&mut delivery.body)
            .unwrap();
        write!(
            stream.get_mut(),
            "HTTP/1.1 {answer}\r\nContent-Length: 0\r\n\r\n"
        )
        .unwrap();
        delivery
    }

    fn header(&self, name: &str) -> &str {
        self.head
            .iter()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
            .unwrap()
    }

    fn assert_signed_with(&self, secrets: &[[u8; 24]]) {
        let signature = |secret: &[u8; 24]| {
            let mut mac = Hmac::<sha2::Sha256>::new_from_slice(secret).unwrap();
            mac.update(
                [
                    self.header("webhook-id"),
                    self.header("webhook-timestamp"),
                    &self.body,
                ]
                .join(".")
                .as_bytes(),
            );
            format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
        };
        assert_eq!(
            self.header("webhook-signature"),
            secrets.iter().map(signature).collect::<Vec<_>>().join(" ")
        );
    }
}

fn file_of(text: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

fn wait_for_count(server: &Server, outcome: &str, count: usize) {
    let line = format!("tilewright_callbacks_total{{outcome=\"{outcome}\"}} {count}");
    eventually(|| {
        server
            .get("/metrics")
            .text
            .lines()
            .any(|given| given == line)
    });
}

#[test]
fn a_callback_is_signed_follows_no_redirect_and_outlives_a_kill() {
    let receiver = Receiver::new();
    let [host, secret] = receiver.flags();
    let mut server = Server::start(&[&host, &secret]);
    let unlisted = server.post(
        &with(small_job(), "callback_url", "http://unlisted.invalid/"),
        &[],
    );
    assert_eq!(unlisted.json()["errors"][0]["pointer"], "/callback_url");

    let job = server.submit(&receiver.job("http"));
    receiver.receive("307 Temporary Redirect\r\nLocation: /elsewhere");
    wait_for_count(&server, "failed", 1);
    server.restart(&[&host, &secret]);
    let delivery = receiver.receive("204 No Content");
    assert_eq!(delivery.head[0], "POST /done HTTP/1.1");
    assert_eq!(
        serde_json::from_str::<Value>(&delivery.body).unwrap(),
        server.get(&job).json()
    );
    delivery.assert_signed_with(&[SECRET]);
}

#[test]
fn a_receiver_can_end_the_tries_or_put_them_off() {
    let receiver = Receiver::new();
    let [host, secret] = receiver.flags();
    let server = Server::start(&[&host, &secret]);
    let answers = ["410 Gone", "429 Too Many Requests\r\nRetry-After: 7200"];
    for (tries, answer) in (1..).zip(answers) {
        server.submit(&receiver.job("http"));
        receiver.receive(answer);
        wait_for_count(&server, "failed", tries);
    }

    const HOURS_PUT_OFF: &str =
        "SELECT round((due_at - finished_at) / 3.6e6) FROM callbacks JOIN jobs USING (seq)";
    let outbox: Vec<f64> = block_on(async {
        let pool = sqlx::SqlitePool::connect(&format!("sqlite://{}", server.database().display()))
            .await
            .unwrap();
        sqlx::query_scalar(HOURS_PUT_OFF)
            .fetch_all(&pool)
            .await
            .unwrap()
    });
    assert_eq!(outbox, [2.0]);
}

#[test]
fn a_receiver_may_think_for_longer_than_the_first_pause_and_is_called_once() {
    let receiver = Receiver::new();
    let [host, secret] = receiver.flags();
    let server = Server::start(&[&host, &secret]);
    server.submit(&receiver.job("http"));
    let (stream, _) = receiver.listener.accept().unwrap();
    std::thread::sleep(std::time::Duration::from_secs(6));
    Delivery::read(stream, "200 OK");
    wait_for_count(&server, "delivered", 1);
    receiver.listener.set_nonblocking(true).unwrap();
    assert!(receiver.listener.accept().is_err());
}

#[test]
fn each_owner_has_their_own_secrets_or_else_the_shared_one() {
    let (old, new) = ([1; 24], [2; 24]);
    let [old_text, new_text] = [old, new].map(|secret| BASE64_STANDARD.encode(secret));
    let secrets = file_of(&format!(
        "# being replaced\ndesign {old_text}\ndesign whsec_{new_text}\n"
    ));
    let keys = file_of("design aaaaaaaaaaaaaaaa\nplant bbbbbbbbbbbbbbbb\n");
    let [design, plant] =
        ["Bearer aaaaaaaaaaaaaaaa", "Bearer bbbbbbbbbbbbbbbb"].map(|key| [("Authorization", key)]);
    let receiver = Receiver::new();
    let [host, shared] = receiver.flags();
    let keys = format!("--api-keys={}", keys.path().display());
    let own = format!("--callback-secrets={}", secrets.path().display());

    let server = Server::start(&[&host, &keys, &own, &shared]);
    server.post(&receiver.job("http"), &design);
    receiver.receive("200 OK").assert_signed_with(&[old, new]);
    server.post(&receiver.job("http"), &plant);
    receiver.receive("200 OK").assert_signed_with(&[SECRET]);

    let server = Server::start(&[&host, &keys, &own]);
    assert_eq!(
        server.post(&receiver.job("http"), &plant).json()["errors"][0]["pointer"],
        "/callback_url"
    );
}

#[test]
fn a_private_authority_is_trusted_only_if_it_is_named() {
    use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

    let mut about_authority = CertificateParams::default();
    about_authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    about_authority
        .distinguished_name
        .push(DnType::CommonName, "A private authority");
    let authority =
        CertifiedIssuer::self_signed(about_authority, KeyPair::generate().unwrap()).unwrap();
    let key = KeyPair::generate().unwrap();
    let certificate = CertificateParams::new(["127.0.0.1".to_owned()])
        .unwrap()
        .signed_by(&key, &authority)
        .unwrap();
    #[expect(
        deprecated,
        reason = "it lacks post-quantum key exchange, which a test does not need"
    )]
    let provider = rustls::crypto::ring::default_provider();
    let tls = rustls::ServerConfig::builder_with_provider(provider.into());
    let tls = tls
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth();
    let tls = Arc::new(
        tls.with_single_cert(vec![certificate.into()], key.into())
            .unwrap(),
    );
    let roots = file_of(&authority.pem());

    for is_named in [true, false] {
        let receiver = Receiver::new();
        let [host, secret] = receiver.flags();
        let variables = [("SSL_CERT_FILE", roots.path().to_str().unwrap())];
        let server = Server::start_with(&[&host, &secret], &variables[..usize::from(is_named)]);
        server.submit(&receiver.job("https"));
        let mut connection = rustls::ServerConnection::new(tls.clone()).unwrap();
        let (mut socket, _) = receiver.listener.accept().unwrap();
        assert_eq!(connection.complete_io(&mut socket).is_ok(), is_named);
        if is_named {
            Delivery::read(rustls::StreamOwned::new(connection, socket), "200 OK")
                .assert_signed_with(&[SECRET]);
        }
    }
}
