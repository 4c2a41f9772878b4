// The columns of the table of cases. For variants it is a grid: cases down, variants across.
const CELL_TEXT = 240;
// A long label breaks after an underscore, and not inside a word.
const breakable = (text) => text.split(/(?<=_)/).flatMap((part, at) => (at ? [el("wbr"), part] : part));
const excerpt = (text) => text && el("div", { class: "excerpt" }, breakable(text.length > CELL_TEXT ? `${text.slice(0, CELL_TEXT)}…` : text));
const outputOf = (item) => (item.finish && item.output != null ? `[${item.finish}] ${item.output}` : item.output ?? item.error);
const isSameCase = (a, b) => a.hashes.some((hash, at) => hash && hash === b.hashes[at]) || a === b;

// A second line under a case's id, so that the texts get the width.
function caseNote(item) {
  const change = item.change !== "same" && spaced(item.change);
  const text = [change, item.tags.join(", ")].filter(Boolean).join(" · ");
  return text && el("div", { class: "muted excerpt" }, text);
}

function variantColumn(page, view) {
  const isAmbiguous = page.views.some((other) => other !== view && other.label === view.label);
  return {
    name: isAmbiguous ? `${view.label} (${view.id})` : view.label,
    view,
    kind: (item) => `text variant ${caseIn(view, item.id)?.status ?? "unscored"}`,
    key: (item) => caseIn(view, item.id)?.score,
    show: (item) => {
      const own = caseIn(view, item.id);
      if (!own) return el("span", { class: "muted" }, "not in this run");
      const isPartial = own.score > 0 && own.score < 1;
      return el("div", { class: "outcome" }, badge(own.status, isPartial ? `${own.status} ${fixed(own.score)}` : own.status), excerpt(outputOf(own)),
        !isSameCase(own, item) && el("div", { class: "muted redefined" }, "This run had another definition of the case."));
    },
  };
}

function columnsFor(page, view) {
  const has = (of) => view.cases.some((item) => of(item) != null && of(item) !== "");
  const texts = (name, of) => has(of) && { name, kind: () => "text", key: of, show: (item) => excerpt(of(item)) };
  const first = [{ name: "Case", kind: () => "id", key: (item) => item.id }];
  const asked = [texts("Input", (item) => item.input), texts("Expected", (item) => item.expected?.join(" | "))];
  if (hasVariants(page)) return [...first, ...asked, ...page.views.map((other) => variantColumn(page, other))].filter(Boolean);
  const delta = (item) => (item.score == null || item.beforeScore == null ? null : item.score - item.beforeScore);
  const isComparison = page.status === "compare";
  return [
    ...first,
    { name: "Status", key: (item) => item.status, show: (item) => badge(item.status) },
    ...asked,
    isComparison && texts(page.sides[0], (item) => item.before),
    texts(isComparison ? page.sides[1] : "Output", outputOf),
    { name: "Score", kind: () => "wide", key: (item) => item.score, show: (item) => fixed(item.score) },
    has(delta) && { name: "Δ", kind: () => "wide", key: delta, show: (item) => (Math.abs(delta(item)) >= 0.005 ? signed(delta(item), 2) : "") },
    has((item) => item.latency) && { name: "ms", kind: () => "wide", key: (item) => item.latency, show: (item) => fixed(item.latency, 0) },
  ].filter(Boolean);
}

// The cases of `view`, and for variants also those that only another variant has.
function rowsFor(page, view) {
  if (!hasVariants(page)) return view.cases;
  const rows = new Map();
  for (const other of [view, ...page.views]) for (const item of other.cases) if (!rows.has(item.id)) rows.set(item.id, item);
  return [...rows.values()];
}

// Whether the variants differ that have a case differ in its "status", "score" or "output".
const variantsDiffer = (page, id, field) => new Set(page.views.map((view) => caseIn(view, id)).filter(Boolean).map((item) => item[field])).size > 1;
