const CASES_IN_FULL = 2;

const textTable = ([head, ...rows]) => el("table", {},
  el("thead", {}, el("tr", {}, head.map((cell) => el("th", { scope: "col" }, cell)))),
  el("tbody", {}, rows.map((row) => el("tr", {}, row.map((cell) => el("td", {}, cell))))));

function reasonCard(page, view, reason, position, table, seen) {
  const link = (id) => el("button", { class: "link", type: "button", click: () => table.open(id) }, id);
  const groups = view.groups.filter((group) => group.reason === position);
  const room = view.groups.some((group) => group.reason != null && group.reason <= position) ? 0 : Math.max(0, CASES_IN_FULL - seen.size);
  const inFull = reason.cases.filter((id) => caseIn(view, id) && !seen.has(id)).slice(0, room);
  for (const id of inFull) seen.add(id);
  const rest = reason.cases.filter((id) => !inFull.includes(id)).slice(0, innerWidth > 640 ? 4 : 1);
  const unlisted = reason.total - inFull.length - rest.length;
  const isHeadline = position === 0 && page.views.length === 1;
  return (!isHeadline || reason.total > 0 || groups.length > 0) && el("section", { class: "card reason stack" },
    !isHeadline && el("h2", {}, reason.message),
    groups.length > 0 && groupList(view, groups, table),
    inFull.map((id) => {
      const item = caseIn(view, id);
      return [el("p", {}, link(id), el("span", { class: "muted" }, ` ${item.record}`)), caseDetail(page, item, true)];
    }),
    rest.length > 0 && el("div", { class: "ids" }, (groups.length > 0 || inFull.length > 0) && el("span", {}, groups.length ? "Other cases:" : "Also:"),
      rest.map(link), unlisted > 0 && el("span", { class: "muted" }, `and ${unlisted.toLocaleString("en")} more`)));
}

function overviewOf(page, view, table) {
  const seen = new Set(), tolerated = (view.groups || []).filter((group) => group.reason == null);
  const promptLine = (line) => [line[0] === "+" ? el("ins", {}, line) : line[0] === "-" ? el("del", {}, line) : line, "\n"];
  return [
    view.relaxed?.length > 0 && card("Relaxed by this change", el("ul", {}, view.relaxed.map((line) => el("li", {}, line)))),
    (view.reasons || []).map((reason, position) => reasonCard(page, view, reason, position, table, seen)),
    tolerated.length > 0 && el("section", { class: "card tolerated" }, el("h2", {}, view.titleOfTheRest), groupList(view, tolerated, table, 3)),
    el("div", { class: "charts" },
      view.shift && shiftChart(view.shift),
      distributionChart(view.cases, page.sides),
      view.trend.length > 1 && trendChart(view.trend),
      view.byTag.length > 0 && groupChart("Score by tag", view.byTag, page.sides),
      view.byMethod.length > 0 && groupChart("Score by method", view.byMethod, page.sides),
      el("section", { class: "card figures" }, el("h2", {}, "Figures"),
        el("dl", {}, view.figures.map(([name, text]) => [el("dt", {}, name), el("dd", {}, text)])))),
    (view.matrices || []).map((matrix) => confusionMatrix(matrix, table)),
    (view.classTables || []).map(([title, rows]) => el("details", { class: "card classes" },
      el("summary", {}, title), el("div", { class: "scroll", tabindex: 0 }, textTable(rows)))),
    view.notes.length > 0 && card("Worth knowing", el("ul", {}, view.notes.map((note) => el("li", {}, note)))),
    view.promptDiff.length > 0 && card("What changed in the prompt", el("pre", { tabindex: 0 }, view.promptDiff.map(promptLine))),
  ];
}

function reportHeader(page) {
  return [
    el("header", { class: `verdict ${page.status}` }, badge(page.status, page.status.toUpperCase()),
      el("div", {}, el("h1", {}, withCode(page.title)), el("p", { class: "muted" }, page.subtitle))),
    page.tables.map((rows) => el("div", { class: "card scroll", tabindex: 0 }, textTable(rows))),
  ];
}

// Draws `page`, the data of page_data() or comparison_page_data() in html.py, into `home`, which is in the document.
//   state       What is selected, as strings: view, group, search, status, change, tag, differ, open. Each is optional.
//   onChange    Gets the whole state, without its empty keys, whenever the reader changes it.
//   caseExtras  (item, view) => nodes to add to an open case. view.id is the run's id.
//   groupExtras (group, view) => a list of nodes to add beside the chosen group's title.
//   header      false leaves out the verdict and the table of runs.
function renderReport(home, page, { state: first = {}, onChange, caseExtras, groupExtras, header = true } = {}) {
  const state = { ...first };
  function update(changes) {
    Object.assign(state, changes);
    onChange?.(Object.fromEntries(Object.entries(state).filter(([, value]) => value)));
  }

  const overview = el("div", { id: "overview" }), cases = el("section", { id: "cases", class: "card", "aria-label": "Cases" });
  const tabs = page.views.length === 1 ? [] : page.views.map((view, index) =>
    el("button", { type: "button", click: () => {
      update({ view: String(index), group: "", open: "" });
      show(view);
    } }, `${view.label} `, badge(view.status)));

  let table;
  const differing = hasVariants(page) ? rowsFor(page, page.views[0]).filter((item) => variantsDiffer(page, item.id, "status")).length : 0;
  const toGrid = differing > 0 && el("button", { class: "link", type: "button", click: () => table.narrow({ differ: "status" }) },
    `The variants disagree on ${casesText(differing)}`);

  function show(view) {
    table = caseTable(page, view, cases, { state, update, caseExtras, groupExtras });
    overview.replaceChildren();
    fill(overview, {}, overviewOf(page, view, table));
    tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", String(page.views[index] === view)));
  }

  home.replaceChildren(el("div", { class: "report" },
    header && reportHeader(page), tabs.length > 0 && el("div", { class: "switcher" }, el("nav", { id: "variants", "aria-label": "Variant" }, tabs), toGrid), overview, cases));
  show(page.views[parseInt(state.view, 10)] ?? page.views.find((view) => view.status === page.status) ?? page.views[0]);
  if (state.open) table.open(state.open);
  else if (state.group || state.differ) cases.scrollIntoView();
}
