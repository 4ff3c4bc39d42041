"""The API's process. `limnopulse serve` hands it a listening socket by its number."""

import logging
import socket
import sys

import uvicorn

from limnopulse.api.app import create_app


def main() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    listener = socket.socket(fileno=int(sys.argv[1]))
    # Connections inherit this. Without it, each small reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # No access log: the address of a sign-in link is a secret.
    config = uvicorn.Config(
        create_app(), log_config=None, access_log=False, timeout_graceful_shutdown=5
    )
    uvicorn.Server(config).run([listener])


if __name__ == "__main__":
    main()
