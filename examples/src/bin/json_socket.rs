//! Streams the items of a JSON array from a socket, on tokio: `cargo run --bin json_socket`.
//!
//! serde_json's parser is synchronous. In an `AsyncGenerator` it can wait for the socket inside its
//! `read`, and yield from inside its visitor. The server runs on the same thread, which shows that
//! neither blocks it.

use std::io::{self, BufReader, Read, Write};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use clap::Parser;
use ctl::{AsyncGenerator, Awaiter};
use ctl_examples::cli::{self, Outcome};
use ctl_examples::json::yield_items;
use peak_alloc::PeakAlloc;
use serde::Deserialize;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt, BufWriter};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::timeout;

#[derive(Deserialize)]
struct Record {
    id: u64,
    name: String,
}

/// A synchronous reader over an asynchronous one.
struct Waiting<'a, T>(&'a Awaiter, T);

impl<T: AsyncRead + Unpin> Read for Waiting<'_, T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.try_await(self.1.read(buffer))?
    }
}

/// Stands for whatever a real parser's frames own. It counts itself out when it is dropped.
struct Session<'a>(MutexGuard<'a, u32>);

impl Drop for Session<'_> {
    fn drop(&mut self) {
        *self.0 += 1;
    }
}

/// The records that arrive on `socket`. The body holds a lock for as long as it lives.
fn records(
    socket: TcpStream,
    ended: Arc<Mutex<u32>>,
) -> AsyncGenerator<'static, serde_json::Result<Record>> {
    AsyncGenerator::new(move |out, awaiter| {
        let _session = Session(ended.lock().expect("no earlier session has poisoned it"));
        yield_items(BufReader::new(Waiting(awaiter, socket)), out);
    })
}

/// Where the client stops.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    AtTheEnd,
    /// It drops the stream halfway, while the parser waits in `try_yield`.
    Halfway,
    /// The server stalls halfway, in mid-item. The client gives up while the parser waits in
    /// `try_await`.
    AtATimeout,
}

/// Serves one array on the loopback interface. The task ends when the client's socket is closed.
async fn connect(items: u64, stop: Stop) -> io::Result<(TcpStream, JoinHandle<io::Result<()>>)> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let (client, (server, _)) = tokio::try_join!(
        TcpStream::connect(listener.local_addr()?),
        listener.accept()
    )?;
    let (sent, tail) = match stop {
        Stop::AtATimeout => (items / 2, r#",{"id":"#),
        Stop::AtTheEnd | Stop::Halfway => (items, "]"),
    };
    let serve = async move {
        let mut socket = BufWriter::new(server);
        for id in 0..sent {
            let before = if id == 0 { '[' } else { ',' };
            let record = format!(r#"{before}{{"id":{id},"name":"record {id}"}}"#);
            socket.write_all(record.as_bytes()).await?;
        }
        socket.write_all(tail.as_bytes()).await?;
        match stop {
            Stop::AtATimeout => socket.flush().await?,
            Stop::AtTheEnd | Stop::Halfway => socket.shutdown().await?,
        }
        socket.read(&mut [0]).await.map(drop)
    };
    Ok((client, tokio::spawn(serve)))
}

/// Reads an array up to `stop`, and checks that nothing of the parser is left afterwards.
async fn session(items: u64, stop: Stop) -> io::Result<u64> {
    let (socket, server) = connect(items, stop).await?;
    let ended: Arc<Mutex<u32>> = Arc::default();
    let mut records = records(socket, Arc::clone(&ended));
    let wanted = if stop == Stop::AtTheEnd {
        items
    } else {
        items / 2
    };
    for id in 0..wanted {
        let record = records.next().await.ok_or(io::ErrorKind::UnexpectedEof)??;
        assert_eq!((record.id, record.name), (id, format!("record {id}")));
    }
    match stop {
        Stop::AtTheEnd => assert!(records.next().await.is_none()),
        Stop::Halfway => assert!(ended.try_lock().is_err(), "the parser holds its lock"),
        Stop::AtATimeout => assert!(
            timeout(Duration::from_millis(50), records.next())
                .await
                .is_err()
        ),
    }
    drop(records);

    assert_eq!(
        *ended
            .try_lock()
            .expect("the lock is free, and not poisoned"),
        1
    );
    assert_eq!(
        Arc::strong_count(&ended),
        1,
        "the body's captures are dropped"
    );
    // Whether by an end of input or by an error, the server learns that the socket is closed.
    let _ = timeout(Duration::from_secs(60), server).await??;
    Ok(wanted)
}

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Streams a JSON array from a loopback socket through a synchronous parser, and cancels it halfway.
#[derive(Parser)]
#[command(name = "json_socket")]
struct Options {
    /// How many items the array has
    #[arg(long, value_name = "N", default_value_t = 200_000, value_parser = clap::value_parser!(u64).range(2..))]
    items: u64,
}

fn demonstrate(Options { items }: Options, out: &mut dyn Write) -> Outcome {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let count = runtime.block_on(session(items, Stop::AtTheEnd))?;
    let peak = HEAP.peak_usage() >> 10;
    writeln!(
        out,
        "ok  {count} items arrived, and the heap never held more than {peak} KiB"
    )?;
    for (stop, how) in [
        (Stop::Halfway, "dropped"),
        (Stop::AtATimeout, "timed out in mid-item"),
    ] {
        let count = runtime.block_on(session(items, stop))?;
        writeln!(
            out,
            "ok  {how} after {count} items: every destructor ran, and no lock is poisoned"
        )?;
    }
    Ok(())
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}
