"""A mail server and a webhook receiver on loopback."""

import json
import socket
import threading
from contextlib import contextmanager, suppress
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller


class _Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        server = self.server
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        server.posts.append(body | {"host": self.headers["Host"], "path": self.path})
        with suppress(OSError):
            self.send_response(server.status)
            self.send_header("Location", server.location)
            if server.endless != "headers":
                self.end_headers()
            else:
                self.flush_headers()
            while server.endless and not server.stopped.wait(0.05):
                self.wfile.write(b"x")

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    """Keeps `posts` and counts `connections`. `endless` is "headers" or "body"."""

    status, location, endless, connections = 200, "/", None, 0

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Hook)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.posts, self.stopped = [], threading.Event()
        self.address = f"127.0.0.1:{self.server_port}"
        self.url = f"http://{self.address}/secret-path"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def verify_request(self, *_):
        self.connections += 1
        return True

    def __exit__(self, *_):
        self.stopped.set()
        self.shutdown()
        self.server_close()


class Mailbox:
    """Keeps `mails`, as pairs of the envelope's recipients and the message."""

    def __init__(self, port):
        self.mails = []
        self.settings = {
            "smtp_host": "127.0.0.1",
            "smtp_port": str(port),
            "smtp_from": "limnopulse@example.org",
            "smtp_security": "none",
        }

    async def handle_DATA(self, _server, _session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        self.mails.append((envelope.rcpt_tos, message))
        return "250 OK"


@contextmanager
def mail_server(**options):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    mailbox = Mailbox(port)
    controller = Controller(
        mailbox, "127.0.0.1", port, ready_timeout=60, server_hostname="localhost", **options
    )
    controller.start()
    try:
        yield mailbox
    finally:
        controller.stop()
