//! The conversation on standard input and output. It stands in for the library's own, which ends at the first
//! message that it cannot read.
//!
//! Invariant: whatever arrives, the next well-formed message is served, and every request gets one response.

mod frames;
mod incoming;
mod parent;
mod spellings;

use std::io::{self, BufReader, Write};
use std::sync::Arc;
use std::sync::mpsc::Sender;

use futures::future::BoxFuture;
use futures::stream::FuturesUnordered;
use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tower_lsp_server::jsonrpc::{Request, Response};
use tower_lsp_server::ls_types::MessageType;
use tower_lsp_server::{ClientSocket, LspService};
use tower_service::Service;

use self::frames::Frame;
use self::incoming::{Fault, Incoming};
use self::spellings::Spellings;
use crate::server::Rail;
use crate::session::Session;

/// Serves until `exit`, the end of the input, or the end of the client's process.
pub(crate) async fn serve(service: LspService<Rail>, socket: ClientSocket, client_process: Option<u32>) {
    let session = service.inner().session.clone();
    let (output, unwritten) = std::sync::mpsc::channel::<Value>();
    let writer = tokio::task::spawn_blocking(move || {
        unwritten.into_iter().try_for_each(|message| frames::write(&mut io::stdout().lock(), &message))
    });
    let conversation = Conversation {
        service,
        session: session.clone(),
        running: FuturesUnordered::new(),
        spellings: Spellings::default(),
        output,
    };
    let talk = async {
        conversation.run(socket).await;
        // If the client no longer reads, there is nobody to tell.
        let _ = writer.await;
    };
    tokio::select! {
        () = talk => {}
        process = parent::ending(|| [client_process, session.state().client_process]) => {
            log(&format!("the language server ends because its client, process {process}, has ended"));
        }
    }
}

struct Conversation {
    service: LspService<Rail>,
    session: Arc<Session>,
    running: FuturesUnordered<BoxFuture<'static, Option<Response>>>,
    spellings: Spellings,
    output: Sender<Value>,
}

impl Conversation {
    async fn run(mut self, socket: ClientSocket) {
        let (mut to_client, mut from_client) = socket.split();
        let mut input = read_in_background();
        let mut is_listening = true;
        while is_listening || !self.running.is_empty() {
            tokio::select! {
                frame = input.recv(), if is_listening => {
                    match frame.map(|frame| incoming::read(frame, &mut self.spellings)) {
                        None => is_listening = false,
                        Some(Ok(Incoming::Call(request))) => {
                            is_listening = request.method() != "exit";
                            self.start(request);
                        }
                        Some(Ok(Incoming::Reply(response))) => drop(from_client.send(response).await),
                        Some(Err(fault)) => self.complain(*fault),
                    }
                    // A client that has gone should leave no solver running.
                    if !is_listening {
                        self.session.closing.send_replace(true);
                    }
                }
                Some(response) = self.running.next() => response.into_iter().for_each(|response| self.send(response)),
                Some(request) = to_client.next() => self.send(request),
            }
        }
    }

    /// Runs a handler up to its first wait at once, so that changes apply in the order of their messages.
    fn start(&mut self, request: Request) {
        let mut handling = self.service.call(request).map(|outcome| outcome.ok().flatten()).boxed();
        match (&mut handling).now_or_never() {
            Some(Some(response)) => self.send(response),
            Some(None) => {}
            None => self.running.push(handling),
        }
    }

    fn complain(&mut self, Fault { error, answers, lost_edit }: Fault) {
        if let Some(lost) = lost_edit {
            self.session.change(|state| state.lose_edit(&lost));
        }
        match answers {
            Some(id) => self.send(Response::from_error(id, error)),
            // Until it is initialized, a server may send nothing but responses.
            None if !self.session.state().is_initialized => log(&error.message),
            None => {
                let params = json!({"type": MessageType::ERROR, "message": error.message});
                self.send(Request::build("window/logMessage").params(params).finish());
            }
        }
    }

    fn send(&self, message: impl Serialize) {
        let mut message = json!(message);
        self.spellings.restore(&mut message);
        // The writer has stopped only if the client closed its end.
        let _ = self.output.send(message);
    }
}

/// Standard error may have closed with the client, which `eprintln!` would not survive.
fn log(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Reading never waits for the server, so a client that writes much before it reads is not blocked.
fn read_in_background() -> UnboundedReceiver<Frame> {
    let (sender, receiver) = unbounded_channel();
    std::thread::spawn(move || {
        let mut input = BufReader::new(io::stdin());
        std::iter::from_fn(|| frames::read(&mut input)).try_for_each(|frame| sender.send(frame).ok())
    });
    receiver
}
