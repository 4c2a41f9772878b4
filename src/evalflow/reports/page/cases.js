const PAGE_SIZE = 100;
const NO_FILTERS = { group: "", search: "", status: "", change: "", tag: "", differ: "" };

const searchText = (item) => (item.text ??= [item.id, item.about, item.input, item.expected, item.output, item.error, item.tags,
  (item.steps || []).map((step) => step[2])].join("\n").toLowerCase());

// The group or the cell of a confusion matrix that has this key.
function chosenGroup(view, key) {
  const cell = key && (view.matrices || []).flatMap((matrix) => matrix.cells).find((each) => each.key === key);
  return cell ? { ...cell, title: cellTitle(cell) } : view.groups?.find((group) => group.key === key);
}

// Draws the table of cases. Returns `open(id)` and `narrow(filters)`, which both scroll to it.
function caseTable(page, view, home, { state, update, caseExtras, groupExtras }) {
  const isGrid = hasVariants(page), columns = columnsFor(page, view), all = rowsFor(page, view);
  const sidesOf = (item) => (isGrid ? page.views.map((other) => caseIn(other, item.id)).filter(Boolean) : [item]);
  const urgency = (item) => (item.blocks ? 0 : item.status !== "pass" ? 1 : (item.change || "same") !== "same" ? 2 : 3);
  const rank = (item) => (isGrid && variantsDiffer(page, item.id, "status") ? 0 : 4) + urgency(item);
  let ordered = all.map((item) => [rank(item), item]).sort(([a], [b]) => a - b).map(([, item]) => item);
  let matching = [], shown = 0;

  const body = el("tbody"), tally = el("span", { class: "muted", role: "status" }), chip = el("div", { class: "chosen" });
  const more = el("button", { class: "more", type: "button", click: () => showMore().querySelector("button").focus() }, "Show more");
  const search = el("input", { type: "search", placeholder: "Search ids, inputs, outputs and steps", "aria-label": "Search", input: () => choose({ search: search.value }) });
  const menu = (name, title, options) => {
    const select = el("select", { "aria-label": title, change: () => choose({ [name]: select.value }) },
      options.map(([value, text]) => el("option", { value }, text)));
    select.hidden = options.length < 2;
    if (!options.some(([value]) => value === state[name])) state[name] = "";
    return select;
  };
  const filters = [["status", (item) => [item.status]], ["change", (item) => [item.change]], ["tag", (item) => item.tags]].map(([name, of]) => {
    const values = [...new Set(all.flatMap(sidesOf).flatMap(of))].filter(Boolean).sort();
    const options = [["", `Any ${name}`], ...values.map((value) => [value, name === "change" ? spaced(value) : value])];
    return { name, select: menu(name, `Filter by ${name}`, options), keeps: (item) => sidesOf(item).some((side) => of(side).includes(state[name])) };
  });
  if (isGrid) filters.unshift({
    name: "differ",
    select: menu("differ", "Filter by difference", [["", "Same or different"], ["status", "Status differs"], ["score", "Score differs"], ["output", "Output differs"]]),
    keeps: (item) => variantsDiffer(page, item.id, state.differ),
  });
  const heads = columns.map((column) => {
    const head = el("th", { scope: "col", class: column.kind?.({}) },
      el("button", { class: "link", type: "button", click: () => sortBy(column, head) }, column.name));
    return head;
  });

  function choose(changes) {
    update({ ...changes, open: "" });
    refresh();
  }

  function sortBy(column, head) {
    const direction = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heads) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const keyed = all.map((item) => [column.key(item), item]);
    keyed.sort(([a], [b]) => (a == null) - (b == null) || (a < b ? -direction : a > b ? direction : 0));
    ordered = keyed.map(([, item]) => item);
    choose({});
  }

  function refresh() {
    search.value = state.search ?? "";
    for (const { name, select } of filters) select.value = state[name];
    const words = search.value.trim().toLowerCase(), active = filters.filter(({ name }) => state[name]);
    const group = chosenGroup(view, state.group), members = group && new Set(group.cases);
    matching = ordered.filter((item) => (!members || members.has(item.id)) && active.every(({ keeps }) => keeps(item)) &&
      (!words || sidesOf(item).some((side) => searchText(side).includes(words))));
    chip.replaceChildren(...(group ? [el("strong", {}, group.title), ...(groupExtras?.(group, view) ?? []),
      el("button", { type: "button", click: () => choose({ group: "" }) }, "Show all cases")] : []));
    tally.textContent = `${matching.length.toLocaleString("en")} of ${casesText(all.length)}`;
    showFirst();
  }

  function showFirst() {
    body.replaceChildren();
    shown = 0;
    showMore();
  }

  function showMore() {
    const rows = matching.slice(shown, shown + PAGE_SIZE).map(row);
    body.append(...rows);
    shown += rows.length;
    more.hidden = shown >= matching.length;
    return rows[0];
  }

  // In a grid, the detail is of one variant, and has buttons for the others.
  function showDetail(cell, id, owner) {
    const button = (other) => el("button", { type: "button", "aria-pressed": String(other === owner), click: () => {
      showDetail(cell, id, other);
      cell.querySelector("[aria-pressed=true]").focus();
    } }, `${other.label} `, badge(caseIn(other, id).status));
    const item = caseIn(owner, id);
    cell.replaceChildren();
    fill(cell, {}, [isGrid && el("nav", { "aria-label": "Variant of this case" }, page.views.filter((other) => caseIn(other, id)).map(button)),
      caseDetail(page, item), caseExtras?.(item, owner)]);
  }

  function row(item) {
    let clicked = null;
    const toggle = el("button", { class: "link", type: "button", "aria-expanded": "false", "data-case": item.id, click: () => {
      const wasOpen = toggle.getAttribute("aria-expanded") === "true";
      toggle.setAttribute("aria-expanded", String(!wasOpen));
      if (!wasOpen || state.open === item.id) update({ open: wasOpen ? "" : item.id });
      if (wasOpen) return line.nextSibling.remove();
      const cell = el("td", { colspan: heads.length });
      line.after(el("tr", { class: "detail" }, cell));
      showDetail(cell, item.id, [clicked, view, ...page.views].find((other) => other && caseIn(other, item.id)));
      clicked = null;
    } }, item.id);
    // The whole row opens the case, unless the click ends a selection of text.
    const click = (event) => {
      if (event.target === toggle || String(getSelection())) return;
      clicked = columns[event.target.closest("td")?.cellIndex]?.view;
      toggle.click();
    };
    const line = el("tr", { class: "case-row", click }, columns.map((column) =>
      el("td", { class: column.kind?.(item), "data-name": column.name }, column.show ? column.show(item) : [toggle, caseNote(item)])));
    return line;
  }

  function open(id) {
    const item = all.find((each) => each.id === id);
    if (!item) return;
    if (!matching.includes(item)) choose(NO_FILTERS);
    // A case from far down comes first, so that the rows before it need not be drawn.
    if (matching.indexOf(item) >= PAGE_SIZE) matching = [item, ...matching.filter((other) => other !== item)];
    showFirst();
    const toggle = [...body.querySelectorAll("[data-case]")].find((button) => button.dataset.case === id);
    toggle.click();
    toggle.focus({ preventScroll: true });
    toggle.scrollIntoView();
  }

  function narrow(chosen) {
    choose({ ...NO_FILTERS, ...chosen });
    body.querySelector("button")?.focus({ preventScroll: true });
    home.scrollIntoView();
  }

  home.replaceChildren(
    el("h2", {}, isGrid ? "Cases by variant" : "Cases"),
    chip,
    el("div", { class: "controls" }, search, filters.map(({ select }) => select), tally),
    el("div", { class: "scroll" }, el("table", { class: "cases" }, el("thead", {}, el("tr", {}, heads)), body)),
    more,
  );
  refresh();
  return { open, narrow };
}
