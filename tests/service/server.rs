//! Runs the real binary on loopback with a database of its own, and calls it.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;
use ureq::http::{HeaderMap, Request, Response};

pub const BINARY: &str = env!("CARGO_BIN_EXE_tilewright");

pub struct Server {
    pub process: Child,
    pub url: String,
    folder: TempDir,
    agent: ureq::Agent,
}

pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Answer {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|_| panic!("not JSON: {}", self.text))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }
}

impl Server {
    pub fn start(flags: &[&str]) -> Self {
        Self::start_with(flags, &[])
    }

    pub fn start_with(flags: &[&str], variables: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        let (process, url) = launch(&folder, flags, variables);
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None);
        Self {
            process,
            url,
            folder,
            agent: config.max_idle_connections_per_host(10).build().into(),
        }
    }

    pub fn database(&self) -> PathBuf {
        self.folder.path().join("tilewright.db")
    }

    pub fn kill(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }

    /// Kills the process if it still runs, and starts another on the same database.
    pub fn restart(&mut self, flags: &[&str]) {
        self.kill();
        (self.process, self.url) = launch(&self.folder, flags, &[]);
    }

    pub fn open(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Response<ureq::Body> {
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url));
        let request = headers.iter().fold(request, |request, (name, value)| {
            request.header(*name, *value)
        });
        match body {
            [] if method != "POST" => self.agent.run(request.body(()).unwrap()).unwrap(),
            _ => self.agent.run(request.body(body).unwrap()).unwrap(),
        }
    }

    pub fn call(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Answer {
        let (head, mut body) = self.open(method, path, headers, body).into_parts();
        let text = body.with_config().limit(u64::MAX).read_to_string().unwrap();
        Answer {
            status: head.status.as_u16(),
            headers: head.headers,
            text,
        }
    }

    pub fn get(&self, path: &str) -> Answer {
        self.call("GET", path, &[], b"")
    }

    pub fn post(&self, request: &Value, headers: &[(&str, &str)]) -> Answer {
        self.call("POST", "/v1/jobs", headers, request.to_string().as_bytes())
    }

    /// Each file comes with the name of its part.
    pub fn post_files(
        &self,
        request: &Value,
        files: &[(&str, &[u8])],
        headers: &[(&str, &str)],
    ) -> Answer {
        let request = request.to_string();
        let mut form = Vec::new();
        for (name, content) in [("job", request.as_bytes())].iter().chain(files) {
            form.extend(
                format!("--cut\r\nContent-Disposition: form-data; name={name}\r\n\r\n").bytes(),
            );
            form.extend([content, &b"\r\n"[..]].concat());
        }
        form.extend(b"--cut--\r\n");
        let form_type = [("Content-Type", "multipart/form-data; boundary=cut")];
        self.call("POST", "/v1/jobs", &[&form_type, headers].concat(), &form)
    }

    /// Returns the job's path.
    pub fn submit(&self, request: &Value) -> String {
        let answer = self.post(request, &[]);
        assert_eq!(answer.status, 202, "{}", answer.text);
        answer.header("location").to_owned()
    }

    pub fn ended(&self, job: &str) -> Value {
        self.call("GET", job, &[("Prefer", "wait=600")], b"").json()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}

fn launch(folder: &TempDir, flags: &[&str], variables: &[(&str, &str)]) -> (Child, String) {
    let mut command = Command::new(BINARY);
    command
        .args(["serve", "--listen", "127.0.0.1:0"])
        .args(flags)
        .env("TILEWRIGHT_LOG", "info");
    command.envs(variables.iter().copied());
    let mut process = command
        .current_dir(folder)
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(process.stderr.take().unwrap())
        .lines()
        .map_while(Result::ok);
    let announced_url = |line: String| {
        let url = line
            .split(' ')
            .find(|word| word.starts_with("http://"))
            .map(str::to_owned);
        url.or_else(|| {
            eprintln!("{line}");
            None
        })
    };
    let url = log
        .find_map(announced_url)
        .expect("the service did not start");
    std::thread::spawn(move || {
        log.filter(|line| line.contains("ERROR"))
            .for_each(|line| eprintln!("{line}"))
    });
    (process, url)
}
