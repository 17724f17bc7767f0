"""Run the page on loopback, and remove the uploads on the way out."""

import logging
import signal
import socket
import sys
import threading
import webbrowser

import waitress

from ntd_impact.errors import InputError
from ntd_impact.web.app import create_app
from ntd_impact.web.uploads import MAX_UPLOAD
from ntd_impact.web.uploads_folder import uploads_folder

LOOPBACK = "127.0.0.1"


def serve(port: int, open_browser: bool, mirror: str | None = None) -> None:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"Port {port} is in use or not allowed. If ntd-impact serve is already running, use its page; "
            "otherwise choose another --port."
        ) from error
    # Closing the terminal must clean up as Ctrl-C does.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit())
    logging.getLogger("waitress").setLevel(logging.ERROR)
    with listener, uploads_folder() as private:
        port = listener.getsockname()[1]
        # Waitress refuses in plain text, so let the page refuse first.
        server = waitress.create_server(
            create_app(private, port, mirror), sockets=[listener], max_request_body_size=2 * MAX_UPLOAD
        )
        address = f"http://{LOOPBACK}:{port}/"
        print(
            f"ntd-impact is at {address}\nKeep this window open. Ctrl-C stops it, and deletes what you "
            "uploaded.",
            flush=True,
        )
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()
