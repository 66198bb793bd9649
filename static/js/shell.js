// What every page shares: menus, dialogs, fields that submit their form, forms that go once, and htmx's CSRF header.
import { csrfHeader } from "./csrf.js";

const openMenus = () => document.querySelectorAll("details.menu[open]");

document.addEventListener("click", ({ target }) => {
  for (const menu of openMenus()) {
    if (!menu.contains(target)) menu.open = false;
  }
  const opener = target.closest("[data-open-dialog]");
  if (opener) document.getElementById(opener.dataset.openDialog).showModal();
  target.closest("[data-close-dialog]")?.closest("dialog").close();
  if (target.closest("[data-print]")) window.print();
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-autosubmit]")) target.form.requestSubmit();
});

// A form that is on its way is not sent again. The pause ends for someone who stopped the page from loading;
// the server then knows a form that it already has.
const RESEND_AFTER_MS = 10000;
const release = (form) => form.removeAttribute("aria-busy");

window.addEventListener(
  "submit",
  (event) => {
    if (!event.target.matches("[aria-busy]")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

window.addEventListener("submit", ({ target: form, defaultPrevented }) => {
  if (defaultPrevented || !form.matches("[method=post]")) return;
  form.setAttribute("aria-busy", "true");
  setTimeout(release, RESEND_AFTER_MS, form);
});

window.addEventListener("pageshow", () => document.querySelectorAll("form[aria-busy]").forEach(release));

document.addEventListener("htmx:configRequest", ({ detail }) => {
  Object.assign(detail.headers, csrfHeader());
});
