use std::sync::Arc;
use std::time::Duration;

use tempfile::TempDir;

use super::*;
use crate::jobs::{Job, Status};

const ROOMY: QueueLimits = QueueLimits {
    in_all: 10,
    per_owner: 10,
};

/// Runs each check on SQLite and, if ignored tests are asked for, on PostgreSQL.
macro_rules! on_both_stores {
    ($($check:ident),+ $(,)?) => {
        mod sqlite {
            $(#[tokio::test]
            async fn $check() {
                let (store, _folder) = super::open().await;
                super::$check(store).await;
            })+
        }

        mod postgres {
            $(#[tokio::test]
            #[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
            async fn $check() {
                super::$check(super::Store::open(&super::scratch_postgres::new_database().await).await.unwrap()).await;
            })+
        }
    };
}

on_both_stores!(
    a_stale_worker_changes_nothing,
    a_job_fails_with_its_third_lost_worker,
    a_job_is_handed_back_with_its_best_and_its_time_limit,
    a_start_is_the_first_result_and_begins_the_history,
    an_ending_may_be_stored_twice,
    a_cancellation_outlives_its_worker,
    owners_have_their_own_lists_keys_and_limits,
    a_callback_is_due_once_and_keeps_its_job,
);

#[path = "../../../tests/service/scratch_postgres.rs"]
mod scratch_postgres;

fn writer(store: &Store) -> &sqlx::SqlitePool {
    let Database::Sqlite { writer, .. } = &store.database else {
        panic!("not SQLite")
    };
    writer
}

/// As if the worker had died. On PostgreSQL the next claim finds that out.
async fn lose_worker(store: &Store) {
    store.recover().await.unwrap();
    if let Database::Postgres(postgres) = &store.database {
        let_leases_lapse(store).await;
        postgres.pretend_in_touch_for(LEASE);
    }
}

async fn let_leases_lapse(store: &Store) {
    store
        .database
        .read("UPDATE pgmq.q_tilewright SET vt = now()", &[])
        .await
        .unwrap();
}

fn url(folder: &TempDir) -> String {
    format!("sqlite://{}", folder.path().join("jobs.db").display())
}

async fn open() -> (Store, TempDir) {
    let folder = TempDir::new().unwrap();
    (Store::open(&url(&folder)).await.unwrap(), folder)
}

fn new_job(request: &str) -> NewJob {
    NewJob {
        request: request.to_owned(),
        ..NewJob::default()
    }
}

async fn submit(store: &Store) -> Job {
    match store.insert(&new_job("{}"), ROOMY).await.unwrap() {
        Stored::New(job) => job,
        _ => panic!("the job was not stored"),
    }
}

async fn claim(store: &Store) -> Claim {
    store.claim().await.unwrap().unwrap()
}

async fn state(store: &Store, id: &str) -> (Status, u32) {
    let job = store.job(id).await.unwrap().unwrap();
    (job.status, job.attempt)
}

fn snapshot(result: &str) -> Snapshot {
    Snapshot {
        result: result.to_owned(),
        summary: "{}".to_owned(),
        history: format!("up to {result}"),
    }
}

fn success(result: &str) -> Ending {
    Ending {
        status: Status::Succeeded,
        best: Some(Arc::new(snapshot(result))),
        error: None,
    }
}

async fn a_stale_worker_changes_nothing(store: Store) {
    let job = submit(&store).await;
    let stale = claim(&store).await;
    store.hand_back(&stale, None).await.unwrap();
    let current = claim(&store).await;

    let writes = [
        store
            .record_progress(&stale, 0.5, Some(&snapshot("stale")))
            .await,
        store.finish(&stale, &success("stale")).await,
        store.hand_back(&stale, Some(&snapshot("stale"))).await,
    ];
    assert!(
        writes
            .iter()
            .all(|outcome| matches!(outcome, Err(StoreError::ClaimLost))),
        "{writes:?}"
    );
    assert_eq!(store.renew(&stale).await.is_err(), store.is_shared());
    assert!(!store.is_wanted(&stale).await.unwrap());
    assert_eq!(state(&store, &job.id).await, (Status::Running, 1));
    assert_eq!(store.result(&job.id).await.unwrap(), None);

    store.finish(&current, &success("current")).await.unwrap();
    assert!(matches!(
        store.finish(&stale, &success("stale")).await,
        Err(StoreError::ClaimLost)
    ));
    assert_eq!(store.result(&job.id).await.unwrap().unwrap(), "current");
}

