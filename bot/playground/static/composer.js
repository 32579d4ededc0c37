// The text field, its command suggestions and the reply bar.
import { byId, element } from "./dom.js";

export class Composer {
  #input = byId("text");
  #list = byId("suggestions");
  #commands = [];
  #matches = [];
  #active = -1;
  #name = "";
  #actions;
  replyTo = null;

  /** `actions.say`, `actions.file` and `actions.command` resolve to whether the message was sent. */
  constructor(actions) {
    this.#actions = actions;
    this.#input.oninput = () => this.#suggest(this.#input.value);
    this.#input.onkeydown = (event) => this.#onKey(event);
    this.#input.onblur = () => this.#suggest("");
    // These two must not take the focus, or the list would close before the click lands.
    this.#list.onmousedown = byId("menu").onmousedown = (event) => event.preventDefault();
    byId("menu").onclick = () => {
      this.#input.focus();
      this.#suggest(this.#list.hidden ? "/" : "");
    };
    // The field has one line, and would run a pasted list's names together.
    this.#input.onpaste = (event) => {
      const lines = event.clipboardData.getData("text").trim().split(/\s*\n\s*/);
      if (lines.length < 2) return;
      event.preventDefault();
      this.#input.setRangeText(lines.join("; "), this.#input.selectionStart, this.#input.selectionEnd, "end");
    };
    byId("attach").onclick = () => byId("file").click();
    byId("file").onchange = async ({ target }) => {
      if (await this.#actions.file(target.files[0], this.#input.value)) this.#input.value = "";
      target.value = "";
    };
    byId("cancel-reply").onclick = () => this.reply(null);
    byId("composer").onsubmit = (event) => {
      event.preventDefault();
      if (this.#active >= 0) this.#pick(this.#matches[this.#active]);
      else if (this.#input.value.trim()) this.#sendDraft();
    };
  }

  offer(name, commands) {
    this.#name = name;
    this.#commands = commands;
    this.#showPlaceholder();
  }

  reply(message) {
    this.replyTo = message;
    byId("replying").hidden = !message;
    byId("replying-text").textContent = message ? `Reply to ${message.sender.name}: ${message.text}` : "";
    this.#showPlaceholder();
    if (message) this.#input.focus();
  }

  #showPlaceholder() {
    this.#input.placeholder = this.replyTo?.asks || `Message as ${this.#name}`;
  }

  async #sendDraft() {
    const draft = this.#input.value;
    this.#input.value = "";
    this.#suggest("");
    if (!(await this.#actions.say(draft))) this.#input.value ||= draft;
  }

  #pick({ command }) {
    if (/^\/\w*$/.test(this.#input.value)) this.#input.value = "";
    this.#suggest("");
    this.#actions.command(`/${command}`);
  }

  #suggest(typed) {
    this.#matches = typed ? this.#commands.filter(({ command }) => `/${command}`.startsWith(typed.toLowerCase())) : [];
    const options = this.#matches.map((match) =>
      element(
        "li",
        { id: `command-${match.command}`, role: "option", onclick: () => this.#pick(match) },
        element("b", {}, `/${match.command}`),
        " ",
        element("span", {}, match.description),
      ),
    );
    this.#list.replaceChildren(...options);
    this.#list.hidden = !options.length;
    this.#input.ariaExpanded = String(options.length > 0);
    this.#highlight(-1);
  }

  #highlight(index) {
    this.#active = index;
    [...this.#list.children].forEach((option, position) => (option.ariaSelected = String(position === index)));
    const option = this.#list.children[index];
    option?.scrollIntoView({ block: "nearest" });
    this.#input.setAttribute("aria-activedescendant", option?.id ?? "");
  }

  #onKey(event) {
    const count = this.#matches.length;
    if (event.key === "Escape" && count) this.#suggest("");
    else if (event.key === "Escape") this.reply(null);
    else if (event.key === "ArrowDown" && count) this.#highlight((this.#active + 1) % count);
    else if (event.key === "ArrowUp" && count) this.#highlight((this.#active < 1 ? count : this.#active) - 1);
    else if (event.key === "Tab" && count && !event.shiftKey) {
      this.#input.value = `/${this.#matches[Math.max(this.#active, 0)].command} `;
      this.#suggest("");
    } else return;
    event.preventDefault();
  }
}
