// Sorts a table by the column whose heading is pressed. Empty cells always come last.

const collator = new Intl.Collator(undefined, { numeric: true });

function sortRows(heading) {
  const numeric = heading.classList.contains("number");
  const first = numeric ? "descending" : "ascending";
  const other = numeric ? "ascending" : "descending";
  const order = heading.getAttribute("aria-sort") === first ? other : first;
  for (const sibling of heading.parentElement.cells) sibling.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", order);

  const body = heading.closest("table").tBodies[0];
  const rows = [...body.rows].map((row) => {
    const text = row.cells[heading.cellIndex].textContent.trim();
    return { row, text, value: Number.parseFloat(text.replaceAll(",", "")) };
  });
  const sign = order === "ascending" ? 1 : -1;
  const compare = (a, b) => (numeric ? a.value - b.value : collator.compare(a.text, b.text));
  rows.sort((a, b) => !a.text - !b.text || sign * compare(a, b));
  body.replaceChildren(...rows.map(({ row }) => row));
}

for (const heading of document.querySelectorAll("table.sortable thead th:not(.unsorted)")) {
  const button = document.createElement("button");
  button.type = "button";
  button.append(...heading.childNodes);
  button.addEventListener("click", () => sortRows(heading));
  heading.append(button);
}
