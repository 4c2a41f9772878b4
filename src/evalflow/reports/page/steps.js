function stepList(item) {
  const row = ([mark, label, text, note, result, error]) => {
    const kinds = [mark === "!" ? "failing" : mark !== " " && "changed", label.startsWith("turn") && "turn"];
    return el("li", { class: kinds.filter(Boolean).join(" ") },
      el("span", {}, `${mark} ${label}`),
      el("div", {}, el("div", {}, text),
        note && el("div", { class: "note" }, note),
        result != null && el("div", { class: "result" }, `→ ${result}`),
        error != null && el("div", { class: "failed" }, `→ failed: ${error}`)));
  };
  const hint = item.isAbridged && el("p", { class: "muted" },
    `To keep this page small, steps are left out. The JSON report and "evalflow show" have them all.`);
  if (!item.steps?.length) return hint;
  return el("div", {}, el("h3", {}, "steps"), el("ol", { class: "steps" }, item.steps.map(row)), hint);
}

// In a comparison: the texts come in pairs, first A's and then B's.
function differenceBlocks(texts, sides) {
  return texts.filter((_, at) => at % 2 === 0).map((text, pair) =>
    el("div", { class: "pair" }, wordDiff(text, texts[2 * pair + 1]).map((side, at) => block(sides[at], side))));
}
