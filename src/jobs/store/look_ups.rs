//! Reads one row of SQLite on the caller's own thread.
//!
//! sqlx runs each connection on a thread of its own. For a poll, waking that thread and being woken
//! by it costs several times the read, which takes microseconds and, with a write-ahead log, waits
//! for no writer.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rusqlite::types::{FromSql, Value};
use rusqlite::{Connection, OpenFlags, OptionalExtension, params_from_iter};

pub struct LookUps {
    /// Each is `None` once they are closed.
    connections: Vec<Mutex<Option<Connection>>>,
}

/// No connection is free, or the read has failed. sqlx can wait for the one, and explain the other.
pub struct NotNow;

pub struct Row {
    columns: Vec<(String, Value)>,
}

impl LookUps {
    pub fn open(path: &Path, count: u32) -> rusqlite::Result<Self> {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let mut connections = Vec::new();
        for _ in 0..count {
            let connection = Connection::open_with_flags(path, flags)?;
            // These threads also answer other requests, and must never sleep on a lock.
            connection.busy_timeout(Duration::ZERO)?;
            connections.push(Mutex::new(Some(connection)));
        }
        Ok(Self { connections })
    }

    /// The first row of `sql`, in which `keys` are numbered in the order in which they appear.
    pub fn row(&self, sql: &str, keys: &[&str]) -> Result<Option<Row>, NotNow> {
        let mut free = self.connections.iter().flat_map(Mutex::try_lock);
        let guard = free.next().ok_or(NotNow)?;
        let connection = guard.as_ref().ok_or(NotNow)?;

        let mut statement = connection.prepare_cached(sql).map_err(|_| NotNow)?;
        let row = statement.query_row(params_from_iter(keys), Row::copy_of);
        row.optional().map_err(|_| NotNow)
    }

    pub fn close(&self) {
        for connection in &self.connections {
            *connection.lock().unwrap_or_else(PoisonError::into_inner) = None;
        }
    }
}

impl Row {
    fn copy_of(row: &rusqlite::Row) -> rusqlite::Result<Self> {
        let mut columns = Vec::new();
        for (index, name) in row.as_ref().column_names().enumerate() {
            columns.push((name.to_owned(), row.get(index)?));
        }
        Ok(Self { columns })
    }

    pub fn get<T: FromSql>(&self, column: &str) -> sqlx::Result<T> {
        let Some((_, value)) = self.columns.iter().find(|(name, _)| name == column) else {
            return Err(sqlx::Error::ColumnNotFound(column.to_owned()));
        };
        T::column_result(value.into()).map_err(|error| sqlx::Error::Decode(error.into()))
    }
}
