//! `stile serve`, as a child process.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpStream,
    process::{Child, Command, Stdio},
    sync::{Mutex, mpsc},
    thread,
};

use serde_json::Value;
use tempfile::NamedTempFile;

use super::{PATIENCE, Response, Run, Store, stile};

pub struct Service {
    pub url: String,
    command: Command,
    child: Child,
    stdout: Mutex<mpsc::Receiver<String>>,
    stderr: NamedTempFile,
}

impl Service {
    pub fn start(name: &str, store: &Store, flags: &[&str]) -> Self {
        Self::start_with(name, store, flags, &[])
    }

    pub fn start_with(
        name: &str,
        store: &Store,
        flags: &[&str],
        variables: &[(&str, &str)],
    ) -> Self {
        let mut command = stile(&["serve", name, "--json", "--port", "0"]);
        command.args(flags).env("STILE_DATABASE", &store.location).envs(variables.iter().copied());
        Self::of(command)
    }

    /// Runs `command`, which has `--json`, and waits until it is ready.
    pub fn of(mut command: Command) -> Self {
        let stderr = NamedTempFile::new().unwrap();
        command.stdout(Stdio::piped()).stderr(stderr.reopen().unwrap());
        let (child, stdout) = spawn(&mut command);
        let mut service = Self { url: String::new(), command, child, stdout, stderr };
        service.read_url();
        service
    }

    /// `kill -9`.
    pub fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }

    /// Kills it, and starts it as before, on another port.
    pub fn restart(&mut self) {
        self.kill();
        (self.child, self.stdout) = spawn(&mut self.command);
        self.read_url();
    }

    /// Sends a signal such as `TERM`, and returns the exit code.
    pub fn stop(&mut self, signal: &str) -> Option<i32> {
        let kill = format!("kill -{signal} {}", self.child.id());
        Run::of(Command::new("sh").args(["-c", &kill])).succeeds();
        self.child.wait().unwrap().code()
    }

    /// The next line of its stdout.
    pub fn next_line(&self) -> Value {
        let line = self.stdout.lock().unwrap().recv_timeout(PATIENCE);
        serde_json::from_str(&line.unwrap_or_else(|error| panic!("{error}: {}", self.logs())))
            .unwrap()
    }

    pub fn logs(&self) -> String {
        fs::read_to_string(&self.stderr).unwrap()
    }

    pub fn get(&self, path: &str) -> Response {
        self.send("GET", path, &[], b"")
    }

    pub fn post(&self, path: &str, body: &Value) -> Response {
        self.send(
            "POST",
            path,
            &[("content-type", "application/json")],
            body.to_string().as_bytes(),
        )
    }

    pub fn send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Response {
        Response::read(&self.begin(method, path, headers, body))
    }

    /// Sends a request, and leaves its response to be read.
    pub fn begin(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> TcpStream {
        let mut head = format!(
            "{method} {path} HTTP/1.1\r\nhost: stile\r\ncontent-length: {}\r\n",
            body.len()
        );
        head.extend(headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")));
        self.connect(&[head.as_bytes(), b"\r\n", body].concat())
    }

    /// Opens a connection, and sends `bytes` as they are.
    pub fn connect(&self, bytes: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(self.url.trim_start_matches("http://")).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(bytes).unwrap();
        stream
    }

    /// The value of a line of `/metrics`, such as `stile_refusals_total{code="busy"}`.
    pub fn metric(&self, name: &str) -> Option<i64> {
        let metrics = self.get("/metrics").is(200).text;
        metrics.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok())
    }

    fn read_url(&mut self) {
        self.url = self.next_line()["url"].as_str().unwrap().to_owned();
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        self.kill();
    }
}

fn spawn(command: &mut Command) -> (Child, Mutex<mpsc::Receiver<String>>) {
    let mut child = command.spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    (child, Mutex::new(receiver))
}
