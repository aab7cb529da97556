//! The least HTTP client that will do, so that little of the time measured is its own.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::TcpStream,
};

const PATIENCE: Duration = Duration::from_secs(120);

/// The server closes a connection that has been idle for 30 s.
const MAX_IDLE: Duration = Duration::from_secs(20);

pub struct Client {
    pub address: String,
    pub token: String,
    connection: Option<(BufReader<TcpStream>, Instant)>,
}

pub struct Answer {
    pub status: u16,
    pub body: Vec<u8>,
    pub sent_at: Instant,
    pub took: Duration,
}

impl Answer {
    pub fn json(&self) -> Result<Value> {
        Ok(serde_json::from_slice(&self.body)?)
    }

    pub fn ok(self) -> Result<Self> {
        ensure!((200..300).contains(&self.status), "{}: {}", self.status, String::from_utf8_lossy(&self.body));
        Ok(self)
    }
}

/// Of a JSON object that starts with one.
pub fn seq_in(message: &[u8]) -> Option<u64> {
    let digits = message.strip_prefix(b"{\"seq\":")?.iter().take_while(|byte| byte.is_ascii_digit());
    Some(digits.fold(0, |seq, digit| seq * 10 + u64::from(digit - b'0')))
}

impl Client {
    pub fn new(address: &str, token: &str) -> Self {
        Self { address: address.to_owned(), token: token.to_owned(), connection: None }
    }

    pub fn another(&self) -> Self {
        Self::new(&self.address, &self.token)
    }

    pub async fn get(&mut self, path: &str) -> Result<Answer> {
        self.send("GET", path, b"").await?.ok()
    }

    pub async fn post(&mut self, path: &str, body: &Value) -> Result<Answer> {
        self.send("POST", path, &serde_json::to_vec(body)?).await?.ok().with_context(|| format!("{path} {body}"))
    }

    pub async fn send(&mut self, method: &str, path: &str, body: &[u8]) -> Result<Answer> {
        let mut stream = match self.connection.take().filter(|(_, used_at)| used_at.elapsed() < MAX_IDLE) {
            Some((stream, _)) => stream,
            None => BufReader::new(TcpStream::connect(&self.address).await?),
        };
        stream.get_ref().set_nodelay(true)?;
        let Self { address, token, .. } = self;
        let head = format!(
            "{method} {path} HTTP/1.1\r\nHost: {address}\r\nAuthorization: Bearer {token}\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        let (request, sent_at) = ([head.as_bytes(), body].concat(), Instant::now());
        stream.write_all(&request).await?;
        let (status, body) = tokio::time::timeout(PATIENCE, read_answer(&mut stream)).await??;
        let took = sent_at.elapsed();
        self.connection = Some((stream, Instant::now()));
        Ok(Answer { status, body, sent_at, took })
    }
}

async fn read_answer(stream: &mut BufReader<TcpStream>) -> Result<(u16, Vec<u8>)> {
    let (mut line, mut length) = (String::new(), 0);
    stream.read_line(&mut line).await?;
    let status = line.get(9..12).context("the server hung up")?.parse()?;
    while line.len() > 2 {
        line.clear();
        stream.read_line(&mut line).await?;
        length = line.strip_prefix("content-length: ").map_or(Ok(length), |given| given.trim().parse())?;
    }
    let mut body = vec![0; length];
    stream.read_exact(&mut body).await?;
    Ok((status, body))
}
