const FEW_CLASSES = 8, FIRST_CLASSES = 16, MOST_CLASSES = 150;
const cellTitle = (cell) => (cell.expected === cell.given ? `${cell.expected}, labelled right` : `${cell.expected} became ${cell.given}`);

// Expected labels down, given labels across. With many classes it starts with those of the largest mistakes.
function confusionMatrix(matrix, table) {
  const mistakes = matrix.cells.filter((cell) => cell.expected !== cell.given).sort((a, b) => b.count - a.count);
  const names = [...new Set([...mistakes, ...matrix.cells].flatMap((cell) => [cell.expected, cell.given]))];
  const rows = new Map();
  for (const cell of matrix.cells) rows.set(cell.expected, (rows.get(cell.expected) ?? new Map()).set(cell.given, cell));
  const sum = (cells) => cells.reduce((total, cell) => total + cell.count, 0);

  function square(cell, support) {
    if (!cell) return el("td");
    const isRight = cell.expected === cell.given, title = `${cellTitle(cell)}: ${cell.count.toLocaleString("en")}`;
    const strength = isRight ? 0.5 * (cell.count / support) : Math.sqrt(cell.count / mistakes[0].count);
    const attributes = { class: isRight ? "pass" : "fail", style: `--strength:${Math.round(8 + 47 * strength)}%`, title };
    // Only mistakes are tab stops: there may be many classes to pass.
    return el("td", attributes, cell.cases.length === 0 ? cell.count
      : el("button", { type: "button", "aria-label": title, tabindex: isRight ? -1 : null, click: () => table.narrow({ group: cell.key }) }, cell.count));
  }

  function draw(most) {
    const shown = names.slice(0, most), isPart = shown.length < names.length;
    if (most > FIRST_CLASSES || !isPart) shown.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    const lines = shown.filter((name) => rows.has(name)).map((name) => {
      const row = rows.get(name), support = sum([...row.values()]);
      const elsewhere = support - sum(shown.map((given) => row.get(given)).filter(Boolean));
      return el("tr", {}, el("th", { scope: "row", title: name }, name), shown.map((given) => square(row.get(given), support)),
        isPart && el("td", { class: "muted" }, elsewhere || ""));
    });
    const heads = [...shown, ...(isPart ? ["all others"] : [])].map((name) => el("th", { scope: "col", title: name }, el("span", {}, name)));
    box.replaceChildren(el("table", {}, el("thead", {}, el("tr", {}, el("td", { class: "muted" }, "expected ↓ given →"), heads)), el("tbody", {}, lines)));
    box.classList.toggle("roomy", shown.length <= FEW_CLASSES);
    box.classList.toggle("dense", shown.length > FIRST_CLASSES);
    note.textContent = isPart ? `The ${shown.length} of ${names.length.toLocaleString("en")} labels in the largest mistakes.` : "";
    toggle.textContent = most > FIRST_CLASSES ? "Show fewer" : names.length > MOST_CLASSES ? `Show ${MOST_CLASSES}` : `Show all ${names.length}`;
  }

  const box = el("div", { class: "matrix", tabindex: 0 }), note = el("span", { class: "muted" });
  const toggle = el("button", { class: "link", type: "button", click: () => draw(box.classList.contains("dense") ? FIRST_CLASSES : MOST_CLASSES) });
  draw(FIRST_CLASSES);
  const title = matrix.name === "classification" ? "Confusion matrix" : `Confusion matrix of ${matrix.name}`;
  return card(title, names.length > FIRST_CLASSES && el("p", { class: "controls" }, note, toggle), box);
}
