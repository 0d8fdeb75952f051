//! The command line.

use std::{
    io::{Read, Write},
    net::TcpListener,
    process::Command,
    thread,
};

use serde_json::{Value, json};
use stile_client::{
    Chain,
    arbitrum::{ARB_WASM_CACHE, ArbWasmCache::codehashIsCachedCall},
    release::Program,
};
use stile_devnet::{Config, Devnet};

/// What it printed, or else its exit code and its error.
fn gas(arguments: &[&str]) -> Result<String, (i32, String)> {
    let output = Command::new(env!("CARGO_BIN_EXE_stile-gas")).args(arguments).output().unwrap();
    match output.status.code().unwrap() {
        0 => Ok(String::from_utf8(output.stdout).unwrap()),
        code => Err((code, String::from_utf8(output.stderr).unwrap())),
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_node_can_be_measured_twice_as_json_and_keeps_its_programs_cached() {
    let devnet = Devnet::new(Config { bare: true, ..Config::default() }).unwrap();
    let server = devnet.serve(([127, 0, 0, 1], 0).into()).await.unwrap();
    let url = server.url();

    for _ in 0..2 {
        let printed = gas(&["--rpc", &url, "--json", "--only", "create,stile,simple"]).unwrap();

        let rows: Vec<Value> = serde_json::from_str(&printed).unwrap();
        assert_eq!(rows.len(), 3);
        for (row, (subject, cached)) in
            rows.iter().zip([("stile", true), ("stile", false), ("simple", false)])
        {
            let [gas, bytes] = ["gas", "bytes"].map(|field| row[field].as_u64().unwrap());
            let expected = json!({ "scenario": "create", "subject": subject, "cached": cached, "gas": gas, "bytes": bytes });
            assert_eq!(*row, expected);
            assert!(gas > 200_000, "too little to have deployed an account: {row}");
        }
    }
    let is_cached = codehashIsCachedCall { codehash: Program::Account.code_hash() };
    assert!(Chain::connect(&url).await.unwrap().call(ARB_WASM_CACHE, &is_cached).await.unwrap());
}

#[test]
fn a_profile_is_of_stile_cached_unless_told_otherwise() {
    let printed = gas(&["--profile", "passkey"]).unwrap();

    assert!(printed.starts_with("passkey: stile, cached "), "{printed}");
    assert_eq!(printed.matches("passkey: ").count(), 1);
    assert!(printed.contains("entry, cached"), "{printed}");
}

#[test]
fn a_chain_that_is_not_for_development_is_refused() {
    let node = TcpListener::bind(("127.0.0.1", 0)).unwrap();
    let url = format!("http://{}", node.local_addr().unwrap());
    thread::spawn(move || {
        let (mut stream, mut request) = (node.accept().unwrap().0, Vec::new());
        while !request.ends_with(b"}") {
            let mut byte = [0];
            stream.read_exact(&mut byte).unwrap();
            request.extend(byte);
        }
        let body = r#"{"jsonrpc":"2.0","id":0,"result":"0xa4b1"}"#;
        write!(stream, "HTTP/1.1 200 OK\r\ncontent-length: {}\r\n\r\n{body}", body.len()).unwrap();
    });

    let (code, error) = gas(&["--rpc", &url, "--json"]).unwrap_err();

    assert_eq!(code, 1);
    assert!(error.starts_with("error: chain 42161 is no dev chain"), "{error}");
}

#[test]
fn a_choice_that_names_no_case_is_refused() {
    for (arguments, expected_code, expected) in [
        (["--only", "kernel"], 2, "`kernel` is none of stile, solady, openzeppelin, safe, simple"),
        (["--profile", "stile"], 2, "`stile` is none of passkey, passkey+ecdsa"),
        (["--only", "safe,hook"], 1, "none of these subjects is measured in these scenarios"),
    ] {
        let (code, error) = gas(&arguments).unwrap_err();

        assert_eq!(code, expected_code, "{error}");
        assert!(error.contains(expected), "{error}");
    }
}
