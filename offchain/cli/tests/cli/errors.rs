//! Each mistake gives one clear line and its exit code, and spends nothing.

use std::{
    fs,
    net::Ipv4Addr,
    os::{fd::OwnedFd, unix::net::UnixDatagram},
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::{Value, json};
use stile_client::arbitrum::ArbWasm;
use stile_entry_points::{DEV_ADDRESS, DEV_KEY};
use tokio::net::TcpSocket;

use crate::support::{Node, OPERATOR_KEY, Reply, Run, npm_tool, operator, stile, wei};

const PASSWORD: &str = "correct horse";

/// The operator's key, in a keystore that cast made.
fn keystore(directory: &Path) -> PathBuf {
    let mut cast = Command::new(npm_tool("cast"));
    cast.args(["wallet", "import", "ops", "--unsafe-password", PASSWORD, "--keystore-dir"]);
    Run::of(cast.arg(directory).args(["--private-key", &OPERATOR_KEY.to_string()])).succeeds();
    directory.join("ops")
}

#[test]
fn an_unreachable_node_is_named_without_the_secrets_in_its_url() {
    let deaf = TcpSocket::new_v4().unwrap();
    deaf.bind((Ipv4Addr::LOCALHOST, 0).into()).unwrap();
    let address = deaf.local_addr().unwrap();

    for scheme in ["http", "https"] {
        let url = format!("{scheme}://user:secret@{address}/v2/secret?key=secret");

        let run = Run::of(&mut stile(&["deploy", "--rpc", &url]))
            .fails_in_one_line(4, &format!("cannot reach the node at {scheme}://{address}: "));

        assert!(!run.stderr.contains("secret"), "{}", run.stderr);
    }
}

#[test]
fn a_silent_node_is_given_up_on() {
    let node = Node::bare();
    node.intercept(|_, _| Reply::Silence);

    node.run(&["doctor", "--timeout", "1"]).fails_in_one_line(4, "answer eth_chainId within 1s");
}

#[test]
fn a_server_that_is_no_node_is_told_apart() {
    let node = Node::bare();
    node.intercept(|_, _| Reply::Text("<html>\nHello\n</html>"));

    node.run(&["deploy"]).fails_in_one_line(4, "as a JSON-RPC node would");
}

#[test]
fn the_wrong_chain_is_refused() {
    let node = Node::new();

    node.run(&["deploy", "--chain", "arbitrum-one"])
        .fails_in_one_line(4, "serves a dev chain (412346), not Arbitrum One (42161)");

    assert_eq!(node.blocks(), 0);
}

#[test]
fn a_chain_without_stylus_is_refused() {
    let refusals: [fn() -> Reply; 2] = [
        || Reply::Result(json!("0x")),
        || Reply::Error(json!({ "code": -32000, "message": "execution reverted" })),
    ];
    for refusal in refusals {
        let node = Node::new();
        node.intercept(move |request, inner| {
            if request.calls::<ArbWasm::stylusVersionCall>() { refusal() } else { inner(request) }
        });

        node.run(&["deploy"]).fails_in_one_line(4, "has no Stylus");

        assert_eq!(node.blocks(), 0);
    }
}

#[test]
fn with_too_little_eth_for_the_whole_plan_none_is_spent() {
    let node = Node::deployed().posing_as_sepolia(wei("0.15 ether"));

    node.run_as_operator(&["deploy", "--yes"]).fails_in_one_line(6, "has 0.15 ETH, and needs 0.2");

    assert_eq!(node.balance(operator().address()), wei("0.15 ether"));
}

#[test]
fn a_doubtful_value_is_refused() {
    let node = Node::bare();
    let typo = DEV_ADDRESS.to_string().replace("7D", "7d");

    for (flag, value, words) in [
        ("--admin", typo.as_str(), "checksum is wrong"),
        ("--admin", "0x1234", "40 hex digits"),
        ("--admin", "0x0000000000000000000000000000000000000000", "zero address"),
        ("--stake", "1,000", "comma is ambiguous"),
        ("--stake", "1", "needs its unit"),
        ("--chain", "mainnet", "arbitrum-one, arbitrum-nova"),
    ] {
        node.run(&["deploy", flag, value]).fails_in_one_line(2, words);
    }

    Run::of(&mut stile(&["deploy", "--rpc", "no url"])).fails_in_one_line(2, "http://");
    assert_eq!(node.blocks(), 0);
}

#[test]
fn outside_a_dev_chain_there_is_no_default_key_or_admin_and_the_dev_key_is_refused() {
    let node = Node::new().posing_as_sepolia(wei("1 ether"));
    let with_key = |key: &str| Run::of(node.stile(&["deploy", "-y"]).env("STILE_PRIVATE_KEY", key));

    node.run(&["deploy", "--yes"]).fails_in_one_line(5, "a key is needed");
    node.run(&["doctor"]).fails_in_one_line(2, "pass --admin");
    with_key(&DEV_KEY.to_string()).fails_in_one_line(5, "public knowledge");
    node.run_as_operator(&["deploy", "--yes", "--admin", &DEV_ADDRESS.to_string()])
        .fails_in_one_line(2, "public knowledge");
    let run = with_key(&OPERATOR_KEY.to_string()[..60]).fails_in_one_line(5, "64 hex digits");
    assert!(!run.stderr.contains("4242"), "{}", run.stderr);
}

#[test]
fn a_keystore_from_cast_opens_with_its_password_alone() {
    let node = Node::deployed().posing_as_sepolia(wei("1 ether"));
    let directory = tempfile::tempdir().unwrap();
    let keystore = keystore(directory.path());
    let deploy = || node.stile(&["deploy", "--yes", "--keystore", keystore.to_str().unwrap()]);

    Run::of(&mut deploy()).fails_in_one_line(5, "password is needed");
    Run::of(deploy().env("STILE_PASSWORD", "wrong horse")).fails_in_one_line(5, "wrong password");
    assert_eq!(node.balance(operator().address()), wei("1 ether"));

    let password_file = directory.path().join("password");
    fs::write(&password_file, format!("\u{feff}{PASSWORD}\r\n")).unwrap();
    Run::of(deploy().arg("--password-file").arg(password_file)).succeeds();
    assert!(node.balance(operator().address()) < wei("0.8 ether"));
}

#[test]
fn a_missing_or_damaged_keystore_is_named() {
    let node = Node::bare();
    let directory = tempfile::tempdir().unwrap();
    let file = keystore(directory.path());
    let mut damaged: Value = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
    damaged["crypto"]["cipherparams"]["iv"] = json!("00");
    let mut deploy = node.stile(&["deploy"]);
    deploy.arg("--keystore").arg(&file).env("STILE_PASSWORD", PASSWORD);

    for contents in [damaged.to_string(), OPERATOR_KEY.to_string()] {
        fs::write(&file, contents).unwrap();
        Run::of(&mut deploy).fails_in_one_line(5, "ops is not an encrypted keystore");
    }
    fs::remove_file(&file).unwrap();
    Run::of(&mut deploy).fails_in_one_line(5, "cannot read");
}

#[test]
fn a_line_is_written_at_once_so_that_no_other_command_can_cut_into_it() {
    // Each write arrives as a datagram of its own.
    let (stderr, terminal) = UnixDatagram::pair().unwrap();
    let mut first_write = [0; 1024];

    stile(&["key", "show", "env:STILE_UNSET"]).stderr(OwnedFd::from(stderr)).status().unwrap();

    terminal.set_nonblocking(true).unwrap();
    let length = terminal.recv(&mut first_write).unwrap();
    let line = String::from_utf8_lossy(&first_write[..length]);
    assert!(line.starts_with("error: ") && line.ends_with('\n'), "{line:?}");
}
