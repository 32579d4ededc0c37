"""Running work in threads. They are daemons, unlike an executor's, so that a silent server cannot hold up the exit."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextvars import copy_context
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")


def in_thread(task: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> Future[R]:
    """Starts the task at once. It words its text in the caller's language."""
    future: Future[R] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(task(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=copy_context().run, args=[run], daemon=True).start()
    return future


def side_by_side(task: Callable[[T], R], items: Sequence[T], at_once: int) -> list[R]:
    """Like `map`. No task starts after an error, which is raised once the others have ended."""
    started: list[Future[R]] = []
    running: set[Future[R]] = set()
    for item in items:
        if len(running) == at_once:
            ended, running = wait(running, return_when=FIRST_COMPLETED)
            if any(future.exception() for future in ended):
                break
        started.append(in_thread(task, item))
        running.add(started[-1])
    wait(running)
    return [future.result() for future in started]
