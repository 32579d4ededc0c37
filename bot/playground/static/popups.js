import { byId } from "./dom.js";

let toastTimer;

export function clearToast() {
  clearTimeout(toastTimer);
  byId("toast").textContent = "";
}

export function toast(text) {
  clearToast();
  byId("toast").textContent = text;
  toastTimer = setTimeout(clearToast, 3000 + 30 * text.length);
}

export function showAlert(text) {
  byId("alert-text").textContent = text;
  byId("alert").showModal();
}

/** Opens a dialog with one field. It stays open, showing the reason, for as long as `submit` throws. */
export function ask(dialog, submit) {
  const form = dialog.querySelector("form");
  const problem = form.querySelector(".problem");
  form.reset();
  problem.textContent = "";
  form.querySelector("[type=button]").onclick = () => dialog.close();
  form.onsubmit = async (event) => {
    event.preventDefault();
    try {
      await submit(form.elements.answer.value);
      dialog.close();
    } catch (error) {
      problem.textContent = error.message;
    }
  };
  dialog.showModal();
  form.elements.answer.select();
}
