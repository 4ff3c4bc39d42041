"""The API's process. `limnopulse serve` or `run` hands it a listening socket by its number."""

import gc
import os
import socket
import sys

import uvicorn

from limnopulse.logs import start_logging
from limnopulse.settings import load_settings


def main() -> None:
    settings = load_settings()
    start_logging(settings)
    # Imports make no garbage, and collecting meanwhile would add a third to their time.
    gc.disable()
    from limnopulse.api.app import create_app
    from limnopulse.api.common.intake import UPLOADS_AT_ONCE

    # Like this process, those that it starts import nothing from the working directory.
    os.environ["PYTHONSAFEPATH"] = "1"
    app = create_app(settings, post_processes=min(os.cpu_count() or 1, UPLOADS_AT_ONCE))
    gc.freeze()
    gc.enable()
    listener = socket.socket(fileno=int(sys.argv[1]))
    # Connections inherit this. Without it, each small reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # No access log: the address of a sign-in link is a secret. The app itself knows its proxies.
    config = uvicorn.Config(
        app, log_config=None, access_log=False, proxy_headers=False, timeout_graceful_shutdown=5
    )
    uvicorn.Server(config).run([listener])


if __name__ == "__main__":
    main()
