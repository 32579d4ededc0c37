const OFFLINE = "The playground is not running. Start it again, and this page will reconnect.";

export async function post(action, body) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`/api/${action}`, options).catch(() => Promise.reject(new Error(OFFLINE)));
  const reply = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(reply.error ?? `That did not work (${response.statusText}).`);
  return reply;
}

/** Calls `onState` with every new state, and `onOffline` while there is none to be had. */
export async function watch(onState, onOffline) {
  let version = "";
  for (;;) {
    const state = await fetch(`/api/state?version=${version}`)
      .then((response) => response.json())
      .catch(() => null);
    version = state?.version ?? "";
    if (state) {
      onState(state);
    } else {
      onOffline();
      await new Promise((resume) => setTimeout(resume, 1500));
    }
  }
}
