"""The running bot: its parts, their start and their stop."""

import asyncio
import gc
import logging
import time
import warnings
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from datetime import UTC

from apscheduler.schedulers.asyncio import AsyncIOScheduler
from telegram.error import BadRequest, InvalidToken, TelegramError
from telegram.ext import Application

import fairpkg
from bot.errors import SetupError
from bot.model import Address
from bot.runtime.ephemeral_worker import EphemeralWorker
from bot.runtime.inbox_worker import InboxWorker
from bot.runtime.job_worker import JobWorker
from bot.runtime.lock import only_bot_on
from bot.runtime.outbox_worker import OutboxWorker
from bot.runtime.workers import ChatWorkers
from bot.service.location.nearby import starting_area
from bot.service.outing.status import end_overdue
from bot.service.planner_cache import PlannerCache
from bot.service.transactions import Transactions
from bot.settings import Settings
from bot.store import Store
from bot.store.base import Signals
from bot.telegram.client import TelegramClient
from bot.telegram.flood_limit import FloodLimiter, Limits
from bot.telegram.handlers import Handlers
from bot.telegram.http import AiohttpRequest, patiently
from bot.telegram.menu import ALL_CHATS, Menus
from bot.telegram.polling import TOKEN_REJECTED, poll
from bot.telegram.server import Server
from bot.telegram.user_limit import UserLimiter
from bot.telegram.webhook import delivery_trouble, webhook
from bot.venues.embedded import add_embedded_city
from fairpkg.bundled import towns

log = logging.getLogger(__name__)

TELEGRAM_LIMITS = Limits()
_UPKEEP_SECONDS = 30
_SECONDS_TO_DRAIN = 3.0
_TRIES_TO_CONNECT = 3


@asynccontextmanager
async def running(settings: Settings, limits: Limits = TELEGRAM_LIMITS) -> AsyncIterator["Runtime"]:
    """Yields once the bot is taking updates."""
    async with AsyncExitStack() as stack:
        stack.enter_context(only_bot_on(settings.db))
        store = stack.enter_context(Store(settings.db, patience=0))
        application = _application(settings)
        stack.push_async_callback(application.bot.shutdown)
        await _connect(application, settings)
        stack.push_async_callback(application.shutdown)
        runtime = Runtime(application, Transactions(store, settings, application.bot.username), limits)
        stack.push_async_callback(runtime.stop)
        await runtime.prepare()
        await stack.enter_async_context(runtime.listening())
        log.info("@%s is running on %s.", application.bot.username, settings.db)
        yield runtime


