// Elements made from texts, which stay texts.

export function element(name, className, ...children) {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);
  return made;
}

export function button(text, action, className = "button small") {
  const made = Object.assign(element("button", className, text), { type: "button" });
  made.addEventListener("click", action);
  return made;
}

export const link = (text, href) => Object.assign(element("a", "", text), { href });
