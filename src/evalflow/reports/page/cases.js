const PAGE_SIZE = 100;
const caseIn = (view, id) => (view.byId ??= new Map(view.cases.map((item) => [item.id, item]))).get(id);
const block = (title, content) => el("div", {}, el("h3", {}, title), el("pre", { tabindex: 0 }, content));
const spaced = (text) => (text || "").replace("_", " ");

function outputBlocks(page, item) {
  const title = (item.before == null ? "output" : page.sides[1]) + (item.finish ? ` (${item.finish})` : "");
  if (item.output == null) return [];
  if (item.before == null) return [block(title, item.output)];
  const [before, now] = wordDiff(item.before, item.output);
  return [block(page.sides[0], before), block(title, now)];
}

function scoreTable(item) {
  const rows = item.scores.map(([name, score, threshold, passed, reason]) =>
    el("tr", {}, el("td", {}, name),
      el("td", {}, badge(passed == null ? "unscored" : passed ? "pass" : "fail", fixed(score) + (passed === false ? " ✗" : ""))),
      el("td", { class: "wide" }, fixed(threshold)), el("td", {}, reason)));
  const head = ["Method", "Score", "Needs", "Reason"].map((name) => el("th", { scope: "col", class: name === "Needs" ? "wide" : null }, name));
  return rows.length > 0 && el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, rows));
}

function caseDetail(page, item, brief = false) {
  const areVariants = page.views.length > 1 && page.views.every((view) => view.suite === page.views[0].suite);
  const variants = areVariants && !brief && page.views.map((view) => {
    const other = caseIn(view, item.id);
    return other && block(`${view.label}: ${other.status}`, other.output ?? other.error);
  });
  return el("div", { class: "stack" },
    !brief && el("p", { class: "muted" }, [item.about, item.record].filter(Boolean).join(" · ")),
    el("div", { class: "pair" }, item.input && block("input", item.input), (item.expected || []).map((text) => block("expected", text)),
      (item.facts || []).map(([label, text]) => block(label, text))),
    !brief && item.script && block("scripted turns", item.script),
    !brief && item.context && block("context", item.context),
    el("div", { class: "pair" }, outputBlocks(page, item)),
    item.differences?.length > 0 && el("div", { class: "stack" }, differenceBlocks(item.differences, page.sides)),
    stepList(item),
    variants && el("div", { class: "pair" }, variants),
    !brief && item.thinking && block("thinking (not scored)", item.thinking),
    item.error && block("error", item.error),
    scoreTable(brief ? { scores: item.scores.filter((score) => score[3] === false) } : item));
}

function columnsFor(page, view) {
  const delta = (item) => (item.score == null || item.beforeScore == null ? null : item.score - item.beforeScore);
  const has = (key) => view.cases.some((item) => item[key] != null);
  const scores = page.views.length === 1
    ? [{ name: "Score", key: (item) => item.score, show: (item) => fixed(item.score) }]
    : page.views.map((other) => {
        const of = (item) => caseIn(other, item.id) || { status: "unscored" };
        return { name: other.label, key: (item) => of(item).score, show: (item) => badge(of(item).status, fixed(of(item).score)) };
      });
  return [
    { name: "Case", key: (item) => item.id },
    { name: "Status", key: (item) => item.status, show: (item) => badge(item.status) },
    has("change") && { name: "Change", key: (item) => item.change, show: (item) => spaced(item.change), wide: true },
    ...scores,
    has("beforeScore") && { name: "Δ", key: delta, show: (item) => (Math.abs(delta(item)) >= 0.005 ? signed(delta(item), 2) : ""), wide: true },
    { name: "Tags", key: (item) => item.tags.join(), show: (item) => item.tags.join(", "), wide: true },
    has("latency") && { name: "ms", key: (item) => item.latency, show: (item) => fixed(item.latency, 0), wide: true },
  ].filter(Boolean);
}

