//! A TCP relay before the scratch PostgreSQL server, which can swallow or slow what passes through it.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub struct Relay {
    /// The database, by way of the relay.
    pub url: String,
    link: Arc<Link>,
}

#[derive(Default)]
struct Link {
    /// For each connection so far, whether it is dead.
    connections: Mutex<Vec<Arc<AtomicBool>>>,
    is_down: AtomicBool,
    /// Zero for no limit.
    bytes_a_second: AtomicU64,
}

impl Relay {
    pub fn before(database: &str) -> Self {
        let server = database
            .rsplit_once('@')
            .unwrap()
            .1
            .split_once('/')
            .unwrap()
            .0
            .to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = database.replace(&server, &listener.local_addr().unwrap().to_string());
        let link = Arc::new(Link::default());
        let own_link = link.clone();
        std::thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let server = TcpStream::connect(&server).unwrap();
                let mut connections = own_link.connections.lock().unwrap();
                let is_dead = Arc::new(AtomicBool::new(own_link.is_down.load(SeqCst)));
                connections.push(is_dead.clone());
                for (from, to) in [(&client, &server), (&server, &client)] {
                    let (from, to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
                    let (link, is_dead) = (own_link.clone(), is_dead.clone());
                    std::thread::spawn(move || pass_on(from, to, &link, &is_dead));
                }
            }
        });
        Self { url, link }
    }

    /// Every connection dies without a word, and so does each new one until [`Self::come_up`].
    pub fn go_down(&self) {
        self.link.is_down.store(true, SeqCst);
        self.link
            .connections
            .lock()
            .unwrap()
            .drain(..)
            .for_each(|is_dead| is_dead.store(true, SeqCst));
    }

    /// The dead connections stay dead.
    pub fn come_up(&self) {
        self.link.is_down.store(false, SeqCst);
    }

    pub fn slow_to(&self, bytes_a_second: u64) {
        self.link.bytes_a_second.store(bytes_a_second, SeqCst);
    }
}

fn pass_on(mut from: TcpStream, mut to: TcpStream, link: &Link, is_dead: &AtomicBool) {
    to.set_nodelay(true).unwrap();
    let mut buffer = vec![0; 64 << 10];
    while let Ok(length @ 1..) = from.read(&mut buffer) {
        if let rate @ 1.. = link.bytes_a_second.load(SeqCst) {
            std::thread::sleep(Duration::from_secs_f64(length as f64 / rate as f64));
        }
        if !is_dead.load(SeqCst) && to.write_all(&buffer[..length]).is_err() {
            return;
        }
    }
    // The other end never learns that a dead connection was closed.
    if is_dead.load(SeqCst) {
        std::mem::forget(to);
    } else {
        let _ = to.shutdown(Shutdown::Both);
    }
}
