// Refuses a file beyond the limit before it is sent, since the server would only cut the connection.
document.addEventListener("change", ({ target }) => {
  if (!target.matches("[type=file][data-limit]")) return;
  const limit = Number(target.dataset.limit);
  const said = interpolate(gettext("The file is larger than the limit of %s MB. Split it, or leave out what is not data."), [limit / 1e6]);
  target.setCustomValidity(target.files[0]?.size > limit ? said : "");
  target.reportValidity();
});

// Cells to leave out and sides in conflicts belong to the form that applies. Previewing again keeps them.
document.addEventListener("formdata", ({ target, formData }) => {
  if (target.id !== "options") return;
  for (const pick of document.querySelectorAll("[data-pick]:is(:checked, [type=hidden])")) {
    formData.append(pick.name, pick.value);
  }
});
