const CASES_IN_FULL = 2;

function reasonCard(reason, index, position, open, seen) {
  const link = (id) => el("button", { class: "link", type: "button", click: () => open(id) }, id);
  const inFull = reason.cases.filter((id) => casesById[index].has(id) && !seen.has(id)).slice(0, Math.max(0, CASES_IN_FULL - seen.size));
  for (const id of inFull) seen.add(id);
  const rest = reason.cases.filter((id) => !inFull.includes(id));
  const unlisted = reason.total - reason.cases.length;
  const isHeadline = position === 0 && page.views.length === 1;
  return (!isHeadline || reason.total > 0) && el("section", { class: "card reason stack" },
    !isHeadline && el("h2", {}, reason.message),
    inFull.map((id) => {
      const item = casesById[index].get(id);
      return [el("p", {}, link(id), el("span", { class: "muted" }, ` ${item.record}`)), caseDetail(item, true)];
    }),
    rest.length > 0 && el("div", { class: "chips" }, inFull.length > 0 && "Also:", rest.map(link),
      unlisted > 0 && el("span", { class: "muted" }, `and ${unlisted} more`)));
}

function showView(index) {
  const view = page.views[index], seen = new Set();
  const open = caseTable(view, document.getElementById("cases"));
  const promptLine = (line) => [line[0] === "+" ? el("ins", {}, line) : line[0] === "-" ? el("del", {}, line) : line, "\n"];
  const overview = document.getElementById("overview");
  overview.replaceChildren();
  fill(overview, {}, [
    view.relaxed?.length > 0 && card("Relaxed by this change", el("ul", {}, view.relaxed.map((line) => el("li", {}, line)))),
    (view.reasons || []).map((reason, position) => reasonCard(reason, index, position, open, seen)),
    el("div", { class: "grid" },
      view.shift && shiftChart(view.shift),
      distributionChart(view.cases),
      view.trend.length > 1 && trendChart(view.trend),
      view.byTag.length > 0 && groupChart("Score by tag", view.byTag),
      view.byMethod.length > 0 && groupChart("Score by method", view.byMethod),
      card("Figures", el("dl", {}, view.figures.map(([name, text]) => [el("dt", {}, name), el("dd", {}, text)])))),
    (view.classTables || []).map(([title, [head, ...rows]]) => card(title, el("div", { class: "scroll", tabindex: 0 }, el("table", {},
      el("thead", {}, el("tr", {}, head.map((cell) => el("th", { scope: "col" }, cell)))),
      el("tbody", {}, rows.map((row) => el("tr", {}, row.map((cell) => el("td", {}, cell))))))))),
    view.notes.length > 0 && card("Worth knowing", el("ul", {}, view.notes.map((note) => el("li", {}, note)))),
    view.promptDiff.length > 0 && card("What changed in the prompt", el("pre", { tabindex: 0 }, view.promptDiff.map(promptLine))),
  ]);
  tabs.forEach((tab, other) => tab.setAttribute("aria-pressed", String(other === index)));
}

const tabs = page.views.length === 1 ? [] : page.views.map((view, index) =>
  el("button", { type: "button", click: () => showView(index) }, `${view.label} `, badge(view.status)));
document.getElementById("variants").append(...tabs);
document.getElementById("theme").addEventListener("click", () => {
  const theme = document.documentElement.dataset;
  const isDark = theme.theme ? theme.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  theme.theme = isDark ? "light" : "dark";
});
showView(Math.max(0, page.views.findIndex((view) => view.status === page.status)));
