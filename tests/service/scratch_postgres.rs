use sqlx::{Connection, PgConnection};

/// The URL of a new, empty database on the server at TILEWRIGHT_TEST_POSTGRES, a URL that ends in a database's name.
pub async fn new_database() -> String {
    let server =
        std::env::var("TILEWRIGHT_TEST_POSTGRES").expect("TILEWRIGHT_TEST_POSTGRES is not set");
    let name = format!("tilewright_{}", uuid::Uuid::now_v7().simple());
    let mut connection = PgConnection::connect(&server).await.unwrap();
    sqlx::raw_sql(sqlx::AssertSqlSafe(format!("CREATE DATABASE {name}")))
        .execute(&mut connection)
        .await
        .unwrap();
    format!("{}/{name}", server.rsplit_once('/').unwrap().0)
}
