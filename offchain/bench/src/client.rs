//! As little HTTP as the services' responses need.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
};

use anyhow::{Result, ensure};
use serde_json::Value;

pub struct Client {
    stream: BufReader<TcpStream>,
    /// Lines that go in each request.
    pub headers: String,
    pub requests: usize,
}

impl Client {
    pub fn connect(url: &str) -> Result<Self> {
        let stream = TcpStream::connect(url.trim_start_matches("http://"))?;
        stream.set_nodelay(true)?;
        Ok(Self { stream: BufReader::new(stream), headers: String::new(), requests: 0 })
    }

    /// Returns the body of the response, which must have `status`.
    pub fn call(&mut self, method: &str, path: &str, body: &str, status: u16) -> Result<String> {
        let request = format!(
            "{method} {path} HTTP/1.1\r\nhost: stile\r\n{}content-length: {}\r\n\r\n{body}",
            self.headers,
            body.len()
        );
        self.stream.get_mut().write_all(request.as_bytes())?;
        self.requests += 1;

        let (mut head, mut length) = (String::new(), 0);
        while !head.ends_with("\r\n\r\n") {
            let start = head.len();
            ensure!(self.stream.read_line(&mut head)? > 0, "{method} {path}: the service hung up");
            if let Some(digits) = head[start..].strip_prefix("content-length: ") {
                length = digits.trim_end().parse()?;
            }
        }
        let mut body = vec![0; length];
        self.stream.read_exact(&mut body)?;
        let body = String::from_utf8(body)?;
        ensure!(head.starts_with(&format!("HTTP/1.1 {status}")), "{method} {path}: {head}{body}");
        Ok(body)
    }

    pub fn post(&mut self, path: &str, body: &str, status: u16) -> Result<Value> {
        Ok(serde_json::from_str(&self.call("POST", path, body, status)?)?)
    }
}
