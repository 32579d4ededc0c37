// Knows who is being played and in which chat, and turns their actions into requests.
import { Composer } from "./composer.js";
import { avatar, button, byId, element } from "./dom.js";
import { matchPhoneFont } from "./fonts.js";
import { showNextStep } from "./guide.js";
import { expectReply, scrollToEnd, showChat } from "./log.js";
import { ask, clearToast, showAlert, toast } from "./popups.js";
import { post, watch } from "./server.js";

let state;
let memberId;
let chatKind = "group";
const lastRead = new Map(); // chat id -> position of a message
const asked = new Set(); // the requests for a reply that have opened the reply bar

const member = () => state.members.find(({ id }) => id === memberId) ?? state.members[0];

/** The chat as the member being played sees it. */
function chatOf(kind) {
  if (kind === "private") return member().private;
  const messages = [...state.group.messages, ...member().ephemeral].sort((a, b) => a.position - b.position);
  return { ...state.group, messages };
}

function act(action, details) {
  expectReply();
  return post(action, { member: member().id, chat: chatKind, ...details });
}

async function send(action, details) {
  const answered = composer.replyTo;
  scrollToEnd();
  await act(action, { replyTo: answered?.id, ...details });
  if (composer.replyTo === answered) composer.reply(null); // a quick bot may have asked something new
}

/** Resolves to whether the request worked, and says why if it did not. */
function reporting(request) {
  return request.then(
    () => true,
    (error) => (toast(error.message), false),
  );
}

function inBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

const actions = {
  say: (text) => reporting(send("say", { text })),
  command: (text) => actions.say(chatKind === "private" || text.includes("@") ? text : `${text}@${state.bot.username}`),
  file: (file, caption) => reporting(inBase64(file).then((content) => send("file", { name: file.name, content, caption }))),
  reply: (message) => composer.reply(message),

  async tap(message, data, key) {
    clearToast();
    key.ariaBusy = "true";
    await reporting(act("tap", { message: message.id, data }).then(showAnswer));
    key.ariaBusy = "false";
  },

  botLink(url) {
    const link = url.match(/^(?:https?:\/\/)?t\.me\/(\w+)\/?(?:\?(.*))?$/i);
    if (link?.[1].toLowerCase() !== state.bot.username) return null;
    const query = new URLSearchParams(link[2]);
    return () => {
      switchTo(query.has("startgroup") ? "group" : "private");
      if (query.has("start")) start(query.get("start"));
    };
  },
};
const composer = new Composer(actions);
const start = (payload) => reporting(send("start", { payload }));

function showAnswer({ answered, text, alert, url }) {
  if (!answered) toast("The bot did not answer. Its log in the terminal may say why.");
  else if (url) actions.botLink(url)?.();
  else if (text) (alert ? showAlert : toast)(text);
}

function switchTo(kind, id = memberId) {
  if (!state) return;
  if (id !== memberId) clearToast(); // an answer is for the eyes of the one who tapped
  chatKind = kind;
  memberId = id;
  composer.reply(null);
  draw();
}

function draw() {
  const chat = chatOf(chatKind);
  const inGroup = chatKind === "group";
  byId("title").textContent = inGroup ? chat.title : state.bot.first_name;
  byId("subtitle").textContent = inGroup ? `${state.members.length} members, 1 bot` : `with ${member().name}`;
  byId("empty").hidden = inGroup || chat.messages.length > 0;
  drawMembers();
  showNextStep([...state.group.messages, ...state.members.flatMap(({ ephemeral }) => ephemeral)]);
  drawReplyKeyboard(chat.replyKeyboard);
  composer.offer(member().name, member().menus[chatKind]);
  showChat(chat, member(), state.bot, actions);

  const latest = chat.messages.at(-1);
  if (latest?.asks !== undefined && !asked.has(`${chat.id} ${latest.id}`)) {
    asked.add(`${chat.id} ${latest.id}`);
    composer.reply(latest);
  }
  lastRead.set(chat.id, Math.max(latest?.position ?? 0, lastRead.get(chat.id) ?? 0));
  Object.assign(document.body.dataset, { member: member().name, version: state.version });
  for (const tab of document.querySelectorAll("[data-chat]")) {
    const { id, messages } = chatOf(tab.dataset.chat);
    tab.ariaPressed = String(tab.dataset.chat === chatKind);
    tab.classList.toggle("unread", (messages.at(-1)?.position ?? 0) > (lastRead.get(id) ?? 0));
  }
}

function drawMembers() {
  const list = byId("members");
  for (const person of state.members.slice(list.children.length)) {
    const onchange = () => switchTo(chatKind, person.id);
    const radio = element("input", { type: "radio", name: "member", value: person.id, onchange });
    list.append(element("label", {}, radio, avatar(person), element("bdi", {}, person.name)));
  }
  byId("language").value = member().language;
  const current = list.querySelector(`[value="${member().id}"]`);
  if (!current.checked) {
    current.checked = true;
    current.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

function drawReplyKeyboard(rows) {
  const board = byId("reply-keyboard");
  if (board.dataset.rows === JSON.stringify(rows)) return;
  board.dataset.rows = JSON.stringify(rows);
  const drawKey = ({ text, request_location: wantsLocation }) =>
    button({ className: "key", onclick: wantsLocation ? askLocation : () => actions.say(text) }, element("bdi", {}, text));
  board.replaceChildren(...rows.map((row) => element("div", { className: "row" }, ...row.map(drawKey))));
}

const askLocation = () => ask(byId("location-dialog"), shareLocation);

async function addMember(name) {
  switchTo("group", (await post("members", { name })).id);
}

async function shareLocation(text) {
  const numbers = text.trim().split(/[\s,;]+/).map(Number);
  if (numbers.length !== 2 || !numbers.every(Number.isFinite)) throw new Error("Give two numbers, like 60.17, 24.94.");
  await send("location", { latitude: numbers[0], longitude: numbers[1], venue: byId("venue").value });
}

for (const tab of document.querySelectorAll("[data-chat]")) tab.onclick = () => switchTo(tab.dataset.chat);
byId("start").onclick = () => start("");
byId("add-member").onclick = () => ask(byId("member-dialog"), addMember);
byId("locate").onclick = askLocation;
byId("language").onchange = ({ target }) => reporting(post("language", { member: member().id, language: target.value }));
matchPhoneFont();

watch(
  (next) => {
    if (state && state.group.id !== next.group.id) return location.reload(); // a new run, with new people
    state = next;
    draw();
  },
  () => (byId("subtitle").textContent = "Reconnecting…"),
);
