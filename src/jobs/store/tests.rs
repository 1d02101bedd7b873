use tempfile::TempDir;

use super::*;
use crate::jobs::{Job, Status};

fn url(folder: &TempDir) -> String {
    format!("sqlite://{}", folder.path().join("jobs.db").display())
}

async fn open() -> (Store, TempDir) {
    let folder = TempDir::new().unwrap();
    (Store::open(&url(&folder)).await.unwrap(), folder)
}

fn new_job(request: &str) -> NewJob {
    NewJob { kind: "any", label: None, metadata: None, idempotency_key: None, request: request.to_owned() }
}

async fn submit(store: &Store) -> Job {
    match store.insert(&new_job("{}"), 10).await.unwrap() {
        Stored::New(job) => job,
        _ => panic!("the job was not stored"),
    }
}

async fn claim(store: &Store) -> Claim {
    store.claim().await.unwrap().unwrap().0
}

async fn state(store: &Store, id: &str) -> (Status, u32) {
    let job = store.job(id).await.unwrap().unwrap();
    (job.status, job.attempt)
}

fn snapshot(result: &str) -> Snapshot {
    Snapshot { result: result.to_owned(), summary: "{}".to_owned() }
}

#[tokio::test]
async fn a_stale_worker_changes_nothing() {
    let (store, _folder) = open().await;
    let job = submit(&store).await;
    let stale = claim(&store).await;
    store.hand_back(&stale).await.unwrap();
    let current = claim(&store).await;

    store.record_progress(&stale, 0.5, Some(&snapshot("stale"))).await.unwrap();
    store.finish(&stale, &Ending::Succeeded(snapshot("stale"))).await.unwrap();
    store.hand_back(&stale).await.unwrap();
    assert!(!store.is_wanted(&stale).await.unwrap());
    assert_eq!(state(&store, &job.id).await, (Status::Running, 1));
    assert_eq!(store.result(&job.id).await.unwrap(), None);

    store.finish(&current, &Ending::Succeeded(snapshot("current"))).await.unwrap();
    assert_eq!(store.result(&job.id).await.unwrap().unwrap(), "current");
}

#[tokio::test]
async fn a_job_fails_with_its_third_lost_worker() {
    let (store, _folder) = open().await;
    let job = submit(&store).await;
    for expected in [(Status::Queued, 1), (Status::Queued, 2), (Status::Failed, 3)] {
        claim(&store).await;
        assert_eq!(store.recover().await.unwrap(), 1);
        assert_eq!(state(&store, &job.id).await, expected);
    }
}

#[tokio::test]
async fn a_cancellation_outlives_its_worker() {
    let (store, _folder) = open().await;
    let job = submit(&store).await;
    let claim = claim(&store).await;
    store.cancel(&job.id).await.unwrap();
    store.hand_back(&claim).await.unwrap();
    store.recover().await.unwrap();
    assert_eq!(state(&store, &job.id).await.0, Status::Cancelled);
}

#[tokio::test]
async fn a_full_disk_is_named_and_loses_nothing() {
    let (store, _folder) = open().await;
    let job = submit(&store).await;
    let claim = claim(&store).await;
    let large = "x".repeat(1 << 20);
    let ending = Ending::Succeeded(snapshot(&large));

    sqlx::query("PRAGMA max_page_count = 1").execute(&store.writer).await.unwrap();
    assert!(matches!(store.insert(&new_job(&large), 10).await, Err(StoreError::Full)));
    assert!(matches!(store.finish(&claim, &ending).await, Err(StoreError::Full)));
    assert_eq!(store.list(&Filter::default(), 10).await.unwrap().len(), 1);
    assert_eq!(state(&store, &job.id).await.0, Status::Running);

    sqlx::query("PRAGMA max_page_count = 1000000").execute(&store.writer).await.unwrap();
    store.finish(&claim, &ending).await.unwrap();
    assert_eq!(store.result(&job.id).await.unwrap(), Some(large));
}

#[tokio::test]
async fn a_database_from_a_newer_version_is_refused_and_left_alone() {
    let (store, folder) = open().await;
    submit(&store).await;
    let future = "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
                  VALUES (9999, 'future', 1, x'00', 0)";
    sqlx::query(future).execute(&store.writer).await.unwrap();
    store.close().await;
    drop(store);
    let before = std::fs::read(folder.path().join("jobs.db")).unwrap();

    let error = Store::open(&url(&folder)).await.err().unwrap();
    assert!(format!("{error:#}").contains("newer version"), "{error:#}");
    assert_eq!(std::fs::read(folder.path().join("jobs.db")).unwrap(), before);
}

#[tokio::test]
async fn a_database_in_use_is_refused() {
    let (_store, folder) = open().await;
    let error = Store::open(&url(&folder)).await.err().unwrap();
    assert!(format!("{error:#}").contains("another Tilewright process"), "{error:#}");
}
