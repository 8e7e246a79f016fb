"""Workers on a Dask cluster. They need xtrace installed, and none of this computer's files."""

import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any, TypeVar

from xtrace.errors import InputError

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

CONNECT_SECONDS = 10
NO_WORKER_SECONDS = 60
"""How long to wait for a first worker, or for another after the last has died."""


class ClusterWorkers:
    """`Workers` on a Dask cluster. What the items share is sent to it only once."""

    remote = True

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._sent: dict[int, tuple[object, Any]] = {}

    def map(
        self, function: Callable[[Shared, Item], Outcome], shared: Shared, items: Iterable[Item]
    ) -> Iterator[Outcome]:
        waiting: deque[Any] = deque()  # Dask cancels a future that is dropped
        try:
            # As a task and not scattered, so that the scheduler can give it to a new worker.
            if id(shared) not in self._sent:
                self._sent[id(shared)] = (shared, self._submit(_unwrap, _Parcel(shared)))
            sent = self._sent[id(shared)][1]
            ahead = 4 * max(4, self._threads())
            for item in items:
                waiting.append(self._submit(_call, function, sent, _Parcel(item)))
                if len(waiting) > ahead:
                    yield self._result(waiting.popleft())
            while waiting:
                yield self._result(waiting.popleft())
        except InputError:
            raise
        except (Exception, CancelledError) as error:  # Dask raises many kinds, and the workers' too
            cause = f"{type(error).__name__}: {error}".splitlines()[0]
            raise InputError(
                "the cluster failed: check that it is up, with this version of xtrace on every "
                f"machine ({cause:.200})",
                self._address,
            ) from error

    def _submit(self, *call: object) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(*call, pure=False)

    def _threads(self) -> int:
        return sum(self._client.nthreads().values())

    def _result(self, future: Any) -> Any:
        manned = time.monotonic()
        while time.monotonic() - manned < NO_WORKER_SECONDS:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                if future.done():  # since a moment ago, or with a timeout of its own
                    return future.result()
                if self._threads():
                    manned = time.monotonic()
        raise InputError("the cluster has no workers: start some with `dask worker`", self._address)


class _Parcel:
    """Keeps Dask from searching a value for tasks, and from taking its dataclasses apart."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _unwrap(parcel: _Parcel) -> Any:
    return parcel.content


def _call(function: Callable[[Any, Any], Any], shared: object, item: _Parcel) -> Any:
    return function(shared, item.content)


@contextmanager
def open_cluster(address: str) -> Iterator[ClusterWorkers]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("a cluster needs Dask: pip install distributed") from error
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("the scheduler's address is empty: give one such as tcp://host:8786")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError("no Dask scheduler answers at this address", address) from error
    try:
        yield ClusterWorkers(client, address)
    finally:
        client.close()
