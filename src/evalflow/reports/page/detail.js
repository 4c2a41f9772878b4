const caseIn = (view, id) => (view.byId ??= new Map(view.cases.map((item) => [item.id, item]))).get(id);
const hasVariants = (page) => page.views.length > 1 && page.views.every((view) => view.suite === page.views[0].suite);
const block = (title, content) => el("div", {}, el("h3", {}, title), el("pre", { tabindex: 0 }, content));
const spaced = (text) => (text || "").replace("_", " ");

// A text, or its nodes, with each [sentence, finding] of `marks` marked where it first stands.
function marked(content, marks = []) {
  const nodes = [content].flat();
  const whole = nodes.map((node) => node.textContent ?? node).join("");
  const spans = marks.map(([text, finding]) => [text ? whole.indexOf(text) : -1, text.length, finding])
    .filter(([start]) => start >= 0).sort((a, b) => a[0] - b[0]);
  const slice = (from, to) => {
    let at = 0;
    return nodes.map((node) => {
      const text = node.textContent ?? node, part = text.slice(Math.max(0, from - at), Math.max(0, to - at));
      at += text.length;
      return part && (node.tagName ? el(node.tagName, {}, part) : part);
    });
  };
  const parts = [];
  let end = 0;
  for (const [start, length, finding] of spans) {
    if (start < end) continue;
    parts.push(slice(end, start), el("mark", { "data-finding": finding }, slice(start, (end = start + length))));
  }
  return [...parts, slice(end, whole.length)];
}

function outputBlocks(page, item) {
  const title = (item.before == null ? "output" : page.sides[1]) + (item.finish ? ` (${item.finish})` : "");
  if (item.output == null) return [];
  if (item.before == null) return [block(title, marked(item.output, item.marks?.output))];
  const [before, now] = wordDiff(item.before, item.output);
  return [block(page.sides[0], before), block(title, marked(now, item.marks?.output))];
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
  const variants = hasVariants(page) && !brief && page.views.map((view) => {
    const other = caseIn(view, item.id);
    return other && block(`${view.label}: ${other.status}`, other.output == null ? other.error : marked(other.output, other.marks?.output));
  });
  return el("div", { class: "stack" },
    !brief && el("p", { class: "muted" }, [item.about !== item.input && item.about, item.record].filter(Boolean).join(" · ")),
    el("div", { class: "pair" }, item.input && block("input", item.input), (item.expected || []).map((text) => block("expected", marked(text, item.marks?.expected))),
      (item.facts || []).map(([label, text]) => block(label, text))),
    !brief && item.script && block("scripted turns", item.script),
    !brief && item.context && block("context", item.context),
    !(variants && item.before == null && !item.finish) && el("div", { class: "pair" }, outputBlocks(page, item)),
    item.differences?.length > 0 && el("div", { class: "stack" }, differenceBlocks(item.differences, page.sides)),
    stepList(item),
    variants && el("div", { class: "pair" }, variants),
    !brief && item.thinking && block("thinking (not scored)", item.thinking),
    item.error && block("error", item.error),
    scoreTable(brief ? { scores: item.scores.filter((score) => score[3] === false) } : item));
}
