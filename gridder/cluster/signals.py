"""Stop cleanly on Ctrl-C and on the signals that batch systems send."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from gridder.errors import GridderError

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR2, signal.SIGXCPU)


@contextmanager
def stoppable(advice: str) -> Iterator[None]:
    """Turn a signal into an error that ends with ``advice``, once the body has cleaned up."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []

    def stop(number: int, _: FrameType | None) -> None:
        received.append(number)
        # Batch systems and `timeout` signal both a process and its group: a repeat must not cut the clean-up.
        if len(received) == 1 or (number == signal.SIGINT and len(received) > 2):
            raise KeyboardInterrupt

    previous = {number: signal.signal(number, stop) for number in STOP_SIGNALS if _is_unclaimed(number)}
    try:
        yield
    except BaseException:
        if not received:
            raise
        raise GridderError(f"stopped by {signal.Signals(received[0]).name}. {advice}") from None
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _is_unclaimed(number: signal.Signals) -> bool:
    """Whether nobody has said what a signal does: neither the caller by a handler, nor `nohup`."""
    handler = signal.getsignal(number)
    # A shell makes its background jobs ignore SIGINT, whatever their user wants.
    is_background = number == signal.SIGINT and handler == signal.SIG_IGN
    return is_background or handler in (signal.SIG_DFL, signal.default_int_handler)
