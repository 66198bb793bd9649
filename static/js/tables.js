// The table pages: the rows behind a figure in a dialog.

document.addEventListener("click", async (event) => {
  const link = event.target.closest(".report td > a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const dialog = document.getElementById("figure");
  const response = await fetch(link.href, { headers: { "HX-Request": "true" } }).catch(() => null);
  if (!response?.ok || response.redirected) {
    window.location.assign(link.href);
    return;
  }
  dialog.firstElementChild.innerHTML = await response.text();
  if (!dialog.open) dialog.showModal();
});
