// A click on a column's name sorts by it, and another reverses that. Unknown values stay last.
for (const header of document.querySelectorAll("th")) {
  header.addEventListener("click", () => {
    const sign = header.ariaSort === "ascending" ? -1 : 1;
    const body = header.closest("table").tBodies[0];
    const text = (row) => row.cells[header.cellIndex].textContent.replace(/^[*=? ] |^\(/, "");
    const number = (row) => parseFloat(text(row).replaceAll(",", ""));
    const byText = (a, b) => sign * text(a).localeCompare(text(b), "en", { numeric: true });
    const byNumber = (a, b) => isNaN(number(a)) - isNaN(number(b)) || sign * (number(a) - number(b));
    body.append(...[...body.rows].sort(header.classList.contains("text") ? byText : byNumber));
    for (const other of header.parentElement.cells) other.ariaSort = null;
    header.ariaSort = sign > 0 ? "ascending" : "descending";
  });
}
