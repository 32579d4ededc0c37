export const byId = (id) => document.getElementById(id);

/** Builds an element. Strings among the children become text nodes, so they can never be markup. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export const button = (properties, ...children) => element("button", { type: "button", ...properties }, ...children);

/** Members have consecutive ids, so neighbours get different colours. */
export const colourOf = (id) => `colour-${id % 6}`;

export function avatar({ id, name }) {
  return element("span", { className: `avatar ${colourOf(id)}`, ariaHidden: "true" }, [...name][0].toUpperCase());
}