class Runtime:
    """The workers of the three queues, the scheduler and the upkeep."""

    def __init__(self, application: Application, transactions: Transactions, limits: Limits) -> None:
        self._bot, self._transactions, self.planners = application.bot, transactions, PlannerCache()
        self._scheduler = AsyncIOScheduler(timezone=UTC, job_defaults={"misfire_grace_time": None, "max_instances": 8})
        server = Server(self._bot, transactions)
        self._flood, self._user_limit = FloodLimiter(limits, server), UserLimiter()
        self._client = TelegramClient(self._bot)
        self._ephemeral = EphemeralWorker(transactions, self._client, self._flood, server)
        handlers = Handlers(
            application, transactions, self._client, self._user_limit, self._flood, self._ephemeral.holds
        )
        self._inbox = InboxWorker(transactions, handlers, self._bot.id)
        self._jobs = JobWorker(transactions, self.planners, self._scheduler, self._inbox.workers.count, self._client)
        self._outbox = OutboxWorker(transactions, self._client, self._flood)
        self._menus = Menus(self._bot, transactions)
        self._menu_worker = ChatWorkers(self._menus.step)
        self._workers = (
            self._inbox.workers,
            self._jobs.workers,
            self._outbox.workers,
            self._ephemeral.workers,
            self._menu_worker,
        )
        self._heard_at = time.time()
        self._trouble: str | None = None
        self._preparing: list[asyncio.Task[None]] = []
        self.failure: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        transactions.on_commit = self._on_commit

    @property
    def busy(self) -> bool:
        """Whether an update, a due job or a message is still on its way through."""
        return bool(self._client.toasts) or any(workers.busy for workers in self._workers)

    async def prepare(self) -> None:
        """Does the little that must come before the first update."""
        await self._jobs.pools["planning"].run(add_embedded_city)

    async def prepared(self) -> None:
        """Returns once the menu is registered and the solver is compiled."""
        await asyncio.gather(*self._preparing)

    async def serve(self) -> None:
        """Runs until the bot fails. For a bot that has the process to itself."""

        def spare_from_collection(_: object) -> None:
            # Each fetch sets off a full collection, and going over the libraries' objects holds every tap for 0.15 s.
            gc.collect()
            gc.freeze()

        self._preparing[-1].add_done_callback(spare_from_collection)
        await self.failure

    async def _warm_up(self) -> None:
        """Loads and compiles what a first plan needs, while updates are taken. A job that needs it sooner waits."""

        def warm_up(store: Store) -> None:
            fairpkg.warm_up()
            towns()
            self.planners.planner(store, starting_area(store, 0))

        try:
            await self._jobs.pools["planning"].run(warm_up)
        except Exception:
            log.exception("The planner could not be loaded ahead of its first use.")

    @asynccontextmanager
    async def listening(self) -> AsyncIterator[None]:
        store, settings = self._transactions.store, self._transactions.settings
        self._scheduler.start()
        self._jobs.wake_due()
        self._inbox.workers.wake(store.inbox.waiting_chats())
        self._outbox.workers.wake(store.outbox.waiting_chats())
        self._ephemeral.workers.wake(store.ephemerals.waiting_members())
        self._menu_worker.wake([ALL_CHATS])
        async with AsyncExitStack() as stack:
            try:
                if settings.webhook_url:
                    await stack.enter_async_context(webhook(self._bot, self._inbox.accept, settings, self._is_healthy))
                else:
                    await patiently(self._bot.delete_webhook)
                    polling = asyncio.create_task(poll(self._bot, self._inbox.accept, self._heard))
                    polling.add_done_callback(self._polling_ended)
                    stack.callback(polling.cancel)
            except TelegramError as error:
                advice = "Check OUTING_WEBHOOK_URL." if isinstance(error, BadRequest) else "Check the token."
                raise SetupError(f"Telegram won't send updates ({error}). {advice}") from None
            self._scheduler.add_job(self.upkeep, "interval", seconds=_UPKEEP_SECONDS)
            self._scheduler.add_job(self.upkeep)
            self._preparing = [asyncio.create_task(self._menus.register()), asyncio.create_task(self._warm_up())]
            yield

    async def stop(self) -> None:
        """What is not done within a moment stays in the database for the next start."""
        deadline = time.monotonic() + _SECONDS_TO_DRAIN
        while self.busy and time.monotonic() < deadline:
            await asyncio.sleep(0.02)
        for workers in self._workers:
            await workers.close()
        for task in (*self._client.toasts, *self._preparing):
            task.cancel()
        if self._scheduler.running:
            self._scheduler.shutdown(wait=False)
            await asyncio.sleep(0)
        for pool in (self._outbox.pictures, *self._jobs.pools.values()):
            pool.close(patience=1)

    def _on_commit(self, signals: Signals) -> None:
        self._ephemeral.workers.wake(signals.ephemerals)
        self._jobs.workers.wake(signals.jobs)
        self._outbox.workers.wake(signals.outbox)
        self._menu_worker.wake(signals.erased_menus)
        if signals.menus:
            self._menu_worker.wake([ALL_CHATS])
        if signals.timers:
            self._jobs.wake_due()

    def _heard(self) -> None:
        self._heard_at = time.time()

    def _is_healthy(self) -> bool:
        return self._transactions.store.upkeep.trouble(time.time()) is None

    def _polling_ended(self, polling: asyncio.Task[None]) -> None:
        if not polling.cancelled() and (error := polling.exception()):
            self.failure.set_exception(error)

    async def upkeep(self) -> None:
        transactions = self._transactions

        def beat() -> None:
            transactions.store.upkeep.beat(self._heard_at, self._trouble)

        def chores() -> None:
            context = transactions.context(Address(0))
            end_overdue(context)
            transactions.store.upkeep.prune(context.now)
            self._outbox.drop_stale(context.now)
            beat()

        # Also a safety net for the alarm, should the clock be set forward.
        self._jobs.wake_due()
        self._flood.forget_idle()
        self._user_limit.forget_idle()
        with suppress(TimeoutError, TelegramError, asyncio.CancelledError):
            async with asyncio.timeout(_UPKEEP_SECONDS - 1):
                await transactions.write(chores)
                transactions.store.upkeep.empty_journal()
                if url := transactions.settings.webhook_url:
                    self._trouble = await delivery_trouble(self._bot, url)
                    self._heard()
                    if self._trouble:
                        log.warning(self._trouble)
                    await transactions.write(beat)


def _application(settings: Settings) -> Application:
    # Updates are fetched raw on purpose, and `retry_after` is read as either of its types.
    warnings.filterwarnings("ignore", "Please use 'Bot.getUpdates'|.*attribute `retry_after`")
    builder = Application.builder().token(settings.token or "").updater(None).job_queue(None)
    builder.base_url(f"{settings.api_url}/bot").base_file_url(f"{settings.api_url}/file/bot")
    request = AiohttpRequest()
    return builder.request(request).get_updates_request(request).build()


async def _connect(application: Application, settings: Settings) -> None:
    try:
        await patiently(application.initialize, tries_to_connect=_TRIES_TO_CONNECT)
    except InvalidToken:
        raise SetupError(TOKEN_REJECTED) from None
    except TelegramError as error:
        problem = f"Can't reach Telegram at {settings.api_url} ({type(error).__name__})."
        raise SetupError(f"{problem} Check the network and TELEGRAM_API_URL.") from None
