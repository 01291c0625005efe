"""TLS for a scheduler whose other connections survive the death of a worker.

With OpenSSL 3.4 and later, Python leaves the error of a broken socket in the thread's queue of errors, and
the next read of any healthy socket then fails with it (https://github.com/python/cpython/issues/148594).
"""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Security


class SchedulerSecurity(Security):
    """Dask's settings for TLS, with sockets that clear their errors away."""

    def get_connection_args(self, role: str) -> dict[str, Any]:
        return _with_own_sockets(super().get_connection_args(role))

    def get_listen_args(self, role: str) -> dict[str, Any]:
        return _with_own_sockets(super().get_listen_args(role))


class _TidySocket(ssl.SSLSocket):
    def read(self, *arguments: Any, **options: Any) -> Any:
        with _clearing_errors():
            return super().read(*arguments, **options)

    def send(self, *arguments: Any, **options: Any) -> int:
        with _clearing_errors():
            return super().send(*arguments, **options)

    def do_handshake(self, *arguments: Any, **options: Any) -> None:
        with _clearing_errors():
            super().do_handshake(*arguments, **options)


@contextmanager
def _clearing_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Python clears the queue only as it raises an SSLError, and an unknown cipher gives one.
        if not isinstance(error, ssl.SSLError):
            with suppress(ssl.SSLError):
                ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).set_ciphers("none at all")
        raise


def _with_own_sockets(arguments: dict[str, Any]) -> dict[str, Any]:
    if context := arguments["ssl_context"]:
        context.sslsocket_class = _TidySocket
    return arguments