// Draws the table of cases, and returns a function that opens one case in it.
function caseTable(page, view, home, { state, update, caseExtras }) {
  const columns = columnsFor(page, view);
  const urgency = (item) => (item.blocks ? 0 : item.status !== "pass" ? 1 : (item.change || "same") !== "same" ? 2 : 3);
  let ordered = [...view.cases].sort((a, b) => urgency(a) - urgency(b));
  let matching = [], shown = 0;
  const body = el("tbody"), tally = el("span", { class: "muted", role: "status" });
  const more = el("button", { class: "more", type: "button", click: () => showMore().querySelector("button").focus() }, "Show more");
  const search = el("input", { type: "search", placeholder: "Search ids, inputs, outputs and steps", "aria-label": "Search", value: state.search, input: () => choose({ search: search.value }) });
  const filters = [["status", (item) => [item.status]], ["change", (item) => [item.change]], ["tag", (item) => item.tags]].map(([name, of]) => {
    const values = [...new Set(view.cases.flatMap(of))].filter(Boolean).sort();
    const select = el("select", { "aria-label": `Filter by ${name}`, change: () => choose({ [name]: select.value }) }, el("option", { value: "" }, `Any ${name}`),
      values.map((value) => el("option", { value }, name === "change" ? spaced(value) : value)));
    select.value = values.includes(state[name]) ? state[name] : "";
    select.hidden = !values.length;
    return { select, of };
  });
  const heads = columns.map((column) => {
    const head = el("th", { scope: "col", class: column.wide ? "wide" : null },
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
    const keyed = view.cases.map((item) => [column.key(item), item]);
    keyed.sort(([a], [b]) => (a == null) - (b == null) || (a < b ? -direction : a > b ? direction : 0));
    ordered = keyed.map(([, item]) => item);
    refresh();
  }

  function refresh() {
    const words = search.value.trim().toLowerCase();
    const text = (item) => (item.text ??= [item.id, item.about, item.input, item.expected, item.output, item.error, item.tags, (item.steps || []).map((step) => step[2])].join("\n").toLowerCase());
    matching = ordered.filter((item) =>
      filters.every(({ select, of }) => !select.value || of(item).includes(select.value)) && (!words || text(item).includes(words)));
    body.replaceChildren();
    shown = 0;
    showMore();
  }

  function showMore() {
    const rows = matching.slice(shown, shown + PAGE_SIZE).map(row);
    body.append(...rows);
    shown += rows.length;
    more.hidden = shown >= matching.length;
    tally.textContent = `${matching.length.toLocaleString("en")} of ${view.cases.length.toLocaleString("en")} cases`;
    return rows[0];
  }

  function row(item) {
    const toggle = el("button", { class: "link", type: "button", "aria-expanded": "false", "data-case": item.id, click: () => {
      const wasOpen = toggle.getAttribute("aria-expanded") === "true";
      toggle.setAttribute("aria-expanded", String(!wasOpen));
      update({ open: wasOpen ? "" : item.id });
      if (wasOpen) line.nextSibling.remove();
      else line.after(el("tr", { class: "detail" }, el("td", { colspan: heads.filter((head) => head.offsetWidth).length }, caseDetail(page, item), caseExtras?.(item, view))));
    } }, item.id);
    const line = el("tr", {}, columns.map((column) => el("td", { class: column.wide ? "wide" : null }, column.show ? column.show(item) : toggle)));
    return line;
  }

  home.replaceChildren(
    el("h2", {}, "Cases"),
    el("div", { class: "controls" }, search, filters.map(({ select }) => select), tally),
    el("div", { class: "scroll" }, el("table", {}, el("thead", {}, el("tr", {}, heads)), body)),
    more,
  );
  refresh();
  const open = (id) => {
    for (const { select } of filters) select.value = "";
    search.value = id;
    choose({ search: id, status: "", change: "", tag: "" });
    const toggle = [...body.querySelectorAll("[data-case]")].find((button) => button.dataset.case === id);
    toggle?.click();
    toggle?.focus();
  };
  if (state.open) open(state.open);
  return open;
}
