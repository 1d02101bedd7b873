//! Scratch PostgreSQL databases, for tests that do not run on tokio.

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use super::scratch_postgres;
use super::waiting::eventually;

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap()
        .block_on(work)
}

pub fn new_database() -> String {
    block_on(scratch_postgres::new_database())
}

/// Runs one or more statements, and returns the number of rows that they give.
pub fn execute(database: &str, sql: &str) -> usize {
    block_on(async {
        let mut connection = PgConnection::connect(database).await.unwrap();
        let rows = sqlx::raw_sql(AssertSqlSafe(sql))
            .fetch_all(&mut connection)
            .await
            .unwrap();
        connection.close().await.unwrap();
        rows.len()
    })
}

/// Until `query` gives a row.
pub fn wait_until(database: &str, query: &str) {
    eventually(|| execute(database, query) > 0);
}