async fn a_job_is_handed_back_with_its_best_and_its_time_limit(store: Store) {
    store
        .insert(
            &NewJob {
                time_limit_s: Some(1.5),
                ..new_job("request")
            },
            ROOMY,
        )
        .await
        .unwrap();
    let first = claim(&store).await;
    assert_eq!(store.assignment(&first).await.unwrap().result, None);
    store
        .record_progress(&first, 0.5, Some(&snapshot("good")))
        .await
        .unwrap();
    assert!(
        store
            .record_progress(&first, 0.4, Some(&snapshot("overtaken")))
            .await
            .is_err()
    );
    assert_eq!(
        store.assignment(&first).await.unwrap().result.unwrap(),
        "good"
    );
    store
        .hand_back(&first, Some(&snapshot("better")))
        .await
        .unwrap();

    let second = claim(&store).await;
    store.record_progress(&second, 0.1, None).await.unwrap();
    let Assignment {
        request,
        time_limit_s,
        result,
        history,
    } = store.assignment(&second).await.unwrap();
    assert_eq!(history.as_deref(), Some("up to better"));
    assert_eq!(
        (&*request, time_limit_s, result.as_deref()),
        ("request", Some(1.5), Some("better"))
    );
}

async fn a_start_is_the_first_result_and_begins_the_history(store: Store) {
    let new = NewJob {
        start: Some(snapshot("start")),
        ..new_job("request")
    };
    let limits = QueueLimits {
        in_all: 9,
        per_owner: 9,
    };
    let Stored::New(job) = store.insert(&new, limits).await.unwrap() else {
        panic!("it was not stored")
    };
    assert!(job.summary.is_some());
    let history = async |id| store.history(id).await.unwrap();
    assert_eq!(history(&job.id).await.unwrap(), "up to start");

    let claim = claim(&store).await;
    assert_eq!(
        store.assignment(&claim).await.unwrap().result.unwrap(),
        "start"
    );
    store.finish(&claim, &success("last")).await.unwrap();
    assert_eq!(history(&job.id).await.unwrap(), "up to last");

    let plain = submit(&store).await;
    assert_eq!(history(&plain.id).await.unwrap(), r#"{"points":[]}"#);
    store.delete(&job.id).await.unwrap();
    assert_eq!(history(&job.id).await, None);
}

/// As when the answer to the first try is lost on the network.
async fn an_ending_may_be_stored_twice(store: Store) {
    let job = submit(&store).await;
    let claim = claim(&store).await;
    store.finish(&claim, &success("last")).await.unwrap();
    let version = store.job(&job.id).await.unwrap().unwrap().version;
    store.finish(&claim, &success("last")).await.unwrap();
    assert_eq!(store.job(&job.id).await.unwrap().unwrap().version, version);
    if store.is_shared() {
        assert!(
            store
                .database
                .read("SELECT 1 FROM pgmq.q_tilewright", &[])
                .await
                .unwrap()
                .is_empty()
        );
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL at TILEWRIGHT_TEST_POSTGRES"]
async fn a_lease_that_lapsed_in_an_outage_is_left_to_its_worker() {
    let store = Store::open(&scratch_postgres::new_database().await)
        .await
        .unwrap();
    let (running, waiting) = (submit(&store).await, submit(&store).await);
    let holder = claim(&store).await;
    let Database::Postgres(postgres) = &store.database else {
        panic!("not PostgreSQL")
    };
    postgres.lose_touch();
    let_leases_lapse(&store).await;

    assert_eq!(claim(&store).await.id, waiting.id);
    store.finish(&holder, &success("kept")).await.unwrap();
    assert_eq!(state(&store, &running.id).await, (Status::Succeeded, 1));
}

async fn a_job_fails_with_its_third_lost_worker(store: Store) {
    let job = submit(&store).await;
    for attempt in 1..=3 {
        let claim = claim(&store).await;
        store.renew(&claim).await.unwrap();
        assert!(store.claim().await.unwrap().is_none());
        assert_eq!(state(&store, &job.id).await, (Status::Running, attempt));
        lose_worker(&store).await;
    }
    assert!(store.claim().await.unwrap().is_none());
    assert_eq!(state(&store, &job.id).await, (Status::Failed, 3));
}

async fn a_cancellation_outlives_its_worker(store: Store) {
    let (running, queued) = (submit(&store).await, submit(&store).await);
    let claim = claim(&store).await;
    store.cancel(&running.id).await.unwrap();
    store.cancel(&queued.id).await.unwrap();
    assert!(matches!(
        store.hand_back(&claim, None).await,
        Err(StoreError::ClaimLost)
    ));
    lose_worker(&store).await;
    assert!(store.claim().await.unwrap().is_none());
    assert_eq!(
        [
            state(&store, &running.id).await,
            state(&store, &queued.id).await
        ],
        [(Status::Cancelled, 1), (Status::Cancelled, 0)]
    );
}

async fn owners_have_their_own_lists_keys_and_limits(store: Store) {
    const LABEL: &str = "a\0\u{1}0'; --";
    let insert = async |owner: &str, key: &str| {
        let new = NewJob {
            owner: owner.to_owned(),
            idempotency_key: Some(key.to_owned()),
            label: Some(LABEL.to_owned()),
            ..new_job("{}")
        };
        store
            .insert(
                &new,
                QueueLimits {
                    in_all: 10,
                    per_owner: 1,
                },
            )
            .await
            .unwrap()
    };
    assert!(matches!(
        [insert("a", "k").await, insert("b", "k").await],
        [Stored::New(_), Stored::New(_)]
    ));
    assert!(matches!(
        [insert("a", "k").await, insert("a", "other").await],
        [Stored::Earlier(_), Stored::QueueFull]
    ));
    let filter = Filter {
        owner: "b".to_owned(),
        label: Some(LABEL.to_owned()),
        status: Some(Status::Queued),
        kind: Some(""),
        before: None,
    };
    let [job] = &store.list(&filter, 10).await.unwrap()[..] else {
        panic!("not one job")
    };
    assert_eq!(
        (job.label.as_deref(), store.queue().await.unwrap().queued),
        (Some(LABEL), 2)
    );
    assert!(
        store.is_owned_by(&job.id, "b").await.unwrap()
            && !store.is_owned_by(&job.id, "a").await.unwrap()
    );
}

async fn a_callback_is_due_once_and_keeps_its_job(store: Store) {
    store
        .insert(
            &NewJob {
                callback_url: Some("url".to_owned()),
                ..new_job("{}")
            },
            ROOMY,
        )
        .await
        .unwrap();
    let waiting = submit(&store).await;
    let take = async || {
        store
            .take_due_callbacks(9, Duration::from_secs(3600))
            .await
            .unwrap()
    };
    assert!(take().await.is_empty());
    let failure = Ending {
        status: Status::Failed,
        best: None,
        error: Some("no luck".to_owned()),
    };
    store.finish(&claim(&store).await, &failure).await.unwrap();
    let due = take().await;
    assert_eq!((due.len(), take().await.len()), (1, 0));
    store.try_again(&due[0], Duration::ZERO).await.unwrap();
    assert_eq!(take().await[0].tries, 2);

    let remove = async |seconds| {
        store
            .remove_older_than(Duration::from_secs(seconds))
            .await
            .unwrap()
    };
    assert_eq!(remove(0).await, 0);
    store.forget(&due[0]).await.unwrap();
    assert_eq!([remove(3600).await, remove(0).await], [0, 1]);
    assert!(store.job(&waiting.id).await.unwrap().is_some());
}

#[tokio::test]
async fn a_full_disk_is_named_and_loses_nothing() {
    let (store, _folder) = open().await;
    let job = submit(&store).await;
    let claim = claim(&store).await;
    let large = "x".repeat(1 << 20);
    let ending = success(&large);

    sqlx::query("PRAGMA max_page_count = 1")
        .execute(writer(&store))
        .await
        .unwrap();
    assert!(matches!(
        store.insert(&new_job(&large), ROOMY).await,
        Err(StoreError::Full)
    ));
    assert!(matches!(
        store.finish(&claim, &ending).await,
        Err(StoreError::Full)
    ));
    assert_eq!(store.list(&Filter::default(), 10).await.unwrap().len(), 1);
    assert_eq!(state(&store, &job.id).await.0, Status::Running);

    sqlx::query("PRAGMA max_page_count = 1000000")
        .execute(writer(&store))
        .await
        .unwrap();
    store.finish(&claim, &ending).await.unwrap();
    assert_eq!(store.result(&job.id).await.unwrap(), Some(large));
}

#[tokio::test]
async fn a_database_from_a_newer_version_is_refused_and_left_alone() {
    let (store, folder) = open().await;
    submit(&store).await;
    let future =
        "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
                  VALUES (9999, 'future', 1, x'00', 0)";
    sqlx::query(future).execute(writer(&store)).await.unwrap();
    store.close().await;
    drop(store);
    let before = std::fs::read(folder.path().join("jobs.db")).unwrap();

    let error = Store::open(&url(&folder)).await.err().unwrap();
    assert!(format!("{error:#}").contains("newer version"), "{error:#}");
    assert_eq!(
        std::fs::read(folder.path().join("jobs.db")).unwrap(),
        before
    );
}

#[tokio::test]
async fn a_database_in_use_is_refused() {
    let (_store, folder) = open().await;
    let error = Store::open(&url(&folder)).await.err().unwrap();
    assert!(
        format!("{error:#}").contains("another Tilewright process"),
        "{error:#}"
    );
}
