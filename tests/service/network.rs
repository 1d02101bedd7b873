//! PostgreSQL behind a network that fails.

use serde_json::json;

use super::relay::Relay;
use super::scratch::{new_database, wait_until};
use super::waiting::eventually;
use super::{Server, events, running_job, small_job, strip_job, with};

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn connections_that_die_silently_are_replaced() {
    let database = new_database();
    let relay = Relay::before(&database);
    let front = Server::start(&["--database", &relay.url, "--workers", "0"]);
    let _worker = Server::start(&["--database", &relay.url, "--workers", "1"]);
    front.ended(&front.submit(&small_job()));

    // The worker's listener and the front's must both come back for this job to be seen to end.
    relay.go_down();
    relay.come_up();
    let job = front.submit(&small_job());
    assert_eq!(events(&front, &job).last().unwrap()["status"], "succeeded");
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_wait_reads_the_job_again_at_its_deadline() {
    let database = new_database();
    let front = Server::start(&["--database", &database, "--workers", "0"]);
    let job = front.submit(&small_job());

    // The trigger is off, so this change is not announced. It is made once the waiting caller has read the job.
    const END_UNANNOUNCED: &str =
        "SET session_replication_role = replica; UPDATE jobs SET status = 'succeeded'";
    const HAS_READ: &str =
        "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle'
                            AND query LIKE 'SELECT * FROM jobs WHERE id%'";
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| front.call("GET", &job, &[("Prefer", "wait=5")], b"").json());
        wait_until(&database, HAS_READ);
        super::scratch::execute(&database, END_UNANNOUNCED);
        assert_eq!(waiting.join().unwrap()["status"], "succeeded");
    });
}

#[cfg(unix)]
#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_process_that_is_cut_off_is_not_ready_and_obeys_sigterm() {
    let relay = Relay::before(&new_database());
    let mut server = Server::start(&["--database", &relay.url, "--workers", "2"]);
    running_job(&server);
    relay.go_down();
    assert_eq!(server.get("/readyz").status, 503);
    server.terminate();
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_finished_result_outwaits_an_outage_longer_than_its_lease() {
    let database = new_database();
    let relay = Relay::before(&database);
    let servers = [(); 2].map(|()| Server::start(&["--database", &relay.url, "--workers", "2"]));
    let job = servers[0].submit(&with(strip_job(), "time_limit_s", 4));
    events(&servers[0], &job)
        .find(|state| state["summary"].is_object())
        .unwrap();

    relay.go_down();
    wait_until(
        &database,
        "SELECT 1 FROM pgmq.q_tilewright WHERE vt < now()",
    );
    relay.come_up();
    eventually(|| servers[0].get("/readyz").status == 200);
    let ended = servers[0].ended(&job);
    assert_eq!(
        (&ended["status"], &ended["attempt"]),
        (&json!("succeeded"), &json!(1))
    );
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_result_that_takes_longer_than_a_lease_to_send_is_stored() {
    let database = new_database();
    let relay = Relay::before(&database);
    let front = Server::start(&["--database", &database, "--workers", "0"]);
    let _worker = Server::start(&["--database", &relay.url, "--workers", "2"]);
    relay.slow_to(1_000_000);

    let mut request = with(with(small_job(), "effort", "quick"), "time_limit_s", 600);
    request["input"]["cell"]["side"] = 0.09.into();
    let job = front.submit(&request);
    let ended = front.ended(&job);
    assert_eq!(
        (&ended["status"], &ended["attempt"]),
        (&json!("succeeded"), &json!(1))
    );
    assert!(front.get(&format!("{job}/result")).text.len() > 12_000_000);
}

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn a_large_request_passes_a_slow_link_both_ways() {
    let relay = Relay::before(&new_database());
    let server = Server::start(&["--database", &relay.url]);
    relay.slow_to(2_000_000);
    let padded = small_job().to_string() + &" ".repeat(14_000_000);
    let answer = server.call(
        "POST",
        "/v1/jobs",
        &[("Prefer", "wait=600")],
        padded.as_bytes(),
    );
    assert_eq!(
        (answer.status, &answer.json()["status"]),
        (201, &json!("succeeded"))
    );
}
