const FIRST_GROUPS = 5, MORE_GROUPS = 50;
const casesText = (number) => `${number.toLocaleString("en")} ${number === 1 ? "case" : "cases"}`;

// A row for each group, with one example. A click narrows the table of cases to the group.
function groupList(view, groups, table, first = FIRST_GROUPS) {
  const row = (group) => {
    const example = caseIn(view, group.cases[0]), output = outputOf(example);
    return el("li", {}, el("button", { type: "button", "data-group": group.key, click: () => table.narrow({ group: group.key }) },
      el("span", { class: "size" }, casesText(group.cases.length), el("i", { style: `width:${(group.cases.length / largest) * 100}%` })),
      el("span", { class: "shared" },
        el("strong", {}, breakable(group.title)),
        el("span", { class: "muted" }, `${example.id}: ${(example.input ?? "").slice(0, CELL_TEXT)}`, output && ` → ${output.slice(0, CELL_TEXT)}`))));
  };
  const largest = groups.reduce((most, group) => Math.max(most, group.cases.length), 0);
  const list = el("ol", { class: "groups" });
  const more = el("button", { class: "link", type: "button", click: () => add(MORE_GROUPS)[0].firstChild.focus() });
  function add(number) {
    const rows = groups.slice(list.children.length, list.children.length + number).map(row);
    list.append(...rows);
    const rest = groups.slice(list.children.length);
    more.hidden = !rest.length;
    more.textContent = `${casesText(rest.reduce((sum, group) => sum + group.cases.length, 0))} in ${rest.length.toLocaleString("en")} more ${rest.length === 1 ? "group" : "groups"}`;
    return rows;
  }
  add(first);
  return el("div", {}, list, more);
}
