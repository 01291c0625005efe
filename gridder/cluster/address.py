"""The addresses of dask schedulers."""

import ipaddress
import warnings
from urllib.parse import urlsplit

from gridder.errors import InputError

LOOPBACK = "127.0.0.1"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def scheduler_address(text: str) -> str:
    """The address with its protocol, which is TLS by default unless the host is this machine."""
    try:
        parts = urlsplit(text if "://" in text else f"//{text}")
        if not parts.hostname or not parts.port or parts.scheme not in ("", "tcp", "tls"):
            raise ValueError
    except ValueError:
        raise InputError(f"--scheduler takes an address such as tls://host:8786, not '{text}'") from None
    local = is_loopback(parts.hostname)
    if parts.scheme == "tcp" and not local:
        warnings.warn(f"traffic to {parts.netloc} is not encrypted; tls:// would be", stacklevel=2)
    return f"{parts.scheme or ('tcp' if local else 'tls')}://{parts.netloc}"
