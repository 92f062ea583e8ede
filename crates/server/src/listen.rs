//! Taking connections, until a signal.

use std::{io, sync::Arc, time::Duration};

use axum::Router;
use flyset_formats::Setting;
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
    service::TowerToHyperService,
};
use tokio::{
    net::{TcpListener, TcpSocket, TcpStream},
    time,
};

use crate::{
    Config, StartError,
    app::{App, WRITE_TIMEOUTS},
    error::field_of,
    router::router,
};

/// Further ones are closed at once. An idle one takes a few kilobytes.
const MOST_CONNECTIONS: usize = 8192;
/// Those that the system may hold until they are taken.
const BACKLOG: u32 = 1024;
/// After the system had no room for one.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// Serves until SIGTERM or Ctrl-C, and then lets the running requests finish.
///
/// It acts as the process's main function: it catches those signals, and makes the libraries' messages name its fields.
pub fn serve(config: Config) -> Result<(), StartError> {
    config.check()?;
    Setting::use_names(field_of);
    allow_many_files();
    let app = Arc::new(App::new(config)?);
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(StartError::io("cannot start"))?;
    runtime.block_on(async {
        let Config { address, log, .. } = app.config;
        let cannot_listen = || StartError::io(format!("cannot listen on {address}"));
        let stop = stop_signal().map_err(StartError::io("cannot catch signals"))?;
        let listener = listen(&app.config).map_err(cannot_listen())?;
        log(&format!(
            "serving {} at http://{}",
            app.config.folder.display(),
            listener.local_addr().map_err(cannot_listen())?
        ));
        let connections = GracefulShutdown::new();
        tokio::select! {
            () = accept_all(listener, router(&app), &connections, &app.config) => {}
            () = stop => log("stopping, once the running requests have finished"),
        }
        _ = time::timeout(app.config.timeout * (WRITE_TIMEOUTS + 1), connections.shutdown()).await;
        Ok(())
    })
}

fn listen(config: &Config) -> io::Result<TcpListener> {
    let socket = if config.address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(config.address)?;
    socket.listen(BACKLOG)
}

async fn accept_all(listener: TcpListener, router: Router, connections: &GracefulShutdown, config: &Config) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(config.timeout);
    loop {
        match listener.accept().await {
            Ok((stream, _)) if connections.count() < MOST_CONNECTIONS => {
                tune(&stream, config.timeout);
                let connection = http.serve_connection(TokioIo::new(stream), TowerToHyperService::new(router.clone()));
                tokio::spawn(connections.watch(connection));
            }
            Ok(_) => {}
            Err(_) => time::sleep(ACCEPT_PAUSE).await,
        }
    }
}

/// Replies go out at once, and a client that takes none of one for `timeout` is dropped.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables, reason = "only Linux has that limit"))]
fn tune(stream: &TcpStream, timeout: Duration) {
    _ = stream.set_nodelay(true);
    #[cfg(target_os = "linux")]
    {
        _ = rustix::net::sockopt::set_tcp_user_timeout(stream, timeout.as_millis().try_into().unwrap_or(u32::MAX));
    }
}

/// The usual limit of 1,024 would let idle connections keep an index from opening its files.
fn allow_many_files() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let maximum = getrlimit(Resource::Nofile).maximum;
        _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
    }
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}
