//! The server, spoken to in plain HTTP.

use std::{
    io::{Read, Write},
    net::{Ipv4Addr, TcpStream},
};

use serde_json::{Value, json};
use stile_devnet::Server;
use tokio::runtime::Runtime;

use crate::fixture::Chain;

fn serve() -> (Server, Runtime) {
    let runtime = Runtime::new().unwrap();
    let server = runtime.block_on(Chain::new().0.serve((Ipv4Addr::LOCALHOST, 0).into())).unwrap();
    (server, runtime)
}

fn send(server: &Server, method: &str, connection: &str, body: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.address()).unwrap();
    let head =
        format!("Host: devnet\r\nConnection: {connection}\r\nContent-Length: {}", body.len());
    write!(stream, "{method} / HTTP/1.1\r\n{head}\r\n\r\n{body}").unwrap();
    stream
}

fn exchange(server: &Server, method: &str, body: &str) -> String {
    std::io::read_to_string(send(server, method, "close", body)).unwrap()
}

fn post(server: &Server, body: &str) -> Value {
    serde_json::from_str(exchange(server, "POST", body).split_once("\r\n\r\n").unwrap().1).unwrap()
}

#[test]
fn a_batch_is_answered_in_order_without_its_notifications() {
    let (server, _runtime) = serve();
    let batch = json!([
        { "jsonrpc": "2.0", "method": "evm_mine" },
        { "jsonrpc": "2.0", "id": "a", "method": "eth_blockNumber" },
        { "jsonrpc": "2.0", "id": 2, "method": "nothing" },
    ]);

    let replies = post(&server, &batch.to_string());

    assert_eq!(replies.as_array().unwrap().len(), 2);
    assert_eq!(replies[0], json!({ "jsonrpc": "2.0", "id": "a", "result": "0x1" }));
    assert_eq!([&replies[1]["id"], &replies[1]["error"]["code"]], [2, -32601]);
}

#[test]
fn a_body_that_is_no_request_gets_a_json_rpc_error() {
    let (server, _runtime) = serve();

    for (body, code) in
        [("{", -32700), ("", -32700), ("[]", -32600), ("7", -32600), (r#"{"id":1}"#, -32600)]
    {
        assert_eq!(post(&server, body)["error"]["code"], code, "{body}");
    }
}

#[test]
fn pages_of_any_origin_may_call() {
    let (server, _runtime) = serve();

    for method in ["OPTIONS", "POST"] {
        assert!(
            exchange(&server, method, "").contains("access-control-allow-origin: *"),
            "{method}"
        );
    }
}

#[test]
fn dropping_the_server_closes_its_connections() {
    let (server, _runtime) = serve();
    let mut kept_alive = send(&server, "POST", "keep-alive", r#"{"id":1,"method":"eth_chainId"}"#);
    kept_alive.read_exact(&mut [0]).unwrap();

    drop(server);

    assert!(std::io::read_to_string(kept_alive).unwrap().contains("0x64aba"));
}
