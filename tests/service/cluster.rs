use super::scratch::{execute, new_database};
use super::waiting::eventually;
use super::{Server, events, running_job, small_job};

#[test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
fn processes_share_jobs_and_outlive_their_connections_and_each_other() {
    let database = new_database();
    let start = |workers| Server::start(&["--database", &database, "--workers", workers]);
    let (front, mut first) = (start("0"), start("1"));
    assert_eq!(
        front.ended(&front.submit(&small_job()))["summary"]["count"],
        12
    );

    const CUT_OFF: &str = "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
                           WHERE datname = current_database() AND pid <> pg_backend_pid()";
    execute(&database, CUT_OFF);
    eventually(|| front.get("/readyz").status == 200);
    let job = running_job(&front);
    assert_eq!(front.get(&format!("{job}/result")).status, 200);

    let _second = start("1");
    first.kill();
    events(&front, &job)
        .find(|state| state["attempt"] == 2)
        .unwrap();
    front.call("POST", &format!("{job}/cancel"), &[], b"");
    assert_eq!(front.ended(&job)["status"], "cancelled");
}
