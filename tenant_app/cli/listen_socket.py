"""Opens the socket that the web server listens on, and works out its URL."""

import ipaddress
import os
import socket

import click


def listen(host: str, port: int, *, demo: bool = False) -> socket.socket:
    """Return a listening socket, or end the command with the reason why there can be none."""
    try:
        # Where the name has both kinds of address, this picks IPv4, whose family has the lower number.
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        if demo:
            require_loopback(str(address[0]))
        return socket.create_server(address, family=family, backlog=2048)
    except OSError as error:
        reason = error.strerror if isinstance(error, socket.gaierror) else os.strerror(error.errno or 0)
        raise click.ClickException(f"Cannot listen on {host} port {port}: {reason}.") from None


def require_loopback(address: str) -> None:
    """End the command unless only this machine can reach the address."""
    if not ipaddress.ip_address(address).is_loopback:
        raise click.ClickException("Anyone can sign in to the demo, so it listens on loopback only.")


def url_of(listener: socket.socket, host: str) -> str:
    """Return the socket's URL. One that listens on every interface is called localhost."""
    bound, port = listener.getsockname()[:2]
    name = "localhost" if ipaddress.ip_address(bound).is_unspecified else host
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"
