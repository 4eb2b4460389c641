"""Map over any number of items with any executor, holding only a few at a time."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def stream(
    executor: Executor,
    function: Callable[[Any], _Result],
    items: Iterable[_Item],
    *,
    ahead: int,
    ordered: bool,
    pack: Callable[[_Item], Any] = lambda item: item,
    on_idle: Callable[[], object] = lambda: None,
) -> Iterator[tuple[_Item, Future[_Result]]]:
    """Yield each item with its finished future. At most `ahead` items are under way.

    `function` gets what `pack` makes of an item. `on_idle` is called twice a second while nothing
    finishes, and may raise to end the wait.
    `Executor.map` will not do: it takes all items at once, and stops at the first failure.
    """
    waiting = iter(items)
    running: dict[Future[_Result], _Item] = {}
    try:
        while True:
            for item in itertools.islice(waiting, ahead - len(running)):
                running[executor.submit(function, pack(item))] = item
            if not running:
                return
            awaited = list(itertools.islice(running, 1 if ordered else None))
            # Windows cannot interrupt a wait without a time-out.
            done = wait(awaited, timeout=0.5, return_when=FIRST_COMPLETED).done
            if not done:
                on_idle()
            for future in done:
                yield running.pop(future), future
    finally:
        for future in running:
            future.cancel()
