//! PostgreSQL as operators have set it up before the service comes.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use serde_json::json;

use super::scratch::{block_on, execute, new_database};
use super::server::BINARY;
use super::waiting::eventually;
use super::{Server, releases, small_job, with};

fn assert_solves(database: &str) {
    let server = Server::start(&["--database", database]);
    let job = server.ended(&server.submit(&with(small_job(), "label", "板")));
    assert_eq!(
        (&job["summary"]["count"], &job["label"]),
        (&json!(12), &json!("板"))
    );
}

fn database_in(encoding: &str) -> String {
    let other = new_database();
    let name = other.rsplit_once('/').unwrap().1;
    execute(
        &other,
        &format!("CREATE DATABASE {name}_2 ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0"),
    );
    format!("{other}_2")
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_pgmq_that_was_installed_by_hand_is_used() {
    let database = new_database();
    block_on(async {
        let pool = sqlx::PgPool::connect(&database).await.unwrap();
        pgmq::install::install_sql_from_embedded(&pool)
            .await
            .unwrap();
        pool.close().await;
    });
    // PGMQ's script alone leaves no record of its version.
    execute(
        &database,
        "DROP TABLE pgmq.__pgmq_migrations; SELECT pgmq.create('theirs'); SELECT pgmq.send('theirs', '{}')",
    );
    assert_solves(&database);
    assert_eq!(execute(&database, "SELECT 1 FROM pgmq.q_theirs"), 1);
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_new_database_that_cannot_hold_every_label_is_refused() {
    let database = database_in("LATIN1");
    let output = Command::new(BINARY)
        .args(["worker", "--database", &database])
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        !output.status.success() && message.contains("LATIN1") && message.contains("UTF8"),
        "{message}"
    );
    assert_eq!(
        execute(
            &database,
            "SELECT 1 FROM pg_tables WHERE schemaname IN ('public', 'pgmq')"
        ),
        0
    );

    assert_solves(&database_in("SQL_ASCII"));
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn such_a_database_from_an_earlier_release_opens_and_names_what_it_cannot_hold() {
    let database = database_in("LATIN1");
    releases::restore_postgres(&database);
    let server = Server::start(&["--database", &database]);
    assert_eq!(
        server.post(&with(small_job(), "label", "Tür"), &[]).status,
        202
    );
    let refusal = server.post(&with(small_job(), "label", "板"), &[]);
    assert!(
        refusal.status == 422 && refusal.text.contains("UTF-8"),
        "{}",
        refusal.text
    );

    // As an escape, the character gets as far as the result.
    let escaped = r#"{"kind": "triangle_packing", "effort": "quick",
                      "input": {"sheet": {"height": 5}, "triangles": [{"id": "\u677f", "sides": [3, 4, 5]}]}}"#;
    let job = server
        .call(
            "POST",
            "/v1/jobs",
            &[("Prefer", "wait=600")],
            escaped.as_bytes(),
        )
        .json();
    assert!(
        job["attempt"] == 1 && job["error"].as_str().unwrap().contains("UTF-8"),
        "{job}"
    );
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_submission_that_a_lock_has_turned_away_is_not_stored_later() {
    let database = new_database();
    let server = Server::start(&["--database", &database, "--workers", "0"]);
    block_on(async {
        let pool = sqlx::PgPool::connect(&database).await.unwrap();
        // The first submission leaves its statement prepared, so the second is sent whole before it waits.
        server.submit(&small_job());
        let mut maintenance = pool.begin().await.unwrap();
        sqlx::query("LOCK TABLE requests")
            .execute(&mut *maintenance)
            .await
            .unwrap();
        assert_eq!(server.post(&small_job(), &[]).status, 503);
        maintenance.commit().await.unwrap();
    });
    // This waits for any statement that was queued behind the lock.
    assert_eq!(
        execute(
            &database,
            "BEGIN; LOCK TABLE requests; SELECT 1 FROM requests; COMMIT"
        ),
        1
    );
}

struct Killed(Child);

impl Drop for Killed {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES, and pgbouncer"]
fn pgbouncer_in_session_mode_works_with_its_defaults() {
    use std::os::unix::fs::MetadataExt;

    let database = new_database();
    let (login, place) = database
        .split_once("://")
        .unwrap()
        .1
        .rsplit_once('@')
        .unwrap();
    let (user, password) = login.split_once(':').unwrap();
    let server = place.split_once('/').unwrap().0;
    let (host, port) = server.split_once(':').unwrap();
    let own = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap();

    let settings = tempfile::NamedTempFile::new().unwrap();
    let text = format!(
        "[databases]\n* = host={host} port={port} user={user} password={password}\n\
         [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {}\nunix_socket_dir =\nauth_type = any\npool_mode = session\n",
        own.port()
    );
    std::fs::write(&settings, text).unwrap();
    // PgBouncer refuses to run as root.
    let is_root = settings.as_file().metadata().unwrap().uid() == 0;
    let mut command = Command::new("pgbouncer");
    command
        .args(if is_root {
            &["--user", "nobody"][..]
        } else {
            &[]
        })
        .arg(settings.path())
        .stderr(Stdio::null());
    let mut pgbouncer = Killed(command.spawn().unwrap());
    eventually(|| pgbouncer.0.try_wait().unwrap().is_some() || TcpStream::connect(own).is_ok());
    assert_solves(&database.replace(server, &own.to_string()));
}
