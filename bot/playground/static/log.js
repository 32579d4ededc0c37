// The scrolling list of messages. It redraws only what changed, and holds the reader's place.
import { byId, element } from "./dom.js";
import { drawMessage } from "./message.js";

const log = byId("log");
const newer = byId("newer");
const drawn = new Map(); // message id -> article
const placesLeft = new Map(); // chat id -> scrollTop
let shownChat;
let following = true;

export function scrollToEnd() {
  log.scrollTop = log.scrollHeight;
  following = true;
  newer.hidden = true;
}

const atEnd = () => log.scrollHeight - log.scrollTop - log.clientHeight < 40;

newer.onclick = scrollToEnd;
log.onscroll = () => {
  following = atEnd();
  if (following) newer.hidden = true;
};
new ResizeObserver(() => following && scrollToEnd()).observe(log);

export function showChat(chat, viewer, bot, actions) {
  if (chat.id === shownChat) {
    keepingPlace(() => update(chat, viewer, bot, actions));
    return;
  }
  placesLeft.set(shownChat, atEnd() ? undefined : log.scrollTop);
  shownChat = chat.id;
  drawn.clear();
  log.replaceChildren();
  update(chat, viewer, bot, actions);
  scrollToEnd();
  log.scrollTop = placesLeft.get(chat.id) ?? log.scrollTop;
}

/** Holds the lower edge of the first visible message still, since that is where its buttons are. */
function keepingPlace(change) {
  const wasAtEnd = atEnd();
  const bottomOf = (node) => node.getBoundingClientRect().bottom;
  const anchor = [...log.children].find((article) => bottomOf(article) > log.getBoundingClientRect().top);
  const before = anchor && bottomOf(anchor);
  change();
  if (wasAtEnd) scrollToEnd();
  else if (anchor?.isConnected) log.scrollTop += bottomOf(anchor) - before;
}

function update(chat, viewer, bot, actions) {
  const ids = new Set(chat.messages.map((message) => message.id));
  for (const [id, article] of drawn) {
    if (!ids.has(id)) {
      article.remove();
      drawn.delete(id);
    }
  }
  for (const message of chat.messages) {
    const isBot = message.sender.id === bot.id;
    if (!drawn.has(message.id)) append(message, isBot);
    const article = drawn.get(message.id);
    article.classList.toggle("own", message.sender.id === viewer.id);
    if (article.dataset.edits !== String(message.edits)) {
      article.dataset.edits = message.edits;
      keepingFocus(article, () => article.replaceChildren(...drawMessage(message, isBot, actions)));
    }
  }
}

function append(message, isBot) {
  const article = element("article", { ariaLabel: message.event ? "Notice" : `Message from ${message.sender.name}` });
  article.dataset.id = message.id;
  article.classList.toggle("from-bot", isBot);
  drawn.set(message.id, log.appendChild(article));
  newer.hidden = false;
}

function keepingFocus(article, redraw) {
  const controls = () => [...article.querySelectorAll("button, a")];
  const focused = controls().indexOf(document.activeElement);
  redraw();
  if (focused >= 0) (controls()[focused] ?? log).focus({ preventScroll: true });
}
