//! `stile devnet`.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

use serde_json::Value;

use crate::support::{Node, Run, stile};

struct Running {
    child: Child,
    url: String,
}

impl Running {
    fn start(switches: &[&str]) -> Self {
        let mut devnet = stile(&["devnet", "--port", "0"]);
        let child = devnet.args(switches).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut running = Self { child: child.unwrap(), url: String::new() };
        let stdout = BufReader::new(running.child.stdout.take().unwrap());
        running.url = stdout.lines().next().unwrap().unwrap();
        running
    }

    fn report(&self) -> Value {
        Run::of(&mut stile(&["doctor", "--json", "--rpc", &self.url])).json()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn it_serves_on_loopback_until_ctrl_c() {
    let mut devnet = Running::start(&[]);
    assert!(devnet.url.starts_with("http://127.0.0.1:"), "{}", devnet.url);
    let report = devnet.report();
    assert_eq!(report["p256Precompile"], true);
    assert_eq!(report["entryPoints"][1]["deployed"], true);

    let interrupt = format!("kill -INT {}", devnet.child.id());
    Run::of(Command::new("sh").args(["-c", &interrupt])).succeeds();

    assert_eq!(devnet.child.wait().unwrap().code(), Some(0));
}

#[test]
fn its_switches_leave_out_the_precompile_and_the_entry_points() {
    let report = Running::start(&["--bare", "--no-p256"]).report();

    assert_eq!(report["p256Precompile"], false);
    assert_eq!(report["entryPoints"][1]["deployed"], false);
}

#[test]
fn a_port_in_use_is_named() {
    let taken = Node::bare();
    let port = taken.url.rsplit(':').next().unwrap();

    Run::of(&mut stile(&["devnet", "--bare", "--port", port]))
        .fails_in_one_line(1, &format!("cannot listen on 127.0.0.1:{port}"));
}
